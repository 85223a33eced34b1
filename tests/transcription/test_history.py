"""A copy from `init` meets the corrections of a later release."""

import shutil

import pytest

import packedbed
from packedbed import paths
from packedbed.auditing.report_audit import audit_report
from packedbed.reports.registry import REPORTS
from packedbed.transcription import history
from packedbed.transcription.folder import bundled_transcription, read_transcription


@pytest.mark.parametrize("report", REPORTS)
def test_each_bundled_report_is_recorded_under_its_base(report, source):
    read = bundled_transcription(report)
    origin = history.Origin.of(source / report, read.info.base)
    assert origin.now == origin.then, "see 'Correcting a bundled report' in docs/transcriptions.md"
    newest = {step.check.since for step in REPORTS[report].checks(read) if step}
    assert not any(history.is_later(version, read.info.base) for version in newest)


@pytest.fixture
def copy(tmp_path):
    packedbed.init(tmp_path / "mine")
    return tmp_path / "mine" / "irrigated"


@pytest.fixture
def later(copy, source, tmp_path, monkeypatch):
    """The bundled `irrigated` of a release after the one that `copy` came from."""
    monkeypatch.setattr(paths, "HISTORY", shutil.copytree(paths.HISTORY, tmp_path / "history"))
    monkeypatch.setattr(paths, "BUNDLED_REPORTS", source)
    base = read_transcription(copy).info.base
    rewrite(source / "irrigated" / "report.toml", f'base = "{base}"', 'base = "9.0.0"')
    return source / "irrigated"


def rewrite(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), encoding="utf-8")


def read(folder):
    transcription = read_transcription(folder)
    assert transcription.faults == []
    return transcription


@pytest.mark.filterwarnings("error::packedbed.PackedbedWarning")
def test_an_edit_and_a_correction_in_one_row_both_apply(copy, later, edit):
    edit(copy / "3.csv", "W-4", air_flux="23.7")
    edit(later / "3.csv", "W-4", liquid_flux="447")
    row = read(copy)["3"]["W-4"]
    assert (row["air_flux"].value, row["liquid_flux"].value) == (23.7, 447)


def test_a_cell_changed_by_both_is_a_conflict(copy, later, edit):
    edit(copy / "3.csv", "W-4", air_flux="23.7")
    edit(later / "3.csv", "W-4", air_flux="23.8")
    named = r"3\.csv, line 2: conflict.*row W-4, air_flux: you have '23.7'.*'23.8' for '23.6'"
    with pytest.warns(packedbed.PackedbedWarning, match=f"{named}.*write packedbed's value"):
        assert read(copy)["3"]["W-4"]["air_flux"].value == 23.7


def test_rows_come_and_go_in_their_bundled_places(copy, later):
    rewrite(later / "3.csv", "W-23,", "W-99,")
    assert [row.label for row in read(copy)["3"]][:3] == ["W-4", "W-99", "W-1"]


def test_a_new_table_comes_from_the_bundled_report(copy, later):
    (later / "extra.csv").write_text("row,value,unit,description\nx,1.50,ft,A length\n")
    with (later / "report.toml").open("a") as file:
        file.write('[[tables]]\nlabel = "extra"\ntitle = "More"\nschema = "quantities"\n')
    assert read(copy).quantity("extra", "x").reading == "1.50"


def test_a_new_repair_applies_unless_its_cell_was_edited(copy, later, edit):
    with (later / "repairs.csv").open("a") as file:
        file.write("3,W-4,air_flux,23.6,23.8,Why.\n")
    assert read(copy)["3"]["W-4"]["air_flux"].value == 23.8
    edit(copy / "3.csv", "W-4", air_flux="23.7")
    with pytest.warns(packedbed.PackedbedWarning, match="row W-4, column air_flux.*conflict"):
        assert read(copy)["3"]["W-4"]["air_flux"].value == 23.7


@pytest.mark.filterwarnings("error::packedbed.PackedbedWarning")
def test_a_corrected_cell_takes_its_finding_away(copy, later, edit):
    edit(later / "4.csv", "9", runs="W-39 through W-42")
    lines = (later / "findings.csv").read_text(encoding="utf-8").splitlines(keepends=True)
    rewrite(later / "findings.csv", next(x for x in lines if x.startswith("4,9,")), "")
    transcription = read(copy)
    audit = audit_report(transcription, REPORTS["irrigated"].checks(transcription))
    assert audit.faults == []
    assert ("4", "9", "point_count") not in audit.in_doubt


def test_a_copy_from_a_later_release_is_refused_until_that_is_known(later, tmp_path):
    copy = shutil.copytree(later, tmp_path / "newer" / "irrigated")
    with pytest.raises(packedbed.PackedbedError, match=r"report\.toml.*not of 9\.0\.0"):
        read_transcription(copy)
    history.record("9.0.0")
    assert read(copy).info.base == "9.0.0"


def test_init_writes_a_study_alone(command, tmp_path):
    assert command("init", tmp_path / "a", "--study", "mine", "--alone").status == 0
    assert [path.name for path in (tmp_path / "a").iterdir()] == ["mine"]
    assert command("init", tmp_path / "b", "--alone").status == 2
