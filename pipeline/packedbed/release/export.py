"""Save a release's tables for a spreadsheet, as CSV files or as one workbook.

No file that is there already is harmed, and no cell's type is left for the spreadsheet to guess.
"""

import io
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

import xlsxwriter

from packedbed.errors import PackedbedError, UsageError, unknown_name
from packedbed.files import replacing
from packedbed.presentation.blocks import Block, Presentable, Verbatim
from packedbed.presentation.values import counted
from packedbed.release.contents import notices
from packedbed.release.contents.dictionary import Entry, dictionary_rows
from packedbed.release.storage.layout import README, Source, read_bytes
from packedbed.release.storage.staging import refuse_inside_release
from packedbed.release.store import Release, open_release

# CSV has no types, and quotes do not stop Excel from guessing them. A tab in front does, cannot be
# seen, and comes off with any language's `strip`. Only text that is in danger gets one.

_MONTH = (
    "jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?"
    "|oct(ober)?|nov(ember)?|dec(ember)?"
)
_AT_RISK = re.compile(
    rf"""
    \s*[-=+@\#].* | \t.* | \s*(true|false)\s*          # a formula, an error value or a flag
    | (?=.*\d) (\s[ap]m?\b | [\W\d] | {_MONTH} | (?<=[\d.])[et](?=[-+\d]))++  # a number or a date
    """,
    re.IGNORECASE | re.DOTALL | re.VERBOSE,
)
# A spreadsheet shows these just as they are written, in every locale.
_WHOLE_NUMBER = re.compile("0|[1-9][0-9]{0,10}")


@dataclass(frozen=True)
class CsvStyle:
    """`plain` is for programs: text exactly as released, and no byte-order mark."""

    plain: bool = False
    delimiter: str = ","
    decimal: str = "."


def table_csv(release: Release, name: str, style: CsvStyle | None = None) -> bytes:
    """One table."""
    table = release.arrow_table(name)
    rows = zip(*table.to_pydict().values(), strict=True)
    return _csv(table.column_names, rows, style or CsvStyle())


def csv_files(
    release: Release, names: Sequence[str] = (), style: CsvStyle | None = None
) -> dict[str, bytes]:
    """The named tables, or all, with their dictionary, licence and citation, by file name."""
    schemas = {name: release.schema(name) for name in names or release.table_names}
    files = {f"{name}.csv": table_csv(release, name, style) for name in schemas}
    return files | {
        "DICTIONARY.csv": _csv(Entry._fields, dictionary_rows(schemas), style or CsvStyle()),
        README: notices.readme(release.version, release.reports).encode(),
    }


@lru_cache(maxsize=4096)
def guarded(text: str) -> str:
    r"""Text that a spreadsheet will take as text.

    >>> [guarded(text) for text in ("702-2", "0.040", "=1+1", "12", "I-1", "1-in. rings")]
    ['\t702-2', '\t0.040', '\t=1+1', '12', 'I-1', '1-in. rings']
    """
    return f"\t{text}" if _AT_RISK.fullmatch(text) and not _WHOLE_NUMBER.fullmatch(text) else text


def _csv(header: Sequence[str], rows: Iterable[Sequence[Any]], style: CsvStyle) -> bytes:
    # A reader that does not know the byte-order mark would miss a quote just after it.
    names = (name if name.isidentifier() else _field(name, style) for name in header)
    cells = ((_field(cell, style) for cell in row) for row in rows)
    lines = map(style.delimiter.join, [names, *cells])
    # Excel reads a file without the mark in the system's code page.
    return "\r\n".join([*lines, ""]).encode("utf-8" if style.plain else "utf-8-sig")


def _field(cell: Any, style: CsvStyle) -> str:
    """All text is quoted and no gap is, which the csv module cannot do before Python 3.12."""
    if isinstance(cell, str):
        return '"' + (cell if style.plain else guarded(cell)).replace('"', '""') + '"'
    if isinstance(cell, bool):
        return str(cell).upper()
    return "" if cell is None else repr(cell).replace(".", style.decimal)


ABOUT, CONTENTS, DICTIONARY = "About", "Contents", "Data dictionary"

_LONGEST_SHEET_NAME, _LONGEST_TEXT, _MOST_ROWS = 31, 32_767, 2**20 - 1
_WIDEST_COLUMN = 60
# The earliest date that a zip file can hold. Today's would make each export differ.
_CREATED = datetime(1980, 1, 1)


def workbook(release: Release, names: Sequence[str] = (), omit_oversize: bool = False) -> bytes:
    """Sheets for the notices, the contents and the dictionary, then the named tables, or all."""
    schemas = {name: release.schema(name) for name in names or release.table_names}
    sheets = {name: _sheet_name(name, number) for number, name in enumerate(schemas, start=1)}
    tables = {name: release.arrow_table(name).to_pydict() for name in schemas}
    for name in schemas:
        if omit_oversize and not all(map(_fits_a_sheet, tables[name].values())):
            sheets[name] = "none: too large, so use its CSV file"
            del tables[name]
    content = io.BytesIO()
    with _Book(content, {"in_memory": True}) as book:
        book.add_about(release)
        book.add_rows(
            CONTENTS,
            ["sheet", "table", "rows", "title"],
            [[sheets[n], n, release.row_counts[n], release.table_titles[n]] for n in schemas],
        )
        book.add_rows(DICTIONARY, Entry._fields, dictionary_rows(schemas))
        for name, columns in tables.items():
            book.add_columns(sheets[name], columns)
    return content.getvalue()


def _fits_a_sheet(cells: Sequence[Any]) -> bool:
    texts = (cell for cell in cells if isinstance(cell, str))
    return len(cells) <= _MOST_ROWS and max(map(len, texts), default=0) <= _LONGEST_TEXT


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


