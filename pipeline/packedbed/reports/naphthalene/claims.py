"""The report's conclusions on mass transfer and on solubility, tested against its tables."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from packedbed.reports.naphthalene.points import (
    coefficient,
    in_gas,
    solubility_points,
    transfer_points,
)
from packedbed.reports.naphthalene.runs import AIR, HELIUM
from packedbed.reports.shape import Models, Tables
from packedbed.reports.verdicts import (
    NEGLIGIBLE_CHANGE,
    Claim,
    Statistic,
    Verdict,
    linear_effects,
    mean_estimate,
    within,
)
from packedbed.transcription.tables import Transcription


def claims(transcription: Transcription, tables: Tables, models: Models) -> Iterator[Claim]:
    points = transfer_points(transcription, tables)
    air, helium = in_gas(points, AIR), in_gas(points, HELIUM)
    yield _no_pressure_effect(air)
    yield _no_pressure_effect_in_helium(helium)
    yield _pressure_exponent(transcription, air)
    yield _reynolds_exponent(transcription, air)
    yield _reynolds_beats_inertia(air)
    yield _concentration_beats_fugacity(air)
    yield _on_published_line(transcription, AIR, air, "")
    yield _on_published_line(
        transcription,
        HELIUM,
        helium,
        " The report says that Lynch and Wilke's own helium data also stray from the line.",
    )
    yield Claim(
        "schmidt_exponent",
        "At 1 atm, Re with Sc to the 2/3 power brings all systems together, and u·√ρ does not.",
        "None: this rests on Lynch and Wilke's data, which are not printed.",
        Verdict.UNTESTABLE,
        note="Table III cannot stand in: its two gases share no range of Re.",
    )
    yield from solubility_claims(transcription, solubility_points(transcription, tables))


def _no_pressure_effect(air: pd.DataFrame) -> Claim:
    again = _exponents(air, "j_D_recomputed", "Re", "P")["P"]
    without_schmidt = _exponents(air.assign(stanton=1 / air["aHTU"]), "stanton", "Re", "P")["P"]
    return stated_value(
        "no_pressure_effect",
        "At a fixed Reynolds number, pressure has no effect on j_D in air.",
        "Exponent of pressure in a power law for j_D in Re and pressure",
        _exponents(air, "j_D", "Re", "P")["P"],
        stated=0,
        over=np.log(air["P"]),
        note=f"Recomputed j_D gives {interval(again)}. The Schmidt numbers are estimates that "
        f"rise with pressure; with Sc held constant the exponent is {interval(without_schmidt)}.",
    )


def _no_pressure_effect_in_helium(helium: pd.DataFrame) -> Claim:
    return stated_value(
        "no_pressure_effect_helium",
        "At a fixed Reynolds number, pressure has no effect on j_D in helium either.",
        "Exponent of pressure in a power law for j_D, the runs sharing one flow",
        _exponents(helium, "j_D", "P")["P"],
        stated=0,
        over=np.log(helium["P"]),
        note=f"There are only {len(helium)} runs, which the report offers as qualitative.",
    )


def _pressure_exponent(transcription: Transcription, air: pd.DataFrame) -> Claim:
    stated = coefficient(transcription, "pressure_exponent")
    return stated_value(
        "pressure_exponent",
        f"At a fixed u·√ρ, j_D in air varies as pressure to the power {stated:g}.",
        "Exponent of pressure in a power law for j_D in u·√ρ and pressure",
        _exponents(air, "j_D", "inertia", "P")["P"],
        stated=stated,
        over=np.log(air["P"]),
        note="This is the test at fixed Re in other variables, not further evidence.",
    )


def _reynolds_exponent(transcription: Transcription, air: pd.DataFrame) -> Claim:
    stated = -coefficient(transcription, "figure_slope")
    return stated_value(
        "reynolds_exponent",
        f"j_D in compressed air varies as Re to the power {stated:g}, as it does at 1 atm.",
        "Exponent of a power law for j_D in Re",
        _exponents(air, "j_D", "Re")["Re"],
        stated=stated,
        over=np.log(air["Re"]),
    )


def _reynolds_beats_inertia(air: pd.DataFrame) -> Claim:
    excess = mean_estimate(_residuals(air, "j_D", "inertia") - _residuals(air, "j_D", "Re"))
    return Claim(
        "reynolds_beats_inertia",
        "Without liquid flow, Re correlates j_D across pressures better than u·√ρ does.",
        "Mean absolute log residual of j_D about a power law in u·√ρ less that about one in Re, "
        "paired by run in air; supported above 0.",
        within(excess, low=0),
        excess,
    )


def _concentration_beats_fugacity(air: pd.DataFrame) -> Claim:
    excess = mean_estimate(_residuals(air, "j_F", "Re") - _residuals(air, "j_D", "Re"))
    drift = _exponents(air, "j_F", "Re", "P")["P"]
    return Claim(
        "concentration_beats_fugacity",
        "A concentration driving force correlates the runs better than a fugacity one.",
        "Mean absolute log residual of j_F less that of j_D, each about its own power law in Re, "
        "paired by run in air; supported above 0.",
        within(excess, low=0),
        excess,
        f"At fixed Re, j_F has a pressure exponent of {interval(drift)}. The verdict takes the "
        "2/3 power of Sc and the report's estimated diffusivities as given.",
    )


def _on_published_line(
    transcription: Transcription, gas: str, rows: pd.DataFrame, remark: str
) -> Claim:
    factor, exponent = (
        coefficient(transcription, f"eq11_{name}") for name in ("coefficient", "exponent")
    )
    as_printed, on_sphere = (
        mean_estimate(np.log(rows["j_D"] / (factor * rows[reynolds] ** exponent)))
        for reynolds in ("Re", "Re_sphere")
    )
    return Claim(
        f"lynch_wilke_{gas}",
        f"The runs in {gas} agree with Lynch and Wilke's line for 1 atm.",
        f"Mean of ln(j_D over Eq. 11) at the printed Re; supported within ±{NEGLIGIBLE:.3f}.",
        within(as_printed, -NEGLIGIBLE, NEGLIGIBLE),
        as_printed,
        "The line was not fitted to these runs. With Re on Table IV's diameter, as the report "
        f"defines it, the statistic is {interval(on_sphere)}: "
        f"{within(on_sphere, -NEGLIGIBLE, NEGLIGIBLE)}.{remark}",
    )


def _exponents(rows: pd.DataFrame, response: str, *inputs: str) -> dict[str, Statistic]:
    return linear_effects(np.log(rows[response]), np.log(rows[list(inputs)]))


def _residuals(rows: pd.DataFrame, response: str, group: str) -> pd.Series:
    """Each run's distance from the power law in `group`, on the log scale."""
    fit = _exponents(rows, response, group)
    line = fit["intercept"].value + fit[group].value * np.log(rows[group])
    return (np.log(rows[response]) - line).abs()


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


