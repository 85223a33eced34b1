"""The report's conclusions, tested against its tables."""

import math
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from packedbed.reports.absorption.points import condition_frame
from packedbed.reports.absorption.runs import (
    GAS,
    LARGE_RINGS,
    LIQUID,
    SADDLES,
    Condition,
    conditions,
)
from packedbed.reports.common import mean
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
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Transcription

_UNTESTABLE = (
    Claim(
        "large_rings_share_liquid_exponent",
        "Liquid Pe in 2-in. rings depends on L as it does in the 1-in. packings.",
        "None: Table IX has lost its flow rates.",
        Verdict.UNTESTABLE,
    ),
    Claim(
        "mixing_models_fit",
        "The random walk fits the gas curves, and diffusion comes closest to the liquid curves.",
        "None: no curve is tabulated.",
        Verdict.UNTESTABLE,
    ),
    Claim(
        "liquid_dispersion_coefficient",
        "Liquid dispersion coefficients lie in the same stated range as the gas's.",
        "None: the liquid holdup is printed for one condition only.",
        Verdict.UNTESTABLE,
    ),
)


def claims(transcription: Transcription, tables: Tables, _: Models) -> Iterator[Claim]:
    yield from gas_claims(transcription)
    yield from liquid_claims(transcription)
    yield from level_claims(transcription, tables)
    yield from _UNTESTABLE


# Each is a regression of ln P on the printed means. A flow is scaled to run from 0 to 1 over its
# range, so that its coefficient is the change in ln P from the lowest flow to the highest.

NO_CHANGE = math.log1p(NEGLIGIBLE_CHANGE)
WITHIN_NO_CHANGE = f"within ±{NO_CHANGE:.3f} (a change of {NEGLIGIBLE_CHANGE:.0%})"

_FLUIDS = {"L": "liquid", "G": "gas"}


def gas_claims(transcription: Transcription) -> Iterator[Claim]:
    rows = _scaled(condition_frame(transcription, *GAS))
    for flow in _FLUIDS:
        yield _gas_mixing_grows(rows, flow)
    large = rows["packing"] == LARGE_RINGS.packing
    own_slopes = {f"extra_{flow}": large * rows[flow] for flow in _FLUIDS}
    weaker, weaker_in_g = (_effect(rows, term, *_FLUIDS, **own_slopes) for term in own_slopes)
    yield Claim(
        "gas_less_sensitive_in_large_rings",
        "Gas Pe falls less with the flows in 2-in. rings than in the 1-in. packings.",
        "Change in ln P over the range of L in 2-in. rings, less that in the others; above 0.",
        within(weaker, low=0),
        weaker,
        f"The same difference for G is {shown(weaker_in_g)}.",
    )
    yield _shared_exponent(rows[~large], "gas", "11 and 12", "G")


def liquid_claims(transcription: Transcription) -> Iterator[Claim]:
    printed = condition_frame(transcription, *LIQUID)
    rows = _scaled(printed).assign(ln_L=np.log(printed["L"]))
    rise = _effect(rows, "L")
    yield Claim(
        "liquid_mixing_falls_with_liquid_rate",
        "Liquid Pe rises with the liquid rate.",
        "Change in ln P over the range of L, with a level for each packing; above 0.",
        within(rise, low=0),
        rise,
    )
    yield _no_gas_effect(rows)
    yield _square_root(rows)
    bend = _effect(rows, "square", "L", square=rows["L"] ** 2)
    yield Claim(
        "liquid_slope_flattens",
        "The slope of log P against L gets smaller as L rises.",
        "Coefficient of the square of L, scaled to its range, in ln P; below 0.",
        within(bend, high=0),
        bend,
        "Eqs. 14 to 16 have no such bend, so they should not be carried to higher L.",
    )
    yield _shared_exponent(rows, "liquid", "14 and 15")


def shown(estimate: Statistic) -> str:
    """An estimate with its interval, for a note."""
    if math.isnan(estimate.value):
        return "unknown"
    return f"{estimate.value:.2f} ({estimate.low:.2f} to {estimate.high:.2f})"


