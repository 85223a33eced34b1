"""The solubility lines, Eqs. 16 to 20, and the enhancement by pressure, Eqs. 32 and 33."""

from collections.abc import Iterator

import pandas as pd

from packedbed.regression.spec import Correlation, Parameter, Variable, Variant
from packedbed.reports.naphthalene.points import in_gas
from packedbed.reports.naphthalene.runs import (
    AIR,
    ATMOSPHERIC_EQUATION,
    COMPRESSED_AIR_EQUATIONS,
    HELIUM,
    solubility_line,
)
from packedbed.reports.naphthalene.variables import PRESSURE, coefficient, recomputed_variant
from packedbed.transcription.tables import Transcription

SOLUBILITY = Variable("p", "mmHg", "mole fraction of naphthalene at saturation, times pressure")
TEMPERATURE = Variable("t", "degC", "temperature", minimum=-273.15)
ENHANCEMENT = Variable("E", "", "solubility over the vapour pressure of Eq. 16")

_HANDBOOK = (
    "Eq. 16 comes from the International Critical Tables, not from these runs, which are an "
    "independent test of it."
)
_THEORY = (
    "The published slope comes from van der Waals constants, not from these runs, which are an "
    "independent test of it. The form has no intercept, so an offset from Eq. 16 is enough to "
    "shift k; the claims test the slope with the intercept free."
)


def solubility_correlations(
    transcription: Transcription, points: pd.DataFrame
) -> Iterator[Correlation]:
    air, helium = in_gas(points, AIR), in_gas(points, HELIUM)
    low_pressure_air = Variant(
        "low_pressure_air",
        "The runs in air near 1.3 atm, in place of those in helium.",
        rows=air[air["equation"] == ATMOSPHERIC_EQUATION],
    )
    yield _line(transcription, ATMOSPHERIC_EQUATION, HELIUM, helium, _HANDBOOK, low_pressure_air)
    for equation in COMPRESSED_AIR_EQUATIONS:
        medium = f"air at {solubility_line(transcription, equation).pressure:.1f} atm"
        yield _line(transcription, equation, medium, air[air["equation"] == equation])
    yield _enhancement(transcription, "32", AIR, air)
    yield _enhancement(transcription, "33", HELIUM, helium)


def _line(
    transcription: Transcription,
    equation: str,
    medium: str,
    rows: pd.DataFrame,
    published_note: str = "",
    *variants: Variant,
) -> Correlation:
    line = solubility_line(transcription, equation)
    ice_point = transcription.quantity("constants", "ice_point").value
    return Correlation(
        id=f"naphthalene_eq{equation}",
        report=transcription.report,
        label=equation,
        title=f"Solubility of naphthalene in {medium}",
        equation="10**(A - B/(t + T0))",
        response=SOLUBILITY,
        inputs=(TEMPERATURE, PRESSURE),
        parameters=(Parameter("A", line.intercept.value),),
        constants={"B": line.slope.value, "T0": ice_point},
        rows=rows,
        assumptions=(
            "B is held at the value of Eq. 16, as in the report: the runs span only 4 K.",
            "The gas leaves the bed saturated.",
        ),
        published_note=published_note,
        variants=(recomputed_variant(rows, SOLUBILITY), *variants),
    )


def _enhancement(
    transcription: Transcription, equation: str, gas: str, rows: pd.DataFrame
) -> Correlation:
    return Correlation(
        id=f"naphthalene_eq{equation}",
        report=transcription.report,
        label=equation,
        title=f"Enhancement of naphthalene's solubility by compressed {gas}",
        equation="exp(k*P + s*(P - 1))",
        response=ENHANCEMENT,
        inputs=(PRESSURE, TEMPERATURE),
        parameters=(
            Parameter("k", coefficient(transcription, f"eq{equation}_gas_slope"), unit="1/atm"),
        ),
        constants={"s": coefficient(transcription, f"eq{equation}_solid_slope")},
        rows=rows,
        assumptions=(
            "s, the compression of the solid, is held at its published value; the runs can only "
            "settle k + s.",
            "The equation has no intercept, so any offset between the runs and Eq. 16 goes into k.",
        ),
        published_note=_THEORY,
        variants=(recomputed_variant(rows, ENHANCEMENT),),
    )
