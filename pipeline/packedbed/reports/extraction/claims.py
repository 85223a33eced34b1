"""The report's conclusions on the Péclet number and the holdup, tested on its own tables."""

import math
from collections.abc import Iterator
from typing import Literal

import numpy as np
import pandas as pd

from packedbed.reports.extraction.points import condition_points
from packedbed.reports.extraction.runs import DRAINED, conditions, constant
from packedbed.reports.shape import Models, Tables
from packedbed.reports.verdicts import (
    Claim,
    Kind,
    Statistic,
    direction,
    linear_effects,
    no_effect,
    range_claim,
    untestable,
)
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Transcription

_SUBJECTS = {
    "continuous": "the continuous phase",
    "nonwetting": "a non-wetting dispersed phase",
    "wetting": "a wetting dispersed phase",
}
_FLOWS = {"Uc": "continuous", "Ud": "dispersed"}
_VELOCITIES = {"continuous": "other_velocity_m_s", "dispersed": "velocity_m_s"}
# Conclusions 1 to 3: what Pe is said to do as each velocity rises.
_TRENDS = {
    ("continuous", "Uc"): "rises",
    ("continuous", "Ud"): "falls",
    ("nonwetting", "Uc"): "falls",
    ("nonwetting", "Ud"): "rises",
    ("wetting", "Uc"): "falls",
    ("wetting", "Ud"): "falls",
}
_SIDES: dict[str, Literal["above", "below"]] = {"rises": "above", "falls": "below"}

_UNTESTABLE = (
    untestable(
        "entrainment",
        "Drops that drag the continuous phase back may be what mixes it (conclusion 1).",
        "no entrainment was measured",
    ),
    untestable(
        "velocity_distribution",
        "A spread of velocities may be what mixes the dispersed phase (conclusion 4).",
        "no velocity distribution was measured",
    ),
    untestable(
        "agrees_with_gomide",
        "Gomide's toluene runs agree qualitatively, so density and tension may have no net effect.",
        "those data are in figures only",
    ),
)


def claims(report: Transcription, tables: Tables, models: Models) -> Iterator[Claim]:
    points = condition_points(report)
    flowing = points[(points["Uc"] > 0) & (points["Ud"] > 0)]
    for (group, velocity), trend in _TRENDS.items():
        yield _trend(flowing[flowing["group"] == group], group, velocity, trend)
    yield _product_trend(flowing[flowing["group"] == "wetting"])
    yield from _collapse(flowing[flowing["group"] == "continuous"])
    yield _packing_effect(flowing[flowing["group"] == "continuous"])
    yield from _wetting_is_lowest(points)
    yield from _ratio_ranges(report, points)
    yield from _htu_ranges(report)
    yield from _holdup(report, tables["holdup"])
    yield from _UNTESTABLE


def _trend(points: pd.DataFrame, group: str, velocity: str, trend: str) -> Claim:
    response, predictors = np.log(points["ratio"]), np.log(points[list(_FLOWS)])
    exponent = linear_effects(response, predictors.assign(bed=points["table"]))[velocity]
    pooled, rule = linear_effects(response, predictors)[velocity], direction(_SIDES[trend])
    note = (
        f"With the beds pooled the exponent is {pooled} and the claim is {rule.verdict(pooled)}, "
        "but the beds were run at different flows."
    )
    return Claim(
        f"{group}_{trend}_with_{_FLOWS[velocity]}_flow",
        f"The Péclet number of {_SUBJECTS[group]} {trend} as the {_FLOWS[velocity]} flow rises "
        f"(conclusion {list(_SUBJECTS).index(group) + 1}).",
        f"Exponent of {velocity} in a power law in both velocities, with a factor for each bed and "
        "system",
        exponent,
        rule,
        note if rule.verdict(pooled) != rule.verdict(exponent) else "",
    )


