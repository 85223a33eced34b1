"""No row is lost and no cell is guessed."""

import numpy as np
import pytest

from packedbed.errors import PackedbedError
from packedbed.tabular.reading import ReadOptions, read_numbers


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


@pytest.mark.parametrize("cell", ["1O.5", "1.2.3", "<0.1", "inf", "#DIV/0!", "about 3", "1e999"])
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
