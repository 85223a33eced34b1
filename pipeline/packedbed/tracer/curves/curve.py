"""A tracer curve: finite readings at distinct, rising times, with the injection at time 0."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from packedbed.errors import PackedbedError
from packedbed.physics.mixing.response import Floats
from packedbed.presentation.values import counted
from packedbed.tracer.result import Remarks

# Up to four parameters are fitted, and an interval needs readings to spare.
FEWEST_POINTS = 6
_FEWEST_LEVELS = 3
# The share of the signal's range by which replicate readings may differ unremarked.
_REPEATS_DIFFER = 0.05
_MEDIAN_TO_SIGMA = 1.4826


@dataclass(frozen=True, eq=False)
class Curve:
    time: Floats
    signal: Floats

    @cached_property
    def resolution(self) -> float:
        """The smallest gap between two different readings: the step of a digitised signal."""
        gaps = np.diff(np.unique(self.signal))
        # A drawn shape, such as a square wave, has few levels and passes each but twice.
        is_drawn = gaps.size < 3 and np.count_nonzero(np.diff(self.signal)) <= 2 * gaps.size
        return 0.0 if is_drawn else float(gaps.min())

    @cached_property
    def noise(self) -> float:
        """The scatter from one reading to the next."""
        return max(jitter(self.signal), self.resolution / 12**0.5)

    @cached_property
    def widths(self) -> Floats:
        """The weight of each reading in the trapezoid rule."""
        padded = np.r_[self.time[0], self.time, self.time[-1]]
        return (padded[2:] - padded[:-2]) / 2

    def part(self, rows: slice | np.ndarray) -> "Curve":
        return Curve(self.time[rows], self.signal[rows])

    def averaged(self, size: int) -> "Curve":
        """Runs of `size` readings replaced by their means. No run spans the injection."""
        injection = int(np.searchsorted(self.time, 0, side="right"))
        starts = np.r_[0:injection:size, injection : self.time.size : size]
        return Curve(run_means(self.time, starts), run_means(self.signal, starts))


def jitter(values: Floats) -> float:
    """The standard deviation of white noise on a smooth curve, from its second differences."""
    if values.size < 3:
        return 0.0
    return float(_MEDIAN_TO_SIGMA * np.median(np.abs(np.diff(values, 2))) / 6**0.5)


def deviation(values: Floats) -> float:
    """The standard deviation of the bulk of the values, whatever a few of them do."""
    return float(_MEDIAN_TO_SIGMA * np.median(np.abs(values - np.median(values))))


def run_means(values: Floats, starts: np.ndarray) -> Floats:
    """The mean of each run of rows, given where the runs start."""
    counts = np.diff(np.r_[starts, len(values)])
    return (np.add.reduceat(values, starts).T / counts).T


def clean_curve(
    time: ArrayLike, signal: ArrayLike, origin: float, remarks: Remarks, stop: float = np.inf
) -> Curve:
    """Order the readings and count time from `origin`. Refuse what cannot be a tracer curve."""
    times, values = as_numbers(time, "time"), as_numbers(signal, "signal")
    if times.size != values.size:
        raise PackedbedError(f"there are {times.size} times but {values.size} readings")
    finite = np.isfinite(times) & np.isfinite(values)
    if not finite.all():
        lacking = counted(int((~finite).sum()), "reading")
        remarks.notes.append(f"left out {lacking} with no finite time or signal")
    if later := int((times > stop).sum()):
        remarks.notes.append(f"left out {counted(later, 'reading')} after --stop")
    kept = finite & (times <= stop)
    curve = _in_order(times[kept] - origin, values[kept], remarks)
    after = int((curve.time > 0).sum())
    if curve.time.size < FEWEST_POINTS or after < FEWEST_POINTS - 1:
        raise PackedbedError(
            f"too few points: {counted(curve.time.size, 'distinct time')}, {after} of them after "
            f"the injection at {origin:g}; a curve needs {FEWEST_POINTS} from the injection on"
        )
    if np.ptp(curve.signal) <= 1e-12 * np.abs(curve.signal).max():
        raise PackedbedError(f"the signal is flat: every reading is {curve.signal[0]:g}")
    return curve


def check_graded(curve: Curve) -> None:
    """An inlet may be a square wave, but a bed's response passes through values between."""
    if (levels := np.unique(curve.signal).size) < _FEWEST_LEVELS:
        raise PackedbedError(
            f"the signal is flat but for jumps: it takes only {counted(levels, 'value')}"
        )


def as_numbers(values: ArrayLike, name: str) -> Floats:
    """One sequence of floats, or an error that names it."""
    try:
        array = np.asarray(values)
        if array.dtype.kind in "mM":
            # NumPy would turn these into counts of whatever unit they are stored in.
            raise TypeError("convert dates and durations to seconds first")
        numbers = array.astype(float, copy=False)
    except (TypeError, ValueError) as error:
        raise PackedbedError(f"{name} must hold numbers: {error}") from None
    if numbers.ndim != 1:
        raise PackedbedError(f"{name} must be one sequence of numbers, not shape {numbers.shape}")
    return numbers


def _in_order(time: Floats, signal: Floats, remarks: Remarks) -> Curve:
    steps = np.diff(time)
    if (steps < 0).any():
        if (steps > 0).any():
            remarks.warnings.append(
                f"the times go backwards {counted(int((steps < 0).sum()), 'time')} and were "
                "sorted; if the record holds several runs, reduce each by itself"
            )
        else:
            remarks.notes.append("the times run from last to first and were reversed")
        order = np.argsort(time, kind="stable")
        time, signal = time[order], signal[order]
    starts = np.flatnonzero(np.diff(time, prepend=-np.inf))
    if starts.size == time.size:
        return Curve(time, signal)
    repeats = counted(time.size - starts.size, "repeated time")
    remarks.notes.append(f"averaged the readings at {repeats}")
    curve = Curve(time[starts], run_means(signal, starts))
    if starts.size >= FEWEST_POINTS:
        remarks.warnings += _unlike_repeats(signal, starts, curve.signal)
    return curve


def _unlike_repeats(signal: Floats, starts: np.ndarray, means: Floats) -> Iterator[str]:
    """Readings that share a time should differ by their noise alone."""
    apart = np.maximum.reduceat(signal, starts) - np.minimum.reduceat(signal, starts)
    # A steady offset between them changes no shape.
    apart -= apart.min()
    if (apart > _REPEATS_DIFFER * np.ptp(signal)).sum() < 3:
        return
    slope, onward = np.gradient(means), signal[np.r_[starts[1:], signal.size] - 1] - signal[starts]
    if onward @ slope > 0.8 * np.linalg.norm(onward) * np.linalg.norm(slope):
        yield (
            "the signal moves on between readings that share a time, so the times may be rounded, "
            "which shifts time zero. If the readings are evenly spaced, give --interval."
        )
    elif (
        apart > np.maximum(8 * jitter(signal[starts]), _REPEATS_DIFFER * np.ptp(signal))
    ).sum() > 2:
        yield (
            f"readings at the same time differ by up to {apart.max() / np.ptp(signal):.0%} of the "
            "signal's range, and were averaged. If they are several runs or probes, their mean is "
            "broader than each: label them in a column, and give it with --group."
        )
