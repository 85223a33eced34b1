"""A table gives the same rows to `refit --data` and to a study, however it was saved."""

import warnings

import openpyxl
import pandas as pd
import pytest

import packedbed
from packedbed.errors import PackedbedError, PackedbedWarning, UsageError
from packedbed.reports.study import open_study

SETTINGS = """title = "Synthetic runs"
authors = ["Example laboratory"]
year = 2026
published_in = "Synthetic example"
summary = "Made-up runs."

[study]
phase\u00a0= "Liquid"
system = "air and water"
packing = "16-mm rings"
shape = "ring"
nominal_size = "16 mm"
"""
FLUX, PE = [1.5, 3.0, 4.5, 12.0], [0.11, 0.135, 0.15, 0.31]
POUND_FLUX = 0.45359237 / 3600 / 0.3048**2
HEADER, HOURLY = "row,mass_flux (kg/m2s),peclet", "row,mass_flux (kg/m2h),peclet"
UNITS_BELOW = "row,mass_flux,peclet\n,kg/m2s,-"


def table(header, row="{n},{s},{pe}", below=""):
    runs = enumerate(zip(FLUX, PE, strict=True), 1)
    lines = [row.format(n=n, s=flux, h=3600 * flux, pe=pe) for n, (flux, pe) in runs]
    return "\n".join([header, *lines, below])


@pytest.fixture(scope="module")
def model():
    return packedbed.model("absorption_eq15")


@pytest.fixture
def path(tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "report.toml").write_text(SETTINGS, "utf-8")
    return tmp_path / "mine" / "measurements.csv"


def studied(path):
    transcription = open_study(path.parent, None)[1]
    assert not transcription.faults
    return transcription["measurements"]


def assert_is_the_table(rows):
    assert [row["mass_flux"].to("kg/m^2/s") for row in rows] == pytest.approx(FLUX)
    assert [row["peclet"].value for row in rows] == pytest.approx(PE)


SAVED = {
    "no labels": table("mass_flux (kg/m2s),Pe", "{s},{pe}"),
    "in words": table("Run,Mass flux [kg/(m²·s)],Péclet number / -"),
    "index and dates": table(",Date,mass_flux: kg/m2s,peclet", "{n},2026-03-0{n},{s},{pe}"),
    "remark": table("row,mass_flux [kg/m2h] (water),peclet", "{n},{h},{pe}"),
    "remark over a unit": table("row,mass_flux (water),peclet\n,kg/m2h,-", "{n},{h},{pe}"),
    "units in cells": table("row,mass_flux,peclet", "{n},{h:g} kg/m2h,{pe}"),
    "thousands": table(HOURLY, '{n},"{h:,.1f}",{pe}'),
    "French": HOURLY.replace(",", ";")
    + "\n1;5 400;0,11\n2;10 800;0,135\n3;16 200;0,15\n4;43 200;0,31",
    "Fortran": table(HEADER, "{n},{s:.3E},{pe:.3E}").replace("E+", "D+0").replace("E-", "D-0"),
    "mean without a label": table(HEADER, below=",5.25,0.176"),
    "mean in Polish": table(HEADER, "R{n},{s},{pe}", "Średnia,5.25,0.176"),
}


@pytest.mark.parametrize("text", SAVED.values(), ids=SAVED)
def test_both_read_the_same_rows(model, path, text):
    path.write_text(text, "utf-8")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PackedbedWarning)
        assert_is_the_table(studied(path))
        rows = packedbed.refit(model, data=path).model.rows
    assert [row["L"] * POUND_FLUX for row in rows] == pytest.approx(FLUX)
    assert [row["P"] for row in rows] == pytest.approx(PE)


@pytest.mark.parametrize(
    "text",
    [
        table(f"{HEADER}\n,kg/m2h,-"),
        table(UNITS_BELOW, below=",kg/m2h,-\n5,5400,0.1"),
        table(UNITS_BELOW, below="\nrow,mass_flux,peclet\n,kg/m2h,-\n5,5400,0.1"),
    ],
)
def test_both_refuse_two_units_for_one_column(model, path, text):
    path.write_text(text)
    for read in (studied, lambda data: packedbed.refit(model, data=data)):
        with pytest.raises(PackedbedError, match="given in kg/m2h, but above in kg/m2s"):
            read(path)


