"""The report's arithmetic, in its own units: inches, gal/min, ft/hr and percent."""

import math

from packedbed.physics.mixing.midpoint import gaussian_shortcut
from packedbed.reports.common import mean
from packedbed.tabular.units import convert


def column_peclet(slope_squared: float, offset: float) -> float:
    """Column Péclet number of the random walk, N = 4π·s² − 0.80, by Eq. 31.

    Within 0.4% of the exact curve above N = 5, and ever further from it below N = 3.

    Parameters
    ----------
    slope_squared, offset : float
        The square of the midpoint slope s on the scale t/t50, and the 0.80, [-].

    Examples
    --------
    >>> round(column_peclet(1.210, 0.80) * 0.5 / 24, 3)  # Table I-6, rings
    0.3
    """
    return gaussian_shortcut(math.sqrt(slope_squared)) - offset


def peclet(slope_squared: float, offset: float, size: float, height: float) -> float:
    """Packing Péclet number, Pe = N·dp/h, by Eqs. 15 and 31.

    Parameters
    ----------
    slope_squared : float
        The square of the mean midpoint slope, [-].
    offset : float
        Eq. 31's 0.80, [-].
    size, height : float
        dp and h, [in].

    Examples
    --------
    >>> round(peclet(0.588, 0.80, size=0.5, height=24), 3)  # Table I-1, row 2
    0.137
    """
    return column_peclet(slope_squared, offset) * size / height


def implied_slope(packing_peclet: float, offset: float, size: float, height: float) -> float:
    """The mean slope behind a printed Pe, s = √((Pe·h/dp + 0.80)/4π).

    It serves checks only, never a recomputation.

    Parameters
    ----------
    packing_peclet : float
        Pe, [-].
    offset : float
        Eq. 31's 0.80, [-].
    size, height : float
        dp and h, [in].

    Examples
    --------
    >>> round(implied_slope(0.258, 0.80, size=0.75, height=23.6), 3)  # Table II-1, row 1
    0.842
    """
    return math.sqrt((packing_peclet * height / size + offset) / gaussian_shortcut(1))


def deviation_about(centre: float, *slopes: float) -> float:
    """The ± of a slope: the mean absolute deviation from the printed mean.

    Parameters
    ----------
    centre, *slopes : float
        The printed mean, and the runs' slopes, [-].

    Examples
    --------
    >>> round(deviation_about(1.050, 1.000, 1.150, 1.000), 3)  # Table I-1, row 1
    0.067
    """
    return mean(*(abs(slope - centre) for slope in slopes))


def velocity(flow: float, area: float) -> float:
    """Superficial velocity, U = F/A, [ft/hr].

    Parameters
    ----------
    flow, area : float
        F, [gal/min], and the column's cross-section A, [in²].

    Examples
    --------
    >>> round(velocity(0.85, 30.9), 1)  # Table I-1, row 1
    31.8
    """
    return convert(flow / area, "gal/min/inch^2", "ft/hr")


def flow_group(size: float, sphericity: float, continuous: float, dispersed: float) -> float:
    """The group that correlates the continuous phase, dp·Ud/(ψ·Uc²), [hr].

    Parameters
    ----------
    size, sphericity : float
        dp, [in], and ψ, [-].
    continuous, dispersed : float
        The superficial velocities Uc, above zero, and Ud, [ft/hr].

    Examples
    --------
    >>> round(flow_group(0.5, 0.50, 5.76, 3.74), 4)  # Table I-1, row 3, which took ψ as 0.50
    0.0094
    """
    return convert(size, "in", "ft") * dispersed / (sphericity * continuous**2)


def time_factor(lengths: float, midpoint_offset: float) -> float:
    """Mean residence time over midpoint time, (N + 1)/(N + 0.5), by Eq. 22.

    Parameters
    ----------
    lengths, midpoint_offset : float
        The column Péclet number N, from 2 up, and the 0.5, [-].

    Examples
    --------
    >>> round(time_factor(0.271 * 24 / 0.5, 0.5), 3)  # Table I-9, row 1
    1.037
    """
    return (lengths + 1) / (lengths + midpoint_offset)


def continuous_holdup(flow: float, midpoint_time: float, factor: float, voids: float) -> float:
    """Share of the voids that the continuous phase fills, 100·F·t50·factor/V, [%].

    Parameters
    ----------
    flow, midpoint_time : float
        F, [ft³/min], and t50, [min].
    factor, voids : float
        `time_factor`, [-], and the void volume V, [ft³].

    Examples
    --------
    >>> round(continuous_holdup(0.114, 2.07, 1.037, 0.276), 1)  # Table I-9, row 1: 88.65
    88.7
    """
    return 100 * flow * midpoint_time * factor / voids


def remainder(percent: float) -> float:
    """Holdup of the dispersed phase, 100 less that of the continuous, [%].

    Parameters
    ----------
    percent : float
        The continuous phase's holdup, [%].

    Examples
    --------
    >>> round(remainder(88.65), 2)  # Table I-9, row 1
    11.35
    """
    return 100 - percent
