"""What users stored with the first version opens, whole. Never regenerate the files in `stored`."""

import csv
import hashlib
import re
import shutil
from functools import cache
from pathlib import Path

import pytest

import packedbed
from packedbed.auditing.report_audit import audit_report
from packedbed.paths import BUNDLED_RELEASES
from packedbed.reports.registry import REPORTS
from packedbed.transcription.folder import bundled_transcription, read_transcription

STORED = Path(__file__).with_name("stored")
FIRST = BUNDLED_RELEASES / "1.0.0"
FIRST_HASH = "fa742f7d7446ef018170982a59417476847dd699f11a9ef570ab4e965a24913f"


def test_release_1_0_0_is_frozen():
    assert hashlib.sha256((FIRST / "SHA256SUMS").read_bytes()).hexdigest() == FIRST_HASH
    assert packedbed.verify(FIRST).faults == []


def test_every_table_of_a_copy_of_1_0_0_opens(tmp_path):
    copy = shutil.copytree(FIRST, tmp_path / "1.0.0")
    rows = {table.name: table.rows for table in packedbed.list(source=copy).tables}
    assert rows.keys() == {path.stem for path in (copy / "tables").iterdir()}
    assert {name: len(packedbed.load(name, source=copy)) for name in rows} == rows
    assert rows["peclet"] == 210


@pytest.mark.filterwarnings("ignore::packedbed.PackedbedWarning")
@pytest.mark.parametrize("path", sorted((FIRST / "models").iterdir()), ids=lambda path: path.stem)
def test_every_model_of_1_0_0_opens_and_predicts(path):
    model = packedbed.model(path.stem, version="1.0.0")
    assert model == packedbed.model(path)
    ranges = {v.name: model.data_range.get(v.name, v.stated_range) for v in model.required_inputs}
    result = model.predict(**{name: sum(ends or (1, 1)) / 2 for name, ends in ranges.items()})
    if model.not_refittable:
        assert result.published > 0
        assert result.refitted is None
    else:
        assert result.low < result.refitted < result.high


def test_a_model_of_1_0_0_gives_its_printed_equation():
    result = packedbed.predict("absorption_eq12", L=4000, G=500, version="1.0.0")
    assert result.published == pytest.approx((0.665 - 3.83e-4 * 500) * 10 ** (-3.85e-5 * 4000))


def test_a_saved_model_predicts_and_refits():
    # Its rows are synthetic: pairs a factor of 1.1 either side of (0.6 - 3e-4 G) 10^(-4e-5 L).
    saved = STORED / "pilot.json"
    for model in (saved, packedbed.refit(saved, confidence=0.9).model):
        result = packedbed.predict(model, L=5000, G=500)
        assert result.refitted == pytest.approx(0.45 * 10**-0.2)


def test_a_folder_from_init_builds(tmp_path):
    shutil.unpack_archive(STORED / "reports.zip", tmp_path)
    packedbed.build(tmp_path / "reports", tmp_path / "out", site=False)
    assert len(packedbed.load("peclet", source=tmp_path / "out")) == 210 + 12
    cells = packedbed.load("cells", source=tmp_path / "out")
    assert (cells["report"] != "my_column").sum() == len(packedbed.load("cells", "1.0.0"))
    findings = packedbed.load("findings", source=tmp_path / "out")
    assert list(findings["note"]) == list(packedbed.load("findings")["note"])


@pytest.fixture
def folder(tmp_path):
    shutil.unpack_archive(STORED / "reports.zip", tmp_path)
    return tmp_path / "reports"


def audited(transcription):
    assert transcription.faults == []
    return audit_report(transcription, REPORTS[transcription.report].checks(transcription))


def content(transcription):
    """All that a build takes from a folder."""
    audit = audited(transcription)
    assert audit.faults == []
    rows = [row for table in transcription.tables.values() for row in table]
    return repr((transcription.info.model_dump(exclude={"base"}), rows, audit.rows()))


@cache
def bundled_content(report):
    return content(bundled_transcription(report))


def findings_of(report):
    audit = audited(read_transcription(report))
    assert audit.faults == []
    return {",".join(finding.step.key): finding for finding in audit.findings}


