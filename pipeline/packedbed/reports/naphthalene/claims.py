"""The report's conclusions on mass transfer and on solubility, tested against its tables."""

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
    Claim,
    Kind,
    Statistic,
    direction,
    distances,
    linear_effects,
    mean_estimate,
    no_effect,
    stated_value,
    untestable,
)
from packedbed.transcription.tables import Transcription

_RECOMPUTED = "With j_D recomputed from the readings"
_ON_SPHERE = "With Re on Table IV's diameter, as the report defines it"
_PRESSURE_SLOPE = "Slope of ln(solubility over Eq. 16) against pressure, per atm"

_UNTESTABLE = (
    untestable(
        "schmidt_exponent",
        "At 1 atm, Re with Sc to the 2/3 power brings all systems but those in helium together, "
        "and u·√ρ does much worse.",
        "this rests on Lynch and Wilke's data, which are not printed",
        "Table III cannot stand in: its two gases share no range of Re.",
    ),
    untestable(
        "agrees_with_literature",
        "Lynch and Wilke's line generally agrees well with other people's correlations.",
        "the comparison is in figures only",
    ),
)


def claims(transcription: Transcription, tables: Tables, models: Models) -> Iterator[Claim]:
    points = transfer_points(transcription, tables)
    air, helium = in_gas(points, AIR), in_gas(points, HELIUM)
    yield from _no_pressure_effect(air, helium)
    yield from _stated_exponents(transcription, air)
    yield from _better_groups(air)
    yield from _published_line(transcription, air, helium)
    solubility = solubility_points(transcription, tables)
    yield from _solubility_in_helium(transcription, in_gas(solubility, HELIUM))
    yield from _solubility_in_air(transcription, in_gas(solubility, AIR))
    yield from _UNTESTABLE


def _exponents(rows: pd.DataFrame, response: str, *inputs: str) -> dict[str, Statistic]:
    return linear_effects(np.log(rows[response]), np.log(rows[list(inputs)]))


def _no_pressure_effect(air: pd.DataFrame, helium: pd.DataFrame) -> Iterator[Claim]:
    without_schmidt = _exponents(air.assign(stanton=1 / air["aHTU"]), "stanton", "Re", "P")["P"]
    yield Claim(
        "no_pressure_effect",
        "At a fixed Reynolds number, j_D in air shows no marked trend with pressure.",
        "Exponent of pressure in a power law for j_D in Re and pressure",
        _exponents(air, "j_D", "Re", "P")["P"],
        no_effect(over=np.log(air["P"])),
        "The Schmidt numbers are estimates that rise with pressure; with Sc held constant the "
        f"exponent is {without_schmidt}.",
        also={_RECOMPUTED: _exponents(air, "j_D_recomputed", "Re", "P")["P"]},
    )
    yield Claim(
        "no_pressure_effect_helium",
        "At a fixed Reynolds number, a·HTU in helium shows no noticeable trend with pressure.",
        "Exponent of pressure in a power law for a·HTU, the runs sharing one flow",
        _exponents(helium, "aHTU", "P")["P"],
        no_effect(over=np.log(helium["P"])),
        f"There are only {len(helium)} runs, which the report offers as qualitative.",
    )


def _stated_exponents(transcription: Transcription, air: pd.DataFrame) -> Iterator[Claim]:
    stated = coefficient(transcription, "pressure_exponent")
    yield Claim(
        "pressure_exponent",
        f"At a fixed u·√ρ, j_D in air varies as pressure to the power {stated:g}.",
        "Exponent of pressure in a power law for j_D in u·√ρ and pressure",
        _exponents(air, "j_D", "inertia", "P")["P"],
        stated_value(stated, over=np.log(air["P"])),
        "This is the test at fixed Re in other variables, not further evidence.",
        also={_RECOMPUTED: _exponents(air, "j_D_recomputed", "inertia", "P")["P"]},
    )
    stated = -coefficient(transcription, "figure_slope")
    yield Claim(
        "reynolds_exponent",
        f"j_D in compressed air varies as Re to the power {stated:g}, as it does at 1 atm.",
        "Exponent of Re in a power law for j_D in Re and pressure",
        _exponents(air, "j_D", "Re", "P")["Re"],
        stated_value(stated, over=np.log(air["Re"])),
        "The report draws this slope through the runs at each pressure. With pressure left out of "
        f"the fit, the exponent is {_exponents(air, 'j_D', 'Re')['Re']}.",
        also={_RECOMPUTED: _exponents(air, "j_D_recomputed", "Re", "P")["Re"]},
    )


