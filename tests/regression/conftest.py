"""Synthetic correlations whose true coefficients are known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from packedbed.regression.least_squares.fitting import fit
from packedbed.regression.spec import Correlation, Parameter, Variable

FLUX = "lb/hr/ft^2"


@pytest.fixture(scope="session")
def gas_law():
    """The form of absorption's Eq. 11, with 8% scatter about its published coefficients."""
    liquid, gas = (
        grid.ravel() for grid in np.meshgrid([0, 2e3, 5e3, 8e3, 11e3], [3e2, 5e2, 8e2, 11e2])
    )
    scatter = np.exp(np.random.default_rng(1).normal(0, 0.08, liquid.size))
    rows = pd.DataFrame(
        {
            "table": "IV",
            "row": [str(number) for number in range(1, 21)],
            "L": liquid,
            "G": gas,
            "P": (0.8 - 4e-4 * gas) * 10 ** (-4e-5 * liquid) * scatter,
            "shape": ["sphere", "ring", "saddle", "ring"] * 5,
        }
    )
    return Correlation(
        id="gas_law",
        report="synthetic",
        label="1",
        title="Gas-phase Péclet number",
        equation="(a - b*G) * 10**(-c*L)",
        response=Variable("P", "", "Péclet number"),
        inputs=(Variable("L", FLUX, "liquid mass flux"), Variable("G", FLUX, "gas mass flux")),
        parameters=(Parameter("a", 0.8), Parameter("b", 4e-4), Parameter("c", 4e-5)),
        rows=rows,
    )


@pytest.fixture(scope="session")
def liquid_law(gas_law):
    """A law that is a straight line in logarithms, with an input that it does not use."""
    parameters = (Parameter("a", 0.5), Parameter("c", -4e-5))
    rows = gas_law.rows.eval("P = P * 0.5 / (0.8 - 4e-4 * G)")
    equation = "a * 10**(c*L)"
    return replace(gas_law, id="liquid_law", equation=equation, parameters=parameters, rows=rows)


@pytest.fixture(scope="session")
def assembled_law(gas_law, liquid_law):
    """An intercept law in G times a slope that is fitted apart."""
    intercept = replace(
        gas_law,
        id="intercept",
        equation="a * G**n",
        inputs=gas_law.inputs[1:],
        parameters=(Parameter("a", 5.0), Parameter("n", -0.4)),
        rows=gas_law.rows.query("L == 0"),
    )
    slope = replace(
        liquid_law,
        id="slope",
        equation="m",
        response=Variable("M", "", "slope"),
        inputs=(),
        parameters=(Parameter("m", 4e-5),),
        scale="linear",
        rows=gas_law.rows.head(5).assign(M=[3.5e-5, 4.4e-5, 3.9e-5, 4.6e-5, 3.6e-5]),
    )
    return replace(
        gas_law,
        id="assembled_law",
        equation="a * G**n * 10**(-m*L)",
        parameters=(*slope.parameters, *intercept.parameters),
        parts=(intercept, slope),
    )


@pytest.fixture(scope="session")
def gas_model(gas_law):
    return fit(gas_law)
