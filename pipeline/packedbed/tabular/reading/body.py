"""Find where a table of numbers begins and ends, and sort its rows into data and text."""

import re
from array import array
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from packedbed.errors import PackedbedError
from packedbed.tabular.reading import limits
from packedbed.tabular.reading.header import bare_unit, find_header, split_heading
from packedbed.tabular.reading.limits import TABLE_ROWS, check_limit
from packedbed.tabular.reading.sheet import Row, Sheet, SkippedRow, cell_at, without_padding
from packedbed.tabular.reading.spelling import (
    is_comment,
    is_failed_value,
    is_missing,
    is_value,
    is_word,
)


@dataclass(frozen=True)
class Layout:
    """The shape of a table. `value_places` are where a typical row holds numbers or times."""

    first_line: int
    value_places: tuple[int, ...]
    row_length: int
    header: Row | None
    units: Row | None

    @property
    def width(self) -> int:
        """The number of columns."""
        return max(self.row_length, len(self.header[1]) if self.header else 0)

    def heading(self, place: int) -> tuple[str, str, str]:
        """A column's heading as written, its name and its unit."""
        heading = cell_at(self.header[1], place) if self.header else ""
        name, unit = split_heading(heading)
        return heading, name, unit or bare_unit(cell_at(self.units[1], place) if self.units else "")


def find_layout(sheet: Sheet) -> Layout | None:
    """The layout, or None for a sheet without numbers."""
    head = sheet.head()
    shapes = [_shape(cells) for _, cells in head]
    counts = Counter(shape for shape in shapes if shape)
    if not counts:
        return None
    places = max(reversed(counts), key=lambda shape: _weight(shape, counts[shape]))
    typical = [cells for (_, cells), shape in zip(head, shapes, strict=True) if shape == places]
    length = Counter(map(len, typical)).most_common(1)[0][0]
    first_typical = next(cells for cells in typical if len(cells) == length)
    start = _first_data_row(head, shapes, places, length)
    header, units = find_header(sheet, head[:start], places, first_typical)
    if sheet.delimiter == "," and start and not header:
        _refuse_split_numbers(sheet, head[start - 1][1], head[start:], places)
    return Layout(head[start][0], places, length, header, units)


def _weight(shape: tuple[int, ...], count: int) -> float:
    """Rows of one value count for little, so that a long list of settings does not win."""
    return count if len(shape) > 1 else TABLE_ROWS * count / (count + 30)


def _shape(cells: list[str]) -> tuple[int, ...]:
    if is_comment(cells):
        return ()
    return tuple(place for place, cell in enumerate(cells) if is_value(cell))


def _names_columns(cells: list[str], places: tuple[int, ...]) -> bool:
    """Whether a row has words, and no values, where the data have values."""
    above_values = [cell_at(cells, place) for place in places]
    words = sum(map(is_word, above_values))
    return words >= min(2, len(places)) and not any(map(is_value, above_values))


def _first_data_row(
    head: list[Row], shapes: list[tuple[int, ...]], places: tuple[int, ...], length: int
) -> int:
    """The first typical row, or an earlier one that has a gap or a faulty cell."""
    start = _first_typical_row(head, shapes, places)
    for index in reversed(range(start)):
        cells = head[index][1]
        above_values = [cell_at(cells, place) for place in places]
        if is_comment(cells):
            continue
        if _names_columns(cells, places):
            break
        if not any(map(is_value, above_values)):
            continue
        named_above = any(_names_columns(row, places) for _, row in head[max(index - 3, 0) : index])
        key = above_values[0]
        if is_word(key) and not (is_failed_value(key) or (named_above and re.search(r"\d", key))):
            break
        if named_above or len(cells) == length:
            start = index
    return start


def _first_typical_row(
    head: list[Row], shapes: list[tuple[int, ...]], places: tuple[int, ...]
) -> int:
    start = shapes.index(places)
    if any(_names_columns(cells, places) for _, cells in head[:start]):
        return start
    # A lone row of numbers above the header, such as a date and a time, is a title.
    header_follows = any(
        _names_columns(cells, places) and len(cells) == len(head[start][1])
        for _, cells in head[start + 1 : start + 2]
    )
    if header_follows and places in shapes[start + 1 :]:
        return shapes.index(places, start + 1)
    return start


