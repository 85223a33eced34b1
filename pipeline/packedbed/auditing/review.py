"""Match the audit's disagreements with the reviewed entries in a report's `findings.csv`."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from packedbed.auditing.comparison import Comparison
from packedbed.errors import Fault
from packedbed.tabular.cell import parse_number
from packedbed.tabular.numbers import with_decimal_point
from packedbed.tabular.schema import load_schema
from packedbed.transcription.records import read_complete, table_file

_KEY = ("table", "row", "column", "check")
ENTRY_COLUMNS = (*_KEY, "printed", "recomputed", "cause", "note")
# An entry gives four digits of the recomputed value: enough to notice a second fault in the same
# step, and too few for another processor's last bits to matter.
_ENTRY_PRECISION = 1e-3


@dataclass(frozen=True)
class Entry:
    printed: float
    recomputed: float
    cause: str
    note: str
    file: str


Entries = dict[tuple[str, ...], Entry]


def read_entries(folder: Path) -> tuple[Entries, list[Fault]]:
    """The entries by table, row, column and check, and the faults among them."""
    path, entries = table_file(folder, "findings"), Entries()
    faults: list[Fault] = []
    if not path.exists():
        return entries, faults
    causes = load_schema("findings").by_name["cause"].constraints["enum"]
    for record in read_complete(path, ENTRY_COLUMNS, Fault("", folder.name)).rows:
        *key, printed, recomputed, cause, note = (record.cells[name] for name in ENTRY_COLUMNS)
        file = f"{path}, line {record.line}"
        problems = {
            f"the cause {cause!r} is not one of {', '.join(causes)}": cause not in causes,
            "an entry needs a note": not note,
            "this disagreement has an entry already": tuple(key) in entries,
        }
        faults += [
            Fault(problem, folder.name, key[0], key[1], key[2], file)
            for problem, found in problems.items()
            if found
        ]
        entries[tuple(key)] = Entry(_value(printed), _value(recomputed), cause, note, file)
    return entries, faults


def review_faults(folder: Path, found: Sequence[Comparison], entries: Entries) -> Iterator[Fault]:
    """A fault for each disagreement without a current entry, and each entry left without one."""
    for comparison in found:
        entry = entries.get(comparison.key)
        if entry is None or not _describes(entry, comparison):
            file = str(table_file(folder, comparison.printed.table))
            yield Fault(_unreviewed(comparison, entry), folder.name, *comparison.key[:3], file)
    keys = {comparison.key for comparison in found}
    for key, entry in entries.items():
        if key not in keys:
            cause = f"the disagreement in check {key[3]!r} has gone; remove its entry"
            yield Fault(cause, folder.name, key[0], key[1], key[2], entry.file)


def entry_line(comparison: Comparison) -> str:
    """A disagreement's line of findings.csv, up to its cause and note."""
    recomputed = "" if math.isnan(comparison.recomputed) else f"{comparison.recomputed:.4g}"
    return ",".join([*comparison.key, comparison.printed.reading, recomputed])


def _unreviewed(comparison: Comparison, entry: Entry | None) -> str:
    inputs = ", ".join(
        f"{cell.table}/{cell.row}/{cell.column} = {cell.reading}" for cell in comparison.inputs
    )
    result = (
        "cannot be worked out"
        if math.isnan(comparison.recomputed)
        else f"is {comparison.recomputed:.4g} +/- {comparison.tolerance:.2g}"
    )
    action = f"update its entry in {entry.file}" if entry else "add to findings.csv"
    return (
        f"{comparison.printed.reading} is printed, but {comparison.check.description} {result} "
        f"(from {inputs or 'no printed input'}). Correct the mistyped cell or, if the page does "
        f"say so, {action}: {entry_line(comparison)},<cause>,<note>"
    )


def _describes(entry: Entry, comparison: Comparison) -> bool:
    if math.isnan(comparison.recomputed):
        same_result = math.isnan(entry.recomputed)
    else:
        same_result = math.isclose(
            entry.recomputed, comparison.recomputed, rel_tol=_ENTRY_PRECISION, abs_tol=1e-12
        )
    return same_result and entry.printed == comparison.printed.value


def _value(text: str) -> float:
    number = parse_number(with_decimal_point(text))
    return number.value if number else math.nan