_FORMATS = ("csv", "xlsx")
_DECIMAL_MARKS = {".": ".", "point": ".", ",": ",", "comma": ","}
_DELIMITERS = {",": ",", "comma": ",", ";": ";", "semicolon": ";", "\t": "\t", "tab": "\t"}
# A name that ends like this is meant as a file, and would only puzzle as a folder's.
_OTHER_FORMATS = ("xls", "xlsm", "ods", "tsv", "txt", "json", "parquet", "zip")


@dataclass(frozen=True, repr=False)
class Export(Presentable):
    """`path` is the one file, or the folder of the `files`."""

    version: str
    format: str
    path: Path
    files: list[Path]

    def _blocks(self) -> Iterator[Block]:
        saved = counted(len(self.files), "file")
        yield Verbatim(f"Saved {saved} from release {self.version}: {self.path}")


def export(
    tables: str | Sequence[str] = (),
    *,
    out: str | os.PathLike[str] | None = None,
    format: str | None = None,
    plain: bool = False,
    delimiter: str | None = None,
    decimal: str = ".",
    overwrite: bool = False,
    version: str | None = None,
    source: Source = None,
) -> Export:
    """Write tables as a folder of CSV files, one CSV file or one Excel workbook.

    Parameters
    ----------
    tables : str or list of str, optional
        Names from `tables`. The default is all.
    out : str or path, optional
        A folder, a .xlsx file, or a .csv file for one table.
    format : {"csv", "xlsx"}, optional
        The default is CSV, unless `out` ends in .xlsx.
    plain : bool
        CSV for programs, without the marks that make a spreadsheet read accents rightly and
        leave text alone.
    delimiter : {",", ";", "tab"}, optional
        The default is a comma, or a semicolon with decimal commas.
    decimal : {".", ","}
        The decimal mark. A spreadsheet set to German reads 0.583 as 583.
    overwrite : bool
        Replace files that have other content.
    version, source : optional
        The release, as for `load`.

    Returns
    -------
    Export

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     [file.name for file in export("peclet", out=folder, decimal=",").files]
    ['peclet.csv', 'DICTIONARY.csv', 'README.md']
    """
    names = [tables] if isinstance(tables, str) else list(dict.fromkeys(tables))
    path = None if out is None else Path(out).expanduser()
    format = _format(format, path)
    style = _style(plain, delimiter, decimal)
    if style != CsvStyle() and format != "csv":
        raise UsageError(
            "--plain, --delimiter and --decimal are for CSV; a workbook holds text and "
            "numbers exactly as they are"
        )
    release = open_release(version, source)
    if format == "xlsx":
        path = path or Path()
        if _suffix(path) != "xlsx":
            path /= f"packedbed-{release.version}.xlsx"
        files = {path: workbook(release, names)}
    else:
        path = path or Path(f"packedbed-{release.version}-{'plain-' if plain else ''}csv")
        files = _csv_files(release, names, path, style)
    _write(files, overwrite)
    return Export(release.version, format, path, list(files))


def _style(plain: bool, delimiter: str | None, decimal: str) -> CsvStyle:
    if decimal not in _DECIMAL_MARKS:
        raise UsageError(f"the decimal mark is a point or a comma, not {decimal!r}")
    mark = _DECIMAL_MARKS[decimal]
    if delimiter is None:
        return CsvStyle(plain, ";" if mark == "," else ",", mark)
    if delimiter not in _DELIMITERS:
        raise UsageError(f"the delimiter is a comma, a semicolon or a tab, not {delimiter!r}")
    if _DELIMITERS[delimiter] == mark:
        raise UsageError('a comma cannot be both the delimiter and the decimal mark; use ";"')
    return CsvStyle(plain, _DELIMITERS[delimiter], mark)


def _suffix(path: Path | None) -> str:
    return path.suffix.lower().removeprefix(".") if path else ""


def _format(asked: str | None, path: Path | None) -> str:
    suffix = _suffix(path)
    if asked is not None and asked not in _FORMATS:
        raise unknown_name("format", asked, _FORMATS)
    if suffix in _OTHER_FORMATS:
        raise UsageError(f"cannot write {path}: name a .xlsx file, a .csv file or a folder")
    if suffix in _FORMATS and asked not in (None, suffix):
        raise UsageError(f"the format is {asked}, but {path} ends in .{suffix}")
    return suffix if suffix in _FORMATS else asked or "csv"


def _csv_files(
    release: Release, names: list[str], path: Path, style: CsvStyle
) -> dict[Path, bytes]:
    if _suffix(path) != "csv":
        files = csv_files(release, names, style)
        return {path / name: content for name, content in files.items()}
    if len(names) != 1:
        raise UsageError(f"{path} can hold one table: name just one, or give a folder")
    return {path: table_csv(release, names[0], style)}


def _write(files: Mapping[Path, bytes], overwrite: bool) -> None:
    """Every place is checked before the first is written, so that a refusal changes nothing."""
    for path in files:
        refuse_inside_release(path)
        if path.is_dir():
            raise UsageError(f"cannot write {path}: it is a folder")
        if path.parent.is_file():
            raise UsageError(f"cannot write into {path.parent}: it is a file")
    others = [str(path) for path in files if path.exists() and read_bytes(path) != files[path]]
    if others and not overwrite:
        more = f" and {len(others) - 3} more" if len(others) > 3 else ""
        raise PackedbedError(
            f"nothing was written, since other content would be lost: {', '.join(others[:3])}"
            f"{more}. Choose another place with --out, or allow it with --overwrite"
        )
    for path, content in files.items():
        with replacing(path) as draft:
            draft.write_bytes(content)
