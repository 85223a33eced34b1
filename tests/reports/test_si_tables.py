"""The SI tables, held to the reports' printed numbers and to their own record of working."""

import math
import statistics
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from chemicals import MW
from chemicals.air import lemmon2000_air_MW, lemmon2000_rho
from chemicals.iapws import iapws95_rho
from chemicals.viscosity import mu_air_lemmon, mu_IAPWS
from scipy import constants
from scipy.stats import sem

import packedbed
from packedbed.paths import BUNDLED_REPORTS
from packedbed.physics.gas_mixtures import wilke_viscosity
from packedbed.reports import common
from packedbed.reports.common import fluids
from packedbed.reports.registry import REPORTS
from packedbed.reports.stages import correlations
from packedbed.tabular.dataset import SI_TABLES
from packedbed.tabular.units import registry
from packedbed.transcription.folder import read_transcription

FT_HR = constants.foot / constants.hour
CM2 = 1e-4
PLACE = ["table", "row"]


@cache
def transcribed(report):
    return read_transcription(BUNDLED_REPORTS / report)


@cache
def results(report):
    return list(REPORTS[report].recompute(transcribed(report)))


@cache
def tables(report, *in_doubt):
    return common.result_tables(results(report), in_doubt)


def row(report, table, label, name="peclet", in_doubt=()):
    return tables(report, *in_doubt)[name].set_index(PLACE).loc[table, label]


def disputed(frame):
    return set(frame.loc[frame["disputed"], PLACE].itertuples(index=False, name=None))


@pytest.mark.parametrize(
    ("place", "printed", "basis_inches", "nominal_inches"),
    [
        (("absorption", "IV", "1"), 0.68, 0.237, 1),
        (("absorption", "VIII", "7"), 0.064, 0.376, 1),
        (("absorption", "VI", "1"), 0.69, 0.749, 2),
        (("extraction", "I-2", "1"), 0.092, 0.375, 0.375),
        (("irrigated", "3", "W-4/air"), 2 * 0.25 / (12 * 0.0256), 0.25, 0.25),
        (("beads", "II", "106"), 0.1641, 0.0246, 0.0246),
    ],
)
def test_nominal_peclet_is_on_the_nominal_size(place, printed, basis_inches, nominal_inches):
    found = row(*place)
    assert found["peclet_nominal"] == pytest.approx(printed * nominal_inches / basis_inches)
    assert found["mixing_length_m"] == pytest.approx(basis_inches * constants.inch / printed)


@pytest.mark.parametrize(
    ("place", "feet", "flux", "centipoise"),
    [
        (("absorption", "IV", "1"), 1 / 12, 300, 0.0182),
        (("absorption", "VIII", "7"), 1 / 12, 5000, 1.002),
        (("irrigated", "3", "W-4/tracer"), 0.25 / 12, 20.2, 0.0184),
        # The printed superficial velocity, in ft/hr, times water's density.
        (("extraction", "I-1", "1"), 0.5 / 12, 31.8 * 62.3, 1.002),
        (("extraction", "I-4", "2"), 0.5 / 12, 7.8 * 62.3, 1.002),
        (("extraction", "II-6", "2"), 0.75 / 12, 1.21 * 31.8 / 0.85 * 30.9 / 30.7 * 51.2, 2.46),
    ],
)
def test_reynolds_is_of_the_traced_phase_on_the_nominal_size(place, feet, flux, centipoise):
    assert row(*place)["reynolds"] == pytest.approx(feet * flux / (2.419 * centipoise), rel=0.01)


def test_beads_reynolds_and_dispersion_are_those_printed():
    ours = tables("beads")["peclet"].set_index("row")
    printed = transcribed("beads")["II"].frame.set_index("row")
    # Run 166 was worked with another flow, 159's Re is a digit off, and 107 prints no E.
    sound = printed.index.difference(["107", "159", "166"])
    ours, printed = ours.loc[sound], printed.loc[sound]
    np.testing.assert_allclose(ours["reynolds"], printed["reynolds"], rtol=0.01)
    total = printed["eddy_dispersion"] * CM2 + ours["diffusivity_m2_s"]
    np.testing.assert_allclose(ours["dispersion_m2_s"], total, rtol=0.01)
    np.testing.assert_allclose(ours["column_peclet"], printed["column_peclet"], rtol=0.01)
    example = ours.loc["106"]
    assert example["interstitial_velocity_m_s"] == pytest.approx(174.6 * FT_HR, rel=0.005)
    kinematic = 0.0464 / (1.015e-3 * 24.7) * constants.foot * FT_HR
    assert example["schmidt"] == pytest.approx(kinematic / (0.425 * CM2), rel=0.01)


