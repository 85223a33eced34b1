"""Find where the data begin in a table of numbers, and what the columns are called."""

import re
from collections import Counter
from dataclasses import dataclass

from packedbed.tabular.reading.header import find_header
from packedbed.tabular.reading.headings import bare_unit, split_heading
from packedbed.tabular.reading.limits import TABLE_ROWS
from packedbed.tabular.reading.sheet import Row, Sheet, cell_at, without_padding
from packedbed.tabular.reading.spelling import is_comment, is_failed_value, is_value, is_word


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
