"""Match the audit's disagreements with the reviewed entries in a report's `findings.csv`."""

import math
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from packedbed.auditing.comparison import Comparison, disagreements
from packedbed.auditing.diagnosis import Arithmetic, Diagnosis, Misreading
from packedbed.errors import Fault, PackedbedWarning
from packedbed.tabular.cell import Cell, parse_number
from packedbed.tabular.numbers import with_decimal_point
from packedbed.tabular.schema import load_schema
from packedbed.transcription.history import Line, Origin, is_later
from packedbed.transcription.records import read_complete, table_file
from packedbed.transcription.tables import Transcription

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
    is_added: bool = False


Entries = dict[tuple[str, ...], Entry]
_UNREVIEWED = "Not reviewed: the audit has changed since the folder's findings.csv was written."


def read_entries(folder: Path, origin: Origin) -> tuple[Entries, list[Fault]]:
    """The entries by table, row, column and check, and the faults among them."""
    path, entries = table_file(folder, "findings"), Entries()
    records = (
        read_complete(path, ENTRY_COLUMNS, Fault("", folder.name)).rows if path.exists() else ()
    )
    own = [Line(record.cells, f"{path}, line {record.line}") for record in records]
    causes = load_schema("findings").by_name["cause"].constraints["enum"]
    faults: list[Fault] = []
    for cells, file, is_added in origin.merged("findings", _KEY, own, are_remarks=True):
        *key, printed, recomputed, cause, note = (cells[name] for name in ENTRY_COLUMNS)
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
        entries[tuple(key)] = Entry(
            _value(printed), _value(recomputed), cause, note, file, is_added
        )
    return entries, faults


class Finding(NamedTuple):
    """A disagreement with its reviewed cause and the cells that it puts in doubt."""

    step: Comparison
    cause: str
    note: str
    diagnosis: Diagnosis


def review(
    transcription: Transcription, steps: Sequence[Comparison]
) -> tuple[list[Finding], list[Fault]]:
    """The findings, or else the faults: disagreements and entries must match one to one.

    An outdated folder answers only for the checks of its time, and may keep their entries.
    """
    folder, found = transcription.folder, disagreements(steps)
    origin = Origin.of(folder, transcription.info.base)
    entries, faults = read_entries(folder, origin)
    if origin.is_outdated:
        due = _due_at_base(steps, origin, entries)
        faults += _unreviewed_faults(folder, due, entries)
        keys = {step.key for step in due}
        newer = [step for step in found if step.key not in keys]
        own = {key: entry for key, entry in entries.items() if not entry.is_added}
        for fault in (*_unreviewed_faults(folder, newer, entries), *_stale(folder, found, own)):
            _warn(f"{fault}. The audit has changed since {origin.base}, so the build goes on")
    else:
        faults += [*_unreviewed_faults(folder, found, entries), *_stale(folder, found, entries)]
    if faults:
        return [], faults
    arithmetic, unreviewed = (
        Arithmetic(steps),
        Entry(math.nan, math.nan, "undecided", _UNREVIEWED, ""),
    )
    return [_finding(step, entries.get(step.key, unreviewed), arithmetic) for step in found], []


def _due_at_base(steps: Sequence[Comparison], origin: Origin, entries: Entries) -> list[Comparison]:
    """The disagreements that needed an entry when the folder was made."""
    found = disagreements([step for step in steps if not is_later(step.check.since, origin.base)])
    keys = {step.key for step in found}
    # A check that has since gone or changed left an entry, and may have had an echo.
    rows = origin.base_rows("findings")
    former = {tuple(row[name] for name in _KEY): _value(row["recomputed"]) for row in rows}
    former |= {key: entry.recomputed for key, entry in entries.items() if not entry.is_added}
    slips = [(key[:3], value) for key, value in former.items() if key not in keys]

    def was_echo(step: Comparison) -> bool:
        mends = (
            {c.place: value} for c in step.inputs for place, value in slips if place == c.place
        )
        return any(step.given(values).agrees for values in mends)

    return [step for step in found if not was_echo(step)]


def _stale(folder: Path, found: Sequence[Comparison], entries: Entries) -> Iterator[Fault]:
    keys = {step.key for step in found}
    for key, entry in entries.items():
        if key not in keys:
            cause = f"the disagreement in check {key[3]!r} has gone; remove its entry"
            yield Fault(cause, folder.name, key[0], key[1], key[2], entry.file)


def _warn(message: str) -> None:
    warnings.warn(message, PackedbedWarning, stacklevel=1)


def _finding(step: Comparison, entry: Entry, arithmetic: Arithmetic) -> Finding:
    """Where the scan may be at fault, no entry can blame the author."""
    diagnosis = arithmetic.diagnose(step, is_approximation=entry.cause == "approximation")
    if not diagnosis.misreadings:
        return Finding(step, entry.cause, entry.note, diagnosis)
    readings = ", or ".join(_described(found, step.cell) for found in diagnosis.misreadings)
    explanation = f"One misread digit would explain it: {readings}."
    cause = entry.cause
    if cause == "author_slip":
        cause = "undecided"
        _warn(f"{entry.file}: the cause is taken as {cause}, not {entry.cause}. {explanation}")
    return Finding(step, cause, f"{entry.note} {explanation}", diagnosis)


def _described(misreading: Misreading, near: Cell) -> str:
    cell, reading = misreading
    place = cell.column if cell.place[:2] == near.place[:2] else "/".join(cell.place)
    return f"{reading} for {cell.reading}" + ("" if cell.place == near.place else f" in {place}")


def _unreviewed_faults(
    folder: Path, found: Sequence[Comparison], entries: Entries
) -> Iterator[Fault]:
    for step in found:
        entry = entries.get(step.key)
        if entry is None or not _describes(entry, step):
            file = str(table_file(folder, step.cell.table))
            yield Fault(_unreviewed(step, entry), folder.name, *step.cell.place, file)


def entry_line(step: Comparison) -> str:
    """A disagreement's line of findings.csv, up to its cause and note."""
    recomputed = "" if math.isnan(step.alternative) else f"{step.alternative:.4g}"
    return ",".join([*step.key, step.cell.reading, recomputed])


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
    if math.isnan(comparison.alternative):
        same_result = math.isnan(entry.recomputed)
    else:
        same_result = math.isclose(
            entry.recomputed, comparison.recomputed, rel_tol=_ENTRY_PRECISION, abs_tol=1e-12
        )
    return same_result and entry.printed == comparison.cell.value


def _value(text: str) -> float:
    number = parse_number(with_decimal_point(text))
    return number.value if number else math.nan
