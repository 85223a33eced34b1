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


@pytest.fixture(params=["xlsx", "xls"])
def save_workbook(request, tmp_path):
    """Write sheets of rows in each format. A cell is a value, or a value and its number format."""

    def write(**sheets):
        path = tmp_path / f"book.{request.param}"
        (_write_xlsx if request.param == "xlsx" else _write_xls)(path, sheets)
        return path

    return write


def _cells(rows):
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if cell is not None:
                yield row, column, *(cell if isinstance(cell, tuple) else (cell, "General"))


def _write_xlsx(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row, column, value, number_format in _cells(rows):
            sheet.cell(row + 1, column + 1, value).number_format = number_format
    book.save(path)


def _write_xls(path, sheets):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for row, column, value, number_format in _cells(rows):
            sheet.write(row, column, value, xlwt.easyxf(num_format_str=number_format))
    book.save(path)