def _refuse_split_numbers(
    sheet: Sheet, above: list[str], data: list[Row], places: tuple[int, ...]
) -> None:
    """Under the header `t,c`, the row `0,5,1,25` has unquoted decimal commas."""
    names = without_padding(above)
    if 1 < len(names) <= places[-1] and not any(map(is_value, names)):
        row = next(row for row in data if len(row[1]) > len(names))
        if not any("." in cell for cell in row[1]):
            raise sheet.wrong_width(row, len(names))


class OtherTables:
    """Watches the rows of words among the data."""

    def __init__(self, sheet: Sheet, layout: Layout) -> None:
        self._sheet = sheet
        self._layout = layout
        self._headers: list[tuple[int, int]] = []
        self._width = 0

    def see_note(self, row: Row, data_lines: Sequence[int]) -> None:
        """A row of names may head a table, if something sets it apart from the data above."""
        line, cells = row
        names = self._layout.header[1] if self._layout.header else []
        if not data_lines or cells == names:
            return
        if sorted(cells) == sorted(names):
            raise self._refusal(line, ", with its columns in another order")
        headings = without_padding(cells)
        if line > data_lines[-1] + 1 and len(headings) > 1 and all(map(is_word, headings)):
            self._headers.append((line, len(data_lines)))
            self._width = len(cells) if len(cells) > self._layout.width else 0

    def hold(self, cells: list[str]) -> bool:
        """Whether a row belongs to a wider table below the data, such as a list of peaks."""
        return len(cells) == self._width

    def check(self, first_column: pa.ChunkedArray) -> None:
        """Under new names, a first column that starts again is another table's."""
        for line, position in self._headers:
            texts = first_column[position - 1 : position + 1].to_pylist()
            try:
                before, after = (float(text.replace(",", ".")) for text in texts)
            except ValueError:
                continue
            if after < before:
                raise self._refusal(line, "")

    def _refusal(self, line: int, detail: str) -> PackedbedError:
        return PackedbedError(
            f"{self._sheet.source}, line {line}: a second table begins here{detail}. "
            "Keep one table in a file."
        )


# Rows become Arrow strings in batches; as Python strings they take five times the memory.
_BATCH_CELLS = 20_000
_SUMMARY = re.compile(r"((grand )?totals?|sum|summe|mean|average|median|st\.? ?dev) ?:?", re.I)
_FOOTER = re.compile(r"(min|max|count|st(d|andard)|mittel|moyenne|start|stop|end)\D*$", re.I)
_TWO_WORDS = re.compile(r"[^\W\d]{2} [^\W\d]{2}")


@dataclass(frozen=True)
class Body:
    """The text of each column, the line of each data row, and the other rows."""

    columns: list[pa.ChunkedArray]
    lines: NDArray[np.int64]
    skipped: list[SkippedRow]


def read_body(sheet: Sheet, layout: Layout) -> Body:
    """Every row is data, a header, a reported skip or an error."""
    check_limit(sheet.source, layout.width, limits.MAX_COLUMNS, "columns")
    sorter = _Sorter(sheet, layout)
    width, first_line = layout.width, layout.first_line
    first, last = layout.value_places[0], layout.value_places[-1]
    chunks: list[list[pa.Array]] = [[] for _ in range(width)]
    batch: list[str] = []
    for row in sheet.rows():
        line, cells = row
        is_plain = len(cells) == width and cells[0][:1].isdigit() and cells[last][-1:].isdigit()
        if not (is_plain and line >= first_line and is_value(cells[first])):
            cells = sorter.data_cells(row)
        if cells:
            sorter.lines.append(line)
            batch += cells
        if len(batch) >= _BATCH_CELLS:
            _store(batch, chunks)
            check_limit(sheet.source, len(sorter.lines) * width, limits.MAX_CELLS, "cells")
    _store(batch, chunks)
    sorter.check_short_row()
    if not sorter.lines:
        raise PackedbedError(f"{sheet.source}: no rows of data, only {sorter.skipped[-1]}")
    columns = [pa.chunked_array(column, pa.string()) for column in chunks]
    sorter.other_tables.check(columns[first])
    return Body(columns, np.array(sorter.lines, dtype=np.int64), sorter.skipped)


