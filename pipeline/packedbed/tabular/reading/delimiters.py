"""Work out what separates the cells in a text file of numbers."""

import re

from packedbed.tabular.reading.sheet import Sheet
from packedbed.tabular.reading.spelling import is_comment, is_value
from packedbed.tabular.reading.splitting import declared_delimiter, text_sheet


def split_numbers(text: str, source: str, delimiter: str | None) -> Sheet:
    """The text as split at the delimiter that is given, declared or likeliest."""
    if delimiter := delimiter or declared_delimiter(text):
        return text_sheet(text, source, delimiter)
    sheets = {mark: text_sheet(text, source, mark) for mark in ";\t|, "}
    rows = {mark: _rows_with_values(sheet) for mark, sheet in sheets.items()}
    most = max(map(len, rows.values()))
    # These never stand inside a number or a date, as commas and spaces do.
    for mark in ";\t|":
        if len(rows[mark]) > most / 2 and not _begins_comma_row(rows[mark][-1][0]):
            return sheets[mark]
    return sheets[max(", ", key=lambda mark: sum(map(_share_of_values, rows[mark])))]


def _rows_with_values(sheet: Sheet) -> list[list[str]]:
    return [
        cells
        for _, cells in sheet.head()
        if len(cells) > 1 and not is_comment(cells) and any(map(is_value, cells))
    ]


def _begins_comma_row(cell: str) -> bool:
    """Whether commas are the real separator, and the other mark is padding or part of a remark."""
    return cell.endswith(",") or (not is_value(cell) and is_value(cell.partition(",")[0]))


def _share_of_values(cells: list[str]) -> float:
    whole = [cell for cell in cells if not re.search(r"\d +\d+$|,$", cell)]
    return sum(map(is_value, whole)) / len(cells)
