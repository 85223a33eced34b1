"""One report against another, and against the later literature, on the nominal packing size."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from packedbed.reports.shape import Models, Tables
from packedbed.reports.verdicts import (
    Claim,
    Kind,
    Statistic,
    linear_effects,
    mean_estimate,
    no_effect,
)
from packedbed.tabular.units import convert

_LIQUID, _GAS = "other_mass_flux_kg_m2_s", "mass_flux_kg_m2_s"


def claims(tables: Tables, models: Models) -> Iterator[Claim]:
    """Each comparison whose reports are in the build."""
    peclet = tables["peclet"]
    rings = peclet[(peclet["phase"] == "gas") & (peclet["shape"] == "ring")]
    rings = rings[rings["report"].isin(["absorption", "irrigated"])]
    if rings["report"].nunique() == 2:
        smallest = rings.groupby("report")["nominal_size_m"].transform("min")
        yield from _ring_studies(rings[rings["nominal_size_m"] == smallest])
    if "beads_dispersion" in models:
        yield _beads_against_literature(pd.DataFrame(models["beads_dispersion"].rows))


def _edwards_richardson(molecular_peclet: pd.Series) -> pd.Series:
    """D/Dm from V·dp/Dm, for 0.008 < Re < 50.

    Edwards and Richardson (1968), known second-hand and not confirmed against their paper.
    """
    return 0.73 + 0.5 * molecular_peclet / (1 + 9.7 / molecular_peclet)


def _agreement(name: str, claim: str, measure: str, effect: Statistic, note: str) -> Claim:
    return Claim(name, claim, measure, effect, no_effect(), note, Kind.COMPARISON)


def _study_effects(rings: pd.DataFrame) -> dict[str, Statistic]:
    """How `irrigated` differs in level and in slope from the nearest of `absorption`'s conditions.

    `rings` has one size from each. The nearest conditions are those at the lowest gas flux.
    """
    small = rings["report"] == "irrigated"
    low, high = rings.loc[small, _LIQUID].agg(["min", "max"])
    terms = pd.DataFrame(
        {"level": small.astype(float), "liquid": (rings[_LIQUID] - (low + high) / 2) / (high - low)}
    )
    terms["slope"] = terms["level"] * terms["liquid"]
    terms["gas"] = np.log(rings[_GAS] / rings.loc[~small, _GAS].min()).mask(small, 0.0)
    # A run's two responses in `irrigated` are not independent, so they enter as one mean.
    runs = [rings["table"], rings["row"].str.split("/").str[0]]
    response = np.log(rings["peclet_nominal"]).groupby(runs).mean()
    return linear_effects(response, terms.groupby(runs).mean())


def _confounders(rings: pd.DataFrame) -> str:
    def spans(column: str, unit: str, to: str) -> str:
        ends = convert(rings[column], unit, to).groupby(rings["report"]).agg(["min", "max"])
        texts = (
            " to ".join(dict.fromkeys(f"{end:.3g}" for end in ends.loc[report]))
            for report in ("irrigated", "absorption")
        )
        return f"{' against '.join(texts)} {to}"

    return (
        f"Study is confounded with ring size ({spans('nominal_size_m', 'm', 'mm')}), gas flux "
        f"({spans(_GAS, 'kg/m^2/s', 'kg/m^2/s')}), column diameter (4 in. against 2 ft), and "
        "method (moments with end corrections against midpoint slopes). A difference does not "
        "show that either study is wrong."
    )


def _ring_studies(rings: pd.DataFrame) -> Iterator[Claim]:
    effects, note = _study_effects(rings), _confounders(rings)
    yield _agreement(
        "ring_studies_agree",
        "The two gas-phase ring studies give the same Pe on the nominal ring size.",
        "ln(irrigated / absorption) at the middle of irrigated's liquid fluxes, with absorption at "
        "its smallest rings and lowest gas flux",
        effects["level"],
        note,
    )
    yield _agreement(
        "ring_studies_same_liquid_effect",
        "Liquid flow lowers the gas-phase Pe by the same factor in both ring studies.",
        "Change in ln Pe across irrigated's liquid fluxes, irrigated less absorption",
        effects["slope"],
        note,
    )


def _beads_against_literature(runs: pd.DataFrame) -> Claim:
    molecular_peclet = runs["V"] * runs["dp"] / runs["Dm"]
    excess = np.log(runs["D_ratio"] / _edwards_richardson(molecular_peclet))
    slowest, fastest = np.exp(excess[molecular_peclet.agg(["idxmin", "idxmax"])])
    return _agreement(
        "beads_follow_edwards_richardson",
        "The dispersion in fine beads follows Edwards and Richardson's correlation of 1968.",
        "Mean of ln(measured D / their D)",
        mean_estimate(excess),
        "Their equation is unconfirmed: it is known here second-hand. The ratio goes from "
        f"{slowest:.2g} at the lowest V·dp/Dm to {fastest:.2g} at the highest, so the mean "
        "describes no single flow. The narrow tube and the imperfect inlet step are confounders.",
    )
