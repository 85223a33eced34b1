"""From readings as given to a curve that is ready to be fitted."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import median_filter

from packedbed.errors import PackedbedError, UsageError
from packedbed.physics.mixing.response import Floats
from packedbed.presentation.values import counted
from packedbed.tracer.curves.curve import FEWEST_POINTS, Curve, clean_curve
from packedbed.tracer.curves.outline import is_plainly_pulse, outline_of
from packedbed.tracer.result import Remarks

# With fewer readings on its flanks, the peak itself could pass for a spike. A step has none.
_FEWEST_ON_FLANKS, _FEWEST_ON_A_STEP = 10, 3
_PLATEAU = 6
_LISTED = 5
# A bed stays at its baseline for this share of the time to half height, down to about Pe 1.
_QUIET_START = 0.2
# A share of the curve's height.
_OFF_BASELINE = 0.01


def without_spikes(curve: Curve, remarks: Remarks) -> Curve:
    """Drop runs of up to three readings that stand far out from noise and local slope alike."""
    smooth = median_filter(curve.signal, 7, mode="mirror")
    span = np.ptp(smooth)
    on_flanks = np.abs(smooth - smooth.min() - span / 2) < 0.4 * span
    if on_flanks.sum() < (_FEWEST_ON_A_STEP if _has_two_plateaus(smooth) else _FEWEST_ON_FLANKS):
        return curve
    changes = np.abs(np.diff(curve.signal, prepend=curve.signal[1]))
    usual_change = median_filter(changes, 11, mode="mirror")
    limit = np.maximum(10 * usual_change, max(8 * curve.noise, 0.03 * span))
    stray = np.abs(curve.signal - smooth) > limit
    stray[0] &= not _precedes_jump(curve, smooth)
    if not stray.any():
        return curve
    times = [f"{time:.4g}" for time in curve.time[stray][:_LISTED]]
    listed = ", ".join(times) + (", ..." if stray.sum() > _LISTED else "")
    remarks.warnings.append(
        f"left out {counted(int(stray.sum()), 'spike')} (time {listed}); --keep-spikes keeps them"
    )
    return curve.part(~stray)


def _has_two_plateaus(smooth: Floats) -> bool:
    lower, upper = sorted([smooth[:_PLATEAU], smooth[-_PLATEAU:]], key=np.mean)
    return bool(upper.min() - lower.max() > 0.85 * np.ptp(smooth))


def _precedes_jump(curve: Curve, smooth: Floats) -> bool:
    """Whether the first reading is the baseline of a well-mixed vessel, which jumps and decays."""
    end = np.median(smooth[-10:])
    left, jump = np.abs(smooth - end), abs(smooth[0] - end)
    # Halfway to half height a decay has lost 29%, while a step or washout has hardly begun.
    decays = left[np.argmax(left < jump / 2) // 2] < 0.85 * jump
    return bool(curve.time[0] >= 0 and decays and abs(curve.signal[0] - end) < jump / 4)


# Averaging a long record down to this many readings, over the whole and within a standard
# deviation of the response, moves Pe by less than one part in 10,000.
_ENOUGH = 5000
_ENOUGH_PER_DEVIATION = 100


@dataclass(frozen=True, eq=False)
class Readings:
    """Times and signal in any order, with the injection and the run's end on the same scale."""

    time: ArrayLike
    signal: ArrayLike
    start: float = 0.0
    stop: float = math.inf
    time_unit: str | None = None
    spelling: Callable[[float], str] = "{:.10g}".format
    """How --start would name one of the times."""
    width: float = 0.0
    """How long a reading took to collect, where each is a fraction."""


def prepared(
    readings: Readings, keep_spikes: bool, remarks: Remarks, dead_time: float = 0, drift: float = 0
) -> Curve:
    """The readings of one run, less the delay, the drift and the spikes."""
    if readings.stop <= readings.start:
        raise UsageError("--stop must come after the injection")
    origin = readings.start + dead_time
    curve = clean_curve(readings.time, readings.signal, origin, remarks, readings.stop)
    if drift:
        remarks.notes.append(f"subtracted a drift of {drift:g} × the time")
        curve = Curve(curve.time, curve.signal - drift * curve.time)
    _remark_on_late_start(curve, remarks)
    curve = _from_the_baseline(curve, remarks)
    if not keep_spikes:
        curve = without_spikes(curve, remarks)
    return _shortened(curve, remarks)


def _remark_on_late_start(curve: Curve, remarks: Remarks) -> None:
    first, length = curve.time[0], np.ptp(curve.time)
    if first > 3 * length:
        remarks.warnings.append(
            f"the record begins {first:.6g} after the injection but lasts only {length:.4g}. "
            "If its times are clock readings, Pe is far too high: give the injection with --start."
        )
    elif first > 0:
        remarks.notes.append(f"the record begins {first:.6g} after the injection")


def _from_the_baseline(curve: Curve, remarks: Remarks) -> Curve:
    """Cut the record at the injection, but for the readings before it that show its baseline.

    What goes is a dry probe, a warm-up, an earlier run or another fluid.
    """
    injection = int(np.searchsorted(curve.time, 0))
    if not injection:
        return curve
    before, run = curve.signal[:injection], curve.part(slice(injection, None))
    if not np.ptp(run.signal) > 0:
        raise PackedbedError(
            f"the signal is flat after the injection, at {run.signal[0]:g}. Check --start."
        )
    noise = run.noise
    run = without_spikes(run, Remarks())
    outline = outline_of(run, is_plainly_pulse(run))
    half_height = run.time[np.argmax(outline.rise >= 0.5)]
    if outline.lead and outline.arrival > _QUIET_START * half_height:
        level, count = outline.lead.level, outline.lead.count
    else:
        # A well-mixed vessel answers at once, and only the readings before can show its baseline.
        count = min(max(injection // 10, 5), run.time.size // 10 + 5)
        level = float(np.median(before[-count:]))
    noise = max(noise, min(outline.tail.scatter, 5 * noise))
    away = np.abs(before - level) > max(6 * noise, _OFF_BASELINE * np.ptp(run.signal))
    first = int(np.flatnonzero(away).max(initial=-1)) + 1
    # A small step at the injection hides in the noise of single readings, but not of their means.
    doubt = 6 * noise * (1 / count + 1 / max(injection - first, 1)) ** 0.5
    least = max(doubt, _OFF_BASELINE / 4 * np.ptp(run.signal))
    if first < injection and abs(before[first:].mean() - level) > least:
        first = injection
    first = min(first, curve.time.size - FEWEST_POINTS)
    if first:
        remarks.notes.append(f"left out {counted(first, 'reading')} from before the injection")
    if first < injection:
        kept = counted(injection - first, "reading")
        remarks.notes.append(f"used {kept} before the injection as baseline")
    return curve.part(slice(first, None))


def _shortened(curve: Curve, remarks: Remarks) -> Curve:
    if curve.time.size < 2 * _ENOUGH:
        return curve
    outline = outline_of(curve, is_plainly_pulse(curve))
    half_height = curve.time[np.argmax(outline.rise >= 0.5)]
    # A broad curve changes fastest on its first rise, which the averaging must not blunt either.
    scale = min(outline.spread, max(half_height, outline.spread / 10))
    within = int((np.abs(curve.time - half_height) < scale / 2).sum())
    size = min(curve.time.size // _ENOUGH, within // _ENOUGH_PER_DEVIATION)
    if size < 2:
        return curve
    remarks.notes.append(f"averaged the {curve.time.size:,} readings in runs of {size}")
    return curve.averaged(size)
