import json

import pytest

import packedbed
from packedbed.errors import FaultsError, PackedbedError, UsageError
from packedbed.release.storage.layout import is_version


def fields(draft, table="peclet"):
    return {field["name"]: field for field in draft.descriptors[table]["fields"]}


def drop_column(draft):
    draft.descriptors["peclet"]["fields"].remove(fields(draft)["note"])
    for row in draft.rows["peclet"]:
        row.pop("note", None)


def add_column(draft):
    draft.descriptors["demo_i"]["fields"].append(fields(draft)["length"])


def add_table(draft, name="extra"):
    draft.descriptors[name] = draft.descriptors["demo_i"]
    draft.rows[name] = [{"row": "a"}]


def add_noise(draft, size=1e-9):
    for row in draft.rows["peclet"][:3]:
        row["length"] = row["length"] * (1 + size) or 1e-10 / 3
    fit = draft.models["demo_eq1"]["fit"]
    fit["estimates"]["a"] *= 1 - size
    fit["covariance"] = ((1 / 900, -2.2e-16), (-2.2e-16, 1 / 70))
    return draft


EDITS = {
    "table goes": ("2.0.0", lambda d: d.rows.pop("peclet")),
    "column goes": ("2.0.0", drop_column),
    "type": ("2.0.0", lambda d: fields(d)["replicates"].update(type="number")),
    "unit": ("2.0.0", lambda d: fields(d)["length"].update(unit="ft")),
    "key": ("2.0.0", lambda d: d.descriptors["demo_i"].update(primaryKey=["row", "slope"])),
    "model goes": ("2.0.0", lambda d: d.models.clear()),
    "model's unit": ("2.0.0", lambda d: d.models["demo_eq1"]["inputs"][0].update(unit="kg/s")),
    "new table": ("1.1.0", add_table),
    "new column": ("1.1.0", add_column),
    "new row": ("1.1.0", lambda d: d.rows["peclet"].insert(0, {"row": "spare"})),
    "new model": ("1.1.0", lambda d: d.models.update(other={"title": "Other"})),
    "value": ("1.0.1", lambda d: d.printed(0.53)),
    "seventh digit": ("1.0.1", lambda d: d.printed(0.5200001)),
    "value lost": ("1.0.1", lambda d: d.printed(None)),
    "text": ("1.0.1", lambda d: d.rows["peclet"][1].update(note="")),
    "flag": ("1.0.1", lambda d: d.rows["peclet"][0].update(disputed=False)),
    "row withdrawn": ("1.0.1", lambda d: d.rows["peclet"].pop()),
    "row order": ("1.0.1", lambda d: d.rows["peclet"].reverse()),
    "column order": ("1.0.1", lambda d: d.descriptors["peclet"]["fields"].reverse()),
    "description": ("1.0.1", lambda d: fields(d)["note"].update(description="Remark.")),
    "bound": ("1.0.1", lambda d: fields(d)["printed"]["constraints"].update(maximum=9)),
    "reference": ("1.0.1", lambda d: d.descriptors["peclet"].pop("foreignKeys")),
    "estimate": ("1.0.1", lambda d: d.models["demo_eq1"]["fit"]["estimates"].update(a=0.66668)),
    "metadata": ("1.0.1", lambda d: d.reports["demo"].update(year=1961)),
}


def test_the_first_release_is_1_0_0_only_in_the_bundle(draft, empty_bundle, out):
    assert draft().publish(out).version.startswith("1.0.0+local.")
    assert draft().publish(empty_bundle).version == "1.0.0"
    assert draft().publish(out).version == "1.0.0"


@pytest.mark.parametrize(("version", "edit"), EDITS.values(), ids=EDITS)
def test_the_version_follows_from_the_difference(draft, bundle, version, edit):
    edit(edited := draft())
    assert edited.publish(bundle).version == version
    assert not edited.publish(bundle).is_new


def test_different_contents_never_share_a_local_version(draft, bundle, tmp_path):
    found = set()
    for number, (version, edit) in enumerate(EDITS.values()):
        edit(edited := draft())
        local = edited.publish(tmp_path / str(number)).version
        assert is_version(local)
        assert local.startswith(f"{version}+local.")
        found.add(local.partition("+")[2])
    assert len(found) == len(EDITS)


def test_recording_a_repair_is_a_patch(draft, empty_bundle):
    add_table(edited := draft(), "repairs")
    edited.publish(empty_bundle)
    edited.printed(0.53).rows["repairs"].append({"row": "b"})
    assert edited.publish(empty_bundle).version == "1.0.1"


def test_bundled_content_with_noise_gets_the_bundled_files(draft, bundle, out, snapshot):
    publication = add_noise(draft()).publish(out)
    assert (publication.version, publication.is_new) == ("1.0.0", True)
    assert snapshot(out) == snapshot(bundle)


