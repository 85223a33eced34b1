"""Settle a cell's text into its best reading: repairs, ditto marks, losses and numbers."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from packedbed.errors import Fault
from packedbed.tabular.cell import Cell, Number, Status, parse_number
from packedbed.tabular.numbers import is_ambiguous, marks_advice, with_decimal_point
from packedbed.tabular.reading import looks_like_date
from packedbed.tabular.schema import Field
from packedbed.transcription.records import read_complete, table_file
from packedbed.transcription.spreadsheet import (
    Place,
    Texts,
    could_become,
    restored,
    warn_of_restored,
)

_COLUMNS = ("table", "row", "column", "text", "value", "reason")


@dataclass(frozen=True)
class Repair:
    text: str
    value: str
    reason: str
    file: str


Repairs = dict[Place, Repair]


def read_repairs(folder: Path, texts: Texts, readings: Texts) -> tuple[Repairs, list[Fault]]:
    """The repairs by table, row and column, and the faults among them.

    `texts` and `readings` are the released ones, for a file that a spreadsheet has respelt.
    """
    path, repairs = table_file(folder, "repairs"), Repairs()
    faults: list[Fault] = []
    if not path.exists():
        return repairs, faults
    records = read_complete(path, _COLUMNS, Fault("", folder.name))
    for record in records.rows:
        table, row, column, text, value, reason = (record.cells[name] for name in _COLUMNS)
        place, file = (table, row, column), f"{path}, line {record.line}"
        problems = {
            "a repair needs a value": not value,
            "a repair needs a reason": not reason,
            "this cell has a repair already": place in repairs,
        }
        faults += [
            Fault(cause, folder.name, *place, file) for cause, found in problems.items() if found
        ]
        if records.decimal_comma or not is_ambiguous(value):
            value = with_decimal_point(value)
        text = _misreading(text, value, texts.get(place), records.decimal_comma)
        repairs[place] = Repair(text, value, reason, file)
    return _with_printed_values(path, repairs, readings), faults


def _misreading(text: str, value: str, released: str | None, decimal_comma: bool) -> str:
    """The text as it was read from the scan."""
    if released is not None and could_become(released, text):
        return released
    # Among decimal commas, a comma is itself the misreading only if nothing else is repaired.
    pointed = with_decimal_point(text)
    return pointed if decimal_comma and pointed.lstrip("0") != value.lstrip("0") else text


def _with_printed_values(path: Path, repairs: Repairs, readings: Texts) -> Repairs:
    saved = {place: repair.value for place, repair in repairs.items()}
    printed = restored(path, saved, readings)
    warn_of_restored(path, saved, printed)
    return repairs | {at: replace(repairs[at], value=value) for at, value in printed.items()}


DITTO_MARKS = ('"', "”", "“", "〃")
LOST = "?"
DASH = "-"


class UnreadableCellError(Exception):
    """The cause for which a cell has no reading."""


def settle(cell: Cell, column: Field, repair: Repair | None, above: Cell | None) -> Cell:
    """Give a cell that holds only its place and text its reading, status and value."""
    written = repair.value if repair else cell.text
    note = repair.reason if repair else ""
    if not written:
        return cell
    if written == LOST:
        return replace(cell, status=Status.LOST, note=note or "Lost in the scan.")
    if written == DASH:
        return replace(cell, status=Status.DASH, note=note)
    status = Status.REPAIRED if repair else Status.CLEAN
    if written in DITTO_MARKS:
        if above is None:
            raise UnreadableCellError("a ditto mark with nothing above it")
        if above.status is Status.LOST:
            return replace(cell, status=Status.LOST, note=note or "A ditto mark below a lost cell.")
        if above.status is Status.DASH:
            return replace(cell, status=Status.DASH, note=note)
        written, status = above.reading, Status.DITTO
    number = _number(written, column) if column.is_numeric else _label(written, column)
    return replace(cell, reading=written, status=status, note=note, **number._asdict())


def _number(text: str, column: Field) -> Number:
    number = parse_number(text.replace("−", "-"))
    if number is None:
        _refuse_date(text)
        advice = marks_advice(text) or f"correct it, settle it in repairs.csv, or write {LOST}"
        raise UnreadableCellError(f"{text!r} is not a number; {advice}")
    if column.type == "integer" and not (number.value.is_integer() and abs(number.value) < 2**53):
        raise UnreadableCellError(f"{text!r} is not a whole number of a possible size")
    return number


def _label(text: str, column: Field) -> Number:
    pattern = column.constraints.get("pattern")
    if not (pattern and re.fullmatch(pattern, text)):
        _refuse_date(text)
    return Number()


def _refuse_date(text: str) -> None:
    if looks_like_date(text):
        raise UnreadableCellError(
            f"{text!r} is a date or a time: a spreadsheet has damaged this cell. Go back to "
            "the original file and import its columns as text"
        )
