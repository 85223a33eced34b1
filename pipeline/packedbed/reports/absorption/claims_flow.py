"""Conclusions on how mixing changes with the flows.

Each is a regression of ln P on the printed means. A flow is scaled to run from 0 to 1 over its
range, so that its coefficient is the change in ln P from the lowest flow to the highest.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from packedbed.reports.absorption.conditions import GAS, LARGE_RINGS, LIQUID, SADDLES
from packedbed.reports.absorption.frames import condition_frame
from packedbed.reports.verdicts import NEGLIGIBLE_CHANGE, Claim, Estimate, linear_effects, within
from packedbed.transcription.tables import Transcription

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


def shown(estimate: Estimate) -> str:
    """An estimate with its interval, for a note."""
    if math.isnan(estimate.value):
        return "unknown"
    return f"{estimate.value:.2f} ({estimate.low:.2f} to {estimate.high:.2f})"


def _gas_mixing_grows(rows: pd.DataFrame, flow: str) -> Claim:
    def change(part: pd.DataFrame) -> Estimate:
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
    def change(part: pd.DataFrame) -> Estimate:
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


def _includes(estimate: Estimate, value: float) -> str:
    return "includes" if estimate.low <= value <= estimate.high else "does not include"


def _scaled(rows: pd.DataFrame) -> pd.DataFrame:
    flows = rows[list(_FLUIDS)]
    return rows.assign(**((flows - flows.min()) / (flows.max() - flows.min())))


def _effect(rows: pd.DataFrame, of: str, *allowing_for: str, **terms: pd.Series) -> Estimate:
    """The coefficient `of` one column or new term in ln P, with a level for each packing."""
    columns = list(dict.fromkeys([of, *allowing_for, *terms, "packing"]))
    return linear_effects(np.log(rows["P"]), rows.assign(**terms)[columns])[of]


def _by_packing(rows: pd.DataFrame, estimate: Callable[[pd.DataFrame], Estimate]) -> str:
    parts = (f"{name} {shown(estimate(part))}" for name, part in rows.groupby("packing"))
    return f"By packing: {'; '.join(parts)}."
