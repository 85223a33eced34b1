"""No row is lost and no cell is guessed."""

import numpy as np
import pytest

from packedbed.errors import PackedbedError
from packedbed.tabular.reading import ReadOptions, read_numbers, read_records


@pytest.mark.parametrize(
    ("delimiter", "note"),
    [
        (",", "dye"),
        (",", "dye added, valve open, 5"),
        (",", "dye added,5 mL"),
        (",", "1.5,dye added"),
        (";", "pump on at 10:03"),
        (" ", "injected 5 mL"),
        (" ", "5 mL of dye"),
        ("\t", "t\tc"),
    ],
)
def test_a_note_is_reported_with_its_place(save, delimiter, note):
    rows = "t,c\n0,5\n1,6\n{}\n2,7\n".replace(",", delimiter)
    table = read_numbers(save(rows.format(note)))
    assert table.column("c").values.tolist() == [5, 6, 7]
    (skipped,) = table.skipped
    assert (skipped.line, skipped.position, skipped.reason) == (4, 2, "note")
    assert skipped.text.replace(" ", "") == note.replace(" ", "")


def test_a_remark_after_a_row_keeps_the_row(save):
    table = read_numbers(save("t,c\n0,5\n1,6,dye\n2,7\n"))
    assert table.column("c").values.tolist() == [5, 6, 7]
    assert [(row.text, row.position) for row in table.skipped] == [("dye", 1)]


def test_a_last_row_cut_short_is_reported(save):
    table = read_numbers(save("t,c\n0,5\n1,6\n2"))
    assert len(table) == 2
    assert [str(row) for row in table.skipped] == ["line 4 (incomplete): '2'"]


@pytest.mark.parametrize("gap", ["", "NaN", "n/a", "#N/A", "-"])
@pytest.mark.parametrize("header", ["", "t,c\n"])
def test_missing_values_keep_their_rows(save, header, gap):
    table = read_numbers(save(f"{header}{gap},5\n1,{gap}\n2,7\n3,8\n"))
    np.testing.assert_array_equal(table.column(1).values, [np.nan, 1, 2, 3])
    np.testing.assert_array_equal(table.column(2).values, [5, np.nan, 7, 8])


@pytest.mark.parametrize("cell", ["1O.5", "1.2.3", "<O.1", "inf", "#DIV/0!", "about 3", "1e999"])
@pytest.mark.parametrize("line", [2, 3, 5])
def test_a_malformed_cell_matters_only_in_its_own_column(save, cell, line):
    lines = ["t,c", "0,5", "1,6", "2,7", "3,8"]
    lines[line - 1] = cell + lines[line - 1][1:]
    table = read_numbers(save("\n".join(lines)))
    assert table.column("c").values.tolist() == [5, 6, 7, 8]
    with pytest.raises(PackedbedError) as error:
        _ = table.column("t").values
    assert f"line {line}, column 't': {cell!r} is not a number" in str(error.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("t,c\n0,5,1,25\n1,5,2,25\n", "line 2: 4 cells .* decimal comma"),
        ("t,c\n0,5\n1,6,5\n2,7\n", "line 3: 3 cells"),
        ("t,c,state\n0,5,ok\n1,6,5,ok\n2,7,ok\n", "line 3: 4 cells"),
        ("t a b\n0 5 1\n1 6\n2 7 1\n", "line 3: 2 cells"),
        ("t,c\n0,5\n1,6\nc,t\n7,2\n", "line 4: a second table"),
    ],
)
def test_cells_that_may_be_in_the_wrong_column_are_refused(save, content, message):
    with pytest.raises(PackedbedError, match=message):
        read_numbers(save(content))


def test_mixed_units_in_cells_are_refused(save):
    with pytest.raises(PackedbedError, match="'30 s' is not a number"):
        _ = read_numbers(save("t,c\n30 s,5\n1 min,6\n")).column("t").values


@pytest.mark.parametrize(
    "content", ["t;c\n1;1,234\n2;5\n", 't,c\n1,"1,234"\n2,0.5\n', "t;c\n0,5;1.234\n1;5\n"]
)
def test_an_ambiguous_number_needs_the_flag(save, content):
    path = save(content)
    with pytest.raises(PackedbedError, match=r"line 2, column 'c'.* 1\.234 or 1234.*--decimal"):
        _ = read_numbers(path).column("c").values
    readings = [read_numbers(path, ReadOptions(decimal=mark)).column("c") for mark in ".,"]
    expected = [1234, 1.234] if "1,234" in content else [1.234, 1234]
    assert [column.values[0] for column in readings] == expected


