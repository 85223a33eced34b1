"""The sheets of .xlsx and .xls workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import IO, Any

from packedbed.tabular.reading.limits import MEGABYTE, check_extent
from packedbed.tabular.reading.sheet import Grid, Stored

_UNCALCULATED = re.compile(rb'(?<!t="str")><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_ROW = re.compile(rb"<(?:\w+:)?row\b([^>]*)>")
_COLUMN = re.compile(rb' r="([A-Z]{1,3})\d')
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d+):[A-Z]+(\d+)"')


def xlsx_grids(content: bytes, source: str) -> Iterator[Grid]:
    """The worksheets, whose cells are read from the file each time they are asked for."""
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        has_results = not _has_uncalculated_formulas(archive)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        book = openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=has_results, keep_links=False
        )
    for sheet in book.worksheets:
        with sheet._get_source() as xml:
            (rows, columns), hidden, merged = _survey(xml)
        extent = max(rows, sheet.max_row or 0), max(columns, sheet.max_column or 0)
        # Some programs declare too small an extent, and openpyxl would stop there.
        sheet.reset_dimensions()
        yield Grid(sheet.title, partial(_xlsx_rows, sheet, extent, source), hidden, merged)


def _has_uncalculated_formulas(archive: zipfile.ZipFile) -> bool:
    """Scripts save formulas without results. Read as text they are errors, not empty cells."""
    for name in archive.namelist():
        if name.startswith("xl/worksheets/"):
            with archive.open(name) as member:
                if _UNCALCULATED.search(member.read(MEGABYTE)):
                    return True
    return False


def _survey(xml: IO[bytes]) -> tuple[tuple[int, int], list[range], list[tuple[int, range]]]:
    """A sheet's true extent, hidden rows and merged cells, which openpyxl skips when it streams."""
    from openpyxl.utils import column_index_from_string as position

    line, columns, hidden, merged, rest = 0, set(), [], [], b""
    while block := xml.read(MEGABYTE):
        tags, _, rest = (rest + block).rpartition(b"<")
        rest = b"<" + rest[:MEGABYTE]
        columns.update(_COLUMN.findall(tags))
        for attributes in _ROW.findall(tags):
            number = re.search(rb' r="(\d+)', attributes)
            line = int(number[1]) if number else line + 1
            if b'hidden="1"' in attributes or b'hidden="true"' in attributes:
                hidden.append(range(line, line + 1))
        for column, top, bottom in _MERGED.findall(tags):
            merged.append((position(column.decode()) - 1, range(int(top), int(bottom) + 1)))
    width = max((position(column.decode()) for column in columns), default=0)
    return (line, width), hidden, merged


def _xlsx_rows(
    sheet: Any, extent: tuple[int, int], source: str
) -> Iterator[tuple[int, list[Stored]]]:
    check_extent(f"{source}, sheet {sheet.title!r}", *extent)
    for line, row in enumerate(sheet.iter_rows(), 1):
        yield line, [(cell.value, cell.number_format) for cell in row]


def xls_grids(content: bytes) -> Iterator[Grid]:
    """The worksheets. The format itself keeps them within the limits."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    for sheet in book.sheets():
        hidden = [range(at + 1, at + 2) for at, row in sheet.rowinfo_map.items() if row.hidden]
        merged = [(left, range(top + 1, end + 1)) for top, end, left, _ in sheet.merged_cells]
        yield Grid(sheet.name, partial(_xls_rows, sheet), hidden, merged)


def _xls_rows(sheet: Any) -> Iterator[tuple[int, list[Stored]]]:
    import xlrd
    from openpyxl.styles.numbers import is_timedelta_format
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    book = sheet.book
    epoch = MAC_EPOCH if book.datemode else WINDOWS_EPOCH

    def value_and_format(cell: Any) -> Stored:
        style = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
        if cell.ctype == xlrd.XL_CELL_DATE:
            return from_excel(cell.value, epoch, timedelta=is_timedelta_format(style)), style
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value], style
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value, style

    for line, row in enumerate(sheet.get_rows(), 1):
        yield line, list(map(value_and_format, row))
