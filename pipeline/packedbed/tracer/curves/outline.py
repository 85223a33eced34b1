"""The rough shape of a curve, read without any model: its kind, its position, its quiet ends."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.special import stdtrit

from packedbed.physics.mixing.response import Floats
from packedbed.tracer.curves.curve import Curve

# A curve that overshoots both its ends by this share of its range is plainly a pulse.
_PLAIN_HUMP = 0.3
# The quartiles of a normal distribution lie this many standard deviations apart.
_QUARTILE_RANGE = 1.349


@dataclass(frozen=True, eq=False)
class Stretch:
    """Readings at one end of a record, where the signal should be level."""

    rows: slice
    count: int
    level: float
    change: float
    """Along a straight line, from the first reading to the last."""
    scatter: float
    """Of one reading about that line."""

    @property
    def doubt(self) -> float:
        """How far noise could put the level out, even if all its readings err together."""
        return stdtrit(self.count - 2, 0.999) * self.scatter if self.count > 2 else math.inf

    def averaging(self, size: int) -> Floats:
        """The weights that give the level from all `size` readings."""
        weights = np.zeros(size)
        weights[self.rows] = 1 / self.count
        return weights


@dataclass(frozen=True, eq=False)
class Outline:
    is_pulse: bool
    base: float
    height: float
    """From the base to the peak or the plateau; negative if the signal falls."""
    rise: Floats
    """The smoothed signal, from 0 at the base to 1 at the full height."""
    middle: float
    spread: float
    """The median and standard deviation of the residence time, roughly."""
    arrival: float
    lead: Stretch | None
    """The readings before any tracer arrives, if there are any."""
    tail: Stretch

    @property
    def tail_is_level(self) -> bool:
        return abs(self.tail.change) < max(0.002 * abs(self.height), 2 * self.tail.scatter)


def is_plainly_pulse(curve: Curve) -> bool:
    smooth = _smoothed(curve)
    return bool(max(_humps(smooth)) > _PLAIN_HUMP * np.ptp(smooth))


def outline_of(curve: Curve, is_pulse: bool) -> Outline:
    smooth, time = _smoothed(curve), curve.time
    base, height = _pulse_levels(smooth) if is_pulse else _step_levels(smooth)
    rise = (smooth - base) / height
    if is_pulse:
        # Only the body of the peak counts: the noise of a long baseline could outweigh it.
        passed = np.cumsum(np.where(rise > 0.15, rise, 0) * curve.widths)
        passed /= passed[-1]
    else:
        passed = np.sort(rise)
    early, middle, late = np.interp([0.25, 0.5, 0.75], passed, time)
    half = int(np.argmax(rise >= 0.5))
    quiet = np.flatnonzero(rise[:half] < 0.05)
    arrival = time[quiet[-1]] if quiet.size else min(time[0], 0)
    # The foot of the curve reaches back before its first visible rise.
    lead_end = max(arrival / 2, arrival - 2 * (time[half] - arrival))
    before = int(np.searchsorted(time, lead_end, side="right")) if quiet.size else 0
    lead = stretch_of(curve, slice(before)) if before else None
    tail = stretch_of(curve, slice(-max(3, int((time > 0).sum()) // 10), None))
    spread = (late - early) / _QUARTILE_RANGE
    return Outline(is_pulse, base, height, rise, middle, spread, arrival, lead, tail)


def _smoothed(curve: Curve) -> Floats:
    """The signal under the narrowest running mean that leaves its noise small beside its range."""
    smooth, window = curve.signal, 1
    while curve.noise / window**0.5 > np.ptp(smooth) / 100 and 3 * window <= smooth.size / 15:
        window *= 3
        smooth = uniform_filter1d(curve.signal, window, mode="mirror")
    return smooth


def _humps(smooth: Floats) -> tuple[float, float]:
    """How far the curve goes above both its ends, and how far below."""
    ends = smooth[[0, -1]]
    return smooth.max() - ends.max(), ends.min() - smooth.min()


def _pulse_levels(smooth: Floats) -> tuple[float, float]:
    above, below = _humps(smooth)
    ends = smooth[[0, -1]]
    if below > max(above, 0.1 * np.ptp(smooth)):
        return ends.max(), smooth.min() - ends.max()
    # A baseline that drifts down must not turn the quiet start into signal.
    base = ends[0] if abs(ends[0] - ends[1]) < 0.2 * above else ends.min()
    return base, smooth.max() - base or np.ptp(smooth)


def _step_levels(smooth: Floats) -> tuple[float, float]:
    return smooth[0], smooth[-1] - smooth[0] or np.ptp(smooth)


def stretch_of(curve: Curve, rows: slice) -> Stretch:
    """The level, slope and scatter of these readings."""
    values = curve.signal[rows]
    position = np.linspace(-0.5, 0.5, values.size)
    level = float(values.mean())
    change = float(position @ (values - level) / (position @ position))
    deviations = values - level - change * position
    scatter = math.sqrt(deviations @ deviations / max(values.size - 2, 1))
    return Stretch(rows, values.size, level, change, max(scatter, curve.resolution / 12**0.5))
