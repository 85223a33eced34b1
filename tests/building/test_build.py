"""`packedbed build`, through the real asset graph."""

import pytest

import packedbed
from packedbed.release.store import open_release


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_bundled_release_matches_the_code_and_transcriptions(command, tmp_path):
    outcome = command("build", "--out", tmp_path)
    assert outcome.status == 0
    bundled = open_release().version
    assert packedbed.versions(tmp_path) == [bundled], f"run `make release`\n{outcome.out}"
    assert f"Published release {bundled}" in outcome.out
    assert len(outcome.out.splitlines()) < 10
    assert "DEBUG" not in outcome.err
    assert (tmp_path / "index.html").is_file()


def test_a_correction_is_a_local_patch_and_a_rebuild_publishes_nothing(
    command, source, edit, tmp_path
):
    out = tmp_path / "out"
    edit(source / "naphthalene" / "I.csv", "1", inlet_temperature="23.10")
    first = packedbed.build(source, out, site=False)
    assert first.is_new
    assert "+" in first.version
    assert packedbed.load("naphthalene_i", source=out)["inlet_temperature"][0] == 23.1
    before = files_in(out)
    again = command("build", "--source", source, "--out", out, "--no-site")
    assert "Nothing new to publish" in again.out
    assert files_in(out) == before


def test_all_faults_are_listed_at_once_and_nothing_is_published(command, source, edit, tmp_path):
    edit(source / "absorption" / "IV.csv", "2", peclet="0.4x")
    edit(source / "absorption" / "VI.csv", "3", gas_flux="-700")
    edit(source / "naphthalene" / "III.csv", "4", j_d=".0838")
    table = source / "irrigated" / "3.csv"
    table.write_text(table.read_text() + table.read_text().splitlines()[1] + "\n")
    table = source / "beads" / "II.csv"
    table.write_text(table.read_text().replace("reynolds", "Re", 1))
    (source / "extraction" / "report.toml").write_text("title = ")
    outcome = command("build", "--source", source, "--out", tmp_path / "out")
    assert outcome.status == 1
    for expected in [
        ("report absorption, table IV, row 2, column peclet", "'0.4x' is not a number"),
        ("report absorption, table VI, row 3, column gas_flux", "impossible"),
        ("report naphthalene, table III, row 4, column j_d", ".0838 is printed"),
        ("report irrigated, table 3, row W-4", "duplicate row"),
        ("report beads, table II, column reynolds", "missing"),
        ("report extraction", "not valid TOML"),
    ]:
        assert any(all(part in line for part in expected) for line in outcome.err.splitlines())
    assert "Traceback" not in outcome.err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("folder", "cause"), [("nowhere", "no such folder"), ("beads", "one report's folder")]
)
def test_a_wrong_source_folder_is_explained(command, source, folder, cause):
    outcome = command("build", "--source", source / folder)
    assert outcome.status == 1
    assert cause in outcome.err


def test_a_source_that_lacks_a_report_is_refused(command, source):
    (source / "beads").rename(source / "_beads")
    assert "has no folder for beads" in command("build", "--source", source).err
