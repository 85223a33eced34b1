"""A claim, the rules that give its verdict, and the estimates that they judge.

A claim names its rule and cannot set a margin or a verdict of its own.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import betaincinv
from statsmodels.regression.linear_model import OLS

from packedbed.presentation.values import estimate

# Two values within this factor count as the same. It is about the scatter between replicates in
# the best of the five studies.
NEGLIGIBLE_FACTOR = 1.10
# A range is stated in round numbers, for the bulk of the conditions and not for a stray one.
SHARE_IN_RANGE = 0.90

_NEGLIGIBLE = math.log(NEGLIGIBLE_FACTOR)
_TEN_PERCENT = f"{NEGLIGIBLE_FACTOR - 1:.0%}"
_TAIL = 0.025


class Verdict(StrEnum):
    SUPPORTED = "supported"
    NOT_ESTABLISHED = "not established"
    CONTRADICTED = "contradicted"
    UNTESTABLE = "untestable"


class Kind(StrEnum):
    """Whose claim it is: the authors' conclusion, or a comparison of ours."""

    CONCLUSION = "conclusion"
    COMPARISON = "comparison"


class Statistic(NamedTuple):
    """A statistic with its 95% interval."""

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan

    def __str__(self) -> str:
        """Two digits, so that a note does not change with a processor's last bits.

        >>> str(Statistic(0.0512, 0.0449, 0.0575001))
        '0.051 (0.045 to 0.058)'
        """
        if math.isnan(self.value):
            return "unknown"
        value, low, high = (float(f"{x:.2g}") for x in self)
        return estimate(value, low, high)

    def times(self, factor: float) -> "Statistic":
        return Statistic(self.value * factor, *sorted([self.low * factor, self.high * factor]))

    def less(self, other: "Statistic") -> "Statistic":
        """The difference from an independent estimate, with half-widths added in quadrature."""
        value = self.value - other.value
        half_width = math.hypot(self.high - self.low, other.high - other.low) / 2
        return Statistic(value, value - half_width, value + half_width)


class Rule(NamedTuple):
    """The values of a statistic, from `low` to `high`, that support a claim."""

    name: str
    low: float
    high: float
    wording: str

    def verdict(self, found: Statistic) -> Verdict:
        """Whether the interval lies inside those values, outside them, or across their edge.

        >>> [str(direction("above").verdict(Statistic(x, x - 1, x + 1))) for x in (2, 0.5, -2)]
        ['supported', 'not established', 'contradicted']
        """
        if any(math.isnan(x) for x in (*found, self.low, self.high)):
            return Verdict.UNTESTABLE
        # A range describes the very conditions that were counted, so their share can support it.
        least = found.value if self is STATED_RANGE else found.low
        if self.low <= least and found.high <= self.high:
            return Verdict.SUPPORTED
        if found.high < self.low or found.low > self.high:
            return Verdict.CONTRADICTED
        return Verdict.NOT_ESTABLISHED


def direction(side: Literal["above", "below"], *, marked: bool = False) -> Rule:
    """A statistic on one side of 0; if `marked`, a change in a logarithm that is not negligible."""
    edge = (_NEGLIGIBLE if side == "above" else -_NEGLIGIBLE) if marked else 0.0
    low, high = (edge, math.inf) if side == "above" else (-math.inf, edge)
    reason = f" (a change of {_TEN_PERCENT})" if marked else ""
    return Rule("direction", low, high, f"{side} {edge:.2g}{reason}")


def no_effect(over: pd.Series | None = None, *, or_less: bool = False) -> Rule:
    """A negligible change in a logarithm, or a slope that gives one across the values `over`.

    With `or_less`, a fall of any size is allowed too, as in "fits no worse".
    """
    margin = _negligible_slope(over)
    where = f"{'below ' if or_less else 'within ±'}{margin:.2g}"
    wording = f"{where} (a change of {_TEN_PERCENT}{_range_words(over)})"
    return Rule("no effect", -math.inf if or_less else -margin, margin, wording)


def stated_value(stated: float, over: pd.Series | None = None) -> Rule:
    """Whatever rounds to a stated number, or differs from it negligibly.

    With `over`, the number is the slope of a logarithm against those values.

    >>> stated_value(30)[1:3]
    (25.0, 35.0)
    """
    if over is None:
        near = sorted([stated / NEGLIGIBLE_FACTOR, stated * NEGLIGIBLE_FACTOR])
    else:
        near = [stated - _negligible_slope(over), stated + _negligible_slope(over)]
    low, high = min(near[0], stated - _rounding(stated)), max(near[1], stated + _rounding(stated))
    reason = f"{stated:.3g}, give or take its rounding or {_TEN_PERCENT}{_range_words(over)}"
    return Rule("stated value", low, high, f"from {low:.3g} to {high:.3g} ({reason})")


STATED_RANGE = Rule(
    "stated range",
    SHARE_IN_RANGE,
    1.0,
    f"from {SHARE_IN_RANGE} up, with each end of the range widened by {_TEN_PERCENT}",
)


def in_range(values: pd.Series, low: float, high: float) -> pd.Series:
    """Which values lie in a stated range of a positive quantity, or negligibly beyond it."""
    return values.between(low / NEGLIGIBLE_FACTOR, high * NEGLIGIBLE_FACTOR)


