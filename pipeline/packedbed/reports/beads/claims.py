"""The report's conclusions against its own runs."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from packedbed.reports.beads.points import runs_frame
from packedbed.reports.shape import Models, Tables
from packedbed.reports.verdicts import (
    Claim,
    Statistic,
    direction,
    in_range,
    linear_effects,
    mean_estimate,
    no_effect,
    range_claim,
    untestable,
)
from packedbed.transcription.tables import Transcription

_RANGES = {"peclet": ("Pe", ""), "eddy_dispersion": ("the eddy dispersion coefficient", " cm²/s")}


def claims(report: Transcription, tables: Tables, models: Models) -> Iterator[Claim]:
    runs = runs_frame(report, tables)
    # Helium's Pe lies on a curve of its own, from one column length only.
    ethylene = runs[runs["system"].str.endswith("ethylene")]
    shortest = report.quantity("constants", "shortest_sound_length").to("ft")
    yield from _stated_ranges(report)
    yield _no_length_effect(ethylene, shortest)
    yield _maximum(runs, ethylene)
    yield _inlet_step(ethylene)
    yield _void_fraction(runs)
    for name, claim in {
        "short_columns": f"In columns shorter than {shortest:g} ft, Pe depends on the length.",
        "pulse_equals_step": "Pulse and step inputs give almost the same Pe.",
        "diffusion_model_fits": "The diffusion model closely reproduces a measured response.",
    }.items():
        yield untestable(name, claim, "the data are in a figure only")
    yield untestable(
        "extrapolates_to_mchenry_wilhelm",
        "With a perfect inlet step, these data would probably run on into McHenry and Wilhelm's.",
        "no run had such a step, or reached their Reynolds numbers",
    )


def _stated_ranges(report: Transcription) -> Iterator[Claim]:
    def ends(name: str) -> tuple[float, float]:
        low, high = (report.quantity("constants", f"{name}_{end}").value for end in ("low", "high"))
        return low, high

    runs, (slowest, fastest) = report["II"].frame, ends("reynolds")
    covered = runs[in_range(runs["reynolds"], slowest, fastest)]
    for name, (subject, unit) in _RANGES.items():
        low, high = ends(name)
        yield range_claim(
            f"{name}_range",
            f"For Re from {slowest:g} to {fastest:g}, {subject} varies from {low:g} to "
            f"{high:g}{unit}.",
            "Table II's values at those Reynolds numbers",
            covered[name],
            (low, high),
            f"The runs go on to Re = {runs['reynolds'].max():.3g}.",
        )


def _curve_effects(
    runs: pd.DataFrame, velocity: float, **others: pd.Series
) -> dict[str, Statistic]:
    """ln Pe as a parabola in ln V, whose `slope` is the one at `velocity`."""
    x = np.log(runs["V"] / velocity)
    predictors = pd.DataFrame({"slope": x, "curvature": x**2, **others})
    return linear_effects(np.log(runs["peclet_printed"]), predictors)


def _length_effect(runs: pd.DataFrame) -> Statistic:
    doublings = np.log2(runs["column_length_ft"])
    return _curve_effects(runs, runs["V"].median(), length=doublings)["length"]


def _no_length_effect(ethylene: pd.DataFrame, shortest: float) -> Claim:
    return Claim(
        "no_length_effect",
        f"From {shortest:g} ft up, the column's length has a negligible effect on Pe.",
        "Change in ln Pe from the short to the long column at equal velocity, air-ethylene runs",
        _length_effect(ethylene[ethylene["system"] == "air-ethylene"]),
        no_effect(),
        "There is one column of each length. With the nitrogen-ethylene runs, which all used the "
        f"longer one, the change is {_length_effect(ethylene)}.",
    )


def _maximum(runs: pd.DataFrame, ethylene: pd.DataFrame) -> Claim:
    # The helium runs make up most of the rise, which few ethylene runs are slow enough to show.
    flow = np.log(runs["V"] / runs["Dm"])
    predictors = runs[["system"]].assign(flow=flow.where(flow < flow.median()))
    rise = linear_effects(np.log(runs["peclet_printed"]), predictors)["flow"]
    return Claim(
        "peclet_maximum",
        "Pe reaches a maximum and then falls as the flow rises.",
        "Slope of a parabola of ln Pe on ln V at the fastest ethylene run",
        _curve_effects(ethylene, ethylene["V"].max())["slope"],
        direction("below"),
        also={"Minus the slope over the slower half of all runs, by V/Dm": rise.times(-1)},
    )


def _inlet_step(ethylene: pd.DataFrame) -> Claim:
    return Claim(
        "inlet_step_causes_fall",
        "Pe probably falls at high flows because the inlet step is imperfect.",
        "Change in ln Pe for a doubled length, which would dilute an inlet effect, in the faster "
        "half of the ethylene runs",
        _length_effect(ethylene[ethylene["V"] > ethylene["V"].median()]),
        direction("above"),
        "The test is indirect: no record of the inlet step is printed. Length is partly "
        "confounded with the carrier gas.",
    )


def _void_fraction(runs: pd.DataFrame) -> Claim:
    change = np.log(runs["transit_ratio"])
    worst = runs.loc[change.abs().idxmax()]
    return Claim(
        "transit_void_fraction",
        "On average, transit times give the same void fraction as filling the bed with water.",
        "Mean of ln(voids by transit / by filling)",
        mean_estimate(change),
        no_effect(),
        f"Run {worst['row']} is furthest off, with a ratio of {worst['transit_ratio']:.2f}.",
    )