def _gas_mixing_grows(rows: pd.DataFrame, flow: str) -> Claim:
    def change(part: pd.DataFrame) -> Statistic:
        return _effect(part, flow, *(other for other in _FLUIDS if other != flow))

    pooled = change(rows)
    return Claim(
        f"gas_mixing_grows_with_{_FLUIDS[flow]}_rate",
        f"Gas mixing grows, so that Pe falls, with the {_FLUIDS[flow]} rate.",
        f"Change in ln P over the range of {flow}, allowing for the other flow and the packing; "
        "below 0.",
        within(pooled, high=0),
        pooled,
        _by_packing(rows, change),
    )


def _no_gas_effect(rows: pd.DataFrame) -> Claim:
    def change(part: pd.DataFrame) -> Statistic:
        return _effect(part, "G", level=part["L"].astype(str))

    pooled = change(rows)
    return Claim(
        "gas_rate_has_no_effect_on_liquid",
        "The gas rate has no effect worth counting on liquid Pe.",
        "Change in ln P over the range of G, with a level for each L and each packing; "
        f"{WITHIN_NO_CHANGE}.",
        within(pooled, -NO_CHANGE, NO_CHANGE),
        pooled,
        f"The interval {_includes(pooled, 0)} 0. {_by_packing(rows, change)} The report weighs "
        "the effect against the scatter of single traces; this test weighs it against that of "
        "the means. The highest gas rates were run only at low L.",
    )


def _square_root(rows: pd.DataFrame) -> Claim:
    exponent = _effect(rows, "ln_L")
    margin = NO_CHANGE / (np.ptp(rows["ln_L"]) or math.nan)
    return Claim(
        "liquid_peclet_follows_square_root",
        "Liquid Pe could as well be taken to follow the square root of L.",
        f"Slope of ln P on ln L, with a level for each packing; within {margin:.3f} of 0.5, which "
        f"is {NEGLIGIBLE_CHANGE:.0%} in P over the range of L.",
        within(exponent, 0.5 - margin, 0.5 + margin),
        exponent,
        f"The interval {_includes(exponent, 0.5)} 0.5. Allowing for G as well, the slope is "
        f"{shown(_effect(rows, 'ln_L', 'G'))}.",
    )


def _shared_exponent(rows: pd.DataFrame, phase: str, equations: str, *others: str) -> Claim:
    saddles = rows["packing"] == SADDLES.packing
    own_slopes = {f"extra_{name}": saddles * rows[name] for name in ("L", *others)}
    difference = _effect(rows, "extra_L", "L", *others, **own_slopes)
    return Claim(
        f"{phase}_exponent_is_shared",
        f"One exponent of L serves the {phase} in 1-in. saddles and rings (Eqs. {equations}).",
        f"Change in ln P over the range of L in saddles, less that in rings; {WITHIN_NO_CHANGE}.",
        within(difference, -NO_CHANGE, NO_CHANGE),
        difference,
        f"The interval {_includes(difference, 0)} 0. Finding no difference does not show that "
        "there is none.",
    )


def _includes(estimate: Statistic, value: float) -> str:
    return "includes" if estimate.low <= value <= estimate.high else "does not include"


def _scaled(rows: pd.DataFrame) -> pd.DataFrame:
    flows = rows[list(_FLUIDS)]
    return rows.assign(**((flows - flows.min()) / (flows.max() - flows.min())))


def _effect(rows: pd.DataFrame, of: str, *allowing_for: str, **terms: pd.Series) -> Statistic:
    """The coefficient `of` one column or new term in ln P, with a level for each packing."""
    columns = list(dict.fromkeys([of, *allowing_for, *terms, "packing"]))
    return linear_effects(np.log(rows["P"]), rows.assign(**terms)[columns])[of]


def _by_packing(rows: pd.DataFrame, estimate: Callable[[pd.DataFrame], Statistic]) -> str:
    parts = (f"{name} {shown(estimate(part))}" for name, part in rows.groupby("packing"))
    return f"By packing: {'; '.join(parts)}."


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
    typical = Statistic(*np.exp(mean_estimate(np.log(coefficients))))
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
    share = Statistic(*(molecular / x for x in (typical.value, typical.high, typical.low)))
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