def test_absorptions_holdup_gives_the_velocities_of_its_example():
    holdup = row("absorption", "eddy-diffusivity", "liquid_holdup", "holdup")
    assert holdup["holdup_printed"] == pytest.approx(0.982 / (0.982 + 9.75), rel=0.005)
    liquid, gas = row("absorption", "VIII", "7"), row("absorption", "V", "10")
    assert (liquid["holdup_table"], gas["holdup_row"]) == ("eddy-diffusivity", "liquid_holdup")
    # The example has 178 cm²/s for P = 0.0581, where the table prints 0.064.
    assert liquid["dispersion_m2_s"] == pytest.approx(178 * CM2 * 0.0581 / 0.064, rel=0.01)
    assert gas["interstitial_velocity_m_s"] == pytest.approx(1.52 / (9.75 / 3.47), rel=0.01)
    assert gas["peclet_single_phase"] == 0.55


def test_what_a_report_does_not_allow_is_empty():
    needs_holdup = ["phase_fraction", "interstitial_velocity_m_s", "dispersion_m2_s"]
    assert tables("irrigated")["peclet"][[*needs_holdup, "schmidt"]].isna().all(axis=None)
    assert row("absorption", "IV", "6")[needs_holdup].isna().all()
    assert row("absorption", "VII", "1")[[*needs_holdup, "column_peclet", "schmidt"]].isna().all()
    # A dispersed liquid does not fill the voids of a still one, and I-8 omits what stays behind.
    assert row("extraction", "II-6", "1")[needs_holdup].isna().all()
    assert row("extraction", "I-5", "1")[needs_holdup].isna().all()
    dry = row("absorption", "IV", "1")
    assert dry["interstitial_velocity_m_s"] == pytest.approx(dry["velocity_m_s"] / 0.740)


def test_holdups_are_linked_by_their_flows():
    linked = tables("extraction")["peclet"].dropna(subset="holdup_row")
    pairs = linked.merge(
        tables("extraction")["holdup"], left_on=["holdup_table", "holdup_row"], right_on=PLACE
    )
    assert pairs.groupby(["table_x", "row_x"]).ngroups == len(linked) == 13
    assert (pairs["system_x"] == pairs["system_y"]).all()
    # The audit finds I-9's last flow misprinted. The worst rounding is I-8's 1.2 for 1.23.
    pairs = pairs.query("not (holdup_table == 'I-9' and holdup_row == '4')")
    flows = [pairs[[f"velocity_m_s{s}", f"other_velocity_m_s{s}"]] for s in ("_x", "_y")]
    np.testing.assert_allclose(*map(np.sort, flows), rtol=0.03 / 1.2 + 1e-9)
    assert row("extraction", "I-4", "3")[["holdup_row", "phase_fraction"]].tolist() == [
        "4",
        pytest.approx(0.1130),
    ]


def test_water_wets_the_packing_and_kerosene_does_not():
    wetting = tables("extraction")["peclet"].groupby("table")["wetting"].first()
    assert wetting[["I-1", "I-3", "II-5"]].tolist() == [True, True, False]
    assert wetting["I-6"] is pd.NA


def test_a_height_that_its_own_table_contradicts_is_left_empty():
    odd, usual = row("extraction", "II-5", "2"), row("extraction", "II-5", "3")
    assert odd[["bed_length_m", "column_peclet"]].isna().all()
    assert (odd["peclet_printed"], usual["bed_length_m"]) == (0.463, pytest.approx(0.682752))


def test_sherwood_and_k_follow_the_printed_runs():
    ours = tables("naphthalene")["mass_transfer"].set_index("row")
    printed = transcribed("naphthalene")["III"].frame.set_index("row")
    reynolds = printed["flux_over_viscosity"] * 0.02609
    others = printed.index != "12"
    np.testing.assert_allclose(ours["reynolds_sphere"][others], reynolds[others])
    # Run 11's printed j_D is 3% high, which the audit finds.
    sound = others & (printed.index != "11")
    sherwood = printed["j_d"] * reynolds * printed["schmidt"] ** (1 / 3)
    np.testing.assert_allclose(ours["sherwood"][sound], sherwood[sound], rtol=0.02)
    # Run 4: u·√ρ is 3930, ρ is that of air at 8638 mm Hg and 24.03 °C, and a·HTU is 35.4.
    velocity = 3930 / math.sqrt(0.08071 * 8638 / 760 * 273.16 / 297.19) * FT_HR
    assert ours.loc["4", "coefficient_m_s"] == pytest.approx(velocity / 35.4, rel=0.01)


