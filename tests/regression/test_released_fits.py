"""Released coefficients and predictions, against plain regressions of the release's tables."""

import numpy as np
import pytest
import statsmodels.formula.api as smf
from scipy import stats
from scipy.optimize import curve_fit

import packedbed

ENDS = ["estimate", "low", "high"]


def primary(model):
    rows = packedbed.load("coefficients").query(f"model == '{model}' and variant == 'primary'")
    return rows[ENDS].to_numpy(dtype=float)


def with_ends(regression):
    return np.column_stack([regression.params, regression.conf_int()])


def test_the_gas_law_for_rings_is_that_of_curve_fit():
    def law(rows, a, b, c):
        return np.log((a - b * rows[1]) * 10 ** (-c * rows[0]))

    rows = packedbed.load("absorption_v").dropna(subset="peclet")
    flows = rows[["liquid_flux", "gas_flux"]].to_numpy(dtype=float).T
    found, covariance = curve_fit(law, flows, np.log(rows.peclet), [0.6, 3e-4, 3e-5])
    half = stats.t.ppf(0.975, len(rows) - 3) * np.sqrt(np.diag(covariance))
    expected = np.column_stack([found, found - half, found + half])
    assert primary("absorption_eq12") == pytest.approx(expected, rel=1e-4)


def test_the_liquid_law_for_saddles_is_that_of_statsmodels():
    line = smf.ols("np.log10(peclet) ~ liquid_flux", packedbed.load("absorption_vii")).fit()
    intercept, slope = with_ends(line)
    assert primary("absorption_eq14") == pytest.approx(np.array([10**intercept, slope]))


def test_the_pressure_exponent_is_that_of_statsmodels():
    air = packedbed.load("mass_transfer").query("gas == 'air'")
    formula = "np.log(j_d_printed) ~ np.log(reynolds_printed) + np.log(pressure_pa / 101325)"
    intercept, *exponents = with_ends(smf.ols(formula, air).fit())
    assert primary("naphthalene_pressure_re") == pytest.approx(
        np.array([np.exp(intercept), *exponents])
    )
