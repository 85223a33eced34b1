"""One column of a table of numbers. It is converted only when its values are asked for."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from packedbed.errors import PackedbedError
from packedbed.tabular.reading import numerals, times
from packedbed.tabular.reading.numerals import AmbiguityError, Floats, Marks, Mask, matching
from packedbed.tabular.reading.options import ReadOptions
from packedbed.tabular.reading.sheet import shorten
from packedbed.tabular.reading.spelling import CLOCK, DATE_TIME, HALF_OF_DAY, MISSING, NUMBER_LIKE

Kind = Literal["number", "clock", "datetime", "text", "empty"]

_PATTERNS: dict[Kind, str] = {"clock": CLOCK, "datetime": DATE_TIME, "number": NUMBER_LIKE}


@dataclass(frozen=True)
class Origin:
    """What the columns of one table share."""

    source: str
    lines: NDArray[np.int64]
    options: ReadOptions
    marks: Callable[[], Marks]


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
    def is_date_only(self) -> bool:
        """Whether the column holds dates without times of day."""
        return self.kind == "datetime" and not matching(self.cells, ".*:.*").any()

    @property
    def texts(self) -> list[str]:
        """The trimmed text of each cell."""
        return self.cells.to_pylist()

    @cached_property
    def values(self) -> Floats:
        """One float for each data row, NaN where it is missing; times are in seconds.

        A cell that is malformed or ambiguous raises an error that gives its line and text.
        """
        try:
            values = self._converted()
        except AmbiguityError as doubt:
            raise self.fault(doubt.index, str(doubt)) from None
        malformed = np.flatnonzero(np.isnan(values) & ~self._missing)
        if len(malformed):
            expected = "a time" if self.kind in ("clock", "datetime") else "a number"
            others = f" ({len(malformed) - 1:,} more in this column)" if len(malformed) > 1 else ""
            raise self.fault(int(malformed[0]), f"is not {expected}{others}")
        return values

    def fault(self, index: int, complaint: str) -> PackedbedError:
        """An error about the cell in data row `index`, such as "is negative"."""
        label = repr(self.heading) if self.heading else self.position
        return PackedbedError(
            f"{self._origin.source}, line {self._origin.lines[index]}, column {label}: "
            f"{shorten(self.cells[index].as_py())!r} {complaint}"
        )

    @cached_property
    def _missing(self) -> Mask:
        return np.asarray(pc.is_in(pc.ascii_lower(self.cells), pa.array(MISSING)), dtype=bool)

    @property
    def _filled(self) -> pa.ChunkedArray:
        return self.cells.filter(pa.array(~self._missing)) if self._missing.any() else self.cells

    @cached_property
    def _typed_unit(self) -> str:
        return numerals.common_unit(self._filled) if self.kind == "number" else ""

    def _converted(self) -> Floats:
        options = self._origin.options
        if self.kind == "clock":
            clock = options.clock or self._stated_clock()
            seconds = times.clock_seconds(self.cells, clock)
            if self.dates is None or clock == "m:ss":
                return seconds
            return times.on_dates(seconds, self.dates, options.date_order)
        if self.kind == "datetime":
            return times.date_time_seconds(self.cells, options.date_order)
        cells = self.cells
        if unit := self._typed_unit:
            cells = pc.utf8_rtrim_whitespace(pc.utf8_slice_codeunits(cells, 0, -len(unit)))
        return numerals.to_numbers(cells, options.decimal, self._origin.marks)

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
