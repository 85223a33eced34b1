"""A transcription keeps its text, however it was saved."""

import pytest

from packedbed.errors import PackedbedError
from packedbed.tabular.reading import read_records

COLUMNS = ["row", "gas_flow", "pe"]
HEADER = "row,gas_flow,pe\n"
BODY = '702-2,0.040,(260)\n3a,"""",<0.028\n3,"""",\nmean,.0670,?\n'
CELLS = [["702-2", "0.040", "(260)"], ["3a", '"', "<0.028"], ["3", '"', ""], ["mean", ".0670", "?"]]
TABLE = HEADER + BODY

SAME_TABLE = {
    "plain": TABLE,
    "semicolons": TABLE.replace(",", ";"),
    "tabs in utf-16": TABLE.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "spaces": TABLE.replace(",\n", ',""\n').replace(",", "  "),
    "space after comma": TABLE.replace(",", ", "),
    "bare ditto marks": TABLE.replace('""""', '"'),
    "byte-order mark": "\ufeff" + TABLE,
    "declared separator": "sep=;\n" + TABLE.replace(",", ";"),
    "title": "Table IV, by row\n,,\n" + TABLE,
    "comments": f"# {HEADER}{HEADER}# 1,2,3\n{BODY}",
    "capitals and units": "ROW,Gas flow (lb/hr),Pe [-]\n" + BODY,
    "units row": HEADER + ",lb/hr,-\n" + BODY,
    "units row with a dash": HEADER + "-,1/s,-\n" + BODY,
    "units row of dashes alone": HEADER + ",-,[-]\n" + BODY,
    "notes": TABLE + "checked against the scan,,\nSee page 3, second half\nend\n",
    "empty last column": TABLE.replace("\n", ",\n"),
    "reversed": 'pe,gas_flow,row\n(260),0.040,702-2\n<0.028,",3a\n,",3\n?,.0670,mean\n',
}


def texts(records):
    return [list(row.cells.values()) for row in records.rows]


@pytest.mark.parametrize("kind", SAME_TABLE)
def test_the_same_table(save, kind):
    records = read_records(save(SAME_TABLE[kind]), COLUMNS)
    assert (list(records.columns), records.extra_columns) == (COLUMNS, ())
    assert texts(records) == CELLS
    assert not records.decimal_comma


def test_lines_units_and_skipped_rows(save):
    records = read_records(save(f"Table IV\n\n{HEADER},lb/hr,\n1,2,3\na faint page\n"), COLUMNS)
    assert [row.line for row in records.rows] == [5]
    assert records.units == {"gas_flow": "lb/hr"}
    assert [(row.line, row.reason, row.text) for row in records.skipped] == [
        (1, "title", "Table IV"),
        (4, "units", ",lb/hr"),
        (6, "note", "a faint page"),
    ]


def test_missing_and_extra_columns_are_left_to_the_caller(save):
    records = read_records(save("row;checked;pe\n1;yes;2\n"), COLUMNS)
    assert (records.columns, records.extra_columns) == (("row", "pe"), ("checked",))
    assert records.rows[0].cells == {"row": "1", "pe": "2"}


@pytest.mark.parametrize(
    ("line", "cells"),
    [
        ('1,","', ["1", '"', '"']),
        ('1,",""""', ["1", '"', '"']),
        ('1,","0,682"', ["1", '"', "0,682"]),
        ('1,",5",2', ["1", ",5", "2"]),
        ('1,"0.5,2', ["1", '"0.5', "2"]),
        ('1,2","a ""b"", c"', ["1", '2"', 'a "b", c']),
        ('1,2,"two\nlines"', ["1", "2", "two\nlines"]),
        ("a,o.55,l.O", ["a", "o.55", "l.O"]),
        ("a,-,-", ["a", "-", "-"]),
        ("mean,,", ["mean", "", ""]),
    ],
)
def test_odd_rows_are_kept_and_swallow_nothing(save, line, cells):
    records = read_records(save(f'{HEADER}{line}\n2,5,"\n3,",6\n'), COLUMNS)
    assert texts(records) == [cells, ["2", "5", '"'], ["3", '"', "6"]]


@pytest.mark.parametrize("line", ["2,0.5", "2,0,682,3", "2,0,682,", "3a", "a,o.55", "b c d,1"])
def test_a_data_row_of_the_wrong_width_is_an_error(save, line):
    with pytest.raises(PackedbedError, match=r"line 3: \d cells? where the table has 3"):
        read_records(save(f"{HEADER}1,2,3\n{line}\n"), COLUMNS)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1,2,3\n", "no header row with the columns row, gas_flow, pe"),
        ("row,pe,Pe\n1,2,3\n", "two columns are named pe"),
        ("row,,pe\n1,2,3\n", "line 2: '2' stands in column 2, which has no name"),
    ],
)
def test_faulty_headers(save, content, message):
    with pytest.raises(PackedbedError, match=message):
        read_records(save(content), COLUMNS)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("row;gas_flow;pe\n1;0,690;1,5\n2;0.682;7\n", True),
        (HEADER + '1,"0,690","1,5"\n', True),
        (HEADER + '1,0.690,1.5\n2,"0,682",7\n', False),
        (HEADER + '1,"0,682",7\n', False),
    ],
)
def test_decimal_commas_are_a_property_of_the_file(save, content, expected):
    assert read_records(save(content), COLUMNS).decimal_comma is expected
