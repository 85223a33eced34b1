"""A release as one Excel workbook. Every cell is written with its type, so none is guessed."""

import io
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

import xlsxwriter

from packedbed.errors import PackedbedError
from packedbed.release import notices
from packedbed.release.dictionary import Entry, dictionary_rows
from packedbed.release.store import Release

ABOUT, CONTENTS, DICTIONARY = "About", "Contents", "Data dictionary"

_LONGEST_SHEET_NAME = 31
_WIDEST_COLUMN = 60
# The earliest date that a zip file can hold. Today's would make each export differ.
_CREATED = datetime(1980, 1, 1)


def workbook(release: Release, names: Sequence[str] = ()) -> bytes:
    """Sheets for the notices, the contents and the dictionary, then the named tables, or all."""
    schemas = {name: release.schema(name) for name in names or release.table_names}
    sheets = {name: _sheet_name(name, number) for number, name in enumerate(schemas, start=1)}
    content = io.BytesIO()
    with _Book(content, {"in_memory": True}) as book:
        book.add_about(release)
        book.add_rows(
            CONTENTS,
            ["sheet", "table", "rows", "title"],
            [[sheets[n], n, release.row_counts[n], release.table_titles[n]] for n in schemas],
        )
        book.add_rows(DICTIONARY, Entry._fields, dictionary_rows(schemas))
        for name in schemas:
            book.add_columns(sheets[name], release.arrow_table(name).to_pydict())
    return content.getvalue()


class _Book(xlsxwriter.Workbook):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.heading = self.add_format({"bold": True})
        self.paragraph = self.add_format({"text_wrap": True, "valign": "top"})
        # Without the text format, a label would turn into a date as soon as its cell is edited.
        self.text = self.add_format({"num_format": "@"})

    def add_about(self, release: Release) -> None:
        title = f"{notices.TITLE}. Data release {release.version}"
        self.set_properties({"title": title, "author": notices.AUTHOR, "created": _CREATED})
        sheet = self.add_worksheet(ABOUT)
        sheet.set_column(0, 0, 2 * _WIDEST_COLUMN)
        units = f"The sheet '{DICTIONARY}' gives the unit and the meaning of every column."
        sections = {title: [units]} | notices.about(release.version, release.reports)
        row = 0
        for heading, texts in sections.items():
            sheet.write_string(row, 0, heading, self.heading)
            for offset, text in enumerate(texts, start=1):
                sheet.write_string(row + offset, 0, text, self.paragraph)
            row += len(texts) + 2

    def add_rows(self, name: str, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
        self.add_columns(name, dict(zip(header, zip(*rows, strict=True), strict=True)))

    def add_columns(self, name: str, columns: Mapping[str, Sequence[Any]]) -> None:
        sheet = self.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        sheet.ignore_errors({"number_stored_as_text": "A:XFD"})
        for column, (heading, cells) in enumerate(columns.items()):
            texts = [cell for cell in cells if isinstance(cell, str)]
            width = max(8, len(heading), *map(len, texts)) + 2
            sheet.set_column(column, column, min(width, _WIDEST_COLUMN))
            sheet.write_string(0, column, heading, self.heading)
            for row, cell in enumerate(cells, start=1):
                if cell is not None and self._write(sheet, row, column, cell):
                    raise PackedbedError(
                        f"table {name}, line {row}, column {heading}: more rows or longer text "
                        "than a workbook can hold; export this table as CSV"
                    )

    def _write(self, sheet: Any, row: int, column: int, cell: Any) -> int:
        """Write a cell; the result is not 0 if it does not fit."""
        if isinstance(cell, bool):
            return sheet.write_boolean(row, column, cell)
        if not isinstance(cell, str):
            return sheet.write_number(row, column, cell)
        if cell.startswith("<r>") and cell.endswith("</r>"):
            # XlsxWriter would take this for its own markup, and leave it unescaped.
            return sheet.write_rich_string(row, column, cell[0], cell[1], cell[2:], self.text)
        return sheet.write_string(row, column, cell, self.text)


def _sheet_name(table: str, number: int) -> str:
    """A table's own name, or if that is too long, its start and the table's number."""
    fits = len(table) <= _LONGEST_SHEET_NAME
    return table if fits else f"{table[: _LONGEST_SHEET_NAME - 6]}~{number}"
