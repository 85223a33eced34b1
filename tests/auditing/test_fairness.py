"""Findings on the five reports, against what their text and arithmetic show."""

from functools import cache

import pytest

import packedbed
from packedbed.auditing.report_audit import audit_report
from packedbed.reports.registry import REPORTS
from packedbed.transcription.folder import bundled_transcription, read_transcription


def audited(transcription):
    audit = audit_report(transcription, REPORTS[transcription.report].checks(transcription))
    assert audit.faults == []
    return audit


@cache
def audit(report):
    return audited(bundled_transcription(report))


def finding_at(audit, place):
    (found,) = (one for one in audit.findings if "/".join(one.step.cell.place) == place)
    return found


@pytest.mark.parametrize(
    ("report", "place", "is_in_doubt"),
    [
        ("extraction", "I-5/1/ratio_deviation", False),  # right with 8π
        ("extraction", "I/1/shortfall", False),  # right by Eq. 19
        ("extraction", "V/3/true_ntu", False),  # 2.9 for 2.884
        ("extraction", "II-6/10/height", True),
        ("extraction", "II/5/dispersed_height", True),
        ("extraction", "II-5/3/peclet", True),  # N·dp/h, though its slopes are lost
        ("extraction", "II-6/3/peclet", True),  # like the other nine, though its mean is misprinted
        ("extraction", "II-8/3/ratio", True),  # the summary's copy
        ("extraction", "II-4/1/peclet", False),  # its height is Table II's
        ("extraction", "II/10/porosity", False),
        ("extraction", "I-5/4/peclet", True),  # worked from a wrong square
        ("extraction", "II-2/1a/slope", False),  # only the ± disagrees
        ("absorption", "II/1/true_ntu", False),  # follows the report's own method
        ("absorption", "VII/3/replicate_3", True),
        ("absorption", "VII/3/replicate_2", False),
        ("naphthalene", "IV/pellet_diameter/value", False),
        ("naphthalene", "III/4-H/reynolds", True),
        ("naphthalene", "III/21/j_d", False),  # worked from the right NTU
        ("naphthalene", "equations/eq9_coefficient/value", False),
        ("naphthalene", "run-4/gas_rate/value", False),
        ("beads", "II/155/corrected_time", False),
        ("beads", "II/155/peclet", False),
        ("beads", "I/155/gas_flow", True),
        ("beads", "II/155/hydraulic_group", True),
        ("beads", "constants/particle_diameter/value", False),
        ("beads", "constants/reynolds_high/value", False),
        ("irrigated", "3/W-2/tracer_flux", True),
    ],
)
def test_the_cells_in_doubt(report, place, is_in_doubt):
    table, row, column = place.split("/")
    assert bundled_transcription(report)[table][row][column].has_value
    assert ((table, row, column) in audit(report).in_doubt) == is_in_doubt


@pytest.mark.parametrize(
    ("report", "place", "misreading"),
    [
        ("absorption", "VII/1/peclet", "0.037 for 0.057"),
        ("absorption", "VII/3/deviation", "0.043 for 0.093"),
        ("absorption", "IV/18/column_peclet", "45 for 65"),
        ("extraction", "I-2/1/flow_group", "0.00920 for 0.00820"),
        ("extraction", "I-2/2/flow_group", "0.03500 for 0.03900"),
        ("beads", "I/106/full_response", "19.5 for 15.5"),
        ("beads", "II/166/reynolds", "21.1 for 20.1"),
    ],
)
def test_one_misread_digit_leaves_the_cause_undecided(report, place, misreading):
    found = finding_at(audit(report), place)
    assert found.cause == "undecided"
    assert misreading in found.note


@pytest.mark.parametrize(
    ("report", "place"),
    [("extraction", "II-6/3/mean_slope"), ("naphthalene", "run-4/ntu_divisor/value")],
)
def test_a_digit_that_the_author_went_on_to_use_was_not_misread(report, place):
    found = finding_at(audit(report), place)
    assert (found.cause, found.diagnosis.misreadings) == ("author_slip", [])


def test_a_number_that_three_runs_print_is_not_one_misread_digit():
    found = finding_at(audit("irrigated"), "4/1/gas_flux_high")
    assert [(cell.table, text) for cell, text in found.diagnosis.misreadings] == [("4", "24.6")]


def test_a_wrong_heading_disputes_no_point_that_is_read_rightly():
    findings = packedbed.load("findings").set_index("check")
    assert findings.loc["heading", "notation"] and not findings.loc["range_end", "notation"]
    for part in packedbed.model("irrigated_eq13").parts:
        # Only the first group's flux disagrees with Table 3.
        assert [row["row"] for row in part.rows if row["disputed"]] == ["1"]
    assert packedbed.refit("irrigated_eq13_slope", where="disputed == false").model.fit.points == 8


def test_an_entry_cannot_blame_the_author_for_a_misread_digit(source, edit):
    folder = source / "absorption"
    edit(folder / "IV.csv", "6", replicate_4="195")  # printed: 145
    with (folder / "findings.csv").open("a") as file:
        file.write("IV,6,column_peclet,mean,141,153.8,author_slip,Careless.\n")
        file.write("IV,6,deviation,deviation,1,13.41,author_slip,Careless.\n")
    with pytest.warns(packedbed.PackedbedWarning, match="taken as undecided"):
        changed = audited(read_transcription(folder))
    found = finding_at(changed, "IV/6/column_peclet")
    assert found.cause == "undecided"
    assert "145 for 195 in replicate_4" in found.note
    assert changed.transcription["IV"]["6"]["replicate_4"].value == 195


def test_a_major_finding_is_an_equation_or_reaches_an_si_table():
    major = packedbed.load("findings").query("effect == 'major'")
    tables = [packedbed.load(name) for name in ("peclet", "holdup", "mass_transfer", "solubility")]
    used = {
        (report, cell)
        for table in tables
        for report, cells in zip(table["report"], table["rests_on"], strict=True)
        for cell in cells.split("; ")
    }
    others = {
        row.check
        for row in major.itertuples()
        if not any((row.report, cell) in used for cell in row.cells.split("; "))
    }
    assert others == {"heading", "height_in_feet", "derived", "same_reynolds"}


def test_checks_that_take_a_constant_from_their_own_column_say_so():
    steps = [step for report in REPORTS for step in audit(report).comparisons]
    inferred = {step.check.name for step in steps if step.check.inferred}
    assert inferred >= {"viscosity", "reynolds", "shared_response", "deviation", "least_deviation"}
    assert not inferred & {"mean", "peclet", "definition"}


def test_a_dash_is_legible():
    assert bundled_transcription("beads")["II"]["107"]["eddy_dispersion"].status == "dash"
