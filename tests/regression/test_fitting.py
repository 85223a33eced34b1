"""Fits against statsmodels' own regressions and SciPy's `curve_fit`."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats
from scipy.optimize import curve_fit

from packedbed.errors import PackedbedError
from packedbed.regression.display.coefficients import coefficient_rows
from packedbed.regression.least_squares.fitting import fit
from packedbed.regression.spec import Parameter, Variant
from packedbed.tabular.schema import load_schema

LINE = "np.log10(P) ~ L"


def table(correlation, variant="primary"):
    frame = load_schema("coefficients").frame(coefficient_rows(fit(correlation)))
    return frame[frame["variant"] == variant].set_index("parameter")


def with_variant(correlation, **how):
    return table(replace(correlation, variants=(Variant("v", "Test.", **how),)), "v")


def fit_gas_law(rows):
    def law(_, a, b, c):
        return np.log((a - b * 1e-4 * rows.G) * 10 ** (-c * 1e-5 * rows.L))

    found, covariance = curve_fit(law, rows.L, np.log(rows.P), [0.8, 4, 4], xtol=1e-14, ftol=1e-14)
    return found * [1, 1e-4, 1e-5], np.sqrt(np.diag(covariance)) * [1, 1e-4, 1e-5]


def test_a_log_linear_law_has_the_intervals_of_a_regression_of_logs(liquid_law):
    found, ends = table(liquid_law), smf.ols(LINE, liquid_law.rows).fit().conf_int()
    assert list(found.loc["a", ["low", "high"]]) == pytest.approx(10 ** ends.loc["Intercept"])
    assert list(found.loc["c", ["low", "high"]]) == pytest.approx(ends.loc["L"])


def test_a_nonlinear_law_agrees_with_curve_fit(gas_law):
    found, (estimates, errors) = table(gas_law), fit_gas_law(gas_law.rows)
    assert list(found["estimate"]) == pytest.approx(estimates, rel=1e-6)
    assert list(found["high"] - found["estimate"]) == pytest.approx(
        stats.t.ppf(0.975, 17) * errors, rel=1e-5
    )


@pytest.mark.parametrize("starts", [(2.0, 1e-5, 0.0), (0.3, 9e-4, 1e-4)])
def test_the_start_does_not_show_in_ten_digits_even_if_it_is_negative(gas_law, gas_model, starts):
    parameters = tuple(map(Parameter, "abc", starts))
    estimates = fit(replace(gas_law, parameters=parameters)).fit.estimates
    assert estimates == pytest.approx(gas_model.fit.estimates, rel=1e-10, abs=0)


def test_a_constant_is_the_geometric_mean(gas_law):
    found = table(replace(gas_law, equation="a", parameters=(Parameter("a"),))).loc["a"]
    interval = stats.ttest_1samp(np.log(gas_law.rows.P), 0).confidence_interval()
    assert [found.low, found.high] == pytest.approx(np.exp(interval))
    assert found.verdict == "new"


def test_exact_data_give_the_exact_law_and_no_influential_row(liquid_law):
    model = fit(replace(liquid_law, rows=liquid_law.rows.eval("P = 0.3 * 10**(2e-5*L)")))
    assert model.fit.estimates == pytest.approx({"a": 0.3, "c": 2e-5}, rel=1e-12)
    assert model.diagnostics.influential_rows == ()


def test_verdicts_place_the_published_value(liquid_law):
    found = table(replace(liquid_law, parameters=(Parameter("a", 5.0), Parameter("c", -4e-5))))
    assert list(found["verdict"]) == ["outside", "inside"]
    found = table(replace(liquid_law, rows=None, not_refittable="Not printed."))
    assert set(found["verdict"]) == {"not_refittable"}
    assert found["estimate"].isna().all()


def test_weighted_unlogged_variant(gas_law):
    line = replace(gas_law, equation="a + c*L", parameters=(Parameter("a"), Parameter("c", 0.0)))
    found = with_variant(line, scale="linear", weights="G")
    expected = smf.wls("P ~ L", gas_law.rows, weights=gas_law.rows.G).fit()
    assert list(found["estimate"]) == pytest.approx(list(expected.params))
    assert list(found["standard_error"]) == pytest.approx(list(expected.bse))


def test_clustered_errors_are_those_of_leaving_out_each_cluster(liquid_law):
    rows = liquid_law.rows.assign(pair=np.arange(20) // 2)
    found = with_variant(liquid_law, rows=rows, cluster="pair").loc["c"]
    slopes = [
        np.polyfit(r.L, np.log10(r.P), 1)[0] for r in (rows[rows.pair != i] for i in range(10))
    ]
    assert found.standard_error == pytest.approx(np.linalg.norm(np.array(slopes) - found.estimate))
    assert found.degrees_of_freedom == 8


def test_a_shared_exponent_is_a_regression_with_two_intercepts(liquid_law):
    sibling = liquid_law.rows.head(9).eval("P = 3 * P**1.2")
    found = with_variant(liquid_law, siblings={"other": sibling}, shared=("c",))
    both = pd.concat([liquid_law.rows.assign(other=0), sibling.assign(other=1)])
    ends = smf.ols(f"{LINE} + other", both).fit().conf_int()
    assert list(found.loc["c", ["low", "high"]]) == pytest.approx(ends.loc["L"])
    assert list(found.loc["a", ["low", "high"]]) == pytest.approx(10 ** ends.loc["Intercept"])


def test_leave_one_out_error_is_that_of_refitting_without_each_row(gas_law, gas_model):
    rows, errors = gas_law.rows, []
    for row in rows.itertuples():
        a, b, c = fit_gas_law(rows.drop(row.Index))[0]
        errors.append(np.log(row.P / (a - b * row.G) / 10 ** (-c * row.L)))
    published = np.log(rows.P / (0.8 - 4e-4 * rows.G) / 10 ** (-4e-5 * rows.L))
    found = gas_model.diagnostics
    assert found.leave_one_out_error == pytest.approx(np.linalg.norm(errors) / 20**0.5, rel=1e-6)
    assert found.published_error == pytest.approx(np.linalg.norm(published) / 20**0.5)


def test_leave_one_out_error_of_many_rows_is_press(liquid_law):
    rows = pd.concat([liquid_law.rows] * 50)
    press = smf.ols("np.log(P) ~ L", rows).fit().get_influence().resid_press
    found = fit(replace(liquid_law, rows=rows)).diagnostics.leave_one_out_error
    assert found == pytest.approx(np.sqrt(np.mean(np.square(press))))


def test_a_planted_outlier_is_influential_and_weakens_the_slope(liquid_law):
    rows = liquid_law.rows.copy()
    rows.loc[4, "P"] *= 30
    found = fit(replace(liquid_law, rows=rows)).diagnostics
    distance = smf.ols(LINE, rows).fit().get_influence().cooks_distance[0][4]
    assert [(r.row, r.cooks_distance) for r in found.influential_rows] == [
        ("5", pytest.approx(distance))
    ]
    assert "c" in found.weakly_determined


def test_an_assembled_model_takes_each_parameter_from_its_part(assembled_law):
    parts = pd.concat(table(part) for part in assembled_law.parts)
    columns = ["estimate", "low", "high", "degrees_of_freedom"]
    whole = table(assembled_law)
    pd.testing.assert_frame_equal(whole[columns], parts.loc[whole.index, columns])


def test_a_row_without_a_response_is_left_out_by_name(gas_law):
    model = fit(replace(gas_law, rows=gas_law.rows.assign(P=gas_law.rows.P.drop(2))))
    assert (model.fit.points, len(model.rows), model.fit.left_out) == (19, 19, ("IV row 3",))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda rows: rows.head(3), "too few rows: 3 for 3 parameters"),
        (
            lambda rows: rows[rows.G == 500],
            r"do not determine a and b \(every row has the same G\)",
        ),
        (
            lambda rows: rows.assign(P=rows.P.mask(rows.row == "7", 0)),
            "row 7, column P: 0 has no log",
        ),
        (lambda rows: rows.assign(L=rows.L - 1), "row 1, column L: -1 lb/hr/ft.2 is impossible"),
        (lambda rows: rows.drop(columns="G"), "no column G"),
    ],
)
def test_rows_that_cannot_be_fitted_are_an_error(gas_law, change, message):
    with pytest.raises(PackedbedError, match=message):
        fit(replace(gas_law, rows=change(gas_law.rows)))
