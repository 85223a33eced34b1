"""Pick the header and a row of units from the rows above a table of numbers."""

import re

from packedbed.tabular.reading.headings import looks_like_unit
from packedbed.tabular.reading.sheet import Row, Sheet, cell_at
from packedbed.tabular.reading.spelling import is_comment, is_missing, is_value, is_word

_ROWS_SEARCHED = 6


def find_header(
    sheet: Sheet, above: list[Row], places: tuple[int, ...], data: list[str]
) -> tuple[Row | None, Row | None]:
    """The header and the row of units, for rows like `data` with values at `places`."""
    length = len(data)
    unruled = [row for row in above if re.search(r"[^-=_*+|: ]", "".join(row[1]))]
    near = [
        (line, _headings(line, cells, sheet, data)) for line, cells in unruled[-_ROWS_SEARCHED:]
    ]
    candidates = [row for row in near if _could_be_header(row[1], places, sheet, length)]
    if not candidates:
        return None, None
    comments = {line for line, cells in above if is_comment(cells)}
    header = max(
        [row for row in candidates if row[0] not in comments] or candidates,
        key=lambda row: _rank(row, places),
    )
    below = near[near.index(header) + 1 :]
    return header, next((row for row in below if _is_units_row(row[1])), None)


def _rank(row: Row, places: tuple[int, ...]) -> tuple[bool, int, int]:
    """Names before units, then the row that has words for most columns, then the nearest."""
    line, cells = row
    words = sum(is_word(cell_at(cells, place)) for place in places)
    return (False, 0, -line) if _is_units_row(cells) else (True, words, line)


def _headings(line: int, cells: list[str], sheet: Sheet, data: list[str]) -> list[str]:
    """A row's cells above their columns, without a label as in `# t c` or `Data: y x`."""
    length = len(data)
    # R quotes its row names and gives them no heading.
    if len(cells) == length - 1 and re.match(r'"1"\s[^"]', sheet.line(line + 1)):
        return ["", *cells]
    if sheet.delimiter == " " and len(cells) != length:
        if len(cells) == length + 1 and " " in data[0] and not is_comment(cells):
            return [" ".join(cells[:2]), *cells[2:]]
        # Names of several words are set apart by wider gaps.
        for choice in (cells, re.split(r"\s{2,}|\t", sheet.line(line).strip(" \t#%"))):
            if len(choice) == length + 1 and re.search(r"[#%/:]$", choice[0]):
                return choice[1:]
            if len(choice) == length:
                return choice
    if is_comment(cells) and cells[0] != "#":
        return [re.sub(r"^(#+|//|%+)\s*", "", cells[0]), *cells[1:]]
    return cells


def _could_be_header(cells: list[str], places: tuple[int, ...], sheet: Sheet, length: int) -> bool:
    if sheet.delimiter and len(cells) <= places[-1]:
        return False
    if sheet.delimiter == " " and (len(cells) != length or is_comment(cells)):
        return False
    above_values = [cell_at(cells, place) for place in places]
    # Columns may be named by numbers, such as wavelengths, but not the first.
    named = sum(map(bool, above_values)) >= min(2, len(places))
    return named and any(map(is_word, above_values)) and not is_value(above_values[0])


def _is_units_row(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    units = sum(map(looks_like_unit, filled))
    return units >= len(filled) / 2 and not all(map(is_missing, filled))
