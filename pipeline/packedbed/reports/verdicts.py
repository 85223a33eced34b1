"""A report's conclusion, and the rules that turn a statistic into its verdict."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS

# A change smaller than this, over the whole range studied, counts as no effect. It is about the
# scatter between replicates in the best of the five studies.
NEGLIGIBLE_CHANGE = 0.10


class Verdict(StrEnum):
    SUPPORTED = "supported"
    NOT_ESTABLISHED = "not established"
    CONTRADICTED = "contradicted"
    UNTESTABLE = "untestable"


class Statistic(NamedTuple):
    """A statistic with its 95% interval, where it has one."""

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan


@dataclass(frozen=True)
class Claim:
    """`test` says what the statistic is and which values of it would support the claim.

    `id` is a short snake_case name; `note` says where the verdict turns on the method or on a
    confounder. Round any number written into a text to three digits or fewer.
    """

    id: str
    claim: str
    test: str
    verdict: Verdict
    statistic: Statistic = Statistic()  # noqa: RUF009 (a tuple, so safe to share)
    note: str = ""


def within(estimate: Statistic, low: float = -math.inf, high: float = math.inf) -> Verdict:
    """The verdict on "the true value lies between `low` and `high`".

    One rule serves directions (`low=0`), stated values and "no effect" (a margin either side):
    the interval lies inside the region, outside it, or across its edge.

    >>> [str(within(Statistic(x, x - 1, x + 1), low=0)) for x in (2, 0.5, -2)]
    ['supported', 'not established', 'contradicted']
    """
    if math.isnan(estimate.low) or math.isnan(estimate.high):
        return Verdict.UNTESTABLE
    if low <= estimate.low and estimate.high <= high:
        return Verdict.SUPPORTED
    if estimate.high < low or estimate.low > high:
        return Verdict.CONTRADICTED
    return Verdict.NOT_ESTABLISHED


def linear_effects(
    response: pd.Series,
    predictors: pd.DataFrame,
    clusters: Sequence[object] | pd.Series | None = None,
) -> dict[str, Statistic]:
    """Least-squares slopes and `intercept`, with t intervals; rows with a gap are left out.

    Text columns enter as fixed effects. Estimates are empty where the rows cannot settle them.
    """
    design = pd.get_dummies(predictors, drop_first=True).astype(float).assign(intercept=1.0)
    x, y = design.to_numpy(), np.asarray(response, dtype=float)
    usable = np.isfinite(y) & np.isfinite(x).all(axis=1)
    x, y = x[usable], y[usable]
    if len(y) <= x.shape[1] or np.linalg.matrix_rank(x) < x.shape[1]:
        return dict.fromkeys(design.columns, Statistic())
    if clusters is None:
        fit = OLS(y, x).fit()
    else:
        groups = pd.factorize(np.asarray(clusters, dtype=object)[usable])[0]
        fit = OLS(y, x).fit(cov_type="cluster", cov_kwds={"groups": groups}, use_t=True)
    return {
        name: Statistic(float(value), float(low), float(high))
        for name, value, (low, high) in zip(design.columns, fit.params, fit.conf_int(), strict=True)
    }


def mean_estimate(values: Sequence[float] | pd.Series) -> Statistic:
    """The mean with its t interval, as for paired differences."""
    response = pd.Series(np.asarray(values, dtype=float))
    return linear_effects(response, pd.DataFrame({"intercept": np.ones(len(response))}))[
        "intercept"
    ]
