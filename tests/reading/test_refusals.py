"""Files that cannot be read, files beyond the limits, and bad flags."""

import argparse
import io
import tracemalloc
import zipfile
from functools import partial

import openpyxl
import pytest

from packedbed.cli.options import add_reading_options, reading_options
from packedbed.errors import PackedbedError, UsageError
from packedbed.tabular.reading import ReadOptions, limits, read_numbers, read_records

CURVE = "t,c\n0,5\n1,6\n2,7\n"


@pytest.fixture(params=[read_numbers, partial(read_records, columns=["t", "c"])])
def read(request):
    return request.param


def edited_workbook(old, new):
    """The curve as .xlsx, with one change to its sheet's XML."""
    book, saved, edited = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for line in CURVE.split():
        book.active.append(line.split(","))
    book.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(edited, "w", 8) as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return edited.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        (b"\xef\xbb\xbf \r\n", "the file is empty"),
        (bytes(range(256)) * 4, "a binary file"),
        (CURVE.encode("utf-16")[:-1], "cut short"),
        (b"<html><table><tr><td>1</td></tr></table></html>", "a web page"),
        (b"only words\nand more words\n", "no rows of numbers|no header row"),
        (b"1," * 60_000, "100,000 characters in a line"),
    ],
    ids=["empty", "blank", "binary", "truncated", "html", "words", "long line"],
)
def test_files_that_are_not_tables(save, read, content, message):
    with pytest.raises(PackedbedError, match=rf"data\.csv.*({message})"):
        read(save(content))


@pytest.mark.parametrize(
    ("name", "message"),
    [("", "a folder"), ("absent", "no such file"), ("x" * 300, "cannot be read")],
)
def test_paths_that_are_not_files(tmp_path, read, name, message):
    with pytest.raises(PackedbedError, match=message):
        read(tmp_path / name)


def test_too_many_bytes(save, read):
    path = save(CURVE)
    with path.open("r+b") as stream:
        stream.truncate(251_000_000)
    with pytest.raises(PackedbedError, match="the limit is 250 MB"):
        read(path)


def test_too_many_rows(save, read):
    with pytest.raises(PackedbedError, match="the limit is 5,000,000 rows"):
        read(save("t,c\n" + "1,2\n" * limits.MAX_ROWS))


@pytest.mark.parametrize("separator", [",", "  "])
def test_too_many_cells_are_refused_before_they_are_held(save, read, monkeypatch, separator):
    monkeypatch.setattr(limits, "MAX_CELLS", 9_000_000)
    path = save((f"1{separator}" * 999 + "1\n") * 10_000)
    tracemalloc.start()
    with pytest.raises(PackedbedError, match="the limit is 9,000,000 cells"):
        read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < path.stat().st_size / 3


def test_a_lack_of_memory_is_no_traceback(save, read, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr("packedbed.tabular.reading.formats.text._without_nuls", exhausted)
    with pytest.raises(PackedbedError, match="too large for the memory"):
        read(save(CURVE))


def test_too_many_columns(save):
    with pytest.raises(PackedbedError, match="the limit is 2,000 columns"):
        read_numbers(save("1," * 2001))


def test_a_workbook_that_unpacks_to_far_more_than_its_size(save, read):
    content = edited_workbook(b"<sheetData>", b"<sheetData>" + b" " * 21_000_000)
    with pytest.raises(PackedbedError, match="when unpacked"):
        read(save(content, "book.xlsx"))


def test_a_workbook_that_declares_a_huge_sheet(save, read):
    with pytest.raises(PackedbedError, match="cells in a sheet"):
        read(save(edited_workbook(b"A1:B4", b"A1:XFD1048576"), "book.xlsx"))


def test_a_workbook_that_hides_a_huge_sheet(save, read):
    far = b'<row r="900000"><c r="ZZ900000"><v>1</v></c></row></sheetData>'
    with pytest.raises(PackedbedError, match="cells in a sheet"):
        read(save(edited_workbook(b"</sheetData>", far), "book.xlsx"))


def test_a_workbook_that_declares_too_small_a_sheet_loses_no_rows(save):
    table = read_numbers(save(edited_workbook(b"A1:B4", b"A1:A2"), "book.xlsx"))
    assert table.column("c").values.tolist() == [5, 6, 7]


def parse(flags):
    parser = argparse.ArgumentParser()
    add_reading_options(parser)
    return reading_options(parser.parse_args(flags.split()))


def test_flags_become_options():
    assert parse("") == ReadOptions()
    assert parse("--decimal comma --delimiter tab --sheet 2 --date-order day-first") == ReadOptions(
        decimal=",", delimiter="\t", sheet="2", date_order="day-first"
    )


@pytest.mark.parametrize("flag", ["decimal", "delimiter", "encoding", "date-order", "clock"])
def test_an_unknown_value_is_bad_usage(flag):
    with pytest.raises(UsageError, match="'hex'"):
        parse(f"--{flag} hex")
