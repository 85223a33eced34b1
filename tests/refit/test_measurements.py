"""`refit --data` takes the right columns, in the right units and on the right diameter, or asks."""

from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import packedbed

pytestmark = pytest.mark.filterwarnings("ignore::packedbed.PackedbedWarning")

SI_FLUX = 3600 * 0.3048**2 / 0.45359237
FLUX = np.array([2.0, 4, 6, 8, 10, 12])
PE = 0.04 * 10 ** (5e-5 * SI_FLUX * FLUX)
PRESSURE = 1 + FLUX / 100
# The report's sphere of equal surface-to-volume ratio, for 1-in. rings.
SPHERE = 0.376 * 0.0254
L = {"L (kg/m2s)": FLUX}


@pytest.fixture
def fit(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(table, *flags):
        if isinstance(table, dict):
            pd.DataFrame(table).to_csv("own.csv", index=False)
            table = "own.csv"
        return command("refit", "absorption_eq15", "--data", table, "--json", *flags)

    return run


def estimates(outcome):
    assert outcome.status == 0, outcome.err
    return [row["estimate"] for row in outcome.json["coefficients"]]


@pytest.mark.parametrize(
    ("table", "used"),
    [
        (L | {"Pe": PE}, "Pe"),
        (L | {"Péclet number [-]": PE}, "Péclet number [-]"),
        (L | {"Pe": PE, "p": PRESSURE}, "Pe"),
        (L | {"P (bar)": PRESSURE, "Pe": PE}, "Pe"),
        (L | {"P": PE, "pressure (bar)": PRESSURE}, "P"),
        ({"L kg/m2s": FLUX, "P": PE}, "P"),
        ({"L_kg_m2_s": FLUX, "P": PE}, "P"),
        ({"L (m)": PRESSURE, "liquid mass flux (kg/m2/h)": 3600 * FLUX, "P": PE}, "P"),
        ({"mass_flux_kg_m2_s": FLUX, "G (m/s)": PRESSURE, "peclet": PE}, "peclet"),
    ],
    ids=lambda value: ",".join(value) if isinstance(value, dict) else "",
)
def test_the_plain_reading_of_the_headings_is_taken_and_named(fit, table, used):
    found = fit(table)
    assert estimates(found) == pytest.approx([0.04, 5e-5])
    headings = {use["variable"]: use["heading"] for use in found.json["data"]["columns"]}
    assert (list(headings), headings["P"]) == (["L", "P"], used)


@pytest.mark.parametrize(
    ("table", "asked"),
    [
        (L | {"P": PRESSURE, "Pe": PE}, "P could be column 2 ('P') or 3 ('Pe')"),
        (L | {"p": PRESSURE, "Pe_liquid": PE}, "or 3 ('Pe_liquid')"),
        (L | {"P (bar)": PRESSURE, "Bo": PE}, "--column P="),
        (L | {"Pe": PE, "peclet": 2 * PE}, "--column P="),
        (L | {"column_peclet": 100 * PE}, "--bed-length"),
        (L | {"Pe": PE, "basis_diameter": 16 + 0 * PE}, "needs its unit"),
        ({"L (m/s)": FLUX, "Pe": PE}, "give a mass flux"),
    ],
    ids=lambda value: ",".join(value) if isinstance(value, dict) else "",
)
def test_two_plausible_readings_are_asked_about(fit, table, asked):
    found = fit(table)
    assert (found.status, found.out) == (2, "")
    assert asked in found.err


@pytest.mark.parametrize(
    ("columns", "flags"),
    [
        ({"Pe": PE * 0.016 / SPHERE}, ["--basis-diameter", "16 mm"]),
        ({"peclet": PE * FLUX / 1000 / SPHERE, "basis_diameter (mm)": FLUX}, []),
        ({"mixing_length (cm)": 100 * SPHERE / PE, "column_peclet": PE}, []),
        ({"column_peclet": PE * 1.5 / SPHERE, "bed_length (m)": 1.5}, []),
        (
            {"peclet_nominal": PE / 0.376, "nominal_size_m": 0.0254, "basis_diameter_m": SPHERE},
            ["--column", "P=peclet_nominal"],
        ),
    ],
    ids=["flag", "column", "mixing length", "bed", "export"],
)
@pytest.mark.parametrize("release", [[], ["--version", "1.0.0"]], ids=["newest", "first"])
def test_a_pe_on_another_length_is_converted_to_the_models(fit, columns, flags, release):
    found = fit(L | columns, *flags, *release)
    assert estimates(found) == pytest.approx([0.04, 5e-5], rel=1e-3)
    assert "diameter of absorption_eq15, 9.55 mm" in " ".join(found.json["notes"])


def test_the_reports_own_rows_on_the_nominal_size_give_the_released_fit():
    rows = packedbed.load("peclet").query("phase == 'liquid' and packing == '1-in. Raschig rings'")
    own = pd.DataFrame({"L (kg/m2s)": rows["mass_flux_kg_m2_s"], "Pe": rows["peclet_nominal"]})
    result = packedbed.refit("absorption_eq15", data=own, basis_diameter="1 in")
    assert result.model.fit.estimates == pytest.approx(result.released.fit.estimates)


def test_a_pe_goes_onto_each_rows_own_size_where_that_is_an_input():
    rings = pd.DataFrame({"D (in)": [0.25, 0.5, 1.0], "Pe": 2 / np.array([0.25, 0.5, 1.0])})
    result = packedbed.refit("irrigated_eq8", data=rings, basis_diameter="1 in")
    assert result.model.fit.estimates["a"] == pytest.approx(2)


def test_a_diameter_that_is_unstated_or_stated_twice_is_not_passed_over(fit):
    assert "states no diameter" in fit(L | {"Pe": PE}, "--pool").err
    assert "look like column Péclet numbers" in fit(L | {"Pe": 200 * PE}).err
    stated = L | {"Pe": PE, "basis_diameter (mm)": 16}
    assert "contradicts column" in fit(stated, "--basis-diameter", "25 mm").err
    assert "with its unit" in fit(L | {"Pe": PE}, "--basis-diameter", "16").err


def test_a_flow_with_no_unit_is_shown_beside_the_models_range(fit):
    assert "yours are 2 to 12, the model's 2000 to 11000" in fit({"L": FLUX, "P": PE}).err


def test_a_tables_own_row_labels_are_the_ones_to_filter_on(fit):
    spoilt = {"row": range(1, 7), **L, "Pe": PE * [1, 1, 3, 1, 1, 1]}
    assert estimates(fit(spoilt, "--where", "row != 3")) == pytest.approx([0.04, 5e-5])


def test_curves_that_were_warned_of_are_named_unless_left_out(fit):
    table = {"row": range(1, 7), **L, "peclet": PE, "warnings": [0, 2, 0, 0, 1, 0]}
    assert "warned of the curves of row 2, 5" in fit(table).err
    assert fit(table, "--where", "warnings == 0").err == ""


def workbook(rows):
    book = openpyxl.Workbook()
    book.active.title = "Runs"
    for row in [["L (kg/m2s)", "Pe"], *rows]:
        book.active.append(row)
    return book


def test_a_merged_flow_belongs_to_each_of_its_rows(fit):
    pairs = [([x, 1.1 * y], [None, y / 1.1]) for x, y in zip(FLUX, PE, strict=True)]
    book = workbook([row for pair in pairs for row in pair])
    for line in range(2, 14, 2):
        book.active.merge_cells(f"A{line}:A{line + 1}")
    book.save("merged.xlsx")
    found = fit("merged.xlsx")
    assert estimates(found) == pytest.approx([0.04, 5e-5])
    assert (found.json["points"], found.json["data"]["sheet"]) == (12, "Runs")


def test_a_hidden_row_is_reported(fit):
    book = workbook([*map(list, zip(FLUX, PE, strict=True)), [5, 3.1]])
    book.active.row_dimensions[8].hidden = True
    book.save("hidden.xlsx")
    assert "hidden" in fit("hidden.xlsx").err


def test_a_summary_row_is_no_measurement(fit):
    lines = [f"r{x:g},{x},{y}" for x, y in zip(FLUX, PE, strict=True)]
    Path("sum.csv").write_text("\n".join(["run,L (kg/m2s),Pe", *lines, f"Average,7,{PE.mean()}"]))
    found = fit("sum.csv")
    assert (found.json["points"], "Average" in found.err) == (6, True)