def share_in_range(values: pd.Series, low: float, high: float) -> Statistic:
    """The statistic for `STATED_RANGE`, with its exact binomial (Clopper-Pearson) interval."""
    count, inside = int(values.count()), int(in_range(values, low, high).sum())
    if not count or math.isnan(low + high):
        return Statistic()
    return Statistic(
        inside / count,
        float(betaincinv(inside, count - inside + 1, _TAIL)) if inside else 0.0,
        float(betaincinv(inside + 1, count - inside, 1 - _TAIL)) if inside < count else 1.0,
    )


def _negligible_slope(over: pd.Series | None) -> float:
    return _NEGLIGIBLE / (1.0 if over is None else float(over.max() - over.min()) or math.nan)


def _range_words(over: pd.Series | None) -> str:
    return "" if over is None else " over the range studied"


def _rounding(stated: float) -> float:
    """Half a unit in the last digit that is not zero."""
    last_place = Decimal(f"{stated:.6g}").normalize().as_tuple().exponent
    return 10.0**last_place / 2 if isinstance(last_place, int) and stated else 0.0


@dataclass(frozen=True)
class Claim:
    """What was said, the `measure` that tests it, its estimate, and the rule that judges that.

    `also` holds other estimates, by their labels, that must earn the same verdict: the other half
    of a claim, the other reading of a disputed cell, or another choice that the authors left open.
    `note` names confounders. Round any number in a text to three digits or fewer.
    """

    id: str
    claim: str
    measure: str
    statistic: Statistic
    rule: Rule | None
    note: str = ""
    kind: Kind = Kind.CONCLUSION
    also: Mapping[str, Statistic] = field(default_factory=dict)

    @property
    def verdict(self) -> Verdict:
        if self.rule is None or (first := self.rule.verdict(self.statistic)) is Verdict.UNTESTABLE:
            return Verdict.UNTESTABLE
        agreed = all(self.rule.verdict(other) is first for other in self.also.values())
        return first if agreed else Verdict.NOT_ESTABLISHED

    def row(self) -> dict[str, Any]:
        """Its columns in `claims`, but for the report."""
        rule, notes = self.rule, [self.note]
        row: dict[str, Any] = {"id": self.id, "claim": self.claim, "test": f"None: {self.measure}."}
        if rule is not None:
            notes[:0] = (f"{name}: {x}, {rule.verdict(x)}." for name, x in self.also.items())
            edges = {"supported_from": rule.low, "supported_to": rule.high}
            row |= {"test": f"{self.measure}; supported {rule.wording}.", "rule": rule.name}
            row |= {name: edge for name, edge in edges.items() if math.isfinite(edge)}
        row |= dict(zip(("statistic", "low", "high"), self.statistic, strict=True))
        note = " ".join(notes).strip() or None
        return row | {"verdict": self.verdict.value, "note": note, "kind": self.kind.value}


def untestable(name: str, claim: str, reason: str, note: str = "") -> Claim:
    """A conclusion whose data are not printed."""
    return Claim(name, claim, reason, Statistic(), None, note)


def range_claim(
    name: str, claim: str, of: str, values: pd.Series, ends: tuple[float, float], note: str = ""
) -> Claim:
    """A stated range against `values`, one for each condition; `of` says what they are."""
    outside = values.count() - in_range(values, *ends).sum()
    extent = (
        f"The values run from {values.min():.3g} to {values.max():.3g}, with {outside} of "
        f"{values.count()} outside."
    )
    share, measure = share_in_range(values, *ends), f"Share of {of} inside the range"
    return Claim(name, claim, measure, share, STATED_RANGE, f"{extent} {note}")


def linear_effects(response: pd.Series, predictors: pd.DataFrame) -> dict[str, Statistic]:
    """Least-squares slopes and `intercept`, with t intervals; rows with a gap are left out.

    Rows count as independent, so average a run's readings first. Text columns enter as fixed
    effects. Estimates are empty where the rows cannot settle them.
    """
    design = pd.get_dummies(predictors, drop_first=True).astype(float).assign(intercept=1.0)
    x, y = design.to_numpy(), np.asarray(response, dtype=float)
    usable = np.isfinite(y) & np.isfinite(x).all(axis=1)
    x, y = x[usable], y[usable]
    if len(y) <= x.shape[1] or np.linalg.matrix_rank(x) < x.shape[1]:
        return dict.fromkeys(design.columns, Statistic())
    fit = OLS(y, x).fit()
    return {
        name: Statistic(float(value), float(low), float(high))
        for name, value, (low, high) in zip(design.columns, fit.params, fit.conf_int(), strict=True)
    }


def mean_estimate(values: Sequence[float] | pd.Series) -> Statistic:
    """The mean with its t interval, as for paired differences."""
    response = pd.Series(np.asarray(values, dtype=float))
    constant = pd.DataFrame({"intercept": np.ones(len(response))})
    return linear_effects(response, constant)["intercept"]


def distances(response: pd.Series, predictors: pd.DataFrame) -> pd.Series:
    """Each row's absolute residual from the fit of `linear_effects`."""
    fit = linear_effects(response, predictors)
    design = pd.get_dummies(predictors, drop_first=True).astype(float).assign(intercept=1.0)
    return (response - sum(design[name] * slope.value for name, slope in fit.items())).abs()
