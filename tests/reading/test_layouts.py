"""Tables that stand below or beside one another, run along their rows, or have one column."""

import numpy as np
import pytest

from packedbed.errors import PackedbedError
from packedbed.tabular.reading import read_numbers, read_tables


def run(level, pattern="{t},{c}\n", times=range(6)):
    return "".join(pattern.format(t=t, c=level + t / 2) for t in times)


@pytest.mark.parametrize(
    "between", ["\n", "t,c\n", "Run 2\n", "second probe\n2\nt,c\n", "\ntime,signal\n", "t,c2\n"]
)
def test_two_tables_in_one_file(save, between):
    first, second = read_tables(save(f"t,c\n{run(10)}{between}{run(20)}"))
    assert (first.label, second.label) == ("table 1", "table 2")
    assert first.column(2).values.tolist() == [10, 10.5, 11, 11.5, 12, 12.5]
    assert second.column(2).values.tolist() == [20, 20.5, 21, 21.5, 22, 22.5]
    assert {row.reason for row in second.skipped} <= {"title"}


def test_a_second_table_has_its_own_headings(save):
    path = save(f"t (s),c\n{run(10)}c,t (min)\n{run(20, '{c},{t}' + chr(10))}")
    second = read_tables(path)[1].column("t")
    assert (second.position, second.unit) == (2, "min")
    with pytest.raises(PackedbedError, match="line 8: a second table"):
        read_numbers(path)


@pytest.mark.parametrize("between", ["\n", "t,c\n", "\ndye added,valve open\n"])
def test_a_break_in_one_table(save, between):
    (table,) = read_tables(save(f"t,c\n{run(10)}{between}{run(10, times=range(6, 12))}"))
    assert (len(table), table.label) == (12, "")


def test_a_note_does_not_split_a_table_whose_first_column_is_constant(save):
    rows = run(1, "2026-02-03,10:00:0{t},{c}\n") + "dye\n" + run(1, "2026-02-03,10:01:0{t},{c}\n")
    assert len(read_tables(save(f"date,time,c\n{rows}"))) == 1


def test_two_runs_on_a_stopwatch(save):
    rows = run(1, "0:00:0{t},{c}\n")
    assert [len(table) for table in read_tables(save(f"t,c\n{rows}\n{rows}"))] == [6, 6]


def test_one_short_last_row_is_no_run(save):
    table = read_numbers(save("t,c,u,v\n" + run(1, "{t},{c},{t},9\n") + "6,4"))
    assert (len(table.column("c").values), table.skipped[0].reason) == (6, "incomplete")


@pytest.mark.parametrize("header", ["t (s),c (mg/L)", "t/s,c/M", "L kg/m2s,G kg/m2s"])
def test_short_names_with_units_are_no_row_of_units(save, header):
    table = read_numbers(save(f"Operator,AB\n{header}\n{run(1)}"))
    assert [column.heading for column in table.columns] == header.split(",")


def test_a_lost_first_reading_keeps_its_place(save):
    np.testing.assert_array_equal(
        read_numbers(save("NaN\n1\n2\n")).column(1).values, [np.nan, 1, 2]
    )


def test_groups_under_the_same_headings_are_one_table_of_measurements(save):
    assert len(read_numbers(save(f"t,c\n{run(10)}\nt,c\n{run(20)}"))) == 12


@pytest.mark.parametrize("order", ["{wide}\n{long}", "{long}\n{wide}"])
def test_a_table_of_another_shape_is_said_to_be_unread(save, order):
    wide, long = "a,b,d\n" + run(1, "{t},{c},7\n"), "t,c\n" + run(10, times=range(9))
    (table,) = read_tables(save(order.format(wide=wide, long=long)))
    assert len(table) == 9
    assert "another table was not read" in table.warnings()[0]


@pytest.mark.parametrize("rest", [",,", ""])
@pytest.mark.parametrize("longer", [2, 20])
def test_runs_side_by_side_end_at_different_rows(save, rest, longer):
    both, one = run(1, "{t},{c},{t},9\n"), run(1, "{t},{c}" + rest + "\n", range(6, 6 + longer))
    table = read_numbers(save(f"t1,c1,t2,c2\n{both}{one}"))
    assert table.column("t1").values.tolist() == list(range(6 + longer))
    np.testing.assert_array_equal(table.column("c2").values, [9] * 6 + [np.nan] * longer)


@pytest.mark.parametrize(
    ("header", "headings"),
    [
        ("A,,B,\nt,c,t,c", ["A t", "A c", "B t", "B c"]),
        ("A,A,B,B\nt,c,t,c", ["A t", "A c", "B t", "B c"]),
        ("time,EC,,T\n,in,out,", ["time", "in", "out", "T"]),
        ("UV,,Cond,\nml,mAU,ml,mS/cm", ["UV (ml)", "UV (mAU)", "Cond (ml)", "Cond (mS/cm)"]),
        ("Run 5,,,\nt,c,t,c", ["t", "c", "t", "c"]),
    ],
)
def test_a_header_of_two_rows(save, header, headings):
    table = read_numbers(save(f"{header}\n" + run(1, "{t},{c},{t},9\n")))
    assert [column.heading for column in table.columns] == headings


@pytest.mark.parametrize("above", ["", "Run 5\n", "run,a,b,c,d,e\n"])
def test_a_table_along_its_rows(save, above):
    table = read_numbers(save(f"{above}t (min),0,2,4,6,8\nc,0,1.5,3,2,1\n"))
    assert table.column("t").values.tolist() == [0, 2, 4, 6, 8]
    assert table.column("c").values.tolist() == [0, 1.5, 3, 2, 1]
    assert "transposed" in table.notes()[0]


def test_a_short_wide_table_stays_as_it_is(save):
    table = read_numbers(save("run,L,G,P,h,d\na,1,2,3,4,5\nb,6,7,8,9,10\n"))
    assert table.column("P").values.tolist() == [3, 8]


@pytest.mark.parametrize("heading", ["", "EC\n"])
@pytest.mark.parametrize("mark", ".,")
def test_readings_alone(save, heading, mark):
    table = read_numbers(save(heading + "40.04\n40.50\n\n39.98\n".replace(".", mark)))
    assert [column.values.tolist() for column in table.columns] == [[40.04, 40.5, 39.98]]
    assert np.diff(table.lines).tolist() == [1, 2]


def test_a_part_of_a_table_has_its_own_clock_and_notes(save):
    rows = "t,c,run\n0:00.0,1,a\n45:00.0,2,a\n0:00.0,3,b\ndye\n45:00.0,4,b\n"
    table = read_numbers(save(rows))
    part = table.take(np.array(table.column("run").texts) == "b")
    assert part.column("t").values.tolist() == [0, 2700]
    assert [(row.text, row.position) for row in part.skipped] == [("dye", 1)]
