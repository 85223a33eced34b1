"""Read tables of measurements whose columns are not known in advance."""

import math
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, reduce
from itertools import pairwise
from operator import or_
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from packedbed.errors import PackedbedError, UsageError, suggestion
from packedbed.tabular.numbers import in_plain_characters
from packedbed.tabular.reading.column import Column, Origin, with_joined_clocks
from packedbed.tabular.reading.formats.text import check_text, decode, read_bytes, split_numbers
from packedbed.tabular.reading.formats.workbooks import (
    displayed_text,
    is_workbook,
    named_sheet,
    stored_text,
    workbook_sheets,
)
from packedbed.tabular.reading.layout.body import read_body
from packedbed.tabular.reading.layout.header import folded, split_heading, without_remark
from packedbed.tabular.reading.layout.shape import (
    Layout,
    find_layout,
    table_starts,
    upright,
    with_labels,
)
from packedbed.tabular.reading.layout.summaries import ends_in_statistic, odd_labels, worked_rows
from packedbed.tabular.reading.limits import HEAD_ROWS, within_memory
from packedbed.tabular.reading.numerals import Marks, shown_marks
from packedbed.tabular.reading.options import DETECT, ReadOptions
from packedbed.tabular.reading.sheet import Sheet, SkippedRow, listed_lines
from packedbed.tabular.reading.spelling import is_word


@dataclass(frozen=True, eq=False)
class NumberTable:
    """The columns of a table. `lines` has the line number of each data row.

    `block` counts from 1 where a sheet or a file holds several tables, one below another.
    """

    source: str
    columns: tuple[Column, ...]
    lines: NDArray[np.int64]
    skipped: tuple[SkippedRow, ...]
    has_header: bool
    _sheet: Sheet = field(repr=False)
    block: int | None = None
    _doubts: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def may_have_decimal_commas(self) -> bool:
        """Whether semicolons are the only sign that a cell such as 1,500 is not thousands."""
        if self._sheet.delimiter != ";":
            return False
        shown = reduce(or_, (shown_marks(column.cells) for column in self.columns))
        texts = (text for column in self.columns for text in column.texts)
        return shown == Marks() and any(re.fullmatch(r"[-+]?\d{1,3},\d{3}", x) for x in texts)

    @property
    def sheet(self) -> str | None:
        """The name of the workbook's sheet."""
        return self._sheet.name

    @property
    def label(self) -> str:
        """Where the table is in its file, such as "sheet L3a" or "table 2"."""
        parts = {"sheet": self.sheet, "table": self.block}
        return ", ".join(f"{name} {value}" for name, value in parts.items() if value)

    def notes(self, *used: Column) -> list[str]:
        """How the table was taken, and the cells of the columns that were used."""
        sheet = [f"read sheet {self.sheet!r}"] if self.sheet else []
        cells = [note for column in used for note in column.notes]
        return [*sheet, *self._sheet.notes(self.lines), *cells]

    def warnings(self, *used: Column) -> list[str]:
        """What may have been taken otherwise than the user meant."""
        found = [*self._sheet.warnings(self.lines), *self._doubts]
        if unread := [row.line for row in self.skipped if row.reason == "other table"]:
            found.append(f"another table was not read: {listed_lines(unread)}")
        return found + [warning for column in used for warning in column.warnings]

    def take(self, rows: ArrayLike) -> "NumberTable":
        """Some of the rows, by a mask or by indices, with the skipped rows that precede them."""
        kept = np.arange(len(self))[np.asarray(rows)]
        places = np.full(len(self) + 1, -1)
        places[kept] = np.arange(len(kept))
        places[-1] = -1 if places[-2] < 0 else len(kept)
        skipped = [replace(row, position=int(places[row.position])) for row in self.skipped]
        lines = self.lines[kept]
        return replace(
            self,
            columns=tuple(column.take(kept, lines) for column in self.columns),
            lines=lines,
            skipped=tuple(row for row in skipped if row.position >= 0),
        )

    @property
    def numeric_columns(self) -> tuple[Column, ...]:
        """The columns of numbers or times. A column of dates beside a clock is not one more."""
        has_clock = any(column.kind == "clock" for column in self.columns)
        return tuple(
            column
            for column in self.columns
            if column.kind not in ("text", "empty") and not (has_clock and column.is_date_only)
        )

    def find(self, name: str) -> Column | None:
        """The column with this name, with or without its unit. An exact match comes first."""
        bare, unit = split_heading(name)
        tests = (
            lambda column: name == column.heading,
            lambda column: name == column.name,
            lambda column: folded(name) in (folded(column.heading), folded(column.name)),
            lambda column: folded(bare) == folded(column.name) and unit == column.unit,
            lambda column: folded(name) == folded(without_remark(column.name, column.unit)),
        )
        for test in tests:
            matches = list(filter(test, self.columns))
            if len(matches) > 1:
                positions = " and ".join(str(column.position) for column in matches)
                raise PackedbedError(
                    f"{self.source}: {name!r} names columns {positions}. "
                    "Give the position of one, or rename the others."
                )
            if matches:
                return matches[0]
        return None

    def column(self, key: str | int) -> Column:
        """The column with this name, or else at this position, counted from 1."""
        if isinstance(key, str) and (named := self.find(key)):
            return named
        for column in self.columns:
            if str(key).strip() == str(column.position):
                return column
        names = [column.heading or column.name for column in self.columns]
        raise UsageError(f"{self.source}: no column {key!r}. {suggestion(str(key), names)}")


