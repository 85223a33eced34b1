"""The paper's conclusions against Tables 2, 3 and 4."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from packedbed.reports.irrigated import points
from packedbed.reports.irrigated.formulas import liquid_reynolds
from packedbed.reports.shape import Models, Tables
from packedbed.reports.verdicts import (
    Claim,
    Statistic,
    direction,
    linear_effects,
    mean_estimate,
    no_effect,
    untestable,
)
from packedbed.transcription.tables import Transcription

_NOT_TABULATED = {
    "dry_no_reynolds_effect": "In dry rings, no effect of the Reynolds number on Pe shows.",
    "dry_no_depth_effect": "In dry rings, the height of a mixed stage can be taken as independent "
    "of the bed's depth.",
    "dry_agrees_with_mchenry_wilhelm": "Dry rings give about the Pe of McHenry and Wilhelm's "
    "spheres, perhaps by chance.",
    "dry_models_fit": "Diffusion and mixed stages both describe the gas in long dry beds.",
    "porosity_follows_liquid": "The wet porosity depends mainly on the liquid flow, the dry "
    "porosity and the ring size.",
    "non_uniform_near_flooding": "The gas flow grows less uniform towards flooding, so that those "
    "models appear inadequate in irrigated beds.",
}
_FROM_LINES = "This rests on the authors' fitted lines in Table 4, not on their measurements."


def claims(report: Transcription, tables: Tables, models: Models) -> Iterator[Claim]:
    groups = points.groups(report)
    yield _no_depth_effect(report)
    yield _liquid_effect(points.responses(report, tables), groups)
    yield _gas_effect(groups)
    yield from _ranking(groups, report["4"].frame["liquid_flux_high"].max())
    yield _wet_against_dry(report, groups)
    yield _hydraulic_diameter(report)
    yield _same_slope(report, groups)
    for name, claim in _NOT_TABULATED.items():
        yield untestable(name, claim, "the runs are not tabulated")
    yield untestable(
        "area_from_mixing",
        "If Pe on the hydraulic diameter is constant, mixing gives the area exposed to the gas.",
        "no area was measured, and the authors call the assumption speculative",
    )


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
        "With the ends taken out, irrigated depth appears not to affect a mixed stage's height.",
        "Change in ln HMU from the shallow to the deep bed at equal liquid flux",
        effect,
        no_effect(),
        f"Without end corrections it is {uncorrected}. The depths differ by only a third, at one "
        "size and gas flow.",
    )


def _liquid_effect(responses: pd.DataFrame, groups: pd.DataFrame) -> Claim:
    runs = responses.assign(log=np.log(responses["Pe"])).groupby("run")[["log", "L"]].mean()
    return Claim(
        "mixing_grows_with_liquid",
        "Gas mixing grows with the liquid flow.",
        "Change in ln Pe for 1000 lb/hr/ft² more water, over Table 3's runs",
        linear_effects(runs["log"], runs[["L"]] / 1000)["L"],
        direction("below"),
        f"The authors' M has this sign in {(groups['M'] > 0).sum()} of {len(groups)} groups.",
    )


def _gas_exponent(groups: pd.DataFrame, response: str) -> Statistic:
    predictors = pd.DataFrame({"G": np.log(groups["G"]), "packing": groups["packing"]})
    return linear_effects(np.log(groups[response]), predictors)["G"]


def _gas_effect(groups: pd.DataFrame) -> Claim:
    return Claim(
        "mixing_grows_with_gas",
        "Gas mixing grows with the gas flow.",
        "Exponent of G in Table 4's intercepts, within a ring size",
        _gas_exponent(groups, "Pe0"),
        direction("below"),
        _FROM_LINES,
    )


def _ranking(groups: pd.DataFrame, highest_flux: float) -> Iterator[Claim]:
    """A variable's importance is taken as the change in ln Pe over its range."""
    fall = math.log(10) * groups["M"] * liquid_reynolds(groups["D"], highest_flux)
    liquid = mean_estimate(fall)
    size, gas = _size_and_gas_changes(groups, np.log(groups["Pe0"]) - fall / 2)
    size_when_wettest, gas_when_wettest = _size_and_gas_changes(
        groups, np.log(groups["Pe0"]) - fall
    )
    note = (
        f"Over their ranges, ln Pe changes by {liquid} with the liquid flow, and at the middle "
        f"liquid flow by {size} with size and {gas} with the gas flow. The authors do not say how "
        f"they measure importance. {_FROM_LINES}"
    )
    yield Claim(
        "liquid_flow_matters_most",
        "The liquid flow appears to matter more to Pe than ring size or the gas flow.",
        "Size of the change in ln Pe over the range of liquid flow, less that for the gas flow",
        liquid.less(gas),
        direction("above"),
        note,
        also={"Less that for size": liquid.less(size)},
    )
    yield Claim(
        "size_matters_more_than_gas_flow",
        "Ring size appears to matter more to Pe than the gas flow.",
        "Size of the change in ln Pe over the range of ring size, less that for the gas flow, at "
        "the middle liquid flow",
        size.less(gas),
        direction("above"),
        note,
        also={"At the highest liquid flow": size_when_wettest.less(gas_when_wettest)},
    )