def _product_trend(points: pd.DataFrame) -> Claim:
    predictors = points[["table"]].assign(product=np.log(points["Uc"] * points["Ud"]))
    return Claim(
        "wetting_falls_with_flow_product",
        "The Péclet ratio of a wetting dispersed phase falls as the product of the two velocities "
        "rises.",
        "Exponent of Uc·Ud, with a factor for each bed and system",
        linear_effects(np.log(points["ratio"]), predictors)["product"],
        direction("below"),
        "Fig. 12 plots the ratio against this product, but the text draws no conclusion from it.",
        Kind.COMPARISON,
    )


def _collapse(points: pd.DataFrame) -> Iterator[Claim]:
    """If one group sets the ratio, nothing else matters once the group is fixed."""
    spheres = points[points["dp"] == points["dp"].max()]
    yield Claim(
        "continuous_follows_group",
        "The continuous phase's Péclet ratio is a function of dp·Ud/(ψ·Uc²) (conclusion 1).",
        "Change in ln ratio across the range of Uc at a fixed value of the group",
        _change_at_fixed_group(points, np.log(points["Uc"])),
        no_effect(),
    )
    yield Claim(
        "ratio_ignores_porosity",
        "The continuous phase's Péclet ratio does not depend on the porosity.",
        "Change in ln ratio from the densest to the loosest bed of large spheres at a fixed value "
        "of the group",
        _change_at_fixed_group(spheres, spheres["void_fraction"]),
        no_effect(),
        "The one dense bed is also the only rhombohedral one.",
    )


def _curve(group: pd.Series) -> pd.DataFrame:
    """A quadratic follows the bend towards 1 without assuming our own form."""
    return pd.DataFrame({"group": np.log(group), "bend": np.log(group) ** 2})


def _change_at_fixed_group(points: pd.DataFrame, other: pd.Series) -> Statistic:
    predictors = _curve(points["flow_group"]).assign(other=other / (other.max() - other.min()))
    return linear_effects(np.log(points["ratio"]), predictors)["other"]


def _packing_effect(points: pd.DataFrame) -> Claim:
    """The packing changes only between beds, so each bed counts once."""
    predictors = _curve(points["Ud"] / points["Uc"] ** 2).assign(bed=points["table"])
    fit = linear_effects(np.log(points["ratio"]), predictors)
    size = np.log(points["dp"] / points["psi"]).groupby(points["table"]).mean()
    levels = pd.Series([fit.get(f"bed_{bed}", Statistic(0.0)).value for bed in size.index])
    return Claim(
        "continuous_depends_on_packing",
        "At given flows, the continuous phase's Péclet ratio probably falls as dp/ψ rises.",
        "Exponent of dp/ψ in the beds' levels about one curve in Ud/Uc²",
        linear_effects(levels, size.to_frame("size"))["size"],
        direction("below"),
        "One experimenter ran the two small packings and another the large spheres, and only one "
        "bed is not of spheres, so dp and ψ cannot be told apart.",
    )


def _wetting_is_lowest(points: pd.DataFrame) -> Iterator[Claim]:
    for rival, controls, note in (
        ("continuous", ["packing"], "Compared within each packing, but not at equal flows."),
        ("nonwetting", [], "The two share no bed, and were measured by different methods."),
    ):
        pair = points[points["group"].isin(["wetting", rival])]
        predictors = pair[controls].assign(wetting=pair["group"] == "wetting")
        yield Claim(
            f"wetting_below_{rival}",
            "A wetting dispersed phase usually has a lower Péclet number than "
            f"{_SUBJECTS[rival]} (conclusion 5).",
            "Difference in mean ln ratio over the conditions, wetting less the other",
            linear_effects(np.log(pair["ratio"]), predictors)["wetting"],
            direction("below"),
            f"{note} The interval is for these beds only.",
        )


def _ratio_ranges(report: Transcription, points: pd.DataFrame) -> Iterator[Claim]:
    percent, of = 100 * points["ratio"], "the printed ratios"
    low, high = (constant(report, f"ratio_range_{end}").value for end in ("low", "high"))
    claim = "The observed Péclet numbers range {} to {:g}% of the single-phase value."
    yield range_claim("lowest_ratio", claim.format("down", low), of, percent, (low, math.inf))
    yield range_claim("highest_ratio", claim.format("up", high), of, percent, (0, high))
    yield range_claim(
        "continuous_below_single_phase",
        "Every Péclet number of the continuous phase is below the single-phase value.",
        "the printed continuous-phase ratios",
        points.loc[points["group"] == "continuous", "ratio"],
        (0, 1),
    )


