"""Each rule of a verdict, on cases with closed forms."""

import math

import pandas as pd
import pytest
from scipy import stats

from packedbed.reports.verdicts import (
    Claim,
    Statistic,
    direction,
    distances,
    linear_effects,
    mean_estimate,
    no_effect,
    range_claim,
    stated_value,
    untestable,
)

YES, OPEN, NO = "supported", "not established", "contradicted"
TEN_PERCENT = math.log(1.1)
DECADE = pd.Series([0.0, math.log(10)])


def between(low, high):
    return Statistic((low + high) / 2, low, high)


@pytest.mark.parametrize(
    ("rule", "low", "high"),
    [
        (direction("above"), 0, math.inf),
        (direction("below"), -math.inf, 0),
        (direction("above", marked=True), TEN_PERCENT, math.inf),
        (direction("below", marked=True), -math.inf, -TEN_PERCENT),
        (no_effect(), -TEN_PERCENT, TEN_PERCENT),
        (no_effect(or_less=True), -math.inf, TEN_PERCENT),
        (no_effect(over=DECADE), -math.log10(1.1), math.log10(1.1)),
        (stated_value(30), 25, 35),
        (stated_value(0.03), 0.025, 0.035),
        (stated_value(2.2), 2.0, 2.42),
        (stated_value(-2.2), -2.42, -2.0),
        (stated_value(-0.34, over=DECADE), -0.34 - math.log10(1.1), -0.34 + math.log10(1.1)),
        (stated_value(0.5, over=DECADE), 0.45, 0.55),
    ],
)
def test_the_values_that_support_a_claim(rule, low, high):
    assert (rule.low, rule.high) == pytest.approx((low, high))


@pytest.mark.parametrize(
    ("rule", "interval", "verdict"),
    [
        (direction("above"), (0.01, 2), YES),
        (direction("above"), (-0.01, 2), OPEN),
        (direction("above"), (-2, -0.01), NO),
        (direction("below"), (-2, -0.01), YES),
        (direction("below"), (0.01, 2), NO),
        (no_effect(), (0.01, 0.09), YES),
        # Finding no effect is not finding that there is none.
        (no_effect(), (-0.5, 0.5), OPEN),
        (no_effect(), (0.05, 0.5), OPEN),
        (no_effect(), (-0.5, -0.1), NO),
        (stated_value(30), (26, 29), YES),
        (stated_value(30), (26, 36), OPEN),
        (stated_value(30), (36, 40), NO),
        (direction("above"), (math.nan, math.nan), "untestable"),
        (no_effect(over=pd.Series([3.0, 3.0])), (-0.01, 0.01), "untestable"),
    ],
)
def test_an_interval_is_inside_outside_or_across(rule, interval, verdict):
    assert rule.verdict(between(*interval)) == verdict


@pytest.mark.parametrize(
    ("values", "verdict"),
    [
        ([0.91, 2.19], YES),
        ([1.5] * 9 + [9], YES),
        ([1.5] * 8 + [9, 0.1], OPEN),
        ([2.21], OPEN),
        ([2.21] * 2, NO),
        ([0.90] * 2, NO),
        ([1.5] * 5 + [9] * 5, NO),
        ([math.nan], "untestable"),
    ],
)
def test_a_range_holds_nine_in_ten_and_one_condition_cannot_contradict_it(values, verdict):
    assert range_claim("x", "X.", "values", pd.Series(values), (1, 2)).verdict == verdict


@pytest.mark.parametrize("inside", [0, 3, 10])
def test_a_share_has_the_exact_binomial_interval_and_skips_gaps(inside):
    values = pd.Series([1.5] * inside + [9.0] * (10 - inside) + [math.nan])
    found = range_claim("x", "X.", "values", values, (1, 2)).statistic
    assert found == pytest.approx((inside / 10, *stats.binomtest(inside, 10).proportion_ci()))


@pytest.mark.parametrize(
    ("first", "second", "verdict"),
    [((1, 2), (3, 4), YES), ((1, 2), (-1, 1), OPEN), ((-2, -1), (1, 2), OPEN)],
)
def test_a_verdict_stands_only_if_every_reading_gives_it(first, second, verdict):
    claim = Claim(
        "x", "X.", "X", between(*first), direction("above"), also={"Or": between(*second)}
    )
    assert claim.row()["verdict"] == verdict
    assert claim.row()["note"].startswith("Or: ")


def test_an_untestable_claim_says_why():
    row = untestable("x", "X.", "nothing is printed").row()
    assert (row["verdict"], row["test"]) == ("untestable", "None: nothing is printed.")


def test_estimates_have_t_intervals():
    x, y = [1, 2, 3, 4, 5], [1.1, 1.9, 3.2, 3.8, 5.3]
    line = stats.linregress(x, y)
    half_width = stats.t.ppf(0.975, 3) * line.stderr
    slope = linear_effects(pd.Series(y), pd.DataFrame({"x": x}))["x"]
    assert slope == pytest.approx((line.slope, line.slope - half_width, line.slope + half_width))
    assert mean_estimate(y)[1:] == pytest.approx(stats.ttest_1samp(y, 0).confidence_interval())
    assert math.isnan(mean_estimate([1.0]).low)


def test_arithmetic_on_estimates():
    assert between(7, 13).less(between(-3, 5)) == pytest.approx((9, 4, 14))
    assert between(1, 2).times(-2) == (-3, -4, -2)
    groups = pd.DataFrame({"group": list("aabb")})
    assert list(distances(pd.Series([1, 3, 10, 16]), groups)) == pytest.approx([1, 1, 3, 3])
