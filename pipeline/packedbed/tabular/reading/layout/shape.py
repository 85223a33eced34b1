"""Find where a table of numbers begins, which way it runs, and where the next one begins."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from packedbed.errors import PackedbedError
from packedbed.tabular.reading.layout.header import (
    bare_unit,
    contradicts,
    find_header,
    folded,
    is_remark,
    split_heading,
)
from packedbed.tabular.reading.limits import HEAD_CELLS, HEAD_ROWS, TABLE_ROWS
from packedbed.tabular.reading.numerals import Marks, to_numbers
from packedbed.tabular.reading.sheet import Row, Sheet, cell_at, listed_lines, without_padding
from packedbed.tabular.reading.spelling import (
    is_comment,
    is_failed_value,
    is_missing,
    is_value,
    is_word,
)

_LABELS = re.compile(r"(row|run|test|exp(eriment)?|label|name)(no\.?|id|#)?")


@dataclass(frozen=True)
class Layout:
    """The shape of a table. `value_places` are where a typical row holds numbers or times."""

    first_line: int
    value_places: tuple[int, ...]
    row_length: int
    header: Row | None
    units: Row | None
    # Whether the first column is known to name the rows, so that a word there may be a name.
    is_labelled: bool = False

    @property
    def width(self) -> int:
        """The number of columns."""
        return max(self.row_length, len(self.header[1]) if self.header else 0)

    def heading(self, place: int) -> tuple[str, str, str]:
        """A column's heading as written, its name and its unit."""
        heading = cell_at(self.header[1], place) if self.header else ""
        name, unit = split_heading(heading)
        below = self.unit_below(place)
        if below not in ("", heading) and (not unit or is_remark(unit)):
            unit = below
        return heading, name or f"column {place + 1}", unit

    def unit_below(self, place: int) -> str:
        """A column's cell in the row of units."""
        return bare_unit(cell_at(self.units[1], place)) if self.units else ""

    def contradiction(self, row: Row) -> str:
        """The first unit in a row that is not its column's, in words; else empty."""
        for place, cell in enumerate(row[1]):
            _, name, unit = self.heading(place)
            if contradicts(unit, bare_unit(cell)):
                return f"line {row[0]}: {name} is given in {bare_unit(cell)}, but above in {unit}"
        return ""

    @property
    def names(self) -> list[str]:
        """The headings, in the form in which they are compared."""
        return [folded(cell) for cell in without_padding(self.header[1])] if self.header else []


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
    layout = Layout(head[start][0], places, length, header, units)
    if units and (cause := layout.contradiction(units)):
        raise PackedbedError(f"{sheet.source}, {cause}. Keep the one that is right.")
    return layout


def with_labels(layout: Layout) -> Layout:
    """The layout of a table of results, if its first heading says that it names the rows."""
    if not (layout.header and _LABELS.fullmatch(folded(layout.heading(0)[1]))):
        return layout
    return replace(layout, first_line=(layout.units or layout.header)[0] + 1, is_labelled=True)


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
        # Among readings alone, a lost one still takes up its interval.
        if len(cells) == length == 1 and (is_missing(cells[0]) or is_failed_value(cells[0])):
            start = index if cells[0].strip("-") else start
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


def upright(sheet: Sheet) -> Sheet:
    """The sheet, transposed if each quantity runs along a row."""
    head = dict(sheet.head())
    long = (cells for cells in head.values() if sum(map(bool, cells)) >= TABLE_ROWS)
    rows = [cells for cells in long if not is_comment(cells)]
    is_whole = len(head) < HEAD_ROWS and sum(map(len, head.values())) <= HEAD_CELLS
    if not (is_whole and _runs_along(rows)):
        return sheet
    if sheet.delimiter == " " and len(set(map(len, rows))) > 1:
        return sheet
    columns = enumerate(map(list, zip_longest(*rows, fillvalue="")), 1)
    turned = [(line, cells) for line, cells in columns if any(cells)]
    remark = "the table runs along its rows and was transposed, so a line means a column"
    if others := [line for line, cells in head.items() if cells not in rows]:
        remark += f"; {listed_lines(others)} of the file held no part of it"
    return Sheet(sheet.source, lambda: iter(turned), name=sheet.name, remark=remark)


def _runs_along(rows: list[list[str]]) -> bool:
    """A few long rows of numbers with no names above them, or with their units at the left."""
    filled = [list(filter(None, cells)) for cells in rows]
    numeric = [cells for cells in filled if sum(map(is_value, cells)) > len(cells) / 2]
    if len(numeric) < 2:
        return False
    names = [cells[0] for cells in numeric if is_word(cells[0])]
    length = min(map(len, numeric))
    if len(numeric) == len(filled):
        return length > len(numeric) * (1 if len(set(names)) == len(numeric) else TABLE_ROWS)
    above = [cell for cells in filled if cells not in numeric for cell in cells]
    left, top = (sum(bool(split_heading(cell)[1]) for cell in part) for part in (names, above))
    return len(names) == len(numeric) and left >= len(names) / 2 and not top


def table_starts(
    sheet: Sheet,
    layout: Layout,
    words: dict[int, list[Row]],
    lines: NDArray[np.int64],
    first_column: pa.ChunkedArray,
) -> Iterator[tuple[int, Layout]]:
    """The first data row and the layout of each table. `words` are the rows above a data row.

    A table begins where the first column starts again below a break, or where the headings change.
    """
    yield 0, layout
    breaks = np.flatnonzero(np.diff(lines) > 1) + 1
    values = to_numbers(first_column, ".", Marks) if len(breaks) else np.empty(0)
    start = 0
    for at in breaks.tolist():
        falls = values[at] < values[at - 1]
        if np.isnan(values[at]):
            falls = first_column[start] == first_column[at] != first_column[at - 1]
        if not (falls or at in words):
            continue
        data = [""] * layout.row_length
        header, units = find_header(sheet, words.get(at, []), layout.value_places, data)
        below = replace(layout, header=header, units=units)
        is_set_apart = bool(header and header[0] > lines[at - 1] + 1)
        is_akin = bool(set(below.names) & set(layout.names) - {""})
        if (is_akin and below.names != layout.names) or (falls and is_set_apart):
            start, layout = at, below
            yield at, layout
        elif restated := next(filter(layout.contradiction, words.get(at, [])), None):
            start, layout = at, replace(layout, units=restated)
            yield at, layout
        elif falls and _starts_again(values[start:at], values[at : at + TABLE_ROWS]):
            start = at
            yield at, layout


def _starts_again(above: NDArray[np.float64], below: NDArray[np.float64]) -> bool:
    """One value out of order is no new table. Clock times are NaN here, and repeat exactly."""
    is_long = min(len(above), len(below)) >= TABLE_ROWS
    falls = any((np.diff(part) <= 0).any() for part in (below, above))
    return is_long and not falls and not below[1] > above[-1]