def _size_and_gas_changes(groups: pd.DataFrame, log_peclet: pd.Series) -> list[Statistic]:
    logs = np.log(groups[["D", "G"]])
    changes = linear_effects(log_peclet, logs / (logs.max() - logs.min()))
    return [changes[name].times(math.copysign(1, changes[name].value)) for name in logs]


def _wet_against_dry(report: Transcription, groups: pd.DataFrame) -> Claim:
    dry = report.quantity("constants", "dry_peclet").value
    return Claim(
        "wet_mixes_more",
        "Irrigated rings mix the gas markedly more than dry ones.",
        "Mean of ln(Table 4's intercept / the dry-bed Pe)",
        mean_estimate(np.log(groups["Pe0"] / dry)),
        direction("below", marked=True),
        "The intercepts are for no liquid flow, where the difference is least.",
    )


def _hydraulic_diameter(report: Transcription) -> Claim:
    nominal, sphere, hydraulic = (
        pd.Series(np.log([row[f"peclet_{basis}"].value for row in points.dry_sizes(report)]))
        for basis in ("nominal", "sphere", "hydraulic")
    )

    def varies_more(rival: pd.Series) -> Statistic:
        # Of two paired series, the one that varies more sets the sign of this slope.
        return linear_effects(rival - hydraulic, pd.DataFrame({"sum": rival + hydraulic}))["sum"]

    return Claim(
        "hydraulic_diameter_best",
        "Of three diameters, the hydraulic one accounts best for ring size in dry beds.",
        "Pitman-Morgan slope, which is positive if ln Pe varies more between sizes on the nominal "
        "diameter than on the hydraulic one",
        varies_more(nominal),
        direction("above"),
        f"The scatter is {hydraulic.std():.1%} against {nominal.std():.1%}, from {len(nominal)} "
        "sizes. The printed mean squares overstate the gain: they are not scaled by the mean.",
        also={"Against the equivalent sphere": varies_more(sphere)},
    )


def _same_slope(report: Transcription, groups: pd.DataFrame) -> Claim:
    span = math.log(groups["G"].max() / groups["G"].min())
    distance = (groups["M"] - groups.groupby("packing")["M"].transform("mean")).abs()
    covered = (distance <= report["4"].frame["slope_half_width"]).sum()
    return Claim(
        "same_slope_within_size",
        "One M serves all the groups of runs with one ring size.",
        "Change in ln M over the whole range of gas flow, within a size",
        _gas_exponent(groups, "M").times(span),
        no_effect(),
        f"The printed interval covers the size's mean M in {covered} of {len(groups)} groups. "
        "Like the authors' test, that finds no difference, and cannot show that there is none.",
    )
