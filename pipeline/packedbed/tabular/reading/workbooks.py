"""The sheets of workbooks as text. A workbook is recognised by its content, not by its name."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial
from typing import Any

from packedbed.errors import PackedbedError, UsageError, suggestion
from packedbed.tabular.numbers import AMBIGUOUS_NUMBER, in_plain_characters
from packedbed.tabular.reading import limits
from packedbed.tabular.reading.limits import check_limit
from packedbed.tabular.reading.sheet import Row, Sheet, without_padding

_DAY_ZERO = datetime(1899, 12, 31)
# Colours, padding and literal text, which say nothing about digits.
_DECORATION = re.compile(r'\[[^]]*\]|"[^"]*"|[_*\\].')
_FIXED_FORMAT = re.compile(r"[#,]*0*(?:\.(?P<decimals>0+))?(?<=0)(?P<style>E[+-]0+|%)?", re.I)


def stored_text(value: object, number_format: str) -> str:
    """Every stored digit, whatever the format shows.

    >>> stored_text(1.234, "0.0"), stored_text(timedelta(hours=25, seconds=1.5), "[h]:mm:ss")
    ('1.2340', '25:00:01.500000')
    """
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        # The extra zero shows that the point is not a thousands separator.
        return f"{text}0" if re.fullmatch(AMBIGUOUS_NUMBER, text) else text
    # A clock time that a formula has carried past midnight falls on the calendar's first days.
    if isinstance(value, datetime) and _DAY_ZERO < value < _DAY_ZERO + timedelta(days=31):
        value -= _DAY_ZERO
    if isinstance(value, timedelta):
        hours, rest = divmod(abs(value), timedelta(hours=1))
        return f"{'-' if value < timedelta() else ''}{hours}{str(rest)[1:]}"
    if isinstance(value, date | time):
        return value.isoformat()
    return in_plain_characters(str(value)).strip()


def displayed_text(value: object, number_format: str) -> str:
    """A number with the zeros that its format adds, but never rounded; a date in ISO form.

    >>> displayed_text(0.04, "0.000"), displayed_text(0.000197, "0.00E+00")
    ('0.040', '1.97e-4')
    """
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return stored_text(value, number_format)
    # Spreadsheets show 15 digits at most, which hides the noise of binary fractions.
    general = f"{value:.15g}"
    fixed = _FIXED_FORMAT.fullmatch(_DECORATION.sub("", number_format).split(";")[0].strip())
    if not fixed:
        return general
    style = {"": "f", "E": "e", "%": "%"}[(fixed["style"] or "")[:1].upper()]
    stored = Decimal(general).normalize()
    shown = format(stored, f".{len(fixed['decimals'] or '')}{style}")
    return max(shown, format(stored, style), key=_decimals)


def _decimals(number: str) -> int:
    return sum(map(str.isdigit, number.partition("e")[0].partition(".")[2]))


_XLSX_SIGNATURE = b"PK\x03\x04"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_UNCALCULATED = re.compile(rb'(?<!t="str")><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')

# Turns a cell's value and number format into text.
Speller = Callable[[object, str], str]
_Cells = Callable[[], Iterator[Iterable[tuple[object, str]]]]


def is_workbook(content: bytes) -> bool:
    """Whether the bytes begin as a workbook does."""
    return content.startswith((_XLSX_SIGNATURE, _XLS_SIGNATURE))


def workbook_sheets(content: bytes, source: str, spell: Speller) -> dict[str, Sheet]:
    """The worksheets by name, in their order."""
    with _library_faults(source):
        load = _xlsx_sheets if content.startswith(_XLSX_SIGNATURE) else _xls_sheets
        sheets = {}
        for name, cells in load(content, source).items():
            place = f"{source}, sheet {name!r}"
            sheets[name] = Sheet(place, partial(_rows, cells, place, spell))
        return sheets


def named_sheet(sheets: dict[str, Sheet], wanted: str | int, source: str) -> Sheet:
    """The sheet with this name, in any case, or at this position counted from 1."""
    key = str(wanted).strip().casefold()
    by_position = {str(number): sheet for number, sheet in enumerate(sheets.values(), 1)}
    by_name = {name.strip().casefold(): sheet for name, sheet in sheets.items()}
    sheet = (by_position if isinstance(wanted, int) else by_position | by_name).get(key)
    if sheet is None:
        raise UsageError(f"{source}: no sheet {wanted!r}. {suggestion(key, sheets)}")
    return sheet


@contextmanager
def _library_faults(source: str) -> Iterator[None]:
    """The libraries meet a damaged file with errors of a dozen kinds."""
    try:
        yield
    except PackedbedError:
        raise
    except Exception as error:
        raise PackedbedError(
            f"{source}: cannot be read as an .xlsx or .xls workbook. It is damaged, cut short, "
            "protected by a password or of another kind: save it again as .xlsx or CSV."
        ) from error


def _rows(cells: _Cells, source: str, spell: Speller) -> Iterator[Row]:
    cell_count = 0
    with _library_faults(source):
        for line, values in enumerate(cells(), 1):
            texts = ["" if value is None else spell(value, style) for value, style in values]
            cell_count += len(texts)
            _check_extent(source, line, cell_count)
            if any(texts):
                yield line, without_padding(texts)


def _check_extent(source: str, row_count: int, cell_count: int) -> None:
    check_limit(source, row_count, limits.MAX_ROWS, "rows")
    check_limit(source, cell_count, limits.MAX_CELLS, "cells in a sheet, empty ones included")


def _xlsx_sheets(content: bytes, source: str) -> dict[str, _Cells]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        _check_unpacked_size(archive, len(content), source)
        has_results = not _has_uncalculated_formulas(archive)
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        book = openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=has_results, keep_links=False
        )
    return {sheet.title: partial(_xlsx_cells, sheet, source) for sheet in book.worksheets}


def _check_unpacked_size(archive: zipfile.ZipFile, packed: int, source: str) -> None:
    # zipfile never unpacks more than a member declares, so the declared sizes can be trusted.
    unpacked = sum(member.file_size for member in archive.infolist())
    check_limit(source, unpacked / limits.MEGABYTE, limits.MAX_UNPACKED_MB, "MB when unpacked")
    ratio = unpacked / max(packed, limits.MEGABYTE // 10)
    check_limit(source, ratio, limits.MAX_UNPACKING_RATIO, "times the file's size when unpacked")


def _has_uncalculated_formulas(archive: zipfile.ZipFile) -> bool:
    """Scripts save formulas without results. Read as text they are errors, not empty cells."""
    for name in archive.namelist():
        if name.startswith("xl/worksheets/"):
            with archive.open(name) as member:
                if _UNCALCULATED.search(member.read(limits.MEGABYTE)):
                    return True
    return False


def _xlsx_cells(sheet: Any, source: str) -> Iterator[Iterable[tuple[object, str]]]:
    rows, columns = sheet.max_row or 0, sheet.max_column or 0
    _check_extent(source, rows, rows * columns)
    # Some programs declare too small an extent, and openpyxl would stop there.
    sheet.reset_dimensions()
    for row in sheet.iter_rows():
        yield [(cell.value, cell.number_format) for cell in row]


def _xls_sheets(content: bytes, source: str) -> dict[str, _Cells]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return {sheet.name: partial(_xls_cells, sheet) for sheet in book.sheets()}


def _xls_cells(sheet: Any) -> Iterator[Iterable[tuple[object, str]]]:
    import xlrd
    from openpyxl.styles.numbers import is_timedelta_format
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    book = sheet.book
    epoch = MAC_EPOCH if book.datemode else WINDOWS_EPOCH

    def value_and_format(cell: Any) -> tuple[object, str]:
        style = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
        if cell.ctype == xlrd.XL_CELL_DATE:
            return from_excel(cell.value, epoch, timedelta=is_timedelta_format(style)), style
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value], style
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value, style

    for row in sheet.get_rows():
        yield map(value_and_format, row)
