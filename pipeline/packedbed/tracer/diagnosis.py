"""Warn of a curve whose answer may be wrong."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.polynomial import Polynomial

from packedbed.physics.mixing.models import PECLET_RANGE
from packedbed.tracer.curve import deviation, jitter
from packedbed.tracer.fit import Fit
from packedbed.tracer.levels import Levelled
from packedbed.tracer.noise import Noise
from packedbed.tracer.outline import Stretch
from packedbed.tracer.result import Estimate

# Shares of the curve's height, or of the tracer.
_OFFSET = 0.004
_LARGEST_OFFSET = 0.04
_LOST_TRACER = 0.005
_POOR_FIT = 0.01
_ALWAYS_POOR_FIT = 0.08
_STRAY_SIGNAL = 0.02
# Ratios of Péclet numbers.
_DISAGREEMENT = 1.25
_WIDE_INTERVAL = 4
_SENSITIVITY = "an offset of 1% can move the moments by 40%"


def rms_residual(levelled: Levelled) -> float:
    """The misfit across the response, as a share of its height."""
    fit = levelled.fit
    return float(np.sqrt(np.mean(fit.residuals[fit.across] ** 2)) / abs(levelled.height))


def curve_warnings(levelled: Levelled, noise: Noise) -> Iterator[str]:
    """What is wrong with the record or the fit, whichever method is used."""
    yield from _cut_ends(levelled)
    yield from _offset_baseline(levelled, noise)
    yield from _unreturned_baseline(levelled)
    yield from _poor_fit(levelled)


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
        and (1.05 * other.high < low or other.low > 1.05 * high)
    ]
    if others:
        yield f"the methods disagree: Pe is {peclet:.3g} by {method}, but {' and '.join(others)}"


def _poor_fit(levelled: Levelled) -> Iterator[str]:
    fit, misfit, height = levelled.fit, rms_residual(levelled), abs(levelled.height)
    scatter = max(jitter(fit.residuals[fit.across]), _quiet_scatter(fit)) / height
    if misfit > min(max(_POOR_FIT, 3.5 * scatter), _ALWAYS_POOR_FIT):
        yield (
            f"poor fit: the {fit.model} model misses the readings by {misfit:.1%} of the curve's "
            "height (rms). Look at --plot, and check --start, --dead-time and --model."
        )
        return
    outside = np.where(fit.across, 0, np.abs(fit.residuals))
    # The lead's own scatter is no guide, since an early peak would be part of it.
    lead = fit.curve.signal[fit.outline.lead.rows] if fit.outline.lead else np.empty(0)
    scatter = max(deviation(fit.residuals), fit.noise, jitter(lead))
    if outside.max() > max(_STRAY_SIGNAL * height, 6 * scatter):
        yield (
            f"poor fit: the signal is {outside.max() / height:.1%} of the curve's height off its "
            f"level at time {fit.curve.time[outside.argmax()]:.4g}, outside the fitted response. "
            "That may be a bypass, a long tail or a disturbance: look at --plot."
        )


def _cut_ends(levelled: Levelled) -> Iterator[str]:
    fit = levelled.fit
    outline, missing = fit.outline, 1 - fit.passed[-1]
    # A tail longer than the model's is cut too if it is still on its way when the record ends.
    onward = outline.tail.change / levelled.height * (-1 if outline.is_pulse else 1)
    moving = onward > max(_OFFSET / 2, 2 * outline.tail.doubt / abs(levelled.height))
    # A table that has come back to its baseline is complete, however long the model's tail.
    is_back = outline.is_pulse and fit.curve.signal[-1] == levelled.baseline.value
    is_foreseen = abs(outline.tail.change) < 2 * np.ptp(fit.fitted[outline.tail.rows])
    if missing > _LOST_TRACER / (5 if moving else 1) and not is_back:
        remedy = " If the final level is known, give it with --final." * ("final" in fit.jacobian)
        yield (
            f"the tail is cut short: by the fit, {missing:.1%} of the tracer is still to come "
            f"when the record ends. The moments suffer most, and overstate Pe.{remedy}"
        )
    elif moving and not (is_back or is_foreseen):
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
    level_residuals = fit.residuals - Polynomial.fit(fit.curve.time, fit.residuals, 1)(
        fit.curve.time
    )
    # A short stretch can look quieter than it is. The residuals help, unless they are misfit.
    scatter = max(_quiet_scatter(fit), min(level_residuals.std(), 3 * fit.curve.noise))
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
    lead = fit.outline.lead if "baseline" in fit.jacobian else None
    gap = fit.residuals[tail.rows].mean() - (fit.residuals[lead.rows].mean() if lead else 0)
    if _stands_out(gap, levelled, lead, tail):
        time, first = fit.curve.time, fit.outline.lead
        drift = gap / (time[tail.rows].mean() - (time[first.rows].mean() if first else 0))
        yield (
            f"the baseline does not return: the signal ends {abs(gap / levelled.height):.1%} of "
            f"the peak away from it, and {_SENSITIVITY}. If that is a steady drift, "
            f"--drift={drift:.3g} subtracts it."
        )
