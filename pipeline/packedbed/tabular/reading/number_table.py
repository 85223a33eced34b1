"""Read a table of measurements whose columns are not known in advance."""

from dataclasses import dataclass
from functools import cache, reduce
from operator import or_
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from packedbed.errors import PackedbedError, UsageError, suggestion
from packedbed.tabular.numbers import in_plain_characters
from packedbed.tabular.reading.body import Layout, find_layout, read_body
from packedbed.tabular.reading.column import Column, Origin, with_joined_clocks
from packedbed.tabular.reading.header import folded, split_heading
from packedbed.tabular.reading.limits import HEAD_ROWS
from packedbed.tabular.reading.numerals import shown_marks
from packedbed.tabular.reading.options import DETECT, ReadOptions
from packedbed.tabular.reading.sheet import Sheet, SkippedRow
from packedbed.tabular.reading.text import check_text, decode, read_bytes, split_numbers
from packedbed.tabular.reading.workbooks import (
    is_workbook,
    named_sheet,
    stored_text,
    workbook_sheets,
)


@dataclass(frozen=True, eq=False)
class NumberTable:
    """The columns of a file. `lines` has the line number of each data row."""

    source: str
    columns: tuple[Column, ...]
    lines: NDArray[np.int64]
    skipped: tuple[SkippedRow, ...]
    has_header: bool

    def __len__(self) -> int:
        return len(self.lines)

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


def read_numbers(path: str | Path, options: ReadOptions = DETECT) -> NumberTable:
    """Read delimited text or a workbook. No row is left out without being listed in `skipped`."""
    sheet, layout = _locate(path, options)
    body = read_body(sheet, layout)
    marks = cache(lambda: reduce(or_, map(shown_marks, body.columns)))
    origin = Origin(sheet.source, body.lines, options, marks)
    columns = []
    for position, cells in enumerate(body.columns, 1):
        heading, name, unit = layout.heading(position - 1)
        column = Column(position, heading, name or f"column {position}", unit, cells, origin)
        if heading or column.kind != "empty":
            columns.append(column)
    joined, has_header = with_joined_clocks(columns), layout.header is not None
    return NumberTable(sheet.source, joined, body.lines, tuple(body.skipped), has_header)


def _locate(path: str | Path, options: ReadOptions) -> tuple[Sheet, Layout]:
    source = str(path)
    content = read_bytes(path)
    if is_workbook(content):
        sheet = _choose_sheet(workbook_sheets(content, source, stored_text), source, options)
    else:
        text = in_plain_characters(decode(content, source, options.encoding))
        check_text(text, source)
        sheet = split_numbers(text, source, options.delimiter)
    layout = find_layout(sheet)
    if layout is None:
        raise PackedbedError(
            f"{sheet.source}: no rows of numbers (the first {HEAD_ROWS:,} rows are searched). "
            "If there are some, name the separator with --delimiter."
        )
    return sheet, layout


def _choose_sheet(sheets: dict[str, Sheet], source: str, options: ReadOptions) -> Sheet:
    if options.sheet is not None:
        return named_sheet(sheets, options.sheet, source)
    layouts = {name: layout for name, sheet in sheets.items() if (layout := find_layout(sheet))}
    # A sheet of notes or settings has one number in a row at most.
    names = [name for name in layouts if len(layouts[name].value_places) > 1] or list(layouts)
    if not names:
        raise PackedbedError(f"{source}: no sheet has rows of numbers")
    if len(names) > 1:
        raise PackedbedError(
            f"{source}: several sheets hold numbers: {', '.join(map(repr, names))}. "
            "Choose one with --sheet."
        )
    return sheets[names[0]]