def read_tables(
    path: str | Path, options: ReadOptions = DETECT, *, below_limit: float = math.nan
) -> list[NumberTable]:
    """Each table in a text file, or in a workbook's chosen sheets.

    No row is left out without being listed in `skipped`. A cell such as <0.5 is `below_limit`.
    """
    with within_memory(path):
        return [
            block
            for sheet in _sheets(path, options)
            for block in _blocks(*_read(sheet, options, below_limit))
        ]


def read_numbers(
    path: str | Path,
    options: ReadOptions = DETECT,
    *,
    below_limit: float = math.nan,
    as_displayed: bool = False,
    having: Collection[str] = (),
) -> NumberTable:
    """The one table in a file. Blocks of rows under the same headings count as one.

    `as_displayed` keeps the zeros that a workbook's formats add. Of several sheets, the one is read
    whose columns have the most names of `having`.
    """
    with within_memory(path):
        sheet, *others = _sheets(path, options, as_displayed, having)
        if others:
            raise UsageError(f"{path}: one table is needed here, so give --sheet one name")
        table, starts = _read(sheet, options, below_limit, of_results=True)
    for layout in starts.values():
        if layout.header and layout.names != starts[0].names:
            raise PackedbedError(
                f"{sheet.source}, line {layout.header[0]}: a second table begins here, "
                "with other headings. Keep one table in a file or a sheet."
            )
        if layout.units and (cause := starts[0].contradiction(layout.units)):
            raise PackedbedError(f"{sheet.source}, {cause}. Keep one unit in a column.")
    return _without_worked_rows(table) if len(table) <= HEAD_ROWS else table


def _without_worked_rows(table: NumberTable) -> NumberTable:
    """Summaries that no known label marks. Nobody writes one below a logger's long record."""
    first, *others = table.columns
    numbers = [column.texts for column in others if column.kind == "number"]
    worked = list(worked_rows(first.texts, numbers)) if numbers else []
    if not worked:
        every = [column.texts for column in table.columns if column.kind == "number"]
        doubt = f"line {table.lines[-1]} was read as data, but may summarise the rows above it"
        is_odd = len(table) - 1 in odd_labels(first.texts) and is_word(first.texts[-1])
        is_doubted = is_odd or (every and ends_in_statistic(every))
        return replace(table, _doubts=(doubt,)) if is_doubted else table
    kept = table.take(np.delete(np.arange(len(table)), worked))
    skipped = list(table.skipped)
    for at, line in zip(worked, table.lines[worked].tolist(), strict=True):
        cells = [column.cells[at].as_py() for column in table.columns]
        skipped.append(table._sheet.skip((line, cells), 0, "summary"))
    placed = (replace(r, position=int(np.searchsorted(kept.lines, r.line))) for r in skipped)
    return replace(kept, skipped=tuple(sorted(placed, key=lambda row: row.line)))


