"""Workbooks give what the same table gives as text."""

from datetime import date, datetime

import openpyxl
import pytest

from packedbed.errors import PackedbedError, UsageError
from packedbed.tabular.reading import (
    ReadOptions,
    looks_like_date,
    read_numbers,
    read_records,
    read_tables,
)

CURVE = [["t (s)", "c"], [0, 1.234], [0.5, (2.345678, "0.0")], [1, "3,5"]]


def test_numbers_keep_every_digit(save_workbook):
    rows = [["Run 5"], [], *([None, *row] for row in CURVE), [None, "dye"]]
    table = read_numbers(save_workbook(Notes=[["Flow", 2.5]], Data=rows))
    assert table.column("c").values.tolist() == [1.234, 2.345678, 3.5]
    assert table.lines.tolist() == [4, 5, 6]
    assert [(row.line, row.text) for row in table.skipped] == [(1, "Run 5"), (7, "dye")]


def test_several_sheets_need_the_flag(save_workbook):
    path = save_workbook(First=CURVE, Second=CURVE[:3])
    with pytest.raises(PackedbedError, match=r"'First', 'Second'.*--sheet"):
        read_numbers(path)
    assert [len(read_numbers(path, ReadOptions(sheet=key))) for key in ("second", "1")] == [2, 3]
    with pytest.raises(UsageError, match="no sheet 'Third'"):
        read_numbers(path, ReadOptions(sheet="Third"))


def test_several_sheets_at_once(save_workbook):
    path = save_workbook(First=CURVE, Notes=[["Flow", 2.5]], Second=CURVE[:3])
    for sheets in ("all", ["first", 3]):
        tables = read_tables(path, ReadOptions(sheet=sheets))
        assert [(table.label, len(table)) for table in tables] == [
            ("sheet First", 3),
            ("sheet Second", 2),
        ]
    assert tables[1].notes() == ["read sheet 'Second'"]
    with pytest.raises(UsageError, match="one table"):
        read_numbers(path, ReadOptions(sheet="all"))


def test_merged_cells_are_filled_and_hidden_rows_are_said(save_workbook):
    rows = [["L", "P"], [2, 0.4], [None, 0.5], [4, 0.6], [None, 0.7]]
    path = save_workbook(Data=rows, merged=(2, 3), hidden=4)
    table, records = read_numbers(path), read_records(path, ["L", "P"])
    assert (
        table.column("L").texts == [row.cells["L"] for row in records.rows] == ["2", "2", "4", ""]
    )
    merged, hidden = records.notes
    assert "line 3" in merged
    assert "hidden rows were read too: line 4" in hidden
    assert (table.notes()[1:], table.warnings()) == ([merged], [hidden])


def test_minutes_and_seconds_that_a_spreadsheet_took_for_hours(save_workbook):
    def time(heading, style, **options):
        rows = [[heading, "c"], *([(minutes / 1440, style), 1] for minutes in (0, 5, 65))]
        return read_numbers(save_workbook(Data=rows), ReadOptions(**options)).column(1)

    assert time("time (mm:ss)", "h:mm").values.tolist() == [0, 5, 65]
    assert time("time", "h:mm", clock="m:ss").values.tolist() == [0, 5, 65]
    assert time("time (mm:ss)", "mm:ss").values.tolist() == [0, 300, 3900]
    assert time("time", "h:mm").values.tolist() == [0, 300, 3900]
    assert "--clock m:ss" in time("time", "h:mm").warnings[0]


def test_time_cells(save_workbook):
    stamp = "yyyy-mm-dd hh:mm:ss"
    rows = [
        ["stamp", "clock", "elapsed"],
        [(datetime(2026, 2, 3, 18), stamp), (0.75, "h:mm:ss"), (0.75, "[h]:mm:ss")],
        [(datetime(2026, 2, 4, 6), stamp), (1.25, "h:mm:ss"), (1.25, "[h]:mm:ss")],
    ]
    table = read_numbers(save_workbook(Data=rows))
    assert [column.values.tolist() for column in table.columns] == [[64_800, 108_000]] * 3


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ((0.04, "0.000"), "0.040"),
        ((1200, "#,##0.0_);(#,##0.0)"), "1200.0"),
        ((0.125, "0.00"), "0.125"),
        ((1377000, "0.00E+00"), "1.377e+6"),
        ((0.000197, "0.00E+00"), "1.97e-4"),
        ((0.5, "0%"), "50%"),
        (0.1 + 0.2, "0.3"),
        (260, "260"),
        (" 0.040 ", "0.040"),
        (None, ""),
    ],
)
def test_transcriptions_read_as_displayed(save_workbook, cell, text):
    path = save_workbook(Notes=[["A row of text"]], IV=[["row", "pe"], [1, cell]])
    assert read_records(path, ["row", "pe"]).rows[0].cells == {"row": "1", "pe": text}


def test_a_run_number_turned_into_a_date_can_be_seen(save_workbook):
    path = save_workbook(IV=[["row", "pe"], [(date(2026, 2, 2), "d-mmm"), 1]])
    text = read_records(path, ["row", "pe"]).rows[0].cells["row"]
    assert text == "2026-02-02"
    assert looks_like_date(text)


def test_two_sheets_of_one_transcription_are_refused(save_workbook):
    rows = [["row", "pe"], [1, 2]]
    with pytest.raises(PackedbedError, match="2 sheets"):
        read_records(save_workbook(Old=rows, New=rows), ["row", "pe"])


def test_a_formula_without_a_result_is_not_an_empty_cell(tmp_path):
    book = openpyxl.Workbook()
    for row in [["t", "c"], [0, 1], [1, "=B2*2"], [2, 3]]:
        book.active.append(row)
    book.save(tmp_path / "script.xlsx")
    with pytest.raises(PackedbedError, match=r"line 3.*'=B2\*2' is not a number"):
        _ = read_numbers(tmp_path / "script.xlsx").column("c").values


def test_a_workbook_cut_short(save_workbook):
    path = save_workbook(Data=CURVE)
    path.write_bytes(path.read_bytes()[:700])
    with pytest.raises(PackedbedError, match="damaged, cut short"):
        read_numbers(path)
