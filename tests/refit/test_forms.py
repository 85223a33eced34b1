"""Equations that come with no starting values: reading, fitting and ranking them."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import curve_fit
from statsmodels.regression.linear_model import OLS
from statsmodels.tools.eval_measures import aicc

import packedbed
from packedbed.errors import PackedbedError, UsageError
from packedbed.regression.equation import parse
from packedbed.regression.refitting.forms.fitting import fit_form, fit_unaided
from packedbed.regression.refitting.forms.ranking import rank
from packedbed.regression.refitting.forms.typed import with_equation
from packedbed.regression.results import column
from packedbed.regression.spec import Variable


@pytest.fixture(scope="module")
def rings():
    return packedbed.model("absorption_eq15")


def fitted(like, equation, y, scale="linear", **inputs):
    variables = [Variable(name, "", "", minimum=None) for name in ("y", *inputs)]
    model = replace(like, response=variables[0], inputs=tuple(variables[1:]))
    rows = [
        {"table": "t", "row": str(number), **dict(zip(("y", *inputs), values, strict=True))}
        for number, values in enumerate(np.column_stack([y, *inputs.values()]).tolist())
    ]
    return fit_unaided(with_equation(model, equation), rows, scale)


@pytest.mark.parametrize(
    ("equation", "true", "ends"),
    [
        ("a * exp(-b/x)", [3e9, 7000], (290, 350)),
        ("a * exp(b/(x + c))", [5.6e-3, 6181, 345], (50, 125)),
        ("a + b * x**c", [0.2, 3e-7, 1.6], (1000, 11000)),
        ("a * exp(-((x - b)/c)**2)", [0.4, 451, 9], (400, 500)),
        ("a / (1 + (x/b)**c)", [2e-6, 4e-4, 3], (1e-5, 1e-3)),
    ],
)
def test_the_search_ends_where_one_from_the_true_values_does(rings, equation, true, ends):
    def law(x, *values):
        return parse(equation)({"x": x, **dict(zip("abc", values, strict=False))})

    x = np.linspace(*ends, 25)
    y = law(x, *true) + np.random.default_rng(5).normal(0, 1e-3 * law(x, *true).max(), x.size)
    expected = curve_fit(law, x, y, true, xtol=1e-14, ftol=1e-14)[0]
    found = fitted(rings, equation, y, x=x).fit.estimates
    assert list(found.values()) == pytest.approx(expected, rel=1e-4, abs=0)


@pytest.mark.parametrize("name", ["absorption_eq11", "extraction_continuous", "naphthalene_eq19"])
def test_a_published_form_is_refitted_without_its_published_values(name):
    model = packedbed.model(name)
    assert fit_form(model, model.equation).fit.estimates == pytest.approx(model.fit.estimates)


def test_the_ranking_is_that_of_two_regressions_of_logarithms(rings):
    flux, logs = column(rings.rows, "L"), np.log(column(rings.rows, "P"))
    ranking = rank([rings, fit_form(rings, "a"), fit_form(rings, "P = k * L^n")])
    assert [form.equation for form in ranking.forms] == ["k * L**n", rings.equation, "a"]
    lines = [OLS(logs, np.column_stack([flux**0, x])).fit() for x in (np.log(flux), flux)]
    for form, line in zip(ranking.forms, lines, strict=False):
        press = line.get_influence().resid_press
        assert form.leave_one_out_error == pytest.approx(np.sqrt(np.mean(press**2)))
    power, exponential = (aicc(line.llf, len(logs), 3) for line in lines)
    assert ranking.forms[1].delta_aicc == pytest.approx(exponential - power)
    assert [form.tied for form in ranking.forms] == [True, True, False]
    assert ranking.conclusion.startswith("These data cannot tell k * L**n apart from a * 10")


@pytest.mark.parametrize(("scatter", "said"), [(0.01, "favour k * x**n"), (0.5, "cannot tell")])
def test_a_form_is_favoured_only_when_the_scatter_lets_it_be(rings, scatter, said):
    x = np.linspace(2, 9, 12)
    y = 0.1 * x**0.5 * np.exp(np.random.default_rng(2).normal(0, scatter, x.size))
    forms = [fitted(rings, form, y, "log", x=x) for form in ("a * exp(b*x)", "k * x**n")]
    assert said in rank(forms).conclusion


def test_two_exact_fits_are_not_told_apart_by_their_rounding(rings):
    x = np.arange(1.0, 13)
    forms = [fitted(rings, form, 3 * x**2, "log", x=x) for form in ("k*x**n", "exp(a + b*log(x))")]
    assert "cannot tell" in rank(forms).conclusion


def test_a_form_that_needs_every_row_is_not_put_behind_one_that_fits_far_worse(rings):
    x = np.array([1.0] * 5 + [2.0] * 5 + [6.0])
    y = (1 + x**2) * np.exp(np.random.default_rng(3).normal(0, 0.01, x.size))
    ranking = rank([fitted(rings, form, y, "log", x=x) for form in ("a * x", "a + b * x**n")])
    assert ranking.forms[0].leave_one_out_error is None
    assert ranking.conclusion.startswith("These data favour a + b * x**n")


def test_fits_to_different_rows_are_not_ranked(rings):
    with pytest.raises(ValueError, match="same rows"):
        rank([rings, fit_form(rings, "k * L**n", rings.rows[1:])])


@pytest.mark.parametrize(
    ("name", "equation", "message"),
    [
        ("absorption_eq15", "k * l**n", "Did you mean L?"),
        ("absorption_eq15", "k * L / (LL + L)", "Did you mean L?"),
        ("absorption_eq15", "k * L / (Gas + L)", "Did you mean G?"),
        ("absorption_eq15", "k * L / (G1 + L)", "Did you mean G?"),
        ("absorption_eq15", "k * X**n", "no rows could tell k and X and n apart"),
        ("absorption_eq15", "a * e**(c*L)", "write exp"),
        ("absorption_eq15", "a * P * L", "P is the response"),
        ("absorption_eq15", "L = a * G", "must give P"),
        ("absorption_eq15", "0.3 * L**0.5", "0 parameters"),
        ("absorption_eq15", "+".join(f"a{i}*L**{i}" for i in range(13)), "13 parameters"),
        ("absorption_eq15", "2L + a", "Write * between factors"),
        ("absorption_eq15", "a * L**0,5", "Write a decimal point"),
        ("absorption_eq15", "a * L # + b", "cannot hold #"),
        ("absorption_eq15", "open('written', 'w')", "only numbers, names"),
        ("absorption_eq15", "a+" * 600 + "a", "at most 1000"),
        ("absorption_eq15", "-" * 70 + "a", "nested"),
        ("naphthalene_jd_air", "a / (1 + Rey)", "Did you mean Re?"),
        ("extraction_wetting", "a * Uc / (Uc + Uf)", "Did you mean Ud?"),
    ],
    ids=lambda value: value[:20],
)
def test_a_slip_is_refused_and_not_fitted(name, equation, message):
    with pytest.raises(UsageError, match=re.escape(message)):
        fit_form(packedbed.model(name), equation)


def test_ordinary_names_and_declared_ones_are_parameters(rings):
    typed = with_equation(rings, "Pe = gamma + Pmax·ln(pi + L/L0) − g", start={"g": 1.0})
    assert typed.parameter_names == ("gamma", "Pmax", "L0", "g")
    assert (typed.constants, typed.published) == ({"pi": np.pi}, None)


def test_rows_that_an_equation_cannot_reach_are_named():
    model = packedbed.model("absorption_eq12")
    dry = sum(row["L"] == 0 for row in model.rows)
    with pytest.raises(PackedbedError, match=rf"no positive value at {dry} of the rows.*L = 0 lb"):
        fit_form(model, "k * L**n")


@pytest.mark.filterwarnings("ignore::packedbed.errors.PackedbedWarning")
def test_rounding_errors_are_no_start():
    result = packedbed.refit("absorption_eq15", equation="+a * (1 - EXP(-L/b))")
    flux, peclet = (np.array([row[name] for row in result.model.rows]) for name in "LP")

    def curve(x, a, b):
        return np.log(a * -np.expm1(-x / b))

    expected = curve_fit(curve, flux, np.log(peclet), [0.1, 5000])[0]
    assert list(result.model.fit.estimates.values()) == pytest.approx(expected, rel=1e-3)
