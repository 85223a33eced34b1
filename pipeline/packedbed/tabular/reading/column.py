"""One column of a table of numbers. It is converted only when its values are asked for."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from packedbed.errors import PackedbedError
from packedbed.tabular.reading import numerals, times
from packedbed.tabular.reading.layout.header import contradicts
from packedbed.tabular.reading.numerals import AmbiguityError, Floats, Marks, Mask, matching
from packedbed.tabular.reading.options import ReadOptions
from packedbed.tabular.reading.sheet import listed_lines, shorten
from packedbed.tabular.reading.spelling import (
    ABOVE_LIMIT,
    BELOW_LIMIT,
    CLOCK,
    DATE_TIME,
    HALF_OF_DAY,
    MISSING,
    NUMBER_LIKE,
)

Kind = Literal["number", "clock", "datetime", "text", "empty"]

_PATTERNS: dict[Kind, str] = {"clock": CLOCK, "datetime": DATE_TIME, "number": NUMBER_LIKE}


@dataclass(frozen=True)
class Origin:
    """What the columns of one table share."""

    source: str
    lines: NDArray[np.int64]
    options: ReadOptions
    marks: Callable[[], Marks]
    below_limit: float
    is_workbook: bool


class _Reading(NamedTuple):
    values: Floats
    notes: list[str]
    warnings: list[str]


@dataclass(frozen=True, eq=False)
class Column:
    """A column at `position`, counted from 1. Without a heading, its name is "column 2" or so."""

    position: int
    heading: str
    name: str
    _stated_unit: str = field(repr=False)
    cells: pa.ChunkedArray = field(repr=False)
    _origin: Origin = field(repr=False)
    # For a time of day, the cells of the column of dates beside it.
    dates: pa.ChunkedArray | None = field(default=None, repr=False)

    @cached_property
    def kind(self) -> Kind:
        """What at least half of the filled cells hold."""
        filled = len(self._filled)
        if not filled:
            return "empty"
        for kind, pattern in _PATTERNS.items():
            if matching(self._filled, pattern).sum() >= filled / 2:
                return kind
        return "text"

    @property
    def unit(self) -> str:
        """The unit of `values`: "s" for times, and otherwise what the file states, or ""."""
        if self.kind in ("clock", "datetime"):
            return "s"
        return self._typed_unit or self._stated_unit

    @property
    def unit_warnings(self) -> list[str]:
        """Says so if the cells have another unit than the heading."""
        typed, stated = self._typed_unit, self._stated_unit
        doubt = f"column {self._label} was read in {typed}, as its cells say, not in {stated}"
        return [doubt] if contradicts(typed, stated) else []

    @property
    def is_date_only(self) -> bool:
        """Whether the column holds dates without times of day."""
        return self.kind == "datetime" and not matching(self.cells, ".*:.*").any()

    @property
    def texts(self) -> list[str]:
        """The trimmed text of each cell."""
        return self.cells.to_pylist()

    @property
    def plain_texts(self) -> list[str]:
        """The cells with each number in its own digits, but with a point, and no unit or grouping.

        A code or a limit is "?". A cell that is no number stays as it is, for the caller to judge.
        """
        digits, values = self._digits.to_pylist(), self._lenient.tolist()
        lost = numerals.missing_codes(self._lenient) | self._missing
        lost |= matching(self.cells, f"{BELOW_LIMIT}|{ABOVE_LIMIT}")
        return [
            "?" if is_lost and text not in ("", "-") else numerals.plainly(own, value) or text
            for text, own, value, is_lost in zip(self.texts, digits, values, lost, strict=True)
        ]

    @property
    def values(self) -> Floats:
        """One float for each data row, NaN where it is missing; times are in seconds.

        A cell that is malformed or ambiguous raises an error that gives its line and text.
        """
        return self._reading.values

    @property
    def notes(self) -> list[str]:
        """How the cells were taken that are no plain numbers, such as -9999 and <0.5."""
        return self._reading.notes if self.kind != "text" else []

    @property
    def warnings(self) -> list[str]:
        """The same, where the user may well have meant something else."""
        return self.unit_warnings + self._reading.warnings if self.kind != "text" else []

    def take(self, rows: NDArray[np.int64], lines: NDArray[np.int64]) -> "Column":
        """The cells in some of the rows, which stand on these lines."""
        dates = None if self.dates is None else self.dates.take(rows)
        origin = replace(self._origin, lines=lines)
        return replace(self, cells=self.cells.take(rows), dates=dates, _origin=origin)

    def headed(self, heading: str, name: str, unit: str) -> "Column":
        """The same cells under another heading."""
        return replace(self, heading=heading, name=name, _stated_unit=unit)

    def fault(self, index: int, complaint: str) -> PackedbedError:
        """An error about the cell in data row `index`, such as "is negative"."""
        return PackedbedError(
            f"{self._origin.source}, line {self._origin.lines[index]}, column {self._label}: "
            f"{shorten(self.cells[index].as_py())!r} {complaint}"
        )

    @property
    def _label(self) -> str:
        return repr(self.heading) if self.heading else str(self.position)

    @cached_property
    def _missing(self) -> Mask:
        return np.asarray(pc.is_in(pc.ascii_lower(self.cells), pa.array(MISSING)), dtype=bool)

    @property
    def _filled(self) -> pa.ChunkedArray:
        return self.cells.filter(pa.array(~self._missing)) if self._missing.any() else self.cells

    @cached_property
    def _typed_unit(self) -> str:
        return numerals.common_unit(self._filled) if self.kind == "number" else ""

    @cached_property
    def _digits(self) -> pa.ChunkedArray:
        """The cells without a unit that is typed in each."""
        if not (unit := self._typed_unit):
            return self.cells
        return pc.utf8_rtrim_whitespace(pc.utf8_slice_codeunits(self.cells, 0, -len(unit)))

    @property
    def _lenient(self) -> Floats:
        """The numbers, with NaN for any other cell."""
        try:
            return numerals.to_numbers(
                self._digits, self._origin.options.decimal, self._origin.marks
            )
        except AmbiguityError as doubt:
            raise self.fault(doubt.index, str(doubt)) from None

    @cached_property
    def _reading(self) -> _Reading:
        try:
            return self._times() if self.kind in ("clock", "datetime") else self._numbers()
        except AmbiguityError as doubt:
            raise self.fault(doubt.index, str(doubt)) from None

    def _check(self, unread: Mask, expected: str) -> None:
        if len(malformed := np.flatnonzero(unread & ~self._missing)):
            others = f" ({len(malformed) - 1:,} more in this column)" if len(malformed) > 1 else ""
            raise self.fault(int(malformed[0]), f"is not {expected}{others}")

    def _said(self, cells: Mask, how: str) -> list[str]:
        if not cells.any():
            return []
        texts = ", ".join(map(repr, pc.unique(self.cells.filter(cells))[:3].to_pylist()))
        lines = listed_lines(self._origin.lines[cells])
        return [f"column {self._label}: {texts} was taken as {how} ({lines})"]

    def _numbers(self) -> _Reading:
        values, origin = self._lenient, self._origin
        below = above = np.isnan(values)
        if below.any():
            below, above = (matching(self.cells, limit) for limit in (BELOW_LIMIT, ABOVE_LIMIT))
            self._check(np.isnan(values) & ~below & ~above, "a number")
        codes = numerals.missing_codes(values)
        negative = values < 0
        values[codes], values[below] = np.nan, origin.below_limit
        is_kept = not np.isnan(origin.below_limit)
        notes = self._said(codes & negative, "a code for a missing value")
        notes += self._said(below & is_kept, f"{origin.below_limit:g}, being below the limit")
        warnings = self._said(codes & ~negative, "a code for a missing value")
        warnings += self._said(above | (below & (not is_kept)), "missing, since it is only a limit")
        return _Reading(values, notes, warnings)

    def _times(self) -> _Reading:
        options, cells = self._origin.options, self.cells
        notes, warnings = [], []
        clock = options.clock or self._stated_clock()
        if self.kind == "clock" and clock != "h:mm" and times.is_in_whole_minutes(cells):
            if clock:
                cells = times.as_typed(cells)
                notes.append(f"column {self._label} is m:ss, which a spreadsheet stored as h:mm")
            elif self._origin.is_workbook and matching(cells[:1], "0+:.*").all():
                advice = "if they were typed as minutes and seconds, give --clock m:ss"
                warnings.append(f"column {self._label} was read as hours and minutes; {advice}")
        if self.kind == "datetime":
            seconds = times.date_time_seconds(cells, options.date_order)
        else:
            seconds = times.clock_seconds(cells, clock)
            if self.dates is not None and clock != "m:ss":
                seconds = times.on_dates(seconds, self.dates, options.date_order)
        self._check(np.isnan(seconds), "a time")
        return _Reading(seconds, notes, warnings)

    def _stated_clock(self) -> str | None:
        stated = f"{self.heading} {self._stated_unit}".lower()
        if re.search(r"\b(hh?|hr):m(m|in)\b", stated):
            return "h:mm"
        return "m:ss" if re.search(r"\b(mm?|min):s", stated) else None


_STOPWATCH = re.compile(r"elapsed|duration|run.?time|dauer|\bmm?:ss", re.IGNORECASE)


def with_joined_clocks(columns: list[Column]) -> tuple[Column, ...]:
    """The columns, in which each clock knows what its neighbours say about it."""
    joined = list(columns)
    for place, column in enumerate(columns):
        if not (matching(column.cells[:1], ".*:.*").all() and column.kind == "clock"):
            continue
        for other in columns[max(place - 1, 0) : place + 2]:
            if matching(other.cells, HALF_OF_DAY).all():
                cells = pc.binary_join_element_wise(column.cells, other.cells, " ")
                joined[place] = replace(joined[place], cells=cells)
            elif other.is_date_only and not _is_stopwatch(column):
                joined[place] = replace(joined[place], dates=other.cells)
    return tuple(joined)


def _is_stopwatch(column: Column) -> bool:
    starts_at_zero = matching(column.cells[:1], "[0:.,]+").all()
    return bool(starts_at_zero or _STOPWATCH.search(column.heading))
