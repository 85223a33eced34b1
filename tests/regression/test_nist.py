"""The fitting code against NIST's certified results."""

import re

import numpy as np
import pandas as pd
import pytest

from packedbed.errors import PackedbedError
from packedbed.regression.least_squares.fitting import fit
from packedbed.regression.refitting.forms.fitting import fit_form
from packedbed.regression.spec import Correlation, Parameter, Variable

EQUATIONS = {
    "BoxBOD": "b1 * (1 - exp(-b2*x1))",
    "Chwirut2": "exp(-b1*x1) / (b2 + b3*x1)",
    "DanWood": "b1 * x1**b2",
    "Misra1a": "b1 * (1 - exp(-b2*x1))",
    "Rat42": "b1 / (1 + exp(b2 - b3*x1))",
    "Norris": "B0 + B1*x1",
    "Longley": "B0 + B1*x1 + B2*x2 + B3*x3 + B4*x4 + B5*x5 + B6*x6",
}


def nist_problem(outside, name, start):
    """The correlation, and the certified estimates, standard errors and residual scatter."""
    lines = (outside / "nist" / f"{name}.dat").read_text().splitlines()
    table = [line.replace("=", "").split() for line in lines if re.match(r"\s+[bB]\d\s", line)]
    # The linear problems have no starting values: begin from zeros and from ones.
    parameters = [
        Parameter(w[0], start=float(w[1 + start] if len(w) == 5 else start)) for w in table
    ]
    values = np.loadtxt(lines[60:])
    names = ["y", *(f"x{i}" for i in range(1, values.shape[1]))]
    correlation = Correlation(
        id=name,
        report="nist",
        label=name,
        title=name,
        equation=EQUATIONS[name],
        response=Variable("y", "", "response"),
        inputs=tuple(Variable(x, "", "predictor") for x in names[1:]),
        parameters=tuple(parameters),
        rows=pd.DataFrame(values, columns=names).assign(table=name, row=range(len(values))),
        scale="linear",
    )
    scatter = re.search(r"Standard Deviation:? +(\d\S+)", "\n".join(lines))[1]
    return correlation, *np.array([words[-2:] for words in table], dtype=float).T, float(scatter)


@pytest.mark.parametrize("start", [0, 1])
@pytest.mark.parametrize("name", EQUATIONS)
def test_certified_values_are_reproduced(outside, name, start):
    correlation, estimates, errors, scatter = nist_problem(outside, name, start)
    found = fit(correlation).fit
    assert list(found.estimates.values()) == pytest.approx(estimates, rel=1e-8, abs=0)
    assert np.sqrt(np.diag(found.covariance)) == pytest.approx(errors, rel=1e-6, abs=0)
    assert found.residual_sd == pytest.approx(scatter, rel=1e-8)


@pytest.mark.parametrize("name", EQUATIONS)
def test_certified_values_are_found_with_no_start(outside, name):
    correlation, estimates, *_ = nist_problem(outside, name, 0)
    # The form takes the model's rows and variables, and neither its starts nor its estimates.
    found = fit_form(fit(correlation), correlation.equation).fit
    assert list(found.estimates.values()) == pytest.approx(estimates, rel=1e-8, abs=0)


def test_a_search_stranded_on_a_plateau_says_so(outside):
    correlation, *_ = nist_problem(outside, "BoxBOD", 0)
    # With b2 this large the exponential vanishes, and the sum of squares is flat in b2.
    stranded = (Parameter("b1", start=172.5), Parameter("b2", start=900.0))
    with pytest.raises(PackedbedError, match="did not converge"):
        fit(Correlation(**{**vars(correlation), "parameters": stranded}))
