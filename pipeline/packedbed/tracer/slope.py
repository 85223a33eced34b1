"""The time and the slope at which a step response crosses one half."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial
from scipy.integrate import cumulative_trapezoid

from packedbed.errors import PackedbedError
from packedbed.physics.mixing.response import Floats
from packedbed.tracer.curve import Curve
from packedbed.tracer.outline import Outline

# A polynomial through the middle half of the rise stands for the ruler laid on the chart. A cubic
# is up to 2% out in Pe; a quintic is not, but is worth its extra scatter only on a quiet record.
_DEGREE = 3
_QUIET_DEGREE = 5
_QUIET = 0.002


@dataclass(frozen=True, eq=False)
class Midpoint:
    time: float
    slope: float
    """On the time scale t/t50."""
    log_time_gradient: Floats
    log_slope_gradient: Floats


def midpoint_of(response: Curve, outline: Outline) -> Midpoint:
    """The midpoint of a step that runs from 0 to 1, or of the integral of a pulse."""
    time, passed = response.time, response.signal
    if outline.is_pulse:
        area = response.widths @ response.signal
        passed = cumulative_trapezoid(response.signal, time, initial=0) / area
    rows = _middle_rows(passed)
    centre, reach = time[rows].mean(), np.ptp(time[rows]) / 2
    is_quiet = response.noise < _QUIET and time[rows].size > 2 * _QUIET_DEGREE
    degree = _QUIET_DEGREE if is_quiet else _DEGREE
    weights = np.linalg.pinv(np.vander((time[rows] - centre) / reach, degree + 1, increasing=True))
    ruler = Polynomial(weights @ passed[rows])
    rate = ruler.deriv()
    crossings = [x.real for x in map(complex, (ruler - 0.5).roots()) if not x.imag and abs(x) < 1.5]
    crossings = [x for x in crossings if rate(x) > 0 and centre + reach * x > 0]
    if not crossings:
        raise PackedbedError("the record shows no clean crossing of half height")
    x = min(crossings, key=abs)
    half_time = float(centre + reach * x)

    powers = np.arange(degree + 1)
    shift = -(x**powers @ weights) / rate(x)
    tilt = (powers[1:] * x ** powers[:-1] @ weights[1:] + rate.deriv()(x) * shift) / rate(x)
    gradients = np.zeros((2, time.size))
    gradients[:, rows] = reach * shift / half_time, reach * shift / half_time + tilt
    if outline.is_pulse:
        # A reading adds to the integral at all later times, and to the area that scales it.
        later = np.cumsum(gradients[:, ::-1], axis=1)[:, ::-1] - gradients / 2
        gradients = (later - (gradients @ passed)[:, None]) * response.widths / area
    return Midpoint(half_time, float(half_time * rate(x) / reach), *gradients)


def _middle_rows(passed: Floats) -> slice:
    """The middle half of the rise. Counting readings, not finding crossings, resists noise."""
    first, half, last = (int((passed < share).sum()) for share in (0.25, 0.5, 0.75))
    if not 0 < half < passed.size or passed.size <= _DEGREE:
        raise PackedbedError("the record does not cross half height")
    first = max(min(first, half - 2, passed.size - _DEGREE - 1), 0)
    return slice(first, max(last, half + 2, first + _DEGREE + 1))
