import csv
import math
import re

import openpyxl
import pytest

import packedbed
from packedbed.paths import BUNDLED_REPORTS
from packedbed.transcription.folder import read_transcription


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def save(path, rows, encoding="utf-8", **dialect):
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, **dialect).writerows(rows)


def readings(transcription):
    assert transcription.faults == []
    cells = (
        cell for table in transcription.tables.values() for row in table for cell in row.cells()
    )
    return {cell.place: (cell.text, cell.reading, cell.status, cell.note) for cell in cells}


def only_fault(folder):
    (fault,) = read_transcription(folder).faults
    return fault


def test_marks_are_kept():
    absorption = read_transcription(BUNDLED_REPORTS / "absorption")
    excluded = absorption["IV"]["1"]["replicate_4"]
    assert (excluded.text, excluded.value, excluded.parenthesised) == ("(260)", 260, True)
    repaired = absorption["I"]["1"]["specific_surface"]
    assert (repaired.text, repaired.value, repaired.status) == ("60o8", 60.8, "repaired")


def test_a_ditto_takes_the_value_above_and_is_lost_with_it(source, edit):
    folder = source / "naphthalene"
    ditto = read_transcription(folder)["II"]["11-H"]["duration"]
    assert (ditto.value, ditto.status) == (2.0, "ditto")
    edit(folder / "II.csv", "10-H", duration="?")
    ditto = read_transcription(folder)["II"]["11-H"]["duration"]
    assert math.isnan(ditto.value)
    assert ditto.status == "lost"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0.4x", "not a number"),
        ("NA", "not a number"),
        ("inf", "not a number"),
        ("-0.45", "impossible"),
        ("", "required"),
        ("02-Feb", "a spreadsheet has damaged"),
    ],
)
def test_a_bad_cell_gives_one_fault_at_its_place(source, edit, text, cause):
    edit(source / "absorption" / "IV.csv", "2", peclet=text)
    fault = only_fault(source / "absorption")
    assert (fault.report, fault.table, fault.row, fault.column) == (
        "absorption",
        "IV",
        "2",
        "peclet",
    )
    assert cause in fault.cause


@pytest.mark.parametrize("date", ["Feb-02", "2/1/0702", "0702-02-01", "01.02.2026", "46054"])
def test_a_run_number_turned_into_a_date_is_refused(source, edit, date):
    edit(source / "extraction" / "II-1.csv", "1a", run=date)
    fault = only_fault(source / "extraction")
    assert (fault.table, fault.row, fault.column) == ("II-1", "1a", "run")
    assert date in fault.cause


@pytest.mark.parametrize("place", ["IV,2,peclet", "IV,99,peclet", "IV,2,nothing", "XX,2,peclet"])
def test_a_repair_that_matches_no_cell_fails(source, place):
    with (source / "absorption" / "repairs.csv").open("a") as file:
        file.write(f"{place},o.45,0.45,A letter for a zero.\n")
    assert "matches no cell" in only_fault(source / "absorption").cause


def test_a_repair_needs_a_reason(source, edit):
    edit(source / "absorption" / "IV.csv", "2", peclet="o.45")
    with (source / "absorption" / "repairs.csv").open("a") as file:
        file.write("IV,2,peclet,o.45,0.45,\n")
    assert "needs a reason" in only_fault(source / "absorption").cause


def test_a_missing_file_is_named(source):
    (source / "absorption" / "VI.csv").unlink()
    assert "VI.csv" in str(only_fault(source / "absorption"))


def test_a_misspelt_setting_is_named(source):
    path = source / "beads" / "report.toml"
    path.write_text(path.read_text().replace("year =", "yaer ="))
    with pytest.raises(packedbed.PackedbedError, match=r"report\.toml.*yaer"):
        read_transcription(source / "beads")


@pytest.mark.parametrize("report", ["absorption", "naphthalene"])
def test_semicolons_decimal_commas_and_utf16_read_the_same(source, report):
    for path in (source / report).glob("*.csv"):
        rows = [
            [text.replace(".", ",") if re.fullmatch(r"\d*\.\d+", text) else text for text in row]
            for row in rows_of(path)
        ]
        save(path, rows, "utf-16", delimiter=";")
    expected = readings(read_transcription(BUNDLED_REPORTS / report))
    assert readings(read_transcription(source / report)) == expected


@pytest.mark.parametrize("report", ["absorption", "extraction", "naphthalene", "beads"])
def test_digits_that_a_spreadsheet_drops_are_put_back(source, report):
    def general(text):
        if re.fullmatch(r"\(\d*\.?\d+\)", text):
            return f"-{float(text[1:-1]):.15g}"
        return f"{float(text):.15g}" if re.fullmatch(r"-?\d*\.\d+(e-?\d+)?", text) else text

    for path in (source / report).glob("*.csv"):
        save(path, [map(general, row) for row in rows_of(path)])
    with pytest.warns(packedbed.PackedbedWarning, match="keep their released digits"):
        saved = read_transcription(source / report)
    assert readings(saved) == readings(read_transcription(BUNDLED_REPORTS / report))


def test_a_digit_dropped_on_purpose_stays_dropped(source, edit):
    edit(source / "absorption" / "IV.csv", "8", peclet="0.4")
    transcription = read_transcription(source / "absorption")
    assert transcription["IV"]["8"]["peclet"].text == "0.4"


def test_a_table_saved_as_a_workbook_reads_the_same(source):
    path = source / "beads" / "I.csv"
    book = openpyxl.Workbook()
    for row in rows_of(path):
        book.active.append(row)
    book.save(path.with_suffix(".xlsx"))
    path.unlink()
    expected = readings(read_transcription(BUNDLED_REPORTS / "beads"))
    assert readings(read_transcription(source / "beads")) == expected
