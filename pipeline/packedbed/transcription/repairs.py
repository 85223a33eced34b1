"""A report's `repairs.csv`: misreadings, each with its settled value and a reason."""

from dataclasses import dataclass, replace
from pathlib import Path

from packedbed.errors import Fault
from packedbed.transcription.records import read_complete, table_file, with_decimal_point
from packedbed.transcription.spreadsheet import Texts, restored

_COLUMNS = ("table", "row", "column", "text", "value", "reason")


@dataclass(frozen=True)
class Repair:
    text: str
    value: str
    reason: str
    file: str

    def matches(self, text: str) -> bool:
        return with_decimal_point(self.text) == with_decimal_point(text)


Repairs = dict[tuple[str, str, str], Repair]


def read_repairs(folder: Path, texts: Texts, readings: Texts) -> tuple[Repairs, list[Fault]]:
    """The repairs by table, row and column, and the faults among them.

    `texts` and `readings` are the released ones, for a file that a spreadsheet has respelt.
    """
    path, repairs, faults = table_file(folder, "repairs"), Repairs(), []
    if not path.exists():
        return repairs, faults
    for record in read_complete(path, _COLUMNS, Fault("", folder.name)).rows:
        table, row, column, text, value, reason = (record.cells[name] for name in _COLUMNS)
        file = f"{path}, line {record.line}"
        problems = {
            "a repair needs a value": not value,
            "a repair needs a reason": not reason,
            "this cell has a repair already": (table, row, column) in repairs,
        }
        faults += [
            Fault(cause, folder.name, table, row, column, file)
            for cause, found in problems.items()
            if found
        ]
        repairs[table, row, column] = Repair(text, with_decimal_point(value), reason, file)
    for place, text in restored({at: item.text for at, item in repairs.items()}, texts).items():
        repairs[place] = replace(repairs[place], text=text)
    for place, value in restored(
        {at: item.value for at, item in repairs.items()}, readings
    ).items():
        repairs[place] = replace(repairs[place], value=value)
    return repairs, faults
