"""Refuse a curve that carries no answer, and warn of one whose answer may be wrong."""

import math
from collections.abc import Iterator

import numpy as np

from packedbed.errors import PackedbedError
from packedbed.physics.mixing.models import PECLET_RANGE
from packedbed.tracer.curve import jitter
from packedbed.tracer.fit import Fit
from packedbed.tracer.levels import Levelled
from packedbed.tracer.noise import Noise
from packedbed.tracer.outline import Stretch
from packedbed.tracer.result import Estimate

_FEWEST_ACROSS = 3
# Shares of the curve's height, or of the tracer.
_OFFSET = 0.004
_LARGEST_OFFSET = 0.04
_LOST_TRACER = 0.005
_POOR_FIT = 0.015
_ALWAYS_POOR_FIT = 0.08
# Ratios of Péclet numbers.
_DISAGREEMENT = 1.25
_WIDE_INTERVAL = 4
_SENSITIVITY = "an offset of 1% can move the moments by 40%"


def check_answerable(fit: Fit) -> None:
    """Raise unless the record shows a response, above its noise and in enough readings."""
    signal, residuals = fit.curve.signal, fit.residuals
    freedom = signal.size - len(fit.jacobian)
    unexplained = max(fit.squares, 1e-300) / freedom
    correlation = max(float(residuals[1:] @ residuals[:-1]) / (unexplained * freedom), 0)
    # The variance explained, against what noise this slow would explain by chance.
    evidence = (signal.var() * signal.size / unexplained - freedom) * (1 - correlation)
    is_weak = unexplained > 0.15 * signal.var() or signal.size < 20
    if is_weak and evidence < 60 * (1 + correlation):
        raise PackedbedError(
            "no tracer response was found: the signal is flat but for noise, or has no shape that "
            "the model knows. Check --signal, --start and --input."
        )
    if fit.passed[-1] < (0.5 if "final" in fit.jacobian else 0.2):
        raise PackedbedError(
            "the record ends before half of the tracer is out, or the signal only drifts: "
            "there is no curve to reduce. If a step's final level is known, give it with --final."
        )
    if (across := int(fit.across.sum())) < _FEWEST_ACROSS:
        raise PackedbedError(
            f"too few points: only {across} fall on the response itself, "
            f"and {_FEWEST_ACROSS} are needed"
        )


def rms_residual(levelled: Levelled) -> float:
    """The misfit across the response, as a share of its height."""
    fit = levelled.fit
    return float(np.sqrt(np.mean(fit.residuals[fit.across] ** 2)) / abs(levelled.height))


def curve_warnings(levelled: Levelled, noise: Noise) -> Iterator[str]:
    """What is wrong with the record or the fit, whichever method is used."""
    yield from _cut_ends(levelled)
    yield from _offset_baseline(levelled, noise)
    yield from _unreturned_baseline(levelled)
    fit, misfit = levelled.fit, rms_residual(levelled)
    scatter = max(jitter(fit.residuals[fit.across]), _quiet_scatter(fit)) / abs(levelled.height)
    if misfit > min(max(_POOR_FIT, 3.5 * scatter), _ALWAYS_POOR_FIT):
        yield (
            f"poor fit: the {fit.model} model misses the readings by {misfit:.1%} of the curve's "
            "height (rms). Look at --plot, and check --start, --dead-time and --model."
        )


def estimate_warnings(
    chosen: Estimate, method: str, estimates: dict[str, Estimate | None]
) -> Iterator[str]:
    """What is doubtful about the chosen method's answer."""
    peclet, low, high = chosen.peclet, chosen.low, chosen.high
    least, most = PECLET_RANGE
    if not 1.5 * least < peclet < most / 1.5:
        like = "one stirred tank or broader" if peclet < 1 else "plug flow"
        yield f"Pe is at its bound ({least:g} to {most:g}) and is no measurement: this is {like}"
    elif low <= 1.001 * least or high >= most / 1.001:
        yield f"Pe is poorly determined: its interval reaches a bound ({least:g} to {most:g})"
    elif high > _WIDE_INTERVAL * low:
        yield f"Pe is poorly determined: its interval spans a factor of {high / low:.2g}"
    others = [
        f"{other.peclet:.3g} by {name}"
        for name, other in estimates.items()
        if other
        and abs(math.log(other.peclet / peclet)) > math.log(_DISAGREEMENT)
        and (other.high < low or other.low > high)
    ]
    if others:
        yield f"the methods disagree: Pe is {peclet:.3g} by {method}, but {' and '.join(others)}"


