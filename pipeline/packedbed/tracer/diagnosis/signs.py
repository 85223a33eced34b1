"""Warn of a result that may be wrong: what the record shows, and then what may have caused it."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.polynomial import Polynomial

from packedbed.physics.mixing.models import PECLET_RANGE
from packedbed.tracer.curves.curve import deviation, jitter
from packedbed.tracer.curves.outline import Stretch
from packedbed.tracer.diagnosis.rivals import Rivals, is_distorted, may_be_clipped
from packedbed.tracer.methods.levels import Levelled
from packedbed.tracer.methods.noise import Noise
from packedbed.tracer.result import Alternative, Estimate, Remarks, Shape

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


def diagnose(
    rivals: Rivals, noise: Noise, shape: Shape | None, remarks: Remarks
) -> list[Alternative]:
    """Warn of what is wrong with the record or the fit. Return the models that fit better."""
    levelled, fit = rivals.levelled, rivals.levelled.fit
    poor, ends = [*_poor_fit(levelled)], [*_cut_ends(levelled)]
    tails = [*_unreturned_baseline(levelled), *_uneven_flow(shape)]
    if not poor and is_distorted(rivals):
        poor = [f"the curve departs from the {fit.model} model by more than its noise"]
    remarks.warnings += _offset_baseline(levelled, noise)
    if not (poor or tails or may_be_clipped(fit)):
        remarks.warnings += ends
        return []
    causes, better = rivals.causes, rivals.better_models
    # These signs are read against the fit, and say nothing once it is known to be the wrong one.
    if not (poor and causes) or any(cause.is_model for cause in causes):
        remarks.warnings += ends + tails
    remarks.warnings += poor
    if len(causes) == 1:
        remarks.warnings.append(f"most of the misfit goes if {causes[0]}")
    elif causes:
        remarks.warnings.append(
            f"most of the misfit goes if {', or if '.join(map(str, causes))}. "
            "The curve alone does not settle which."
        )
    if poor and not any(cause.is_model for cause in causes) and rivals.tries_models:
        # Beside a cause that explains far more, another model would be the wrong cure.
        (remarks.notes if causes else remarks.warnings).append(_comparison(better))
    return better


def _comparison(better: list[Alternative]) -> str:
    if not better:
        return "no other --model fits clearly better; --plot shows where this one misses"
    best = better[0]
    return (
        f"--model {best.model} fits better, with Pe {best.peclet:.3g}, but still misses by "
        f"{best.rms_residual:.2%}; --plot shows where"
    )


def _uneven_flow(shape: Shape | None) -> Iterator[str]:
    if shape and shape.non_uniform_flow:
        yield (
            f"the flow may be non-uniform (channelling or dead zones): the skewness is "
            f"{shape.skewness:.3g}, where uniform flow gives about {2 * shape.variance**2:.3g}"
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
        and (1.05 * other.high < low or other.low > 1.05 * high)
    ]
    if others:
        yield f"the methods disagree: Pe is {peclet:.3g} by {method}, but {' and '.join(others)}"


def _poor_fit(levelled: Levelled) -> Iterator[str]:
    fit, misfit, height = levelled.fit, rms_residual(levelled), abs(levelled.height)
    scatter = max(jitter(fit.residuals[fit.across]), fit.quiet_scatter) / height
    if misfit > min(max(_POOR_FIT, 3.5 * scatter), _ALWAYS_POOR_FIT):
        yield (
            f"poor fit: the {fit.model} model misses the readings by {misfit:.1%} of the curve's "
            "height (rms)"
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


def _stands_out(difference: float, levelled: Levelled, *stretches: Stretch | None) -> bool:
    """Whether a difference in level matters, and is more than the noise of these stretches."""
    fit = levelled.fit
    fast = max(jitter(fit.curve.signal[fit.outline.tail.rows]), fit.curve.resolution / 4)
    level_residuals = fit.residuals - Polynomial.fit(fit.curve.time, fit.residuals, 1)(
        fit.curve.time
    )
    # A short stretch can look quieter than it is. The residuals help, unless they are misfit.
    scatter = max(fit.quiet_scatter, min(level_residuals.std(), 3 * fit.curve.noise))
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
        yield (
            f"the baseline does not return: the signal ends {abs(gap / levelled.height):.1%} of "
            f"the peak away from it, and {_SENSITIVITY}"
        )
