"""From readings as given to a curve that is ready to be fitted."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import median_filter

from packedbed.errors import UsageError
from packedbed.physics.mixing.response import Floats
from packedbed.presentation.values import counted
from packedbed.tracer.curves.curve import Curve, clean_curve
from packedbed.tracer.curves.outline import is_plainly_pulse, outline_of
from packedbed.tracer.result import Remarks
from packedbed.tracer.settings import Settings

# With fewer readings on its flanks, the peak itself could pass for a spike.
_FEWEST_ON_FLANKS = 10
_LISTED = 5


def without_spikes(curve: Curve, remarks: Remarks) -> Curve:
    """Drop runs of up to three readings that stand far out from noise and local slope alike."""
    smooth = median_filter(curve.signal, 7, mode="mirror")
    span = np.ptp(smooth)
    on_flanks = np.abs(smooth - smooth.min() - span / 2) < 0.4 * span
    if on_flanks.sum() < _FEWEST_ON_FLANKS:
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
    return Curve(curve.time[~stray], curve.signal[~stray])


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


def prepared(readings: Readings, settings: Settings, remarks: Remarks) -> Curve:
    """The readings of one run, less the delay, the drift and the spikes."""
    if readings.stop <= readings.start:
        raise UsageError("--stop must come after the injection")
    origin = readings.start + settings.dead_time
    curve = clean_curve(readings.time, readings.signal, origin, remarks, readings.stop)
    if settings.dead_time:
        remarks.notes.append(f"subtracted a dead time of {settings.dead_time:g}")
    if settings.drift:
        remarks.notes.append(f"subtracted a drift of {settings.drift:g} × the time")
        curve = Curve(curve.time, curve.signal - settings.drift * curve.time)
    _remark_on_late_start(curve, remarks)
    if not settings.keep_spikes:
        curve = without_spikes(curve, remarks)
    return _shortened(_settled(curve, remarks), remarks)


def _remark_on_late_start(curve: Curve, remarks: Remarks) -> None:
    first, length = curve.time[0], np.ptp(curve.time)
    if first > 3 * length:
        remarks.warnings.append(
            f"the record begins {first:.6g} after the injection but lasts only {length:.4g}. "
            "If its times are clock readings, Pe is far too high: give the injection with --start."
        )
    elif first > 0:
        remarks.notes.append(f"the record begins {first:.6g} after the injection")


def _settled(curve: Curve, remarks: Remarks) -> Curve:
    """Without what came before the baseline settled: a dry probe, a warm-up, an earlier run."""
    injection = int(np.searchsorted(curve.time, 0))
    count = min(max(injection // 10, 5), (curve.time.size - injection) // 10 + 5)
    if injection < 2 * count:
        return curve
    latest = curve.signal[injection - count : injection]
    limit = max(6 * latest.std(), 6 * curve.noise, 0.01 * np.ptp(curve.signal[injection:]))
    away = np.flatnonzero(np.abs(curve.signal[:injection] - latest.mean()) > limit)
    # A signal that never settles may be the response itself, which must stay in sight.
    if not away.size or away[-1] >= injection - 2 * count:
        return curve
    first = int(away[-1]) + 1
    remarks.notes.append(f"left out the first {counted(first, 'reading')}, off the later baseline")
    return Curve(curve.time[first:], curve.signal[first:])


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