def test_run_12s_reynolds_follows_its_flow_and_not_its_printed_ratio():
    run = row("naphthalene", "III", "12", "mass_transfer")
    # Run 4 is at the same pressure, with 16.34 ft³/min against 11.06.
    assert run["reynolds_sphere"] == pytest.approx(80100 * 11.06 / 16.34 * 0.02609, rel=0.005)
    assert run["reynolds_printed"] == 1063


def test_assumed_names_the_properties_and_what_follows_from_them():
    def assumed(*place):
        return set(row(*place)["assumed"].split("; "))

    assert assumed("absorption", "VII", "1") == {
        *("temperature_k", "pressure_pa", "viscosity_pa_s", "reynolds", "other_velocity_m_s")
    }
    assert assumed("extraction", "II-6", "3") == {"other_mass_flux_kg_m2_s"}
    assert "j_d_recomputed" in assumed("naphthalene", "III", "11", "mass_transfer")
    assert tables("beads")["peclet"]["assumed"].isna().all()


@pytest.mark.parametrize("celsius", [20, 25])
def test_assumed_properties_are_those_of_iapws_and_lemmon(celsius):
    def stated(name):
        return getattr(fluids, f"{name}_{celsius}_C").value

    kelvin, pressure = celsius + constants.zero_Celsius, fluids.ATMOSPHERE.value
    water, air = iapws95_rho(kelvin, pressure), lemmon2000_rho(kelvin, pressure)
    assert (stated("ROOM"), pressure) == (kelvin, constants.atm)
    # Each is right to half a unit in its last stated digit.
    assert stated("WATER_DENSITY") == pytest.approx(water, abs=0.05)
    assert stated("WATER_VISCOSITY") == pytest.approx(mu_IAPWS(kelvin, water), abs=5e-7)
    assert stated("AIR_VISCOSITY") == pytest.approx(mu_air_lemmon(kelvin, air), abs=5e-8)
    ours = row("absorption", "IV", "1") if celsius == 20 else row("irrigated", "3", "W-4/air")
    assert ours["density_kg_m3"] == pytest.approx(air * lemmon2000_air_MW / 1000, abs=5e-4)


def test_assumed_molar_masses():
    assert fluids.HELIUM_MOLAR_MASS.value == pytest.approx(MW("helium") / 1000, abs=5e-7)
    assert fluids.NITROGEN_MOLAR_MASS.value == pytest.approx(MW("nitrogen") / 1000, abs=5e-6)


FUNCTIONS = {
    "mean": lambda *values: sum(values[1:], values[0]) / len(values),
    "median": lambda *values: statistics.median(values),
    "standard_error": lambda *values: sem(values) if len(set(values)) > 1 else math.nan,
    "wilke_viscosity": wilke_viscosity,
    "sqrt": np.sqrt,
    "log": np.log,
    "pi": math.pi,
    "R": constants.R,
}


def calculated(report):
    for result in results(report):
        steps = {step.quantity: step for step in result.steps}
        for step in result.steps:
            if step.equation and not math.isnan(step.value):
                yield step, [steps[name] for name in step.inputs]


@pytest.mark.parametrize("report", REPORTS)
def test_each_equation_gives_the_value_beside_it(report):
    steps = list(calculated(report))
    assert len(steps) > 100
    for step, inputs in steps:
        again = eval(step.equation, FUNCTIONS | {each.quantity: each.value for each in inputs})
        assert again == pytest.approx(step.value, rel=1e-6), step


@pytest.mark.parametrize("report", [name for name in REPORTS if name != "naphthalene"])
def test_each_equation_gives_the_unit_beside_it(report):
    """naphthalene keeps the report's °C and pound-moles, and percentages carry their own 100."""
    quantity = registry().Quantity
    names = FUNCTIONS | {"R": quantity(constants.R, "J/mol/K")}
    kinds = {
        (step.equation, *(x.unit for x in [step, *xs])): (step, xs)
        for step, xs in calculated(report)
    }
    for kind, (step, inputs) in kinds.items():
        if "percent" not in kind and not step.equation.startswith(("standard_error", "wilke")):
            given = {each.quantity: quantity(each.value, each.unit) for each in inputs}
            again = quantity(eval(step.equation, names | given)).m_as(step.unit)
            assert again == pytest.approx(step.value), step


