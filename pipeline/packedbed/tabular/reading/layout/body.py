"""Sort the rows of a table of numbers into data and text."""

import re
from array import array
from dataclasses import dataclass, replace
from itertools import zip_longest

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from packedbed.errors import PackedbedError
from packedbed.tabular.reading import limits
from packedbed.tabular.reading.layout.shape import Layout
from packedbed.tabular.reading.layout.summaries import is_summary
from packedbed.tabular.reading.limits import TABLE_ROWS, check_limit
from packedbed.tabular.reading.sheet import Row, Sheet, SkippedRow, without_padding
from packedbed.tabular.reading.spelling import (
    is_comment,
    is_failed_value,
    is_missing,
    is_value,
    is_word,
)

# Rows become Arrow strings in batches; as Python strings they take five times the memory.
_BATCH_CELLS = 20_000
# Each batch costs memory in every column, so a wide table needs long ones too.
_BATCH_ROWS = 250
_FOOTER = re.compile(r"(min|max|count|st(d|andard)|mittel|start|stop|end)\D*$", re.I)
_TWO_WORDS = re.compile(r"[^\W\d]{2} [^\W\d]{2}")


@dataclass(frozen=True)
class Body:
    """The text of each column, the line of each data row, and the other rows.

    `words` holds the cells of the skipped rows, by the index of the data row below them.
    """

    columns: list[pa.ChunkedArray]
    lines: NDArray[np.int64]
    skipped: list[SkippedRow]
    words: dict[int, list[Row]]


def read_body(sheet: Sheet, layout: Layout) -> Body:
    """Every row is data, a header, a reported skip or an error."""
    check_limit(sheet.source, layout.width, limits.MAX_COLUMNS, "columns")
    sorter = _Sorter(sheet, layout)
    width, first_line = layout.width, layout.first_line
    first, last = layout.value_places[0], layout.value_places[-1]
    chunks: list[list[pa.Array]] = [[] for _ in range(width)]
    batch: list[str] = []
    batch_size = max(_BATCH_CELLS, _BATCH_ROWS * width)
    for row in sheet.rows():
        line, cells = row
        is_plain = len(cells) == width and cells[0][:1].isdigit() and cells[last][-1:].isdigit()
        if not (is_plain and line >= first_line and is_value(cells[first])):
            cells = sorter.data_cells(row)
        if cells:
            sorter.lines.append(line)
            batch += cells
        if len(batch) >= batch_size:
            _store(batch, chunks)
            check_limit(sheet.source, len(sorter.lines) * width, limits.MAX_CELLS, "cells")
    _store(batch, chunks)
    sorter.finish()
    if not sorter.lines:
        raise PackedbedError(f"{sheet.source}: no rows of data, only {sorter.skipped[-1]}")
    columns = [pa.chunked_array(column, pa.string())[: len(sorter.lines)] for column in chunks]
    return Body(columns, np.array(sorter.lines, dtype=np.int64), sorter.skipped, sorter.words)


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
        self.words: dict[int, list[Row]] = {}
        # Rows that end early, each with the number of data rows above it.
        self._short: list[tuple[Row, int]] = []
        # The length of the rows in a table of another shape below, such as a list of peaks.
        self._other_length = 0
        self._numbers_above: list[int] = []
        self._first_labels: list[str] = []

    def data_cells(self, row: Row) -> list[str]:
        """One cell for each column, or none if the row is not data."""
        line, cells = row
        layout = self.layout
        if layout.header and line == layout.header[0]:
            if any(map(is_value, cells)):
                self._skip(row, "header")
            return []
        if reason := self._reason_to_skip(row):
            self._see_words(row, reason)
            self._skip(row, reason)
            return []
        if self.sheet.delimiter and len(cells) <= layout.value_places[-1]:
            self._short.append((row, len(self.lines)))
            if not self._is_ragged(cells):
                self._skip(row, "incomplete")
                return []
        if len(cells) > layout.width:
            self._skip_overhang(row)
        return cells[: layout.width] + [""] * (layout.width - len(cells))

    def finish(self) -> None:
        """Rows may end early only at a table's end: a logger was stopped, or a run was shorter."""
        short_lines = {row[0] for row, _ in self._short}
        for row, position in self._short:
            next_row = position + self._is_ragged(row[1])
            below = self.lines[next_row : next_row + 1]
            under_names = any(line > row[0] for line, _ in self.words.get(position, ()))
            if below and below[0] not in short_lines and not (under_names and len(row[1]) == 1):
                raise self.sheet.wrong_width(row, self.layout.width)
        # One short last row is no run, and its last cell may have lost digits.
        if len(self._short) == 1 and self.lines and self.lines[-1] in short_lines:
            self.lines.pop()
            self._skip(self._short[0][0], "incomplete")
        if len(self._numbers_above) >= TABLE_ROWS:
            for at in self._numbers_above:
                self.skipped[at] = replace(self.skipped[at], reason="other table")

    def _is_ragged(self, cells: list[str]) -> bool:
        """Whether a short row holds whole runs, of several that stand side by side."""
        runs = self.layout.width // 2
        return runs > 1 and self.sheet.delimiter != " " and len(cells) % 2 == 0

    def _see_words(self, row: Row, reason: str) -> None:
        line, cells = row
        if reason == "title" and sum(map(is_value, cells)) >= max(2, len(without_padding(cells))):
            self._numbers_above.append(len(self.skipped))
        if not self.lines or reason not in ("note", "comment"):
            return
        self.words.setdefault(len(self.lines), []).append(row)
        names = without_padding(cells)
        if line > self.lines[-1] + 1 and len(names) > 1 and all(map(is_word, names)):
            is_narrow = self.sheet.delimiter and len(cells) <= self.layout.value_places[-1]
            self._other_length = len(cells) if is_narrow or len(cells) > self.layout.width else 0

    def _reason_to_skip(self, row: Row) -> str | None:
        line, cells = row
        layout = self.layout
        if layout.units and line == layout.units[0]:
            return "units"
        if is_comment(cells):
            return "comment"
        if line < layout.first_line:
            return "note" if layout.header and line > layout.header[0] else "title"
        if self._is_summary(cells):
            return "summary" if any(map(is_value, cells)) else "note"
        if self._is_note(cells):
            return "note"
        if len(cells) == self._other_length:
            return "other table"
        return "summary" if self._is_footer(row) else None

    def _is_summary(self, cells: list[str]) -> bool:
        labels = [next(filter(None, cells)), *cells[: self.layout.value_places[0]]]
        # Where the data have no labels, a label is enough to set a row apart.
        is_apart = self._follows_summary() or not self.layout.value_places[0]
        if not self.lines:
            self._first_labels = labels
        pairs = zip_longest(labels, self._first_labels, fillvalue="")
        return any(is_summary(label, first or "-", is_apart) for label, first in pairs)

    def _follows_summary(self) -> bool:
        last = self.skipped[-1] if self.skipped else None
        return bool(last and last.reason == "summary" and last.position == len(self.lines))

    def _is_footer(self, row: Row) -> bool:
        """A name where the data have their first value: a known one, or any below a gap."""
        line, (name, *_) = row
        if self.layout.value_places[0] or not is_word(name) or is_failed_value(name):
            return False
        if self.layout.is_labelled:
            return self._follows_summary() and not re.search(r"\d", name)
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
        if self.layout.is_labelled and len(cells) == self.layout.width and places[0]:
            return False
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