def _htu_ranges(report: Transcription) -> Iterator[Claim]:
    for phase, rows in report["V"].frame.groupby("phase"):
        low, high = (constant(report, f"{phase}_htu_ratio_{end}").value for end in ("low", "high"))
        yield range_claim(
            f"{phase}_htu_ratio",
            f"In Colburn and Welsh's column, the {phase} phase's apparent HTU is {low:g} to "
            f"{high:g} times the true one.",
            "Table V's printed ratios",
            1 / rows["ntu_ratio"],
            (low, high),
            "These are the authors' calculations from other people's data.",
        )


def _holdup(report: Transcription, holdup: pd.DataFrame) -> Iterator[Claim]:
    points = holdup[["table", "row", "kind"]].assign(
        percent=convert(holdup["holdup_printed"], "dimensionless", "percent"),
        **{phase: convert(holdup[name], "m/s", "ft/hr") for phase, name in _VELOCITIES.items()},
    )
    # Operating holdup is the one kind that both tables give.
    yield from _operating_holdup(report, points[points["kind"] == "operating"])
    permanent = points[points["kind"] == "permanent"]
    yield Claim(
        "permanent_holdup_rises_with_continuous_flow",
        "The permanent holdup of water in mineral oil seems to rise with the continuous flow.",
        "Slope of Table I-7's permanent holdup in percent per ft/hr",
        linear_effects(permanent["percent"], permanent[["continuous"]])["continuous"],
        direction("above"),
        f"The oil flowed in {(permanent['continuous'] > 0).sum()} of {len(permanent)} conditions.",
    )


def _operating_holdup(report: Transcription, printed: pd.DataFrame) -> Iterator[Claim]:
    """Tables I-5 and I-8 list the same four conditions, and disagree on one dispersed flow.

    Each claim takes Table I-5's flows, and must also hold by an estimate that does without them.
    """
    listed = zip(report["I-8"], conditions(report, DRAINED["I-8"]), strict=False)
    velocities = {row.label: condition.velocity("dispersed", "ft/hr") for row, condition in listed}
    from_i_5 = printed.loc[printed["table"] == "I-8", "row"].map(velocities)
    rows = printed.assign(dispersed=from_i_5.combine_first(printed["dispersed"]))
    agreed = rows[np.isclose(rows["dispersed"], printed["dispersed"])]
    slopes, as_printed, left_out = (
        linear_effects(x["percent"], x[[*_VELOCITIES, "table"]]) for x in (rows, printed, agreed)
    )
    levels = agreed[["dispersed"]].assign(level=agreed["table"] + agreed["continuous"].astype(str))
    without_i_5 = {
        "continuous": {"With Table I-8 as printed": as_printed["continuous"]},
        "dispersed": {
            "Without the disputed row, at equal continuous flows": linear_effects(
                agreed["percent"], levels
            )["dispersed"]
        },
    }
    in_oil = rows[rows["table"] == "I-7"]
    against = linear_effects(in_oil["percent"], in_oil[[*_VELOCITIES]])["continuous"]
    caveats = {
        "continuous": f" The rise is Table I-8's: in Table I-7, where the oil flowed in one "
        f"condition, the slope is {against}."
    }
    for phase in _VELOCITIES:
        yield Claim(
            f"holdup_rises_with_{phase}_flow",
            f"The dispersed phase's holdup rises with the {phase} flow.",
            "Slope of operating holdup in percent per ft/hr, fitted on both velocities with a "
            "level for each of Tables I-7 and I-8, and with Table I-5's dispersed flows in I-8",
            slopes[phase],
            direction("above"),
            f"There are only {len(rows)} conditions. The same fit gives {as_printed[phase]} as "
            f"printed, and {left_out[phase]} without the disputed row.{caveats.get(phase, '')}",
            also=without_i_5[phase],
        )
