"""Which input a curve answers, and whether its baseline drifts.

A wrong shape can fit well: a step with a slight tail is close to the back of an upside-down pulse.
So a better fit is never enough. The record must also show what marks the shape out.
"""

from dataclasses import replace

import numpy as np

from packedbed.physics.mixing import STAGNANT
from packedbed.tracer.curves.curve import Curve
from packedbed.tracer.curves.outline import Stretch, is_plainly_pulse, stretch_of
from packedbed.tracer.methods.fit import CurveFit, fit_curve, influences
from packedbed.tracer.methods.inlet import Inlet
from packedbed.tracer.methods.levels import EXACT, TABLE, Levelled, level_and_fit
from packedbed.tracer.result import Remarks
from packedbed.tracer.settings import Settings

# The share of a step that may have passed before the first reading without raising doubt.
_LATE = 0.02
# A record that falls from its start is a washout, unless this much of it would have been missed.
_FRONT_MISSED = 0.1
# Shares of the range by which a peak must stand above both ends. A table's rests on one reading.
_HUMP, _TABLES_HUMP = 0.02, 0.1
# Shares of the height. A smaller drift is hard to tell from a tail, and is left to the warnings.
_PLAIN_DRIFT = 0.05
_FEWEST_FOR_DRIFT = 20
_HIGHEST_DEGREE = 3


def recognised(curve: Curve, settings: Settings, inlet: Inlet | None, remarks: Remarks) -> Levelled:
    """Fit the input that was named, or else the one that suits the curve."""
    doubts = Remarks()
    is_pulse = settings.input == "pulse" if settings.input else is_plainly_pulse(curve)
    levelled = level_and_fit(curve, is_pulse, settings, inlet)
    if not (settings.input or is_pulse) and _may_be_pulse(levelled.fit):
        levelled = _likelier(levelled, level_and_fit(curve, True, settings, inlet), doubts)
    if drifting := _on_a_drift(levelled.fit, settings, remarks):
        return drifting
    remarks.warnings += doubts.warnings
    return levelled


def _may_be_pulse(step: CurveFit) -> bool:
    """A pulse that is cut short at either end can pass for a step until both are fitted."""
    lead, rise = step.outline.lead, step.outline.rise
    if lead and lead.count > 5 and step.outline.tail_is_level:
        return False
    if step.fitted.size <= TABLE:
        # In a short table the curve's own bends pass for noise, so the fit is no guide.
        turns = max(_hump(rise), _hump(-rise)) > _TABLES_HUMP * np.ptp(rise)
        return bool(turns) or (step.size < 0 and _lacks_plateau(step))
    noise = max(2 * step.curve.noise, EXACT * abs(step.outline.height))
    return step.rms > noise or step.passed[0] > _LATE


def _likelier(step: Levelled, pulse: Levelled, remarks: Remarks) -> Levelled:
    ratio = pulse.fit.squares / max(step.fit.squares, 1e-300)
    if pulse.fit.passed[-1] < 0.2 or ratio > 2:
        return step
    is_better = ratio < min(0.8, 1 / pulse.fit.decisive_gain)
    if _shows_peak(pulse.fit):
        is_sure = is_better and ratio < 0.5
    elif step.height < 0 < pulse.height and _lacks_plateau(step.fit):
        # Without its front, a washout and the back of a pulse are much the same curve.
        is_better, is_sure = is_better and ratio < 0.1, False
    else:
        return step
    chosen, other = (pulse, step) if is_better else (step, pulse)
    if not is_sure:
        remarks.warnings.append(
            f"the curve could also be a {'pulse' if other is pulse else 'step or washout'}"
            f", with Pe {other.fit.peclet:.3g}. Say which it is with --input."
        )
    return chosen


def _lacks_plateau(step: CurveFit) -> bool:
    """Whether the fall is under way by the second reading, in a record that starts after time 0."""
    is_sudden = step.curve.time[0] > 0 and step.outline.rise[1] > _FRONT_MISSED
    return bool(is_sudden or step.passed[0] > _FRONT_MISSED)


def _shows_peak(pulse: CurveFit) -> bool:
    """Whether the readings themselves rise to the pulse's peak and fall again, beyond the noise."""
    hump = min(_hump(np.sign(pulse.size) * values) for values in (pulse.fitted, pulse.curve.signal))
    scatter = (pulse.squares / max(pulse.degrees_of_freedom, 1)) ** 0.5
    least = _TABLES_HUMP if pulse.fitted.size <= TABLE else _HUMP
    return bool(hump > max(least * np.ptp(pulse.curve.signal), 3 * scatter))


def _hump(values: np.ndarray) -> float:
    """How far the values rise above both their ends."""
    return float(values.max() - max(values[0], values[-1]))