def _read(
    sheet: Sheet, options: ReadOptions, below_limit: float, of_results: bool = False
) -> tuple[NumberTable, dict[int, Layout]]:
    """All of a sheet's rows as one table, and the layout of each block, by its first row."""
    sheet = upright(sheet)
    layout = find_layout(sheet)
    if layout is None:
        advice = " If there are some, name the separator with --delimiter."
        raise PackedbedError(
            f"{sheet.source}: no rows of numbers in the first {HEAD_ROWS:,}."
            + (advice if sheet.delimiter else "")
        )
    layout = with_labels(layout) if of_results else layout
    body = read_body(sheet, layout)
    marks = cache(lambda: reduce(or_, map(shown_marks, body.columns)))
    origin = Origin(sheet.source, body.lines, options, marks, below_limit, not sheet.delimiter)
    every = (
        Column(place + 1, *layout.heading(place), cells, origin)
        for place, cells in enumerate(body.columns)
    )
    columns = with_joined_clocks([c for c in every if c.heading or c.kind != "empty"])
    facts, skipped = replace(sheet, rows=lambda: iter(()), content=""), tuple(body.skipped)
    table = NumberTable(sheet.source, columns, body.lines, skipped, bool(layout.header), facts)
    first_column = body.columns[layout.value_places[0]]
    return table, dict(table_starts(sheet, layout, body.words, body.lines, first_column))


def _blocks(table: NumberTable, starts: dict[int, Layout]) -> Iterator[NumberTable]:
    if len(starts) == 1:
        yield table
        return
    for number, (start, end) in enumerate(pairwise([*starts, len(table)]), 1):
        block, layout = table.take(np.arange(start, end)), starts[start]
        columns = tuple(
            column.headed(*layout.heading(column.position - 1)) for column in block.columns
        )
        # What stood between two blocks is the title of the second.
        skipped = tuple(
            replace(row, reason="title") if start and not row.position else row
            for row in block.skipped
            if not (layout.header and row.line == layout.header[0])
        )
        yield replace(block, columns=columns, skipped=skipped, block=number)


def _sheets(
    path: str | Path, options: ReadOptions, as_displayed: bool = False, having: Collection[str] = ()
) -> list[Sheet]:
    source = str(path)
    content = read_bytes(path)
    if is_workbook(content):
        sheets = workbook_sheets(content, source, displayed_text if as_displayed else stored_text)
        return _chosen_sheets(sheets, source, options, having)
    text = in_plain_characters(decode(content, source, options.encoding))
    check_text(text, source)
    return [split_numbers(text, source, options)]


def _chosen_sheets(
    sheets: dict[str, Sheet], source: str, options: ReadOptions, having: Collection[str]
) -> list[Sheet]:
    wants_all = options.sheet == "all" and "all" not in sheets
    if options.sheets and not wants_all:
        return list(dict.fromkeys(named_sheet(sheets, key, source) for key in options.sheets))
    layouts = {name: layout for name, sheet in sheets.items() if (layout := find_layout(sheet))}
    # A sheet of notes or settings has one number in a row at most.
    names = [name for name in layouts if len(layouts[name].value_places) > 1] or list(layouts)
    if not names:
        raise PackedbedError(f"{source}: no sheet has rows of numbers")
    if having:
        counts = {name: _count_named(layout, having) for name, layout in layouts.items()}
        names = [name for name, count in counts.items() if count == max(counts.values())]
    if len(names) > 1 and not wants_all:
        raise PackedbedError(
            f"{source}: several sheets hold numbers: {', '.join(map(repr, names))}. "
            "Choose with --sheet."
        )
    return [sheets[name] for name in names]


def _count_named(layout: Layout, names: Collection[str]) -> int:
    found = {folded(layout.heading(place)[1]) for place in range(layout.width)}
    return len(found & set(map(folded, names)))
