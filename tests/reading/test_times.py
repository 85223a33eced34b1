"""Clock times and dates become seconds."""

import pytest

from packedbed.errors import PackedbedError
from packedbed.tabular.reading import ReadOptions, looks_like_date, read_numbers


@pytest.fixture
def time_column(save):
    def read(cells, heading="time", delimiter=";", **options):
        rows = "".join(f"{cell}{delimiter}1.5\n" for cell in cells)
        path = save(f"{heading}{delimiter}c\n{rows}")
        return read_numbers(path, ReadOptions(**options)).column(1)

    return read


@pytest.mark.parametrize("delimiter", [";", ",", " "])
@pytest.mark.parametrize(
    ("cells", "kind", "seconds"),
    [
        (["10:00:00", "10:00:01.5"], "clock", [36_000, 36_001.5]),
        (["23:59:59", "00:00:01"], "clock", [86_399, 86_401]),
        (["11:59:59 PM", "12:00:01 AM"], "clock", [86_399, 86_401]),
        (["12:59:59", "1:00:01"], "clock", [46_799, 46_801]),
        (["23:00:00", "25:00:00"], "clock", [82_800, 90_000]),
        (["59:59.5", "00:00.5"], "clock", [3_599.5, 3_600.5]),
        (["2026-02-28T23:59:59", "2026-03-01T00:00:01"], "datetime", [86_399, 86_401]),
        (["31.01.2026 23:59", "01.02.2026 00:01"], "datetime", [86_340, 86_460]),
        (["1/31/2026 11:59:59 PM", "2/1/2026 12:00:01 AM"], "datetime", [86_399, 86_401]),
        (["01/02/2026 00:00:05", "01/02/2026 00:00:06"], "datetime", [5, 6]),
        (["2026-03-29T01:59:59+01:00", "2026-03-29T03:00:01+02:00"], "datetime", [7_199, 7_201]),
    ],
)
def test_seconds(time_column, cells, kind, seconds, delimiter):
    column = time_column(cells, delimiter=delimiter)
    assert (column.kind, column.unit, column.values.tolist()) == (kind, "s", seconds)


def test_two_fields_need_a_unit_or_the_flag(time_column):
    cells = ["1:00", "1:30"]
    with pytest.raises(PackedbedError, match=r"line 2.*'1:00'.*--clock"):
        _ = time_column(cells).values
    assert time_column(cells, clock="h:mm").values.tolist() == [3_600, 5_400]
    assert time_column(cells, heading="time (mm:ss)").values.tolist() == [60, 90]


def test_the_date_order_is_asked_for_only_where_it_matters(time_column):
    cells = ["01/02/2026 00:00:00", "02/02/2026 00:00:00"]
    with pytest.raises(PackedbedError, match=r"line 3.*--date-order"):
        _ = time_column(cells).values
    assert time_column(cells, date_order="day-first").values[1] == 86_400
    assert time_column(cells, date_order="month-first").values[1] == 31 * 86_400


@pytest.mark.parametrize(
    "cells", [["10:00:00", "10:61:00", "10:02:00"], ["2026-02-28", "2026-02-30", "2026-03-01"]]
)
def test_an_impossible_time_is_refused(time_column, cells):
    with pytest.raises(PackedbedError, match=r"line 3.*is not a time"):
        _ = time_column(cells).values


def test_a_date_beside_a_clock_is_not_a_second_time_column(save):
    table = read_numbers(save("date,time,c\n2026-02-03,23:59:59,1\n2026-02-04,00:00:01,2\n"))
    assert [column.name for column in table.numeric_columns] == ["time", "c"]


@pytest.mark.parametrize(
    "text",
    ["2-Feb", "Feb-02", "02. Feb", "1/2/2026", "0702-02-01", "01.02.2026", "2026-02-02 00:00:00"],
)
def test_dates_that_spreadsheets_make(text):
    assert looks_like_date(text)


@pytest.mark.parametrize("text", ["702-2", "2-2", "3a", "1.97e-4", "1/2", "II-6", "mean", "may"])
def test_run_numbers_are_not_dates(text):
    assert not looks_like_date(text)