def _better_groups(air: pd.DataFrame) -> Iterator[Claim]:
    def residuals(response: str, group: str) -> pd.Series:
        return distances(np.log(air[response]), np.log(air[[group]]))

    yield Claim(
        "reynolds_beats_inertia",
        "Without liquid flow, Re correlates j_D across pressures better than u·√ρ does.",
        "Mean absolute log residual of j_D about a power law in u·√ρ less that about one in Re, "
        "paired by run in air",
        mean_estimate(residuals("j_D", "inertia") - residuals("j_D", "Re")),
        direction("above"),
    )
    yield Claim(
        "concentration_beats_fugacity",
        "A concentration driving force seems to correlate the runs better than a fugacity one.",
        "Mean absolute log residual of j_F less that of j_D, each about its own power law in Re, "
        "paired by run in air",
        mean_estimate(residuals("j_F", "Re") - residuals("j_D", "Re")),
        direction("above"),
        f"At fixed Re, j_F has a pressure exponent of {_exponents(air, 'j_F', 'Re', 'P')['P']}. "
        "The verdict takes the 2/3 power of Sc and the report's estimated diffusivities as given.",
    )


def _published_line(
    transcription: Transcription, air: pd.DataFrame, helium: pd.DataFrame
) -> Iterator[Claim]:
    factor, exponent = (
        coefficient(transcription, f"eq11_{name}") for name in ("coefficient", "exponent")
    )

    def offset(rows: pd.DataFrame, reynolds: str) -> Statistic:
        return mean_estimate(np.log(rows["j_D"] / (factor * rows[reynolds] ** exponent)))

    measure = "Mean of ln(j_D over Eq. 11) at the printed Re"
    yield Claim(
        "lynch_wilke_air",
        "The runs in air agree closely with Lynch and Wilke's line for 1 atm.",
        measure,
        offset(air, "Re"),
        no_effect(),
        "The line was not fitted to these runs.",
        also={_ON_SPHERE: offset(air, "Re_sphere")},
    )
    yield Claim(
        "helium_below_line",
        "The runs in helium lie below Lynch and Wilke's line for 1 atm.",
        measure,
        offset(helium, "Re"),
        direction("below"),
        "The report says that Lynch and Wilke's own helium data stray from the line, and that it "
        f"does not know why. These {len(helium)} runs share one flow.",
        Kind.COMPARISON,
        also={_ON_SPHERE: offset(helium, "Re_sphere")},
    )


def _solubility_in_helium(transcription: Transcription, helium: pd.DataFrame) -> Iterator[Claim]:
    yield Claim(
        "helium_solubility_constant",
        "The solubility of naphthalene in helium changes negligibly with pressure.",
        _PRESSURE_SLOPE,
        _pressure_slope(helium),
        no_effect(over=helium["P"]),
        f"Eq. 33 predicts {_theory(transcription, '33'):.2g} per atm.",
    )
    yield Claim(
        "helium_solubility_line",
        "The solubility in helium follows the handbook vapour pressure, Eq. 16, adequately.",
        "Mean of ln(solubility over Eq. 16)",
        mean_estimate(np.log(helium["E"])),
        no_effect(),
        f"{(helium['E'] < 1).sum()} of the {len(helium)} runs lie below the line. Table III uses "
        "the line, so a real shortfall would raise its j_D in helium.",
    )


def _solubility_in_air(transcription: Transcription, air: pd.DataFrame) -> Iterator[Claim]:
    yield Claim(
        "air_enhancement_theory",
        "Van der Waals theory, Eq. 32, predicts well how compressed air raises the solubility.",
        _PRESSURE_SLOPE,
        _pressure_slope(air),
        stated_value(_theory(transcription, "32"), over=air["P"]),
        "The intercept is free here. naphthalene_eq32 has none, so there any offset from Eq. 16 "
        "goes into the slope.",
    )
    yield Claim(
        "parallel_lines",
        "At each pressure, the solubility in air follows a line parallel to Eq. 16.",
        "Slope of ln(solubility over Eq. 16) against temperature, per K, with one level a line",
        linear_effects(np.log(air["E"]), air[["t", "equation"]])["t"],
        no_effect(over=air["t"]),
        "The range of temperature is narrow, so this says little about other temperatures.",
    )


def _pressure_slope(rows: pd.DataFrame) -> Statistic:
    return linear_effects(np.log(rows["E"]), rows[["P"]])["P"]


def _theory(transcription: Transcription, equation: str) -> float:
    terms = (f"eq{equation}_{phase}_slope" for phase in ("gas", "solid"))
    return sum(coefficient(transcription, term) for term in terms)