def _pressure_slope(rows: pd.DataFrame) -> Statistic:
    return linear_effects(np.log(rows["E"]), rows[["P"]])["P"]


def _theory(transcription: Transcription, equation: str) -> float:
    terms = (f"eq{equation}_{phase}_slope" for phase in ("gas", "solid"))
    return sum(coefficient(transcription, term) for term in terms)


NEGLIGIBLE = math.log1p(NEGLIGIBLE_CHANGE)


def stated_value(
    name: str,
    claim: str,
    statistic: str,
    slope: Statistic,
    *,
    stated: float,
    over: pd.Series,
    note: str = "",
) -> Claim:
    """`slope` is of a logarithm against `over`, whose span sets the margin round `stated`."""
    span = float(over.max() - over.min())
    margin = NEGLIGIBLE / span if span else math.nan
    if stated < slope.low or stated > slope.high:
        note = f"The interval excludes exactly {stated:.3g}. {note}".strip()
    return Claim(
        name,
        claim,
        f"{statistic}; supported within {margin:.2g} of {stated:.3g}, which is a change of "
        f"{NEGLIGIBLE_CHANGE:.0%} over the range studied.",
        within(slope, stated - margin, stated + margin),
        slope,
        note,
    )


def interval(estimate: Statistic) -> str:
    """An estimate for a note.

    >>> interval(Statistic(0.0512, 0.0449, 0.0575001))
    '0.051 (0.045 to 0.058)'
    """
    return f"{estimate.value:.2g} ({estimate.low:.2g} to {estimate.high:.2g})"