def _on_a_drift(plain: CurveFit, settings: Settings, remarks: Remarks) -> Levelled | None:
    """The fit on a drifting baseline, if that is plainly what the record has."""
    curve = plain.curve
    is_stated = settings.drift or settings.baseline is not None
    if is_stated or curve.time.size < _FEWEST_FOR_DRIFT:
        return None
    # A drift that matters leaves more than slow noise does, and a tenth of itself at the least.
    if plain.rms < max(2 * plain.noise, _PLAIN_DRIFT / 10 * abs(plain.outline.height)):
        return None
    shapes = [settings.input == "pulse"] if settings.input else [True, False]
    trials = [x for is_pulse in shapes if (x := _detrended(plain, is_pulse, settings))]
    if not (trials := [x for x in trials if _is_drift(x, plain)]):
        return None
    best = min(trials, key=lambda levelled: levelled.fit.squares)
    if _is_tail(best.fit, plain):
        return None
    drift = curve.signal - best.fit.curve.signal
    said = f"{np.ptp(drift) / abs(best.height):.1%} of the curve's height over the record"
    if "drift 2" in best.fit.jacobian:
        advice = "A curved line was fitted and subtracted. Check it in --plot, and cut it short "
        advice += "with --stop if it goes on long after the tracer."
    else:
        rate = (drift[-1] - drift[0]) / np.ptp(curve.time)
        advice = f"A straight line was fitted and subtracted; --drift={rate:.4g} confirms it."
    remarks.warnings.append(f"the baseline drifts, by {said}. {advice}")
    return best


def _detrended(plain: CurveFit, is_pulse: bool, settings: Settings) -> Levelled | None:
    """Take out the slope that the record's ends suggest, and then what the residuals still show."""
    time, signal = plain.curve.time, plain.curve.signal
    head, tail = slice(max(time.size // 30, 2)), slice(-max(time.size // 8, 4), None)
    if is_pulse:
        rate = (signal[tail].mean() - signal[head].mean()) / (time[tail].mean() - time[head].mean())
    else:
        rate = stretch_of(plain.curve, tail).change / np.ptp(time[tail])
    curve = Curve(time, signal - rate * time)
    if not np.ptp(curve.signal) > 0 or is_plainly_pulse(curve) != is_pulse:
        return None
    powers = np.vander(time / time[-1], _HIGHEST_DEGREE + 1, increasing=True)
    # A bend under a step would be told by its short ends alone.
    powers = powers if is_pulse else powers[:, :2]
    highest = 1
    for _ in range(2):
        terms = _trend(level_and_fit(curve, is_pulse, settings, plain.flow.inlet).fit, powers)
        curve = Curve(time, curve.signal - powers[:, 1 : terms.size + 1] @ terms)
        highest = max(highest, terms.size)
    levelled = level_and_fit(curve, is_pulse, settings, plain.flow.inlet)
    drifts = {f"drift {degree}": powers[:, degree] for degree in range(1, highest + 1)}
    return replace(levelled, fit=replace(levelled.fit, jacobian=levelled.fit.jacobian | drifts))


def _trend(fit: CurveFit, powers: np.ndarray) -> np.ndarray:
    """The polynomial in the residuals, without its constant. Each degree must halve the squares."""
    scores = []
    for degree in range(1, powers.shape[1]):
        design = np.column_stack([fit.design, powers[:, : degree + 1]])
        terms = influences(design) @ fit.residuals
        scores.append(
            (np.square(fit.residuals - design @ terms).sum() * 2**degree, terms[-degree:])
        )
    return min(scores, key=lambda score: score[0])[1]


def _is_tail(detrended: CurveFit, plain: CurveFit) -> bool:
    """Whether a stagnant zone fits about as well. A tail that is cut short looks like a slope."""
    flow = replace(plain.flow, model=STAGNANT)
    zoned = fit_curve(plain.curve, plain.outline, flow, plain.held, plain)
    return zoned.squares < detrended.squares * detrended.decisive_gain


def _is_drift(trial: Levelled, plain: CurveFit) -> bool:
    """A tail of tracer also tilts the record, but does not tilt both of its ends alike."""
    fit, drift = trial.fit, plain.curve.signal - trial.fit.curve.signal
    is_whole = fit.passed[0] < _LATE and fit.passed[-1] > 0.9
    if not is_whole or np.ptp(drift) < _PLAIN_DRIFT * abs(trial.height):
        return False
    # With no readings before the tracer to pin it, a bent baseline can take any tail's place.
    if "drift 2" in fit.jacobian and fit.across[:2].any():
        return False
    # A step is also near to a pulse on a slope, but only to one that never ends, or a faint one.
    is_apart = fit.passed[-1] > 0.99 and np.ptp(plain.residuals) > abs(trial.height) / 4
    if fit.flow.is_pulse and not (plain.flow.is_pulse or is_apart):
        return False
    gain = plain.squares / max(fit.squares, 1e-300)
    lead, tail = fit.outline.lead, fit.outline.tail

    def agrees(end: Stretch, must_show: bool) -> bool:
        left = stretch_of(Curve(fit.curve.time, fit.residuals), end.rows)
        error, expected = left.scatter * (12 / end.count) ** 0.5, np.ptp(drift[end.rows])
        is_shown = expected > 6 * error or not must_show
        return is_shown and abs(left.change) < max(3 * error, expected / 2)

    if not fit.flow.is_pulse:
        return gain > 4 and lead is not None and lead.count > 4 and agrees(lead, must_show=True)
    is_large = np.ptp(drift) > abs(trial.height) / 2
    return bool(gain > 25 or (gain > 3 and (is_large or agrees(tail, must_show=False))))
