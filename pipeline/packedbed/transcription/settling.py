"""Settle a cell's text into its best reading: repairs, ditto marks, losses and numbers."""

import re
from dataclasses import replace

from packedbed.tabular.cell import Cell, Number, Status, parse_number
from packedbed.tabular.reading import looks_like_date
from packedbed.tabular.schema import Field
from packedbed.transcription.numbers import marks_advice
from packedbed.transcription.repairs import Repair

DITTO_MARKS = ('"', "”", "“", "〃")
LOST = "?"
_NO_VALUE = {LOST: "Lost in the scan.", "-": "The report prints a dash here, and no value."}


class UnreadableCellError(Exception):
    """The cause for which a cell has no reading."""


def settle(cell: Cell, column: Field, repair: Repair | None, above: Cell | None) -> Cell:
    """Give a cell that holds only its place and text its reading, status and value."""
    written = repair.value if repair else cell.text
    note = repair.reason if repair else ""
    if not written:
        return cell
    if written in _NO_VALUE:
        return replace(cell, status=Status.LOST, note=note or _NO_VALUE[written])
    status = Status.REPAIRED if repair else Status.CLEAN
    if written in DITTO_MARKS:
        if above is None:
            raise UnreadableCellError("a ditto mark with nothing above it")
        if above.status is Status.LOST:
            return replace(cell, status=Status.LOST, note=note or "A ditto mark below a lost cell.")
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
