"""Work out what separates the cells in a text file of numbers."""

import re

from packedbed.tabular.reading.limits import TABLE_ROWS
from packedbed.tabular.reading.sheet import Sheet
from packedbed.tabular.reading.spelling import is_comment, is_value
from packedbed.tabular.reading.splitting import declared_delimiter, text_sheet

# A spreadsheet that held each line in one cell saves it in quotes.
_QUOTED_LINES = re.compile(rf'"[^"\n]*"\n(?:"[^"\n]*[,;\t][^"\n]*\d"\n){{{TABLE_ROWS}}}')


def split_numbers(text: str, source: str, delimiter: str | None) -> Sheet:
    """The text as split at the delimiter that is given, declared or likeliest."""
    if _QUOTED_LINES.match(text):
        text = text.replace('"', "")
    if delimiter := delimiter or declared_delimiter(text):
        return text_sheet(text, source, delimiter)
    sheets = {mark: text_sheet(text, source, mark) for mark in ";\t|, "}
    rows = {mark: _rows_with_values(sheet) for mark, sheet in sheets.items()}
    # Settings above the data, one value to a row, often have a separator of their own.
    tables = {mark: [row for row in rows[mark] if sum(map(is_value, row)) > 1] for mark in rows}
    if max(map(len, tables.values())) >= TABLE_ROWS:
        rows = tables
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
    is_one_value = is_value(cell) and not re.search(r",\s*[^\W\d]", cell)
    return cell.endswith(",") or (not is_one_value and is_value(cell.partition(",")[0]))


def _share_of_values(cells: list[str]) -> float:
    whole = [cell for cell in cells if not re.search(r"\d +\d+$|,$", cell)]
    return sum(map(is_value, whole)) / len(cells)