def numbers(result):
    return np.array([value for value in result.columns.values() if isinstance(value, float)])


@pytest.mark.parametrize(
    ("report", "cell", "count"),
    [
        ("absorption", "I/1/void_fraction", 15 + 14 + 1),
        ("absorption", "IV/1/peclet", 5),
        ("absorption", "IV/1/replicate_4", 0),
        ("extraction", "constants/void_volume_i_9/value", 4),
        ("extraction", "I-1/2b/slope", 1),
        ("extraction", "II/10/dispersed_height", 11 + 3),
        ("extraction", "I-2/1/flow_group", 0),
        ("irrigated", "3/W-4/tracer_flux", 1),
        ("naphthalene", "equations/eq17_intercept/value", 4),
        ("naphthalene", "III/17/flux_over_viscosity", 2),
        ("beads", "I/106/gas_flow", 0),
        ("beads", "gases/helium/viscosity", 7),
    ],
)
def test_a_cell_in_doubt_marks_the_rows_that_it_moves_and_no_others(
    report, cell, count, monkeypatch
):
    before = results(report)
    table, label, column = place = tuple(cell.split("/"))
    cells = transcribed(report)[table][label].by_column
    monkeypatch.setitem(cells, column, replace(cells[column], value=cells[column].value * 1.0001))
    moved = {
        (old.table, old.columns["table"], old.columns["row"])
        for old, new in zip(before, REPORTS[report].recompute(transcribed(report)), strict=True)
        if old.table in SI_TABLES and not np.array_equal(numbers(old), numbers(new), equal_nan=True)
    }
    found = common.result_tables(before, {place})
    marked = {(name, *key) for name in SI_TABLES for key in disputed(found[name])}
    # I-9's second run gives a negative holdup, which is empty and so cannot move.
    assert marked - moved <= {("holdup", "I-9", "2")}
    assert moved <= marked
    assert len(moved) == count - (cell == "constants/void_volume_i_9/value")


def test_a_doubtful_holdup_costs_a_row_its_dispersion_and_does_not_dispute_it():
    assert row("extraction", "I-1", "1")["phase_fraction"] == pytest.approx(0.8865)
    doubted = row("extraction", "I-1", "1", in_doubt=[("I-9", "1", "continuous_holdup")])
    assert doubted[["phase_fraction", "dispersion_m2_s"]].isna().all()
    assert (doubted["disputed"], doubted["holdup_table"]) == (False, "I-9")


def test_a_disputed_row_names_the_columns_affected():
    doubted = row("irrigated", "3", "W-4/air", in_doubt=[("3", "W-4", "air_flux")])
    assert doubted["disputed_columns"] == "velocity_m_s; mass_flux_kg_m2_s; reynolds"


def test_points_and_single_runs_take_their_conditions_mark():
    marked = tables("extraction", ("I-1", "2b", "slope"))
    fitted = correlations(REPORTS["extraction"], transcribed("extraction"), marked)
    (continuous,) = (each for each in fitted if each.id == "extraction_continuous")
    assert disputed(continuous.rows) == {("I-1", "2")}
    runs = set().union(*(disputed(v.rows) for v in continuous.variants if v.rows is not None))
    assert runs == {("I-1", label) for label in ("2", "2a", "2b", "2c")}


def test_the_release_marks_a_row_exactly_where_a_cell_that_it_rests_on_is_in_doubt():
    cells = packedbed.load("cells").query("disputed")
    in_doubt = set(
        zip(cells.report, cells.table + "/" + cells.row + "/" + cells.column, strict=True)
    )
    for name in SI_TABLES:
        for each in packedbed.load(name).itertuples():
            rests_on = {(each.report, cell) for cell in each.rests_on.split("; ")}
            assert each.disputed == bool(rests_on & in_doubt), each
    peclet, holdup = disputed(packedbed.load("peclet")), disputed(packedbed.load("holdup"))
    assert {("II-6", str(number)) for number in range(1, 11)} | {("IV", "18")} <= peclet
    assert not {table for table, _ in peclet} & {"I-1", "I-2", "I-3"}
    assert sum(table in ("I-9", "I-10") for table, _ in holdup) == 7


def test_refit_leaves_out_the_disputed_rows():
    assert packedbed.refit("absorption_eq11", where="disputed == false").model.fit.points == 19 - 1
