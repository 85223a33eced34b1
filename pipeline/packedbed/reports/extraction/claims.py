"""The report's conclusions on the Péclet number and the holdup, tested on its own tables."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from packedbed.reports.extraction.points import condition_points
from packedbed.reports.extraction.runs import DRAINED, conditions, constant
from packedbed.reports.shape import Models, Tables
from packedbed.reports.verdicts import (
    NEGLIGIBLE_CHANGE,
    Claim,
    Statistic,
    Verdict,
    linear_effects,
    within,
)
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Transcription

_SUBJECTS = {
    "continuous": "the continuous phase",
    "nonwetting": "a non-wetting dispersed phase",
    "wetting": "a wetting dispersed phase",
}
_FLOWS = {"Uc": "continuous", "Ud": "dispersed"}
# Conclusions 1 to 3: whether Pe is said to rise with each velocity.
_TRENDS = {
    ("continuous", "Uc"): True,
    ("continuous", "Ud"): False,
    ("nonwetting", "Uc"): False,
    ("nonwetting", "Ud"): True,
    ("wetting", "Uc"): False,
    ("wetting", "Ud"): False,
}
_NEGLIGIBLE = math.log(1 - NEGLIGIBLE_CHANGE), math.log(1 + NEGLIGIBLE_CHANGE)


def claims(report: Transcription, tables: Tables, models: Models) -> Iterator[Claim]:
    points = condition_points(report)
    flowing = points[(points["Uc"] > 0) & (points["Ud"] > 0)]
    for (group, velocity), rises in _TRENDS.items():
        yield _trend(flowing[flowing["group"] == group], group, velocity, rises)
    yield _product_trend(flowing[flowing["group"] == "wetting"])
    yield from _collapse(flowing[flowing["group"] == "continuous"])
    yield Claim(
        "velocity_distribution",
        "A spread of velocities may be what mixes the dispersed phase (conclusion 4).",
        "None: no velocity distribution was measured.",
        Verdict.UNTESTABLE,
    )
    yield from _wetting_is_lowest(points)
    yield from range_claims(report, points)
    yield from holdup_claims(report, tables["holdup"])


def _trend(points: pd.DataFrame, group: str, velocity: str, rises: bool) -> Claim:
    exponent, verdict, note = _exponent(points, points[list(_FLOWS)], velocity, rises)
    return Claim(
        f"{group}_{'rises' if rises else 'falls'}_with_{_FLOWS[velocity]}_flow",
        f"The Péclet number of {_SUBJECTS[group]} {'rises' if rises else 'falls'} as the "
        f"{_FLOWS[velocity]} flow rises (conclusion {list(_SUBJECTS).index(group) + 1}).",
        f"Exponent of {velocity} in a power law in both velocities, with a factor for each bed and "
        f"system; supported if {'above' if rises else 'below'} 0.",
        verdict,
        exponent,
        note,
    )


def _product_trend(points: pd.DataFrame) -> Claim:
    product = pd.DataFrame({"product": points["Uc"] * points["Ud"]})
    exponent, verdict, note = _exponent(points, product, "product", rises=False)
    return Claim(
        "wetting_falls_with_flow_product",
        "The Péclet ratio of a wetting dispersed phase falls as the product of the two velocities "
        "rises (conclusion 3 and Fig. 12).",
        "Exponent of Uc·Ud, with a factor for each bed and system; supported if below 0.",
        verdict,
        exponent,
        note,
    )


def _exponent(
    points: pd.DataFrame, factors: pd.DataFrame, name: str, rises: bool
) -> tuple[Statistic, Verdict, str]:
    """A power-law exponent within beds, its verdict, and a note if pooling would change that."""
    response, predictors = np.log(points["ratio"]), np.log(factors)
    exponent = linear_effects(response, predictors.assign(bed=points["table"]))[name]
    pooled = linear_effects(response, predictors)[name]
    region = (0, math.inf) if rises else (-math.inf, 0)
    verdict, pooled_verdict = within(exponent, *region), within(pooled, *region)
    note = (
        f"With the beds pooled the exponent is {pooled.value:.2f} and the claim is "
        f"{pooled_verdict}, but the beds were run at different flows."
    )
    return exponent, verdict, note if pooled_verdict != verdict else ""


def _collapse(points: pd.DataFrame) -> Iterator[Claim]:
    """If one group sets the ratio, nothing else matters once the group is fixed."""
    spheres = points[points["dp"] == points["dp"].max()]
    margin = f"supported within ±{NEGLIGIBLE_CHANGE:.0%}"
    flow = _change_at_fixed_group(points, np.log(points["Uc"]))
    yield Claim(
        "continuous_follows_group",
        "The continuous phase's Péclet ratio depends on dp·Ud/(ψ·Uc²) alone (conclusion 1).",
        f"Change in ln ratio across the range of Uc at a fixed value of the group; {margin}.",
        within(flow, *_NEGLIGIBLE),
        flow,
        "One experimenter ran the two small packings and another the large spheres, and only one "
        "bed is not of spheres, so the parts of dp and ψ in the group are not tested.",
    )
    porosity = _change_at_fixed_group(spheres, spheres["void_fraction"])
    yield Claim(
        "ratio_ignores_porosity",
        "The continuous phase's Péclet ratio does not depend on the porosity.",
        "Change in ln ratio from the densest to the loosest bed of large spheres at a fixed value "
        f"of the group; {margin}.",
        within(porosity, *_NEGLIGIBLE),
        porosity,
        "The one dense bed is also the only rhombohedral one.",
    )


def _change_at_fixed_group(points: pd.DataFrame, other: pd.Series) -> Statistic:
    # A quadratic follows the bend towards 1 without assuming our own form.
    group = np.log(points["flow_group"])
    predictors = pd.DataFrame(
        {"group": group, "bend": group**2, "other": other / (other.max() - other.min())}
    )
    return linear_effects(np.log(points["ratio"]), predictors)["other"]


def _wetting_is_lowest(points: pd.DataFrame) -> Iterator[Claim]:
    for rival, controls, note in (
        ("continuous", ["packing"], "Compared within each packing, but not at equal flows."),
        ("nonwetting", [], "The two share no bed, and were measured by different methods."),
    ):
        pair = points[points["group"].isin(["wetting", rival])]
        predictors = pair[controls].assign(wetting=pair["group"] == "wetting")
        difference = linear_effects(np.log(pair["ratio"]), predictors)["wetting"]
        yield Claim(
            f"wetting_below_{rival}",
            "A wetting dispersed phase usually has a lower Péclet number than "
            f"{_SUBJECTS[rival]} (conclusion 5).",
            "Difference in mean ln ratio, wetting less the other; supported if below 0.",
            within(difference, high=0),
            difference,
            note,
        )


def range_claims(report: Transcription, points: pd.DataFrame) -> Iterator[Claim]:
    """These describe the printed values themselves, so they have no interval."""
    percent = 100 * points["ratio"]
    for end, word, seen in (("low", "lowest", percent.min()), ("high", "highest", percent.max())):
        stated = constant(report, f"ratio_range_{end}").value
        bounds = stated * (1 - NEGLIGIBLE_CHANGE), stated * (1 + NEGLIGIBLE_CHANGE)
        beyond = points[percent < stated if end == "low" else percent > stated]
        yield Claim(
            f"{word}_ratio",
            f"The {word} Péclet number observed is {stated:g}% of the single-phase value.",
            f"The {word} printed ratio in percent; supported from {bounds[0]:g} to {bounds[1]:g}.",
            within(Statistic(seen, seen, seen), *bounds),
            Statistic(seen),
            f"Conditions beyond the stated value: {len(beyond)}, in Table "
            f"{', '.join(beyond['table'].unique())}."
            if len(beyond)
            else "",
        )
    largest = points.loc[points["group"] == "continuous", "ratio"].max()
    yield Claim(
        "continuous_below_single_phase",
        "The continuous phase's Péclet number is always below the single-phase value.",
        "The highest printed continuous-phase ratio; supported if not above 1.",
        within(Statistic(largest, largest, largest), high=1),
        Statistic(largest),
    )


_VELOCITIES = {"continuous": "other_velocity_m_s", "dispersed": "velocity_m_s"}


def holdup_claims(report: Transcription, holdup: pd.DataFrame) -> Iterator[Claim]:
    points = holdup[["table", "row", "kind"]].assign(
        percent=convert(holdup["holdup_printed"], "dimensionless", "percent"),
        **{phase: convert(holdup[name], "m/s", "ft/hr") for phase, name in _VELOCITIES.items()},
    )
    # Operating holdup is the one kind that both tables give.
    operating = points[points["kind"] == "operating"]
    as_printed, mended = _slopes(operating), _slopes(_with_peclet_table_flows(report, operating))
    for phase in _VELOCITIES:
        yield Claim(
            f"holdup_rises_with_{phase}_flow",
            f"The dispersed phase's holdup rises with the {phase} flow.",
            "Slope of operating holdup in percent per ft/hr, fitted on both velocities with a "
            "level for each of Tables I-7 and I-8; supported if above 0.",
            within(as_printed[phase], low=0),
            as_printed[phase],
            f"With Table I-5's dispersed flows in Table I-8, where one is disputed, the slope is "
            f"{mended[phase].value:.2g} and the claim is {within(mended[phase], low=0)}.",
        )
    permanent = points[points["kind"] == "permanent"]
    slope = linear_effects(permanent["percent"], permanent[["continuous"]])["continuous"]
    yield Claim(
        "permanent_holdup_rises_with_continuous_flow",
        "The permanent holdup of water in mineral oil rises with the continuous flow.",
        "Slope of Table I-7's permanent holdup in percent per ft/hr; supported if above 0.",
        within(slope, low=0),
        slope,
        f"The oil flowed in {(permanent['continuous'] > 0).sum()} of {len(permanent)} conditions.",
    )


def _slopes(points: pd.DataFrame) -> dict[str, Statistic]:
    return linear_effects(points["percent"], points[[*_VELOCITIES, "table"]])


def _with_peclet_table_flows(report: Transcription, points: pd.DataFrame) -> pd.DataFrame:
    velocities = {
        row.label: condition.velocity("dispersed", "ft/hr")
        for row, condition in zip(report["I-8"], conditions(report, DRAINED["I-8"]), strict=False)
    }
    replacement = points.loc[points["table"] == "I-8", "row"].map(velocities)
    return points.assign(dispersed=replacement.combine_first(points["dispersed"]))
