import json
import shutil
from hashlib import sha256

import pandas as pd
import pytest

import packedbed

TABLE = "tables/peclet.parquet"


@pytest.fixture
def release(bundle, out):
    return shutil.copytree(bundle, out) / "1.0.0"


def causes(folder):
    result = packedbed.verify(folder)
    assert result.ok == (not result.faults)
    return "\n".join(map(str, result.faults))


def edit_manifest(release, edit):
    manifest = json.loads((release / "datapackage.json").read_text("utf-8"))
    edit(manifest)
    (release / "datapackage.json").write_text(json.dumps(manifest))


def test_the_bundled_release_is_whole(command):
    outcome = command("verify")
    assert (outcome.status, outcome.err) == (0, "")
    assert "1.0.0: whole" in outcome.out


def test_an_output_folder_may_hold_other_files(release, draft, out, command):
    newer = draft().printed(0.6).publish(out).folder
    (out / "index.html").touch()
    result = command("verify", out, "--json").json
    assert result == {"ok": True, "releases": [str(release), str(newer)], "faults": []}


def test_every_wrong_file_is_named_once(release, command):
    (release / TABLE).write_bytes((release / TABLE).read_bytes()[:-1])
    (release / "models" / "demo_eq1.json").unlink()
    (release / "tables" / ".hidden").touch()
    outcome = command("verify", release)
    assert outcome.status == 1
    assert "3 faults" in outcome.err
    for cause in ("parquet: damaged", "eq1.json: the file is missing", ".hidden: an extra file"):
        assert cause in outcome.err
    as_json = command("verify", release.parent, "--json")
    assert (as_json.status, as_json.json["ok"], len(as_json.json["faults"])) == (1, False, 3)


@pytest.mark.parametrize("name", ["SHA256SUMS", "datapackage.json", "LICENSE.txt"])
def test_a_missing_file_is_named(release, name):
    (release / name).unlink()
    assert causes(release) == f"{release / name}: the file is missing"


@pytest.mark.parametrize("name", [TABLE, "models/demo_eq1.json", "LICENSE.txt"])
def test_a_file_is_missed_even_if_its_hash_went_with_it(release, reseal, name):
    (release / name).unlink()
    reseal(release)
    assert causes(release) == f"{release / name}: the file is missing"


def test_a_file_is_extra_even_if_it_was_given_a_hash(release, reseal):
    shutil.copy(release / TABLE, release / "tables" / "mine.parquet")
    reseal(release)
    assert "mine.parquet: an extra file" in causes(release)


def test_an_emptied_release_is_not_overlooked(release, out):
    shutil.rmtree(release)
    release.mkdir()
    assert causes(out) == causes(release) == f"{release / 'SHA256SUMS'}: the file is missing"


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        (TABLE, "text", "peclet.parquet: "),
        ("models/demo_eq1.json", "{", "not JSON"),
        ("datapackage.json", "[]", "not a release's manifest"),
    ],
)
def test_an_unreadable_file_with_a_good_hash(release, reseal, name, content, cause):
    (release / name).write_text(content)
    reseal(release)
    assert cause in causes(release)


def test_unreadable_checksums(release):
    (release / "SHA256SUMS").write_text("nonsense")
    assert "line 1: expected a SHA-256 hash" in causes(release)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda t: t.assign(printed=-t["printed"]), "row 702-2, column printed"),
        (lambda t: t.assign(row=t["row"].replace("(260)", "702-2")), "duplicate row"),
        (lambda t: t.assign(row=t["row"].replace("(260)", "x")), "'x' is not in table demo_i"),
        (lambda t: t.drop(columns="note"), "the column is missing"),
        (lambda t: t.assign(length="long"), "column length"),
        (lambda t: t.head(2), "its rows should be 2, not 4"),
        (lambda t: t.assign(printed=t["printed"] * 2), "not that of the bundled version 1.0.0"),
    ],
)
def test_an_edited_table_with_good_hashes(release, reseal, edit, cause):
    edit(pd.read_parquet(release / TABLE)).to_parquet(release / TABLE)
    digest = sha256((release / TABLE).read_bytes()).hexdigest()
    edit_manifest(release, lambda m: m["resources"][0].update(hash=f"sha256:{digest}"))
    reseal(release)
    assert cause in causes(release)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda m: m["resources"][0].update(hash="sha256:0"), "its hash should be sha256:"),
        (lambda m: m["resources"][0].update(path="x.parquet"), "its path should be tables/"),
        (lambda m: m["resources"][0]["schema"].pop("primaryKey"), "incomplete schema"),
        (lambda m: m.update(version="1.0.1"), "the folder holds version 1.0.1"),
        (lambda m: m.update(version="../x"), "'../x' is not a version"),
        (lambda m: m.update(format_version=2), "a newer packedbed may read it"),
    ],
)
def test_an_edited_manifest_with_good_hashes(release, reseal, edit, cause):
    edit_manifest(release, edit)
    reseal(release)
    assert cause in causes(release)


def test_the_index_pins_the_hashes(release, reseal, out):
    (release / "README.md").write_text("edited")
    reseal(release)
    assert "SHA256SUMS: damaged or edited; it does not match index.json" in causes(out)


def test_an_index_that_is_wrong(release, out):
    shutil.rmtree(release)
    assert "lists version 1.0.0, whose folder is missing" in causes(out)
    (out / "index.json").write_text("{")
    assert "not an index" in causes(out)


def test_an_index_that_lags_is_only_a_warning(release, out, command):
    (out / "index.json").unlink()
    outcome = command("verify", out)
    assert outcome.status == 0
    assert "does not list 1.0.0" in outcome.err


def test_what_holds_no_release_does_not_pass(command, tmp_path):
    for folder, cause in [(tmp_path, "there is no release"), (tmp_path / "x", "is not a folder")]:
        outcome = command("verify", folder)
        assert outcome.status == 1
        assert cause in outcome.err
    assert command("verify", "http://127.0.0.1/out").status == 2


def test_a_folder_that_was_only_looked_at_is_whole(release):
    for name in (".DS_Store", "tables/._peclet.parquet", "Thumbs.db", "__MACOSX/tables/x"):
        (release / name).parent.mkdir(parents=True, exist_ok=True)
        (release / name).touch()
    assert packedbed.verify(release).faults == []
