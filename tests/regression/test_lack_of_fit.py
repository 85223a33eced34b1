"""The test of a form, against statsmodels, in simulation, and on the reports' own rows."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from statsmodels.stats.anova import anova_lm

import packedbed
from packedbed.errors import PackedbedWarning
from packedbed.regression import intervals
from packedbed.regression.lack_of_fit import Points, assess, conditions
from packedbed.regression.least_squares.diagnostics import leave_one_out_residuals
from packedbed.regression.least_squares.fitting import fit
from packedbed.regression.spec import Variant
from packedbed.release.store import open_release

pytestmark = pytest.mark.filterwarnings("ignore::packedbed.PackedbedWarning")

LEVELS = np.repeat([1e3, 3e3, 5e3, 7e3, 9e3], 4)


@pytest.fixture
def fitted(liquid_law):
    """Fit a straight line in logarithms to a line with these errors."""

    def fit_to(errors, flows=LEVELS, variants=(), **labels):
        rows = pd.DataFrame({"table": "T", "row": range(len(flows)), "L": flows, **labels})
        rows["P"] = 0.5 * 10 ** (-4e-5 * flows) * np.exp(errors)
        inputs = liquid_law.inputs[:1]
        return fit(replace(liquid_law, inputs=inputs, rows=rows, variants=variants))

    return fit_to


def noise(count=20, size=0.05):
    return np.random.default_rng(2).normal(0, size, count)


def test_pure_error_is_the_textbook_analysis_of_variance():
    model = packedbed.model("absorption_eq14")
    rows = model.to_frame()
    table = anova_lm(*(smf.ols(f"np.log(P) ~ {x}", rows).fit() for x in ("L", "C(L)"))).iloc[1]
    assert model.lack_of_fit.test.startswith(f"against pure error, F(2, 14) = {table['F']:.3g}")
    # Pure error has half of the significance level.
    assert model.lack_of_fit.p_value == pytest.approx(2 * table["Pr(>F)"])
    published = packedbed.load("coefficients").query("model == @model.id and variant == 'primary'")
    assert set(published["lack_of_fit"]) == {"found"}


def test_with_equal_groups_the_covariance_is_that_of_a_line_through_their_means(fitted):
    model = fitted(noise() + np.repeat([0.2, -0.2, 0.1, -0.1, 0.2], 4))
    means = model.to_frame().assign(y=lambda rows: np.log10(rows["P"])).groupby("L")["y"].mean()
    line = smf.ols("y ~ L", means.reset_index()).fit()
    assert np.sqrt(model.fit.band.covariance[1][1]) == pytest.approx(line.bse["L"])


def test_curvature_and_offsets_are_found_where_nothing_repeats(fitted):
    flows = np.geomspace(1e3, 9e3, 20)
    curved = fitted(noise() + 0.3 * (flows / 4e3 - 1.25) ** 2, flows)
    assert curved.lack_of_fit.found
    assert curved.lack_of_fit.test.startswith("for curvature")
    offset = noise() + np.tile([0.1, -0.1], 10)
    assert not fitted(offset, flows).lack_of_fit.found
    for name, labels in (("operator", ["A", "B"] * 10), ("Run", [1, 2] * 10)):
        tested = fitted(offset, flows, **{name: labels}).lack_of_fit
        assert tested.found
        assert tested.test.startswith(f"for offsets between values of {name}")


def test_readings_of_one_run_count_as_one():
    model = packedbed.model("irrigated_eq12")
    runs = model.to_frame().assign(y=lambda rows: np.log(rows["Pe"])).groupby("run")[["L", "y"]]
    line = smf.ols("y ~ L", runs.mean()).fit()
    expected = np.exp(line.get_prediction(pd.DataFrame({"L": [1600]})).conf_int()[0])
    found = model.predict(D="1/4 in", L=1600)
    assert [found.low, found.high] == pytest.approx(expected)
    assert (model.fit.degrees_of_freedom, model.fit.band.degrees_of_freedom) == (6, 2)


def test_rows_that_allow_no_test_are_said_to_be_untested(fitted):
    two_levels = fitted(noise(8), np.repeat([1e3, 9e3], 4))
    exact = fitted(np.zeros(20))
    two_runs = fitted(noise(8), np.repeat([1e3, 9e3], 4), run=np.repeat([1, 2], 4))
    for model, reason in ((two_levels, "too few"), (exact, "no scatter"), (two_runs, "2 runs")):
        assert model.lack_of_fit.verdict == "untested"
        assert reason in " ".join(model.predict(L=5000).notes)


def test_copies_of_rows_are_not_taken_for_pure_error(fitted):
    flows = np.geomspace(1e3, 9e3, 8)
    assert "pure error" not in fitted(np.tile(noise(8), 2), np.tile(flows, 2)).lack_of_fit.test


def test_a_weighted_fit_is_tested_with_its_weights(fitted):
    weights = np.tile([1.0, 4.0], 10)
    errors = noise() / np.sqrt(weights) + np.repeat([0.1, -0.1, 0.1, -0.1, 0.1], 4)
    model = fitted(errors, variants=(Variant("weighted", "", weights="w"),), w=weights)
    fits = (smf.wls(f"np.log(P) ~ {x}", model.to_frame(), weights=weights) for x in ("L", "C(L)"))
    ratio = anova_lm(*(one.fit() for one in fits))["F"][1]
    assert f"F(3, 15) = {ratio:.3g}" in model.variants[0].lack_of_fit.test
    assert model.predict(L=5000, variant="weighted").prediction_low is None


def test_leaving_out_a_whole_level():
    model = packedbed.model("absorption_eq14")
    rows = model.to_frame()
    line = smf.ols("np.log(P) ~ L", rows.query("L != 8000")).fit()
    unseen = leave_one_out_residuals(model, conditions(model, model.rows))
    expected = np.log(rows["P"]) - line.predict(rows)
    assert unseen[rows["L"] == 8000] == pytest.approx(expected[rows["L"] == 8000].to_numpy())


@pytest.mark.parametrize(
    ("departure", "alarms", "coverage"),
    [(0.0, (0.02, 0.07), (0.94, 0.98)), (0.1, (0.8, 1.0), (0.95, 1.0))],
    ids=["sound", "offset levels"],
)
def test_simulated_alarms_and_coverage(fitted, departure, alarms, coverage):
    model, generator = fitted(noise()), np.random.default_rng(0)
    design, line = np.vander(LEVELS, 2), np.log(0.5 * 10 ** (-4e-5 * LEVELS))
    found, held = [], []
    for _ in range(500):
        truth = line + np.repeat(generator.normal(0, departure, 5), 4)
        logs = truth + generator.normal(0, 0.05, 20)
        (slope, intercept), (squares,) = np.linalg.lstsq(design, logs)[:2]
        rows = tuple(row | {"P": y} for row, y in zip(model.rows, np.exp(logs), strict=True))
        estimates = {"a": np.exp(intercept), "c": slope / np.log(10)}
        trial = replace(model, rows=rows, fit=replace(model.fit, estimates=estimates))
        points = Points.of(trial)
        covariance = squares / 18 * np.linalg.inv(points.jacobian.T @ points.jacobian)
        trial = replace(trial, fit=assess(trial, replace(trial.fit, covariance=covariance), points))
        curve = intervals.curve(trial, {"L": LEVELS})
        found.append(trial.lack_of_fit.found)
        held.append((curve.low <= np.exp(truth)) & (np.exp(truth) <= curve.high))
    assert alarms[0] <= np.mean(found) <= alarms[1]
    assert coverage[0] <= np.mean(held) <= coverage[1]


@pytest.mark.parametrize("version", [None, "1.0.0"])
def test_intervals_hold_nine_in_ten_measured_means_even_without_counting_warnings(version):
    held = []
    for name in open_release(version).model_ids:
        model = packedbed.model(name, version)
        if not model.fit:
            continue
        names = [variable.name for variable in model.required_inputs]
        for _, rows in model.to_frame().groupby(conditions(model, model.rows)):
            found = model.predict(**rows[names].mean())
            if len(rows) > 1:
                held.append(found.low <= rows[model.response.name].mean() <= found.high)
    assert len(held) > 50
    assert np.mean(held) >= 0.9


@pytest.mark.parametrize("version", [None, "1.0.0"])
@pytest.mark.parametrize(
    ("name", "inputs", "measured"),
    [
        ("absorption_eq14", {"L": 8000}, [0.090, 0.095, 0.101, 0.109]),
        ("irrigated_eq13", {"D": "1/4 in", "Dt": "4 in", "L": 446, "G": 22}, [1.60]),
        ("irrigated_eq13", {"D": "1/4 in", "Dt": "4 in", "L": 1600, "G": 22}, [0.97]),
        ("naphthalene_eq33", {"P": 1.31}, [0.959]),
        ("beads_dispersion", {"V": 2.05, "Dm": 0.1, "dp": 0.0625}, [2.31, 2.59]),
    ],
)
def test_a_form_that_misses_warns_and_covers(name, inputs, measured, version):
    with pytest.warns(PackedbedWarning, match="lack of fit"):
        found = packedbed.predict(name, version=version, **inputs)
    assert found.lacks_fit
    assert found.low < min(measured) <= max(measured) < found.high


def test_one_value_for_all_dry_rings_is_warned_of():
    with pytest.warns(PackedbedWarning, match="1.87, 2.18, 1.89, differ"):
        packedbed.predict("irrigated_eq8", D="3/8 in")
    # Any 40 points with Table 2's means and the authors' ±0.07 give the same F.
    sizes = np.repeat([0, 1, 2], [22, 8, 10])
    means, wobble = np.array([1.87, 2.18, 1.89])[sizes], np.tile([1.0, -1.0], 20)
    within = 39 * 40 * (0.07 / 2.0227) ** 2 - 40 * means.var()
    points = pd.DataFrame({"size": sizes, "Pe": means + wobble * np.sqrt(within / 40)})
    expected = smf.ols("Pe ~ C(size)", points).fit().f_pvalue
    assert packedbed.model("irrigated_eq8").lack_of_fit.p_value == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("name", ["absorption_eq11", "absorption_eq12", "absorption_eq13"])
def test_a_sound_form_keeps_the_intervals_of_least_squares(name):
    model = packedbed.model(name)
    assert model.predict(L=2000, G=500).warnings == ()
    assert (model.fit.band.covariance, model.fit.band.misfit_sd) == (model.fit.covariance, 0)


def test_a_refit_is_tested_on_its_own_rows():
    assert packedbed.refit("absorption_eq14", where="G <= 500").model.lack_of_fit.found
    assert not packedbed.refit("naphthalene_eq33", where="P > 30").model.lack_of_fit.found


def test_each_model_of_mixing_states_the_basis_that_its_rows_have_in_peclet():
    peclet, linked = packedbed.load("peclet"), 0
    for name in open_release().model_ids:
        model = packedbed.model(name)
        if model.report in ("naphthalene", "literature") or not (basis := model.basis):
            continue
        rows = model.to_frame().assign(report=model.report)
        for _, row in rows.merge(
            peclet, on=["report", "table", "row"], suffixes=("_", "")
        ).iterrows():
            diameter = basis.diameter_m or size_in_metres(model, row)
            assert diameter == pytest.approx(row["basis_diameter_m"])
            assert row["phase"] == basis.phase
            assert row["packing"] in basis.packings
            assert row["system"] in basis.systems
            linked += 1
    assert linked > 200


def size_in_metres(model, row):
    (size,) = (v for v in model.inputs if v.name == model.basis.diameter_input)
    return row[size.name] * {"ft": 0.3048, "cm": 0.01}[size.unit]
