"""Refuse a curve that carries no answer, and warn of one whose answer may be wrong."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from packedbed.errors import PackedbedError
from packedbed.physics.mixing.models import PECLET_RANGE
from packedbed.physics.mixing.response import Floats
from packedbed.tracer.curves.curve import deviation, jitter
from packedbed.tracer.curves.outline import Stretch
from packedbed.tracer.methods.fit import CurveFit, influences
from packedbed.tracer.methods.levels import Levelled
from packedbed.tracer.methods.noise import Noise
from packedbed.tracer.result import Estimate

_FEWEST_ACROSS = 3


def check_answerable(fit: CurveFit) -> None:
    """Raise unless the record shows a response, above its noise and in enough readings."""
    if not (_stands_out_of_noise(fit) or _is_orderly(fit)):
        raise PackedbedError(
            "no tracer response was found: the signal is flat but for noise, or has no shape that "
            "the model knows. Check --signal and --input. If the record holds more than one run, "
            "or goes on after the probe was taken out, mark the run with --start and --stop."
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


def _stands_out_of_noise(fit: CurveFit) -> bool:
    signal, residuals = fit.curve.signal, fit.residuals
    degrees_of_freedom = signal.size - len(fit.jacobian)
    unexplained = max(fit.squares, 1e-300) / degrees_of_freedom
    if unexplained <= 0.15 * signal.var() and signal.size >= 20:
        return True
    correlation = max(float(residuals[1:] @ residuals[:-1]) / (unexplained * degrees_of_freedom), 0)
    # The variance explained, against what noise this slow would explain by chance.
    evidence = (signal.var() * signal.size / unexplained - degrees_of_freedom) * (1 - correlation)
    return bool(evidence >= 60 * (1 + correlation))


def _is_orderly(fit: CurveFit) -> bool:
    """A table too short for statistics is a curve if it turns only once, as noise seldom does."""
    signal = fit.curve.signal
    directions = np.sign(np.diff(signal))
    turns = np.count_nonzero(np.diff(directions[directions != 0]))
    # Fewer than eight readings fall into that order too often, unless they look like amounts.
    is_telling = signal.size >= 8 or 0 <= signal.min() < signal.max() / 2
    return bool(turns <= 1 and is_telling and fit.squares < 0.3 * signal.size * signal.var())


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


def _quiet_scatter(fit: CurveFit) -> float:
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


# A clipped signal, a drift and a wrong time zero each leave a small residual of a known shape.

# In 95% margins: about 3.5 standard errors, which noise alone reaches once in 2,000 curves.
_SIGNIFICANT = 1.8
# Changes in log Pe that are worth a warning. Any slight misfit looks like a shift in time.
_DRIFT_MATTERS = 0.03
_SHIFT_MATTERS = 0.1
_FEWEST_CLIPPED = 3
_FEWEST_READINGS = 20


class _Term(NamedTuple):
    """What one more parameter would do to the fit, to first order."""

    size: float
    log_peclet_change: float
    squares: float


def distortion_warnings(levelled: Levelled) -> Iterator[str]:
    """The one fault, if any, that best explains the residuals."""
    fit = levelled.fit
    if clipped := _clipped(levelled):
        yield clipped
        return
    if fit.fitted.size < _FEWEST_READINGS:
        return
    time, lead = fit.curve.time, fit.outline.lead
    elapsed = time - (time[lead.rows].mean() if lead else time[0])
    drift = _added_term(fit, elapsed, _DRIFT_MATTERS)
    shift = _added_term(fit, _delayed(fit), _SHIFT_MATTERS)
    if drift and not (shift and shift.squares < drift.squares):
        if fit.outline.is_pulse:
            return  # Its ends show the drift directly, as a baseline that does not return.
        yield (
            f"the signal seems to drift, by {abs(drift.size * np.ptp(time) / levelled.height):.1%} "
            f"of the curve's height over the record, and Pe to be too "
            f"{'low' if drift.log_peclet_change > 0 else 'high'} for it. "
            f"Unless that is a slow tail of tracer, --drift={drift.size:.3g} subtracts it."
        )
    elif shift and shift.size > 0:
        yield (
            f"the curve is too skewed for the {fit.model} model at this Pe, as if time 0 came "
            "before the injection. If the logger was started early or the detector lags, Pe is too "
            "high: give --start or --dead-time. Otherwise the flow has a long tail."
        )
    elif shift:
        yield (
            f"the curve is too symmetric for the {fit.model} model at this Pe, as if time 0 came "
            "after the injection. If it did, or the injection was slow, Pe is too low: give "
            "--start or --inlet. Otherwise try another --model."
        )


def _clipped(levelled: Levelled) -> str | None:
    """Identical readings at the signal's extreme, where the fit is still on the move."""
    fit = levelled.fit
    signal = fit.curve.signal
    limit = signal.min() if fit.outline.is_pulse and levelled.height < 0 else signal.max()
    rows = np.flatnonzero(signal == limit)
    if rows.size < _FEWEST_CLIPPED:
        return None
    scatter = max(fit.curve.resolution, jitter(fit.residuals[fit.across]))
    if np.ptp(fit.fitted[rows]) < max(2.5 * scatter, 0.01 * abs(levelled.height)):
        return None
    return (
        f"the detector seems saturated: {rows.size} readings stop at exactly {limit:g}. "
        "Every method is then wrong; repeat the run with less tracer."
    )


def _delayed(fit: CurveFit) -> Floats:
    """The change in the fitted signal with a delay."""
    time, step = fit.curve.time, 1e-4 * fit.space_time / (1 + fit.peclet) ** 0.5
    return np.where(time > 0, (fit.fitted - fit.at(time + step)) / step, 0)


def _added_term(fit: CurveFit, column: Floats, least_change: float) -> _Term | None:
    """The term with this shape, if it stands out of the noise and would move Pe."""
    design = np.column_stack([fit.design, column])
    weights = influences(design)
    changes = weights @ fit.residuals
    change = changes[list(fit.jacobian).index("log_peclet")]
    if abs(change) < least_change:
        return None
    left = fit.residuals - design @ changes
    # A term that leaves most of the misfit is not its cause.
    if fit.squares - left @ left < (fit.squares - left.size * fit.noise**2) / 4:
        return None
    if abs(changes[-1]) < _SIGNIFICANT * Noise(left, design, fit.across.sum()).margin(weights[-1]):
        return None
    return _Term(float(changes[-1]), float(change), float(left @ left))
