"""Conclusions on how much mixing there is, and on how well it was measured."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from packedbed.reports.absorption.claims_flow import NO_CHANGE, WITHIN_NO_CHANGE, shown
from packedbed.reports.absorption.conditions import GAS, LIQUID, Condition, conditions
from packedbed.reports.absorption.frames import condition_frame
from packedbed.reports.common import mean
from packedbed.reports.shape import Tables
from packedbed.reports.verdicts import Claim, Estimate, mean_estimate, within
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Transcription

# Three samplers at each depth, each read twice.
_TRACES_AT_A_DEPTH = 6
# The typical deviations are stated to the nearest ten percent.
_DEVIATION_ROUNDING = 5


def level_claims(transcription: Transcription, tables: Tables) -> Iterator[Claim]:
    yield _liquid_mixes_more(transcription)
    yield from _gas_dispersion(transcription, tables["peclet"])
    yield _samplers_agree(transcription)
    yield from _typical_deviations(transcription)
    yield _mixing_matters(transcription, tables["recomputed"])


def _liquid_mixes_more(transcription: Transcription) -> Claim:
    gas, liquid = (condition_frame(transcription, *series) for series in (GAS, LIQUID))
    gas, liquid = (rows.groupby(["L", "packing", "G"])["P"].mean() for rows in (gas, liquid))
    decades = np.log10(gas / liquid).dropna()
    flux = decades.index.get_level_values("L")
    at_lowest = mean_estimate(decades[flux == flux.min()])
    return Claim(
        "liquid_mixes_ten_times_more",
        "At low flows, gas Pe is about an order of magnitude above liquid Pe.",
        "Mean log10 of gas P over liquid P, paired by packing and flows, at the lowest L; "
        "between 0.5 and 1.5.",
        within(at_lowest, 0.5, 1.5),
        at_lowest,
        f"At the highest L it is {mean(*decades[flux == flux.max()]):.2f}.",
    )


def _gas_dispersion(transcription: Transcription, peclet: pd.DataFrame) -> Iterator[Claim]:
    low, high, molecular = (
        transcription.quantity(*place).to("cm^2/s")
        for place in (
            ("constants", "min_dispersion_coefficient"),
            ("constants", "max_dispersion_coefficient"),
            ("eddy-diffusivity", "helium_diffusivity"),
        )
    )
    gas = peclet[peclet["phase"] == "gas"]
    in_si = gas["mixing_length_m"] * gas["velocity_m_s"] / gas["void_fraction"]
    coefficients = convert(in_si, "m^2/s", "cm^2/s").dropna()
    typical = Estimate(*np.exp(mean_estimate(np.log(coefficients))))
    yield Claim(
        "gas_dispersion_coefficient",
        f"Gas dispersion coefficients lie between {low:g} and {high:g} cm²/s.",
        f"Geometric mean of u·dp/P over the gas conditions, in cm²/s; {low:g} to {high:g}.",
        within(typical, low, high),
        typical,
        f"{coefficients.between(low, high).sum()} of {len(coefficients)} conditions are in that "
        f"range, and the largest is {coefficients.max():.3g} cm²/s. The velocity ignores the "
        "liquid's holdup, which would raise every value. The report's example is at the lowest "
        "gas rate.",
    )
    share = Estimate(*(molecular / x for x in (typical.value, typical.high, typical.low)))
    yield Claim(
        "molecular_diffusion_is_negligible",
        "Molecular diffusion adds nothing that matters to the mixing.",
        f"Helium's diffusivity over the mean gas dispersion coefficient; below {NO_CHANGE:.3f}.",
        within(share, high=NO_CHANGE),
        share,
    )


def _samplers_agree(transcription: Transcription) -> Claim:
    regular = [
        condition
        for condition in conditions(transcription, *LIQUID)
        if len(condition.replicates) == 2 * _TRACES_AT_A_DEPTH
    ]
    kept, every = (
        mean_estimate([_far_over_near(condition, excluded) for condition in regular])
        for excluded in (False, True)
    )
    by_packing = "; ".join(
        f"{series.bed.packing} "
        + shown(mean_estimate([_far_over_near(c, False) for c in regular if c.series == series]))
        for series in LIQUID
    )
    return Claim(
        "sampler_depths_agree",
        "Liquid Pe is the same at the 30-in. and 60-in. samplers, as pooling them assumes.",
        "Mean ln of P at 60 in. over P at 30 in., in rows with the regular twelve traces; "
        f"{WITHIN_NO_CHANGE}.",
        within(kept, -NO_CHANGE, NO_CHANGE),
        kept,
        f"By packing: {by_packing}. With the parenthesised readings put back: {shown(every)}. "
        "Depth is confounded with each sampler's place in the cross-section, and a trace's depth "
        "is inferred from its place in the row.",
    )


def _far_over_near(condition: Condition, with_excluded: bool) -> float:
    traces = condition.replicates
    near, far = (
        condition.mean_peclet([cell for cell in half if with_excluded or not cell.parenthesised])
        for half in (traces[:_TRACES_AT_A_DEPTH], traces[_TRACES_AT_A_DEPTH:])
    )
    return math.log(far / near)


def _typical_deviations(transcription: Transcription) -> Iterator[Claim]:
    for phase, series in (("gas", GAS), ("liquid", LIQUID)):
        stated = transcription.quantity("constants", f"typical_{phase}_deviation").value
        printed = [c.row["deviation"].value for c in conditions(transcription, *series)]
        typical = mean_estimate(printed)
        yield Claim(
            f"{phase}_reproducibility",
            f"The {phase} traces typically deviate by {stated:g}% from their mean.",
            f"Mean of the printed deviations, in percent; within {_DEVIATION_ROUNDING} of that.",
            within(typical, stated - _DEVIATION_ROUNDING, stated + _DEVIATION_ROUNDING),
            typical,
            "The deviations leave out the readings that the authors put in parentheses.",
        )


def _mixing_matters(transcription: Transcription, recomputed: pd.DataFrame) -> Claim:
    true = recomputed[recomputed["quantity"] == "true_ntu"]
    apparent = [
        transcription[table][row]["apparent_ntu"].value
        for table, row in zip(true["table"], true["row"], strict=True)
    ]
    gain = mean_estimate(np.log(true["recomputed"] / apparent))
    return Claim(
        "mixing_matters_in_design",
        "Mixing adds appreciably to the transfer units that an absorber needs.",
        "Mean ln of the exact true NTU over the apparent NTU in Tables II and III; "
        f"above {NO_CHANGE:.3f}.",
        within(gain, low=NO_CHANGE),
        gain,
        "The authors chose these examples, and both are short beds, where mixing counts most.",
    )
