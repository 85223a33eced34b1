"""The report's conclusions against its own runs."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from packedbed.reports.beads.points import runs_frame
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

# The ranges are stated to one digit, and rounding to one digit moves a number by up to this factor.
_ONE_DIGIT = 1.5
_RANGES = {
    "peclet": "Pe",
    "eddy_dispersion": "The eddy dispersion coefficient, in cm²/s,",
    "reynolds": "The Reynolds number",
}


def claims(report: Transcription, tables: Tables, models: Models) -> Iterator[Claim]:
    runs = runs_frame(report, tables)
    # Helium's Pe lies on a curve of its own, from one column length only.
    ethylene = runs[runs["system"].str.endswith("ethylene")]
    shortest = report.quantity("constants", "shortest_sound_length").to("ft")
    yield from (_stated_range(report, name, subject) for name, subject in _RANGES.items())
    yield _no_length_effect(ethylene, shortest)
    yield _maximum(ethylene)
    yield _inlet_step(ethylene)
    yield _void_fraction(runs)
    for name, claim in {
        "short_columns": f"Columns shorter than {shortest:g} ft give a different Pe.",
        "pulse_equals_step": "Pulse and step inputs give the same Pe.",
        "diffusion_model_fits": "The diffusion model reproduces a measured response.",
    }.items():
        yield Claim(name, claim, "None: the data are in a figure only.", Verdict.UNTESTABLE)


def _stated_range(report: Transcription, name: str, subject: str) -> Claim:
    low, high = (report.quantity("constants", f"{name}_{end}").value for end in ("low", "high"))
    values = report["II"].frame[name]
    factor = float(np.exp(np.abs(np.log([values.min() / low, values.max() / high])).max()))
    absent = f" Runs with no value: {values.isna().sum()}." if values.isna().any() else ""
    return Claim(
        f"{name}_range",
        f"{subject} runs from {low:g} to {high:g}.",
        "The larger factor between a stated end and Table II's; rounding to one digit explains "
        f"up to {_ONE_DIGIT}.",
        within(Statistic(factor, factor, factor), high=_ONE_DIGIT),
        Statistic(factor),
        f"Table II runs from {values.min():.3g} to {values.max():.3g}.{absent}",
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
    effect = _length_effect(ethylene[ethylene["system"] == "air-ethylene"])
    pooled = _length_effect(ethylene)
    return Claim(
        "no_length_effect",
        f"From {shortest:g} ft up, column length has no effect on Pe.",
        "Change in ln Pe for a doubled length at equal velocity, air-ethylene runs; supported "
        f"within ±{NEGLIGIBLE_CHANGE}.",
        within(effect, -NEGLIGIBLE_CHANGE, NEGLIGIBLE_CHANGE),
        effect,
        "There is one column of each length. With the nitrogen-ethylene runs, which all used the "
        f"longer one, the change is {pooled.value:.2f} ({pooled.low:.2f} to {pooled.high:.2f}).",
    )


def _maximum(ethylene: pd.DataFrame) -> Claim:
    rise = _curve_effects(ethylene, ethylene["V"].min())["slope"]
    fall = _curve_effects(ethylene, ethylene["V"].max())["slope"]
    verdicts = within(rise, low=0), within(fall, high=0)
    # Both halves must hold, so the less favourable verdict stands.
    verdict = max(verdicts, key=list(Verdict).index)
    return Claim(
        "peclet_maximum",
        "Pe passes through a maximum as the flow rises.",
        "Slope of a parabola of ln Pe on ln V at the fastest ethylene run; supported if it is "
        "below 0 and the slope at the slowest is above 0.",
        verdict,
        fall,
        f"The slope at the slowest run is {rise.value:.2f} ({rise.low:.2f} to {rise.high:.2f}). "
        "The helium runs are left out: they lie on a curve of their own.",
    )


def _inlet_step(ethylene: pd.DataFrame) -> Claim:
    effect = _length_effect(ethylene[ethylene["V"] > ethylene["V"].median()])
    return Claim(
        "inlet_step_causes_fall",
        "Pe falls at high flows because the inlet step is imperfect.",
        "Change in ln Pe for a doubled length in the faster half of the ethylene runs; above 0 "
        "supports it, since a longer bed dilutes an inlet effect.",
        within(effect, low=0),
        effect,
        "The inlet step was never recorded. Length is partly confounded with the carrier gas.",
    )


def _void_fraction(runs: pd.DataFrame) -> Claim:
    change = np.log(runs["transit_ratio"])
    effect, worst = mean_estimate(change), runs.loc[change.abs().idxmax()]
    return Claim(
        "transit_void_fraction",
        "Transit times give the same void fraction as filling the bed with water.",
        f"Mean of ln(voids by transit / by filling); supported within ±{NEGLIGIBLE_CHANGE}.",
        within(effect, -NEGLIGIBLE_CHANGE, NEGLIGIBLE_CHANGE),
        effect,
        f"Run {worst['row']} is furthest off, with a ratio of {worst['transit_ratio']:.2f}.",
    )
