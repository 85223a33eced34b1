import zipfile
from datetime import date
from xml.sax.saxutils import escape

import openpyxl
import pytest


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to a file, line ends untouched."""

    def write(content, name="data.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture(params=["xlsx", "xls", "ods"])
def save_workbook(request, tmp_path):
    """Write sheets of rows in each format. A cell is a value, or a value and its number format.

    `hidden` is a line, and `merged` the first and last line of a cell in the first column.
    """

    def write(hidden=None, merged=None, **sheets):
        path = tmp_path / f"book.{request.param}"
        writer = {"xlsx": _write_xlsx, "xls": _write_xls, "ods": _write_ods}[request.param]
        writer(path, sheets, hidden, merged)
        return path

    return write


def _cells(rows):
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if cell is not None:
                yield row, column, *(cell if isinstance(cell, tuple) else (cell, "General"))


def _write_xlsx(path, sheets, hidden, merged):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row, column, value, number_format in _cells(rows):
            sheet.cell(row + 1, column + 1, value).number_format = number_format
        if hidden:
            sheet.row_dimensions[hidden].hidden = True
        if merged:
            sheet.merge_cells("A{}:A{}".format(*merged))
    book.save(path)


def _write_xls(path, sheets, hidden, merged):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for row, column, value, number_format in _cells(rows):
            sheet.write(row, column, value, xlwt.easyxf(num_format_str=number_format))
        if hidden:
            sheet.row(hidden - 1).hidden = True
        if merged:
            sheet.merge(merged[0] - 1, merged[1] - 1, 0, 0)
    book.save(path)


# How a spreadsheet shows the formatted numbers in these tests.
_SHOWN = {
    (0.04, "0.000"): "0,040",
    (1200, "#,##0.0_);(#,##0.0)"): "1,200.0 ",
    (1377000, "0.00E+00"): "1.38E+06",
    (0.000197, "0.00E+00"): "1.97E-04",
    (0.5, "0%"): "50%",
}


def _ods_cell(cell, span):
    value, style = cell if isinstance(cell, tuple) else (cell, "")
    shown, stored = _SHOWN.get((value, style), "" if value is None else str(value)), ""
    if isinstance(value, date):
        stored = f'o:date-value="{value.isoformat()}"'
    elif ":" in style:
        minutes, seconds = divmod(round(value * 86400), 60)
        stored = f'o:time-value="PT{minutes // 60}H{minutes % 60}M{seconds}S"'
        shown = f"{minutes}:{seconds}" if style == "mm:ss" else f"{minutes // 60}:{minutes % 60}"
    elif isinstance(value, int | float):
        stored, shown = f'o:value="{value!r}"', _SHOWN.get((value, style), f"{value:g}")
    attributes = f'{stored} t:number-rows-spanned="{span}"'
    return f"<t:table-cell {attributes}><x:p>{escape(shown)}</x:p></t:table-cell>"


def _write_ods(path, sheets, hidden, merged):
    parts = []
    for name, rows in sheets.items():
        parts.append(f'<t:table t:name="{name}">')
        for line, cells in enumerate(rows, 1):
            span = merged[1] - line + 1 if merged and line == merged[0] else 1
            parts.append(
                f'<t:table-row t:visibility="{"filter" if line == hidden else "visible"}">'
            )
            parts += [_ods_cell(cell, 1 if at else span) for at, cell in enumerate(cells)]
            parts.append('<t:table-cell t:number-columns-repeated="16000"/></t:table-row>')
        parts.append('<t:table-row t:number-rows-repeated="1000000"/></t:table>')
    spaces = {"o": "office", "t": "table", "x": "text"}
    urn = "urn:oasis:names:tc:opendocument:xmlns"
    declared = " ".join(f'xmlns:{short}="{urn}:{name}:1.0"' for short, name in spaces.items())
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", f"<o:body {declared}>{''.join(parts)}</o:body>")
