import pytest

import packedbed


@pytest.fixture
def newer(draft, bundle, out):
    edited = draft().printed(0.5200001)
    edited.rows["peclet"][2]["note"] = None
    edited.rows["demo_i"].insert(0, {"row": "first"})
    edited.models["demo_eq1"]["fit"]["estimates"]["a"] = 0.75
    return edited.publish(out)


def test_changes_are_readable(command, newer, out, monkeypatch):
    monkeypatch.setenv("COLUMNS", "110")
    assert command("diff", "1.0.0", out).out.splitlines() == [
        f"From 1.0.0 to {newer.version} (minor): 1 row added, 2 values changed, 1 model changed.",
        "",
        "table demo_i",
        "  rows added: first",
        "",
        "table peclet",
        "  702-2, printed: 0.52 -> 0.5200001",
        "  0.040, note: 'NA' -> empty",
        "",
        "model demo_eq1",
        "  fit.estimates.a: 0.66667 -> 0.75",
    ]


def test_json_has_exact_values(command, newer):
    found = command("diff", newer.folder, "1.0.0", "--json").json
    assert (found["old"], found["new"], found["level"]) == (newer.version, "1.0.0", "patch")
    cell = {"level": "patch", "kind": "table", "name": "peclet", "what": "value changed"}
    place = {"row": "702-2", "column": "printed"}
    assert found["changes"][0] == cell | place | {"old": 0.5200001, "new": 0.52}
    assert found["changes"][-1]["new"] == 2 / 3


def test_versions_and_folders_name_the_same(newer, bundle, out):
    by_version = packedbed.diff("1.0.0", newer.version, source=out)
    assert len(by_version.changes) == 4
    assert by_version == packedbed.diff(bundle / "1.0.0", newer.folder)


def test_the_same_content_has_no_differences(command, bundle):
    assert command("diff", "1.0.0", bundle) == (0, "From 1.0.0 to 1.0.0: no differences.\n", "")


def test_a_long_list_is_cut_but_never_its_major_changes(command, draft, bundle, out):
    edited = draft()
    for field in edited.descriptors["peclet"]["fields"][1:5]:
        field["unit"] = "ft"
    for row in edited.rows["demo_i"]:
        row["slope"] = 2.5
    edited.publish(out)
    short = command("diff", "1.0.0", out).out
    assert short.count("unit changed: ") == 4
    assert (short.count("1.5 -> 2.5"), "and 2 more" in short) == (3, True)
    assert command("diff", "1.0.0", out, "--all").out.count("1.5 -> 2.5") == 5


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["1.0.0"], "required: B"),
        (["1.0.0", "3.0.0"], "unknown version '3.0.0'. Choose from: 1.0.0."),
        (["1.0.0", "nowhere"], "neither a version"),
    ],
)
def test_bad_usage(command, bundle, arguments, cause):
    outcome = command("diff", *arguments)
    assert outcome.status == 2
    assert cause in outcome.err
