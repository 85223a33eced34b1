"""The claim that a slope has a stated value, judged by what a difference would do."""

import math

import pandas as pd

from packedbed.reports.verdicts import NEGLIGIBLE_CHANGE, Claim, Estimate, within

NEGLIGIBLE = math.log1p(NEGLIGIBLE_CHANGE)


def stated_value(
    name: str,
    claim: str,
    statistic: str,
    slope: Estimate,
    *,
    stated: float,
    over: pd.Series,
    note: str = "",
) -> Claim:
    """`slope` is of a logarithm against `over`, whose span sets the margin round `stated`."""
    span = float(over.max() - over.min())
    margin = NEGLIGIBLE / span if span else math.nan
    if stated < slope.low or stated > slope.high:
        note = f"The interval excludes exactly {stated:.3g}. {note}".strip()
    return Claim(
        name,
        claim,
        f"{statistic}; supported within {margin:.2g} of {stated:.3g}, which is a change of "
        f"{NEGLIGIBLE_CHANGE:.0%} over the range studied.",
        within(slope, stated - margin, stated + margin),
        slope,
        note,
    )


def interval(estimate: Estimate) -> str:
    """An estimate for a note.

    >>> interval(Estimate(0.0512, 0.0449, 0.0575001))
    '0.051 (0.045 to 0.058)'
    """
    return f"{estimate.value:.2g} ({estimate.low:.2g} to {estimate.high:.2g})"
