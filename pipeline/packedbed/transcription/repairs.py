"""Settle a cell's text into its best reading: repairs, ditto marks, losses and numbers."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from packedbed.errors import Fault
from packedbed.tabular.cell import Cell, Number, Status, parse_number
from packedbed.tabular.numbers import is_ambiguous, marks_advice, with_decimal_point
from packedbed.tabular.reading import looks_like_date
from packedbed.tabular.schema import Field
from packedbed.transcription.history import Line, Origin
from packedbed.transcription.records import read_complete, table_file
from packedbed.transcription.spreadsheet import (
    Place,
    could_become,
    restored,
    warn_of_restored,
)

_KEY = ("table", "row", "column")
_COLUMNS = (*_KEY, "text", "value", "reason")


@dataclass(frozen=True)
class Repair:
    text: str
    value: str
    reason: str
    file: str
    is_added: bool = False


Repairs = dict[Place, Repair]


def read_repairs(folder: Path, origin: Origin) -> tuple[Repairs, list[Fault]]:
    """The repairs by table, row and column, and the faults among them."""
    path, repairs = table_file(folder, "repairs"), Repairs()
    own = _lines(path, origin) if path.exists() else []
    faults: list[Fault] = []
    for cells, file, is_added in origin.merged("repairs", _KEY, own):
        place = _place(cells)
        problems = {
            "a repair needs a value": not cells["value"],
            "a repair needs a reason": not cells["reason"],
            "this cell has a repair already": place in repairs,
        }
        faults += [
            Fault(cause, folder.name, *place, file) for cause, found in problems.items() if found
        ]
        settled = cells["text"], cells["value"], cells["reason"]
        repairs[place] = Repair(*settled, file, is_added)
    return repairs, faults


def _lines(path: Path, origin: Origin) -> list[Line]:
    """The file's lines as they were before any spreadsheet respelt them."""
    records, lines = read_complete(path, _COLUMNS, Fault("", path.parent.name)), []
    for record in records.rows:
        text, value = record.cells["text"], record.cells["value"]
        if records.decimal_comma or not is_ambiguous(value):
            value = with_decimal_point(value)
        text = _misreading(
            text, value, origin.texts.get(_place(record.cells)), records.decimal_comma
        )
        lines.append(
            Line(record.cells | {"text": text, "value": value}, f"{path}, line {record.line}")
        )
    saved = {_place(line.cells): line.cells["value"] for line in lines}
    released = {_place(row): row["value"] for row in origin.base_rows("repairs")}
    printed = restored(path, saved, released)
    warn_of_restored(path, saved, printed)
    for line in lines:
        line.cells["value"] = printed.get(_place(line.cells), line.cells["value"])
    return lines


def _place(cells: Mapping[str, str]) -> Place:
    return cells["table"], cells["row"], cells["column"]


def _misreading(text: str, value: str, released: str | None, decimal_comma: bool) -> str:
    """The text as it was read from the scan."""
    if released is not None and could_become(released, text):
        return released
    # Among decimal commas, a comma is itself the misreading only if nothing else is repaired.
    pointed = with_decimal_point(text)
    return pointed if decimal_comma and pointed.lstrip("0") != value.lstrip("0") else text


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