def test_a_study_keeps_its_digits_dittos_repairs_and_text(path):
    path.write_text(f'{HEADER}\n1.0,1.50,o.11\n2.0,"""","0,135"\n3.0,4.5,-9999\n4.0,5,0.2\n')
    path.with_name("repairs.csv").write_text(
        "table,row,column,text,value,reason\nmeasurements,1,peclet,o.11,0.11,A slip.\n"
        'measurements,2,peclet,"0,135",0.185,A slip.\n'
    )
    with pytest.warns(PackedbedWarning, match="'-9999' was taken as missing"):
        rows = studied(path)
    assert [row.label for row in rows] == ["1", "2", "3", "4"]
    assert [row["mass_flux"].reading for row in rows] == ["1.50", "1.50", "4.5", "5"]
    assert [row["peclet"].reading for row in rows] == ["0.11", "0.185", "", "0.2"]


def test_a_column_of_dittos_may_have_a_decimal_comma(path):
    path.write_text(HEADER.replace(",", ";") + '\na;1,5;0,1\nb;"""";0,2\nc;"""";0,3\n')
    assert [row["mass_flux"].value for row in studied(path)] == [1.5] * 3


def test_a_study_is_told_the_key_that_settles_its_file(path):
    path.write_text(table(HOURLY, '{n},"{h:,.0f}",{pe}'))
    with pytest.raises(PackedbedError, match=r'decimal = "point" under \[file\]'):
        studied(path)
    path.with_name("report.toml").write_text(f'{SETTINGS}[file]\ndecimal = "point"', "utf-8")
    assert_is_the_table(studied(path))


def test_a_study_finds_its_sheet_and_the_digits_shown(path):
    book = openpyxl.Workbook()
    for row in (["c", "mS"], [1, 2], [2, 4]):
        book.active.append(row)
    sheet = book.create_sheet("Results")
    for row in (HEADER.split(","), *zip("abcd", FLUX, PE, strict=True)):
        sheet.append(row)
    sheet["C2"].number_format = "0.000"
    book.save(path.with_suffix(".xlsx"))
    assert_is_the_table(rows := studied(path))
    assert rows.get("a")["peclet"].reading == "0.110"


def test_a_pe_on_an_unknown_bed_is_fitted_alone_and_names_no_diameter(model):
    data = pd.DataFrame({"L (kg/m2s)": FLUX, "column_peclet": [100 * pe for pe in PE]})
    arguments = {"data": data, "columns": {"P": "column_peclet"}}
    with pytest.warns(PackedbedWarning, match="fitted as it is"):
        assert packedbed.refit(model, **arguments).model.basis is None
    with pytest.raises(UsageError, match="not on the model's diameter"):
        packedbed.refit(model, pool=True, **arguments)


def test_the_ends_of_an_interval_do_not_rival_a_column_headed_p(model):
    data = pd.DataFrame({"L (kg/m2s)": FLUX, "P": PE, "peclet_low": 0.1})
    assert [row["P"] for row in packedbed.refit(model, data=data).model.rows] == PE


def test_both_point_to_a_column_that_may_be_the_diameter(model, path):
    path.write_text(table(f"{HEADER},dp (mm)", "{n},{s},{pe},25"))
    for read in (studied, lambda data: packedbed.refit(model, data=data)):
        with pytest.warns(PackedbedWarning, match="column '?dp.*basis_diameter"):
            read(path)


@pytest.mark.parametrize("in_index", [True, False])
def test_a_frames_summary_row_is_skipped(model, in_index):
    data = pd.DataFrame({"L (kg/m2s)": FLUX, "Pe": PE})
    data.loc["mean"] = data.mean()
    with pytest.warns(PackedbedWarning, match="skipped row 5"):
        result = packedbed.refit(model, data=data if in_index else data.reset_index())
    assert [row["P"] for row in result.model.rows] == PE


def test_a_semicolon_study_of_three_decimals_builds_as_in_format_1_and_says_so(path):
    path.write_text("row;mass_flux (kg/m2s);peclet\n1;2;1,500\n2;4;1,250\n3;8;1,125\n")
    with pytest.warns(PackedbedWarning, match="1,500 was taken as 1.5"):
        assert [row["peclet"].value for row in studied(path)] == [1.5, 1.25, 1.125]