def rewrite(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert re.search(old, text)
    path.write_text(re.sub(old, new, text), encoding="utf-8")


@pytest.mark.filterwarnings("error::packedbed.PackedbedWarning")
@pytest.mark.parametrize("report", REPORTS)
def test_an_unedited_folder_reads_as_the_bundled_one_and_is_not_rewritten(folder, report):
    before = {path: path.read_bytes() for path in (folder / report).iterdir()}
    assert content(read_transcription(folder / report)) == bundled_content(report)
    assert {path: path.read_bytes() for path in (folder / report).iterdir()} == before


@pytest.mark.parametrize(("report", "mark"), [("naphthalene", "."), ("extraction", ",")])
def test_a_folder_saved_by_a_spreadsheet_gets_the_corrections(folder, recwarn, report, mark):
    def general(text):
        is_number = re.fullmatch(r"-?\d*\.\d+(e[-+]?\d+)?", text)
        return f"{float(text):.15g}".replace(".", mark) if is_number else text

    for path in (folder / report).glob("*.csv"):
        rows = list(csv.reader(path.read_text(encoding="utf-8").splitlines()))
        with path.open("w", encoding="cp1252", errors="replace", newline="") as file:
            csv.writer(file, delimiter=";").writerows(map(general, row) for row in rows)
    assert content(read_transcription(folder / report)) == bundled_content(report)
    assert all("released digits" in str(warning.message) for warning in recwarn)


@pytest.mark.filterwarnings("error::packedbed.PackedbedWarning")
def test_edits_are_kept_beside_the_corrections(folder, edit):
    report = folder / "absorption"
    edit(report / "IV.csv", "18", column_peclet="57", peclet="0.23")
    rewrite(report / "findings.csv", r"IV,18,.*\n", "")
    rewrite(report / "findings.csv", r"(IV,16,.*,author_slip),.*", r"\1,Seen on the page.")
    rewrite(report / "report.toml", "confirmed = false", "confirmed = true")
    read, findings = read_transcription(report), findings_of(report)
    assert read["IV"]["18"]["peclet"].value == 0.23
    assert "IV,18,column_peclet,mean" not in findings
    assert findings["IV,16,deviation,deviation"].note.startswith("Seen on the page.")
    assert findings["IV,16,deviation,deviation"].cause == "undecided"
    assert "II,1,true_ntu,exact_ntu" not in findings
    assert read.info.confirmed
    assert "missing" not in read.info.title


def test_a_conflict_is_named_and_the_users_text_stands(folder):
    rewrite(folder / "absorption" / "findings.csv", r"(VII,1,.*,author_slip),.*", r"\1,Mine.")
    named = r"findings\.csv, line 12: conflict .* table VII, row 1, column peclet, check mean, note"
    with pytest.warns(packedbed.PackedbedWarning, match=named):
        findings = findings_of(folder / "absorption")
    assert findings["VII,1,peclet,mean"].note.startswith("Mine.")


def test_an_edited_entry_of_a_withdrawn_finding_is_named(folder):
    rewrite(folder / "naphthalene" / "findings.csv", "The report defines", "Fallat defines")
    with pytest.warns(packedbed.PackedbedWarning, match="row pellet_diameter.*has gone"):
        assert "III,1,reynolds,definition" in findings_of(folder / "naphthalene")


def test_an_edit_that_only_a_newer_check_disputes_still_builds(folder, edit):
    # 0.0284 is what 24 gives, and release 1.0.0 took 24 for 8π in this table too.
    report = folder / "extraction"
    edit(report / "I-5.csv", "4", ratio_deviation="0.0284")
    rewrite(report / "findings.csv", r"I-5,4,ratio_deviation,.*\n", "")
    with pytest.warns(packedbed.PackedbedWarning, match="I-5, row 4.*the build goes on"):
        assert findings_of(report)["I-5,4,ratio_deviation,deviation"].cause == "undecided"


@pytest.mark.filterwarnings("ignore::packedbed.PackedbedWarning")
def test_a_typo_in_an_old_folder_still_stops_the_build(folder, edit):
    edit(folder / "beads" / "I.csv", "253", gas_flow="92.9")
    assert "253" in {fault.row for fault in audited(read_transcription(folder / "beads")).faults}


def test_the_echo_of_a_withdrawn_check_still_builds(folder, edit):
    # Release 1.0.0 took the printed ratio of 0.854 for an echo of the second entry.
    report = folder / "extraction"
    edit(report / "V.csv", "7", true_ntu="1.930")
    entries = (
        "exact,1.930,1.022,undecided,Mine.\nV,7,true_ntu,approximation,1.930,1.032,undecided,Too."
    )
    rewrite(report / "findings.csv", r"(?<=V,7,true_ntu,).*", entries)
    with pytest.warns(packedbed.PackedbedWarning, match="the build goes on"):
        assert findings_of(report)["V,7,true_ntu,exact"].note.startswith("Mine.")
