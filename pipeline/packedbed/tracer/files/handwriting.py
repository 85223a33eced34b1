"""Times as they are written by hand: 0-2 for a fraction, and 1m 30s or 1.30 from a stopwatch."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from packedbed.physics.mixing.response import Floats
from packedbed.tabular.reading import Column, NumberTable
from packedbed.tracer.curves.curve import FEWEST_POINTS
from packedbed.tracer.files.columns import is_headed_as_time, label, numbers, stated_unit
from packedbed.tracer.result import Remarks

_NUMBER = r"(\d+(?:[.,]\d+)?)"
_INTERVAL = re.compile(rf"{_NUMBER} ?(?:[-–—~]|to|bis|à) ?{_NUMBER}")
_IN_UNITS = re.compile(
    rf"(?=\d)(?:{_NUMBER} ?h ?)?(?:{_NUMBER} ?(?:min|m|['′]) ?)?"
    rf"(?:{_NUMBER} ?(?:se[ck]|s|''|\x22|″))?"
)
# The share of the rows that must keep to a pattern, which leaves room for a lost sample.
_MOSTLY = 0.8


def with_plain_times(table: NumberTable, remarks: Remarks) -> NumberTable:
    """The table with plain numbers in each column of such times."""
    if len(table) < FEWEST_POINTS:
        return table
    return replace(table, columns=tuple(_plain(column, remarks) for column in table.columns))


def _plain(column: Column, remarks: Remarks) -> Column:
    if (ends := _fields(column, _INTERVAL)) is not None:
        # Labels such as 2-1, 2-2 do not begin where the last one ended.
        if np.mean(ends[1:, 0] == ends[:-1, 1]) > _MOSTLY:
            remarks.notes.append(f"each interval in {label(column)} was taken at its midpoint")
            return _holding(column, ends.mean(axis=1))
    elif (parts := _fields(column, _IN_UNITS)) is not None:
        if parts.any(axis=0).sum() > 1:
            return _holding(column, parts @ [3600, 60, 1], "s")
    elif (seconds := _point_for_colon(column)) is not None:
        remarks.warnings.append(
            f"{label(column)} was read as minutes.seconds, so that 1.30 is 90 s: "
            "only then are its times evenly spaced"
        )
        return _holding(column, seconds, "s")
    return column


def _fields(column: Column, pattern: re.Pattern[str]) -> Floats | None:
    """The numbers in each cell, if all are of this pattern."""
    if not pattern.fullmatch(column.cells[1].as_py()):
        return None
    rows = [x.groups("0") for text in column.texts if (x := pattern.fullmatch(text))]
    if len(rows) < len(column.cells):
        return None
    return np.char.replace(rows, ",", ".").astype(float)


def _point_for_colon(column: Column) -> Floats | None:
    if not (is_headed_as_time(column) and stated_unit(column) in (None, "min")):
        return None
    if column.kind != "number":
        return None
    minutes, seconds = np.divmod(np.round(100 * numbers(column), 6), 100)
    if not ((seconds < 60) & (seconds % 1 == 0)).all() or np.unique(minutes).size < 3:
        return None
    steps = np.diff(60 * minutes + seconds)
    is_usual = (steps == np.median(steps)) & (steps > 0) & (steps < 60)
    is_even = is_usual.mean() > _MOSTLY and is_usual[np.diff(minutes) > 0].mean() > _MOSTLY
    return 60 * minutes + seconds if is_even else None


def _holding(column: Column, values: Floats, unit: str = "") -> Column:
    # With an exponent, no number is in doubt about its decimal mark.
    column = replace(column, cells=pa.chunked_array([[f"{x:.12e}" for x in values]]))
    return column.headed(column.heading, column.name, unit) if unit else column
