"""Absorption's Table IV prints a mean N of 52 in row 18, whose replicates average 57.25."""

import pytest

from packedbed.auditing.report_audit import audit_report
from packedbed.reports.registry import REPORTS
from packedbed.transcription.folder import read_transcription


@pytest.fixture
def folder(source):
    return source / "absorption"


def faults(folder):
    transcription = read_transcription(folder)
    assert transcription.faults == []
    return audit_report(transcription, REPORTS["absorption"].checks(transcription)).faults


def test_a_new_typo_needs_an_entry_and_the_offered_line_is_accepted(folder, edit):
    edit(folder / "IV.csv", "2", peclet="0.54")
    (fault,) = faults(folder)
    assert (fault.table, fault.row, fault.column) == ("IV", "2", "peclet")
    line = fault.cause.rpartition(": ")[2].replace("<cause>,<note>", "undecided,Why.")
    with (folder / "findings.csv").open("a") as file:
        file.write(line + "\n")
    assert faults(folder) == []


def test_an_entry_whose_disagreement_has_gone_fails(folder, edit):
    edit(folder / "IV.csv", "18", column_peclet="57", peclet="0.23")
    (fault,) = faults(folder)
    assert "has gone" in fault.cause


def test_an_entry_does_not_excuse_a_second_typo_in_its_step(folder, edit):
    edit(folder / "IV.csv", "18", replicate_2="48")
    assert any("update its entry" in fault.cause for fault in faults(folder))


def test_an_entry_needs_a_known_cause(folder):
    path = folder / "findings.csv"
    path.write_text(path.read_text().replace(",author_slip,", ",oops,", 1))
    (fault,) = faults(folder)
    assert "'oops' is not one of" in fault.cause
