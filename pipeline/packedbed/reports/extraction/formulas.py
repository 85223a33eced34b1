"""The report's arithmetic, in its own units: inches, gal/min, ft/hr and percent."""

import math

from packedbed.physics.mixing.midpoint import gaussian_shortcut
from packedbed.reports.common import mean
from packedbed.tabular.units import convert

# dN/ds is 8π·s. The report does not define the ± beside a ratio, but nearly all of them are 5%
# below what 8π gives, whatever N is, as if it had been rounded to 24.
_ROUNDED_8_PI = 24


def column_peclet(slope_squared: float, offset: float) -> float:
    """N by Eq. 31."""
    return gaussian_shortcut(math.sqrt(slope_squared)) - offset


def peclet(slope_squared: float, offset: float, size: float, height: float) -> float:
    """Pe = N·dp/h (Eq. 15). The single-phase runs on rings print 0.300:

    >>> round(peclet(1.21, 0.80, size=0.5, height=24), 3)
    0.3
    """
    return column_peclet(slope_squared, offset) * size / height


def implied_slope(packing_peclet: float, offset: float, size: float, height: float) -> float:
    """The mean slope behind a printed Pe. It serves checks only, never a recomputation."""
    return math.sqrt((packing_peclet * height / size + offset) / gaussian_shortcut(1))


def deviation_about(centre: float, *slopes: float) -> float:
    """The mean absolute deviation from the printed mean, which is how the authors took it."""
    return mean(*(abs(slope - centre) for slope in slopes))


def ratio_deviation(
    size: float, height: float, single_phase: float, slope: float, deviation: float
) -> float:
    """The slopes' mean absolute deviation, carried through Eqs. 31 and 15 to the ratio."""
    return _ROUNDED_8_PI * slope * deviation * size / height / single_phase


def velocity(flow: float, area: float) -> float:
    return convert(flow / area, "gal/min/inch^2", "ft/hr")


def flow_group(size: float, sphericity: float, continuous: float, dispersed: float) -> float:
    """dp·Ud/(ψ·Uc²), in hours."""
    return convert(size, "in", "ft") * dispersed / (sphericity * continuous**2)


def time_factor(lengths: float, midpoint_offset: float) -> float:
    """The mean residence time over the midpoint time: T is N + 1 at one, N + 0.5 at the other."""
    return (lengths + 1) / (lengths + midpoint_offset)


def continuous_holdup(flow: float, midpoint_time: float, factor: float, voids: float) -> float:
    """The share of the voids that the continuous phase fills, from ft³/min, min and ft³."""
    return 100 * flow * midpoint_time * factor / voids


def remainder(percent: float) -> float:
    return 100 - percent