@pytest.mark.parametrize(
    ("content", "value"),
    [
        ("t,c\n1,1.234\n2,5\n", 1.234),
        ("t;c\n1;1,234\n2;0,125\n", 1.234),
        ("t;c\n0,5;1,234\n1;5\n", 1.234),
        ("t;c\n1;1,234\n2;2,345.5\n", 1234),
        ("t;c\n1;1.234\n2;1.234.567\n", 1234),
    ],
)
def test_other_cells_settle_an_ambiguous_number(save, content, value):
    assert read_numbers(save(content)).column("c").values[0] == value


@pytest.mark.parametrize("code", ["-9999", "-999.00", "-99.9", "-7999", "99999"])
def test_a_code_for_a_missing_value(save, code):
    table = read_numbers(save(f"t,c\n0,40\n1,{code}\n2,{code}\n3,-2\n"))
    signal = table.column("c")
    np.testing.assert_array_equal(signal.values, [40, np.nan, np.nan, -2])
    (said,) = table.notes(signal) + table.warnings(signal)
    assert said == f"column 'c': '{code}' was taken as a code for a missing value (lines 3-4)"


def test_nines_among_their_like_are_readings(save):
    table = read_numbers(save("t,c\n997,-400\n998,-999\n999,-700\n"))
    assert [column.values[1:].tolist() for column in table.columns] == [[998, 999], [-999, -700]]


@pytest.mark.parametrize("cell", ["<0.5", "< 0,5", "≤0.5", "<LOD", "BDL"])
def test_a_limit_is_missing_unless_the_caller_gives_it_a_value(save, cell):
    path = save(f"t;c\n0;{cell}\n1;{cell}\n2;{cell}\n3;7\n4;>80\n")
    plain, zeroed = (read_numbers(path, below_limit=x).column("c") for x in (np.nan, 0.0))
    np.testing.assert_array_equal(plain.values, [np.nan, np.nan, np.nan, 7, np.nan])
    np.testing.assert_array_equal(zeroed.values, [0, 0, 0, 7, np.nan])
    assert f"'{cell}' was taken as 0" in zeroed.notes[0]
    assert "'>80' was taken as missing" in zeroed.warnings[0]
    assert cell in plain.warnings[0]


@pytest.mark.parametrize(
    "label", ["Average", "avg.", "Mean (n=2)", "Std dev", "MITTELWERT:", "L3 Average"]
)
def test_summary_rows_are_skipped(save, label):
    table = read_numbers(save(f"row,L,P\nMax,2,0.4\nb,4,0.6\n{label},3,0.5\nSD,1.4,0.14\n"))
    assert table.column("row").texts == ["Max", "b"]
    assert [row.reason for row in table.skipped] == ["summary"] * 2


def test_a_summary_in_any_language_is_known_by_its_arithmetic(save):
    groups = "1,2,0.4\n2,2,0.7\nMedel,2,0.55\n3,4,0.8\n4,4,1.0\nMedel,4,0.9\n"
    table = read_numbers(save(f"run,L,P\n{groups}5,3,0.725\nrepeat,3,0.8\n6,5,1\n,23,5.425\n"))
    assert table.column("run").texts == ["1", "2", "3", "4", "5", "repeat", "6"]
    assert [(row.line, row.position) for row in table.skipped] == [(4, 2), (7, 4), (11, 7)]


@pytest.mark.parametrize(
    "rows",
    [
        "A,1,0.1\n2,2,0.3\n3,3,0.4\n4,5,0.5",
        "start,1,0.1\n2,2,0.3\n3,3,0.4\n\nend,5,0.5",
        "low,1,0.1\nmid,2,0.2\nhigh,3,0.3\nmax,4,0.4",
        "a,?,?\nb,2,0.2\nc,3,0.3\nd,4,0.4",
    ],
)
def test_a_word_may_name_a_run(save, rows):
    table = read_numbers(save(f"Run,L,P\n{rows}\n"))
    assert len(table) == 4
    assert bool(table.warnings()) == ("end" in rows)


def test_a_last_row_of_means_among_rows_without_labels_is_doubted(save):
    rows = "L,P\n2,0.4\n4,0.5\n9,0.9\n"
    assert "line 5 was read as data" in read_numbers(save(f"{rows}5,0.60\n")).warnings()[0]
    assert not read_numbers(save(f"{rows}5,0.62\n")).warnings()


def test_a_table_of_nothing_but_means_is_data(save):
    path = save("row,L,P\nL3 mean,3,0.4\nL6 mean,6,0.6\n")
    assert len(read_numbers(path)) == 2


def test_a_printed_table_keeps_what_measurements_lose(save):
    path = save("row,P\n1,<0.5\n2,-9999\n3,0.7\nmean,0.6\n")
    printed = read_records(path, ["row", "P"])
    assert [row.cells["P"] for row in printed.rows] == ["<0.5", "-9999", "0.7", "0.6"]
    assert read_numbers(path).column("P").plain_texts == ["?", "?", "0.7"]
