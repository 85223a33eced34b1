"""Appendix A's conclusions on solubility, tested against Tables I and II."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from packedbed.reports.naphthalene.points import in_gas
from packedbed.reports.naphthalene.runs import AIR, HELIUM
from packedbed.reports.naphthalene.stated import NEGLIGIBLE, stated_value
from packedbed.reports.naphthalene.variables import coefficient
from packedbed.reports.verdicts import Claim, Estimate, linear_effects, mean_estimate, within
from packedbed.transcription.tables import Transcription

_PRESSURE_SLOPE = "Slope of ln(solubility over Eq. 16) against pressure, per atm"


def solubility_claims(transcription: Transcription, points: pd.DataFrame) -> Iterator[Claim]:
    air, helium = in_gas(points, AIR), in_gas(points, HELIUM)
    yield stated_value(
        "helium_solubility_constant",
        "The solubility of naphthalene in helium does not depend on pressure.",
        _PRESSURE_SLOPE,
        _pressure_slope(helium),
        stated=0,
        over=helium["P"],
        note=f"Eq. 33 predicts {_theory(transcription, '33'):.2g} per atm.",
    )
    yield _helium_on_handbook_line(helium)
    yield stated_value(
        "air_enhancement_theory",
        "Van der Waals theory, Eq. 32, predicts how compressed air raises the solubility.",
        _PRESSURE_SLOPE,
        _pressure_slope(air),
        stated=_theory(transcription, "32"),
        over=air["P"],
        note="The intercept is free here. naphthalene_eq32 has none, so there any offset from "
        "Eq. 16 goes into the slope.",
    )
    yield stated_value(
        "parallel_lines",
        "At each pressure, the solubility in air follows a line parallel to Eq. 16.",
        "Slope of ln(solubility over Eq. 16) against temperature, per K, with one level a line",
        linear_effects(np.log(air["E"]), air[["t", "equation"]])["t"],
        stated=0,
        over=air["t"],
        note="The range of temperature is narrow, so this says little about other temperatures.",
    )


def _helium_on_handbook_line(helium: pd.DataFrame) -> Claim:
    offset = mean_estimate(np.log(helium["E"]))
    return Claim(
        "helium_solubility_line",
        "The solubility in helium follows the handbook vapour pressure, Eq. 16.",
        f"Mean of ln(solubility over Eq. 16); supported within ±{NEGLIGIBLE:.3f}.",
        within(offset, -NEGLIGIBLE, NEGLIGIBLE),
        offset,
        f"{(helium['E'] < 1).sum()} of the {len(helium)} runs lie below the line. Table III uses "
        "the line, so a real shortfall would raise its j_D in helium.",
    )


def _pressure_slope(rows: pd.DataFrame) -> Estimate:
    return linear_effects(np.log(rows["E"]), rows[["P"]])["P"]


def _theory(transcription: Transcription, equation: str) -> float:
    terms = (f"eq{equation}_{phase}_slope" for phase in ("gas", "solid"))
    return sum(coefficient(transcription, term) for term in terms)