def test_an_unchanged_rebuild_touches_nothing(draft, bundle, out):
    first = draft().printed(0.6).publish(out)
    assert first.summary == "since 1.0.0: 1 value changed"
    files = [out / "index.json", *first.folder.rglob("*")]
    before = [path.stat().st_mtime_ns for path in files]
    again = add_noise(draft().printed(0.6)).publish(out)
    assert (again.version, again.is_new, again.summary) == (first.version, False, "unchanged")
    assert [path.stat().st_mtime_ns for path in files] == before


def test_a_local_release_is_the_same_whatever_the_history(draft, bundle, out, tmp_path, snapshot):
    add_table(earlier := draft())
    earlier.publish(out)
    here = draft().printed(0.6).publish(out)
    there = draft().printed(0.6).publish(tmp_path / "fresh")
    assert snapshot(here.folder) == snapshot(there.folder)
    assert add_noise(draft().printed(0.6)).publish(tmp_path / "noisy").version == here.version


def test_noise_does_not_tip_a_value_that_ends_in_5(draft, bundle, tmp_path):
    above = draft().printed(0.12345675 + 1e-15).publish(tmp_path / "above")
    assert draft().printed(0.12345675 - 1e-15).publish(tmp_path / "below").version == above.version


def test_a_column_of_tiny_numbers_is_not_lost_in_the_floor(draft, empty_bundle):
    edited = draft()
    for slope, version in [(1e-9 / 3, "1.0.0"), (1.1e-9 / 3, "1.0.1")]:
        for row in edited.rows["demo_i"]:
            row["slope"] = slope
        assert edited.publish(empty_bundle).version == version


def test_a_reverted_edit_makes_the_earlier_version_the_newest(draft, bundle, out):
    draft().publish(out)
    edited = draft().printed(0.6).publish(out).version
    reverted = draft().publish(out)
    assert (reverted.version, reverted.is_new) == ("1.0.0", False)
    assert packedbed.versions(out) == [edited, "1.0.0"]
    index = json.loads((out / "index.json").read_text())
    assert [entry["version"] for entry in index["versions"]] == [edited, "1.0.0"]
    assert packedbed.load("peclet", source=out)["printed"][0] == 0.52


def test_numbers_are_not_reused_after_a_revert(draft, bundle):
    found = [draft().printed(value).publish(bundle).version for value in (0.6, 0.52, 0.7)]
    assert found == ["1.0.1", "1.0.0", "1.0.2"]


def test_an_installed_bundle_is_never_written_to(draft, bundle):
    (bundle.parents[1] / "pyproject.toml").unlink()
    with pytest.raises(UsageError, match="installed package"):
        draft().printed(0.6).publish(bundle)


def test_all_faults_are_listed_and_nothing_is_published(draft, bundle, out):
    edited = draft().printed(-1.0)
    edited.rows["peclet"].append({"row": "no such run"})
    edited.models["demo_eq1"]["fit"]["estimates"]["a"] = float("nan")
    edited.models["../up"] = {"title": "Up"}
    with pytest.raises(FaultsError) as caught:
        edited.publish(out)
    for cause in ("column printed: -1 is impossible", "not in table demo_i", "as JSON", "'../up'"):
        assert cause in str(caught.value)
    assert not out.exists()


def test_a_reference_to_a_table_that_is_left_out_is_a_fault(draft, bundle, out):
    edited = draft()
    del edited.rows["demo_i"]
    with pytest.raises(FaultsError, match="table demo_i, which the release lacks"):
        edited.publish(out)


def test_a_damaged_release_is_written_anew_and_nothing_of_it_is_lost(draft, bundle, out):
    damaged = draft().publish(out).folder / "README.md"
    damaged.write_text("my notes")
    assert ".damaged-1.0.0-1" in draft().publish(out).summary
    assert (out / ".damaged-1.0.0-1" / "README.md").read_text() == "my notes"
    assert packedbed.verify(out).ok


def test_a_damaged_release_does_not_stop_another(draft, bundle, out):
    (draft().publish(out).folder / "README.md").write_text("my notes")
    assert draft().printed(0.6).publish(out).is_new


def test_a_folder_that_only_has_a_releases_name_is_left_alone(draft, bundle, out):
    (out / "1.0.0").mkdir(parents=True)
    with pytest.raises(PackedbedError, match="never overwritten"):
        draft().publish(out)


def test_a_release_that_was_moved_away_is_pinned_afresh(draft, bundle, out, tmp_path):
    draft().publish(out).folder.rename(tmp_path / "away")
    index = json.loads((out / "index.json").read_text())
    index["versions"][0]["sha256"] = "0" * 64
    (out / "index.json").write_text(json.dumps(index))
    draft().publish(out)
    assert (out / "index.json").read_text() == (bundle / "index.json").read_text()


def test_a_release_is_no_output_folder(draft, bundle):
    with pytest.raises(UsageError, match="never changes"):
        draft().publish(bundle / "1.0.0")
