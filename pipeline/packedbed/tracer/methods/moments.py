"""The moments of a residence-time distribution, from readings at any spacing."""

from dataclasses import dataclass

import numpy as np

from packedbed.physics.mixing.response import Floats
from packedbed.tracer.curves.curve import Curve
from packedbed.tracer.curves.outline import Outline

_COMPLETE = 0.9995


@dataclass(frozen=True)
class Moments:
    """The mean, and the second and third moments about it, in the record's unit of time."""

    mean: float
    variance: float
    third: float

    @property
    def relative_variance(self) -> float:
        return self.variance / self.mean**2

    @property
    def excess_skewness(self) -> float:
        """On t/mean, over the 2·variance² of stirred tanks in series."""
        return self.third / self.mean**3 - 2 * self.relative_variance**2

    def __add__(self, other: "Moments") -> "Moments":
        return Moments(
            self.mean + other.mean, self.variance + other.variance, self.third + other.third
        )

    def __sub__(self, other: "Moments") -> "Moments":
        """What is left without a section in series: all three add (`irrigated`, Eq. 6)."""
        return Moments(
            self.mean - other.mean, self.variance - other.variance, self.third - other.third
        )


def body_of(
    curve: Curve, response: Floats, outline: Outline, passed: Floats | None = None
) -> slice:
    """The readings that carry tracer, with a wide margin.

    Moments weight a reading by its distance from the mean, squared or cubed, so the noise of a
    long empty baseline would swamp them. A tail that stays above the noise is kept whole, and
    so is one that sinks into it before the fitted share that has `passed` is complete.
    """
    time = curve.time
    scatter = max(curve.noise, outline.tail.scatter) / abs(outline.height)
    remaining = response if outline.is_pulse else 1 - response
    middle = min(int(np.searchsorted(time, outline.middle)), time.size - 1)
    clear = min(5 * scatter, 0.25)
    first = np.flatnonzero(response > clear).min(initial=middle)
    last = np.flatnonzero(remaining > clear).max(initial=middle)
    # Onward from there, to where the signal first touches its level.
    first = np.flatnonzero(response[:first] <= 0).max(initial=0)
    last += np.flatnonzero(remaining[last:] <= 0).min(initial=time.size - 1 - last)
    begin, end = time[[first, last]] + (time[[first, last]] - time[middle]) / 2
    if passed is not None:
        end = max(end, time[np.flatnonzero(passed < _COMPLETE).max(initial=0)])
    if time[0] <= 0 < time[first]:
        begin = max(begin, 0)
    return slice(
        min(int(np.searchsorted(time, begin)), first), int(np.searchsorted(time, end, "right"))
    )


def moments_of(response: Curve, is_pulse: bool) -> tuple[Moments, Floats]:
    """The moments, and their gradients (three rows) with respect to the response.

    A pulse has any area and is integrated by the trapezoid rule. A step runs from 0 to 1; each
    rise is placed midway between its two readings, and what is missing at the record's ends.
    """
    time = response.time
    if is_pulse:
        area = response.widths @ response.signal
        places, shares = time, response.widths * response.signal / area
    else:
        places = np.r_[time[0], (time[1:] + time[:-1]) / 2, time[-1]]
        shares = np.diff(response.signal, prepend=0, append=1)
    mean = shares @ places
    offset = places - mean
    variance, third = shares @ offset**2, shares @ offset**3
    by_share = np.array([offset, offset**2 - variance, offset**3 - third - 3 * variance * offset])
    gradients = by_share * response.widths / area if is_pulse else -np.diff(by_share)
    return Moments(float(mean), float(variance), float(third)), gradients
