"""The paper's conclusions against Tables 2, 3 and 4."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from packedbed.reports.irrigated import points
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

_IN_FIGURES_ONLY = {
    "dry_no_reynolds_effect": "In dry rings, Pe does not depend on the Reynolds number.",
    "porosity_follows_liquid": "The wet porosity depends mainly on the liquid flow.",
    "non_uniform_near_flooding": "The gas flow grows less uniform towards flooding.",
}


def claims(report: Transcription, tables: Tables, models: Models) -> Iterator[Claim]:
    groups = points.groups(report)
    yield _no_depth_effect(report)
    yield _liquid_effect(points.responses(report, tables), groups)
    yield _gas_effect(groups)
    yield _wet_against_dry(report, groups)
    yield _hydraulic_diameter(report)
    yield _same_slope(report, groups)
    for name, claim in _IN_FIGURES_ONLY.items():
        yield Claim(name, claim, "None: the data are not tabulated.", Verdict.UNTESTABLE)


def _depth_effect(runs: pd.DataFrame, height: str) -> Statistic:
    """From one mean a run, between runs at the same liquid flux to two digits."""
    response = np.log(runs[[f"air_{height}", f"tracer_{height}"]]).mean(axis=1)
    depth = runs["bed_depth"] / (runs["bed_depth"].max() - runs["bed_depth"].min())
    predictors = pd.DataFrame({"depth": depth, "flux": runs["liquid_flux"].map("{:.2g}".format)})
    return linear_effects(response, predictors)["depth"]


def _no_depth_effect(report: Transcription) -> Claim:
    effect, uncorrected = (_depth_effect(report["3"].frame, x) for x in ("corrected_hmu", "hmu"))
    return Claim(
        "no_depth_effect",
        "Bed depth has no effect on the height of a mixed stage, once the ends are taken out.",
        "Change in ln HMU from the shallow to the deep bed at equal liquid flux; supported within "
        f"±{NEGLIGIBLE_CHANGE}.",
        within(effect, -NEGLIGIBLE_CHANGE, NEGLIGIBLE_CHANGE),
        effect,
        f"Without end corrections it is {uncorrected.value:.3f} ({uncorrected.low:.3f} to "
        f"{uncorrected.high:.3f}). The depths differ by only a third, at one size and gas flow.",
    )


def _liquid_effect(responses: pd.DataFrame, groups: pd.DataFrame) -> Claim:
    runs = responses.assign(log=np.log(responses["Pe"])).groupby("run")[["log", "L"]].mean()
    effect = linear_effects(runs["log"], runs[["L"]] / 1000)["L"]
    return Claim(
        "mixing_grows_with_liquid",
        "Gas mixing grows with the liquid flow.",
        "Change in ln Pe for 1000 lb/hr/ft² more water, over Table 3's runs; supported below 0.",
        within(effect, high=0),
        effect,
        f"The authors' M has this sign in {(groups['M'] > 0).sum()} of {len(groups)} groups.",
    )


def _gas_exponent(groups: pd.DataFrame, response: str) -> Statistic:
    predictors = pd.DataFrame({"G": np.log(groups["G"]), "packing": groups["packing"]})
    return linear_effects(np.log(groups[response]), predictors)["G"]


def _gas_effect(groups: pd.DataFrame) -> Claim:
    effect = _gas_exponent(groups, "Pe0")
    return Claim(
        "mixing_grows_with_gas",
        "Gas mixing grows with the gas flow.",
        "Exponent of G in Table 4's intercepts, within a ring size; supported below 0.",
        within(effect, high=0),
        effect,
        "This rests on the authors' fitted lines: the measurements printed span one gas flow.",
    )


def _wet_against_dry(report: Transcription, groups: pd.DataFrame) -> Claim:
    dry = report.quantity("constants", "dry_peclet").value
    effect = mean_estimate(np.log(groups["Pe0"] / dry))
    return Claim(
        "wet_mixes_more",
        "Irrigated rings mix the gas more than dry ones.",
        "Mean of ln(Table 4's intercept / the dry-bed Pe); supported below 0.",
        within(effect, high=0),
        effect,
        "The intercepts are for no liquid flow, where the difference is least.",
    )


def _hydraulic_diameter(report: Transcription) -> Claim:
    nominal, hydraulic = (
        pd.Series(np.log([row[f"peclet_{basis}"].value for row in points.dry_sizes(report)]))
        for basis in ("nominal", "hydraulic")
    )
    # Of two paired series, the one that varies more sets the sign of this slope.
    effect = linear_effects(nominal - hydraulic, pd.DataFrame({"sum": nominal + hydraulic}))["sum"]
    return Claim(
        "hydraulic_diameter_best",
        "The hydraulic diameter accounts best for ring size in dry beds.",
        "Pitman-Morgan slope for ln Pe on the nominal and the hydraulic diameter; above 0, the "
        "second varies less between sizes.",
        within(effect, low=0),
        effect,
        f"The scatter is {hydraulic.std():.1%} against {nominal.std():.1%}, from {len(nominal)} "
        "sizes. The printed mean squares overstate the gain: they are not scaled by the mean.",
    )


def _same_slope(report: Transcription, groups: pd.DataFrame) -> Claim:
    span = np.log(groups["G"].max() / groups["G"].min())
    effect = Statistic(*(float(x * span) for x in _gas_exponent(groups, "M")))
    distance = (groups["M"] - groups.groupby("packing")["M"].transform("mean")).abs()
    covered = (distance <= report["4"].frame["slope_half_width"]).sum()
    return Claim(
        "same_slope_within_size",
        "M is the same for all groups of runs with one ring size.",
        "Change in ln M over the whole range of gas flow, within a size; supported within "
        f"±{NEGLIGIBLE_CHANGE}.",
        within(effect, -NEGLIGIBLE_CHANGE, NEGLIGIBLE_CHANGE),
        effect,
        f"The printed interval covers the size's mean M in {covered} of {len(groups)} groups. "
        "That is the authors' test, and it cannot show that a difference is small.",
    )