def _cut_ends(levelled: Levelled) -> Iterator[str]:
    fit = levelled.fit
    outline, missing = fit.outline, 1 - fit.passed[-1]
    # A tail longer than the model's is cut too if it is still on its way when the record ends.
    onward = outline.tail.change / levelled.height * (-1 if outline.is_pulse else 1)
    moving = onward > max(_OFFSET / 2, 2 * outline.tail.doubt / abs(levelled.height))
    if missing > _LOST_TRACER or (moving and missing > _LOST_TRACER / 5):
        yield (
            f"the tail is cut short: by the fit, {missing:.1%} of the tracer is still to come "
            "when the record ends. The moments suffer most, and overstate Pe."
        )
    elif moving:
        yield "the signal is still changing at the end: the tail is cut short, or the level drifts"
    if fit.passed[0] > _LOST_TRACER:
        yield (
            f"the record starts late: by the fit, {fit.passed[0]:.1%} of the tracer is out before "
            "the first reading. The moments and the slope suffer most."
        )


def _quiet_scatter(fit: Fit) -> float:
    """The noise where the signal is level. Unlike `jitter`, it includes slow noise."""
    stretches = [s for s in (fit.outline.lead, fit.outline.tail) if s and s.count > 5]
    return max((stretch.scatter for stretch in stretches), default=0)


def _stands_out(difference: float, levelled: Levelled, *stretches: Stretch | None) -> bool:
    """Whether a difference in level matters, and is more than the noise of these stretches."""
    fit = levelled.fit
    fast = max(jitter(fit.curve.signal[fit.outline.tail.rows]), fit.curve.resolution / 4)
    # A short stretch can look quieter than it is. The residuals help, unless they are misfit.
    scatter = max(_quiet_scatter(fit), min(fit.residuals.std(), 3 * fit.curve.noise))
    # Slow noise scatters more than it jitters, and takes that much longer to average out.
    slowness = min(max(scatter / fast, 1), 10) ** 1.3
    variances = [min(slowness**2 / stretch.count, 1.5) for stretch in stretches if stretch]
    return abs(difference) > max(
        _OFFSET * abs(levelled.height), 4 * scatter * sum(variances) ** 0.5
    )


def _offset_baseline(levelled: Levelled, noise: Noise) -> Iterator[str]:
    baseline, lead, height = levelled.baseline, levelled.fit.outline.lead, abs(levelled.height)
    if baseline.source == "given":
        miss = levelled.fit.residuals[lead.rows].mean() if lead else 0
        if _stands_out(miss, levelled, lead):
            yield (
                f"the readings before the tracer are {abs(miss) / height:.1%} of the curve's "
                f"height off the given baseline; {_SENSITIVITY}"
            )
        return
    # A baseline this near 0 suggests a signal that was meant to be zeroed.
    offset = abs(baseline.value)
    is_near_zero = _OFFSET < offset / height < _LARGEST_OFFSET
    if is_near_zero and offset > 1.5 * noise.margin(baseline.influence):
        yield (
            f"a baseline offset of {offset / height:.1%} of the curve's height was subtracted. "
            f"Check it, and give it with --baseline: {_SENSITIVITY}"
        )


def _unreturned_baseline(levelled: Levelled) -> Iterator[str]:
    fit, tail = levelled.fit, levelled.fit.outline.tail
    if not fit.outline.is_pulse or (
        fit.passed[-1] < 1 - _LOST_TRACER and not fit.outline.tail_is_level
    ):
        return
    # A fitted baseline settles between the two ends, so it is they that are compared.
    lead = fit.outline.lead if levelled.baseline.source == "fitted" else None
    gap = fit.residuals[tail.rows].mean() - (fit.residuals[lead.rows].mean() if lead else 0)
    if _stands_out(gap, levelled, lead, tail):
        yield (
            f"the baseline does not return: the signal ends {abs(gap / levelled.height):.1%} of "
            f"the peak away from it, and {_SENSITIVITY}. If that is drift, "
            f"--final {tail.level:.5g} subtracts it."
        )
