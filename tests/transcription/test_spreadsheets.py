"""A curator opens the files in a spreadsheet and saves them.

The savers do what LibreOffice Calc 7.4 was seen to do with these files in each locale.
"""

import csv
import re
from functools import cache

import openpyxl
import pytest

import packedbed
from packedbed.errors import FaultsError
from packedbed.paths import BUNDLED_REPORTS
from packedbed.transcription.folder import read_transcription

pytestmark = pytest.mark.filterwarnings("ignore::packedbed.PackedbedWarning")


def rows_of(path, **dialect):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file, **dialect))


def resave(path, spell, encoding="utf-8", **dialect):
    rows = [map(spell, row) for row in rows_of(path)]
    with path.open("w", encoding=encoding, errors="replace", newline="") as file:
        csv.writer(file, **dialect).writerows(rows)


def english(text):
    if re.fullmatch(r"\(\d*\.?\d+\)", text):
        return f"-{float(text[1:-1]):.15g}"
    if re.fullmatch(r"-?[\d.]+e-?\d+", text):
        return f"{float(text):.2E}"
    if re.fullmatch(r"-?\d*\.\d+|\d+,\d{3}", text):
        return f"{float(text.replace(',', '')):.15g}"
    return {"4:27": "04:27:00 AM"}.get(text, text)


def with_comma(text):
    return text.replace(".", ",") if re.fullmatch(r"-?\d*\.\d+(E.\d+)?", text) else text


def french(text):
    """A number with a point stays text."""
    if re.fullmatch(r"\d*,\d*|\d+ \d{3}", text):
        return with_comma(f"{float(text.replace(',', '.').replace(' ', '')):.15g}")
    return {"1e-5": "1,00E-05", "4,73e-4": "4,73E-04"}.get(text, text)


def german(text):
    return str(int(text.replace(".", ""))) if re.fullmatch(r"\d+\.\d{3}", text) else text


def as_workbook(path):
    book = openpyxl.Workbook()
    for row in rows_of(path):
        book.active.append([float(x) if re.fullmatch(r"-?[\d.]*\d(e-?\d)?", x) else x for x in row])
    book.save(path.with_suffix(".xlsx"))
    path.unlink()


def in_one_column(path):
    """The spreadsheet expects semicolons."""
    rows = rows_of(path, delimiter=";")
    width = max(map(len, rows))
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=";").writerows(row + [""] * (width - len(row)) for row in rows)


def garbled(text):
    return "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in text.encode())


SAVERS = {
    "english": lambda path: resave(path, english, "cp1252"),
    "decimal commas": lambda path: resave(path, lambda x: with_comma(english(x)), delimiter=";"),
    "french": lambda path: resave(path, french),
    "garbled": lambda path: resave(path, garbled, "utf-8-sig"),
    "one column": in_one_column,
    "workbook": as_workbook,
}


@cache
def bundled(report):
    return readings(read_transcription(BUNDLED_REPORTS / report))


def readings(transcription):
    assert transcription.faults == []
    cells = (
        cell for table in transcription.tables.values() for row in table for cell in row.cells()
    )
    return {cell.place: (cell.text, cell.reading, cell.status, cell.note) for cell in cells}


def changes(folder):
    now = readings(read_transcription(folder))
    assert now.keys() == bundled(folder.name).keys()
    return {at: cell[1] for at, cell in now.items() if cell != bundled(folder.name)[at]}


def faults_of(folder):
    try:
        return read_transcription(folder).faults
    except FaultsError as error:
        return error.faults


@pytest.mark.parametrize("saver", SAVERS)
@pytest.mark.parametrize("report", ["absorption", "naphthalene"])
def test_saving_every_file_changes_nothing(source, report, saver):
    for path in list((source / report).glob("*.csv")):
        SAVERS[saver](path)
    assert changes(source / report) == {}


@pytest.mark.parametrize(
    ("saver", "files"), [("english", "repairs"), ("english", "[IV]*"), ("decimal commas", "*")]
)
def test_tables_and_repairs_may_be_saved_apart(source, saver, files):
    for path in (source / "extraction").glob(f"{files}.csv"):
        SAVERS[saver](path)
    assert changes(source / "extraction") == {}


@pytest.mark.parametrize("report", ["absorption", "naphthalene"])
def test_decimal_commas_alone_change_nothing(source, report):
    for path in (source / report).glob("*.csv"):
        resave(path, with_comma, "utf-16", delimiter=";")
    assert readings(read_transcription(source / report)) == bundled(report)


def test_restored_digits_are_reported(source):
    resave(source / "absorption" / "IV.csv", english)
    with pytest.warns(packedbed.PackedbedWarning, match=r"IV\.csv.*'-260' is read as '\(260\)'"):
        read_transcription(source / "absorption")


@pytest.mark.parametrize("saver", ["english", "decimal commas", "workbook"])
def test_one_changed_cell_is_the_one_change(source, edit, saver):
    path = source / "absorption" / "IV.csv"
    edit(path, "8", peclet="0.41")
    SAVERS[saver](path)
    assert changes(path.parent) == {("IV", "8", "peclet"): "0.41"}


@pytest.mark.parametrize(
    ("table", "row", "column", "text"),
    [
        ("IV", "8", "peclet", "0.4"),
        ("IV", "8", "peclet", "0.400"),
        ("IV", "1", "replicate_4", "260"),
    ],
)
def test_a_respelling_on_purpose_is_kept(source, edit, table, row, column, text):
    edit(source / "absorption" / f"{table}.csv", row, **{column: text})
    assert changes(source / "absorption") == {(table, row, column): text}


def test_a_corrected_cell_must_lose_its_repair(source, edit):
    edit(source / "absorption" / "I.csv", "1", void_fraction="0.682")
    (fault,) = faults_of(source / "absorption")
    assert "Remove the repair" in fault.cause


@pytest.mark.parametrize(
    ("name", "place", "change"),
    [
        ("I", ("I", "2", "void_fraction"), "0.690 has become 690"),
        ("repairs", ("I", "1", "void_fraction"), "0.682 has become 682"),
    ],
)
def test_points_taken_for_thousands_are_refused(source, name, place, change):
    resave(source / "absorption" / f"{name}.csv", german, delimiter=";")
    (fault,) = faults_of(source / "absorption")
    assert (fault.table, fault.row, fault.column) == place
    assert re.match(f"{change}: .* thousands separator", fault.cause)


def test_a_thousands_point_among_decimal_commas_is_refused(source, edit):
    path = source / "absorption" / "IV.csv"
    edit(path, "2", liquid_flux="POINT")
    resave(path, lambda text: with_comma(text).replace("POINT", "2.200"), delimiter=";")
    (fault,) = faults_of(path.parent)
    assert (fault.row, fault.column) == ("2", "liquid_flux")
    assert "thousands separator" in fault.cause