def _store(batch: list[str], chunks: list[list[pa.Array]]) -> None:
    for place, column in enumerate(chunks):
        column.append(pa.array(batch[place :: len(chunks)], pa.string()))
    batch.clear()


class _Sorter:
    """Decides on the rows that are not plainly data."""

    def __init__(self, sheet: Sheet, layout: Layout) -> None:
        self.sheet = sheet
        self.layout = layout
        self.lines = array("q")
        self.skipped: list[SkippedRow] = []
        self.other_tables = OtherTables(sheet, layout)
        self._short_row: Row | None = None

    def data_cells(self, row: Row) -> list[str]:
        """One cell for each column, or none if the row is not data."""
        line, cells = row
        layout = self.layout
        if layout.header and line == layout.header[0]:
            if any(map(is_value, cells)):
                self._skip(row, "header")
            return []
        if reason := self._reason_to_skip(row):
            self.other_tables.see_note(row, self.lines)
            self._skip(row, reason)
            return []
        if self.sheet.delimiter and len(cells) <= layout.value_places[-1]:
            self._hold_short_row(row)
            return []
        if len(cells) > layout.width:
            self._skip_overhang(row)
        return cells[: layout.width] + [""] * (layout.width - len(cells))

    def check_short_row(self) -> None:
        """Only the last row may be short: a logger was stopped in the middle of it."""
        if self._short_row and self.lines and self.lines[-1] > self._short_row[0]:
            raise self.sheet.wrong_width(self._short_row, self.layout.width)

    def _hold_short_row(self, row: Row) -> None:
        if self._short_row:
            raise self.sheet.wrong_width(self._short_row, self.layout.width)
        self._short_row = row
        self._skip(row, "incomplete")

    def _reason_to_skip(self, row: Row) -> str | None:
        line, cells = row
        layout = self.layout
        if layout.units and line == layout.units[0]:
            return "units"
        if is_comment(cells):
            return "comment"
        if line < layout.first_line:
            return "note" if layout.header and line > layout.header[0] else "title"
        if _SUMMARY.fullmatch(next(filter(None, cells))):
            return "summary"
        if self._is_note(cells):
            return "note"
        return "summary" if self.other_tables.hold(cells) or self._is_footer(row) else None

    def _is_footer(self, row: Row) -> bool:
        """A name where the data have their first value: a known one, or any below a gap."""
        line, (name, *_) = row
        if self.layout.value_places[0] or not is_word(name) or is_failed_value(name):
            return False
        below_gap = bool(self.lines) and line > self.lines[-1] + 1
        return bool(_FOOTER.match(name) or (below_gap and not re.search(r"\d", name)))

    def _is_note(self, cells: list[str]) -> bool:
        places = self.layout.value_places
        expected = [cells[place] for place in places if place < len(cells)]
        values = sum(map(is_value, expected))
        if values >= min(2, len(places)):
            return False
        if not values:
            gaps = [is_missing(cell) or is_failed_value(cell) for cell in expected]
            return not (any(expected) and all(gaps))
        # What is left has one value: a sentence with a number in it, or a time and an event.
        if self.sheet.delimiter and len(cells) not in (self.layout.width, self.layout.row_length):
            return any(cell[:1].isalpha() and is_word(cell) for cell in cells)
        return any(map(_TWO_WORDS.search, expected))

    def _skip_overhang(self, row: Row) -> None:
        """Cells beyond the last column are a remark, unless a stray separator put them there."""
        line, cells = row
        width = self.layout.width
        overhang = without_padding(cells[width:])
        last_is_text = self.layout.value_places[-1] < width - 1
        shifted = (last_is_text and is_value(cells[width - 1])) or (
            bool(overhang) and not is_word(overhang[0]) and bool(overhang[0])
        )
        if self.sheet.delimiter and shifted:
            raise self.sheet.wrong_width(row, width)
        if not all(map(is_missing, overhang)):
            self._skip((line, list(filter(None, overhang))), "note")

    def _skip(self, row: Row, reason: str) -> None:
        self.skipped.append(self.sheet.skip(row, len(self.lines), reason))
        if len(self.skipped) > limits.MAX_SKIPPED_ROWS:
            raise PackedbedError(
                f"{self.sheet.source}: more than {limits.MAX_SKIPPED_ROWS:,} rows are not data, "
                f"such as {self.skipped[-1]}"
            )
