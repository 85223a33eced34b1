"""A report's `repairs.csv`: misreadings, each with its settled value and a reason."""

from dataclasses import dataclass, replace
from pathlib import Path

from packedbed.errors import Fault
from packedbed.transcription.numbers import is_ambiguous, with_decimal_point
from packedbed.transcription.records import read_complete, table_file
from packedbed.transcription.respelling import could_become
from packedbed.transcription.spreadsheet import Place, Texts, restored, warn_of_restored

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
