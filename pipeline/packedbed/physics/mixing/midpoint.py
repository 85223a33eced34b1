"""The reports' midpoint-slope method: the slope of a step response at half height, on t/t50."""

import math
from functools import lru_cache

from scipy.optimize import brentq

from packedbed.physics.mixing.models import mixing_model, solve_for_peclet


def midpoint_time(model: str, peclet: float) -> float:
    """The time at which the step response reaches one half.

        F(t50/tau) = 1/2

    Parameters
    ----------
    model : str
        A name from `ONE_PARAMETER_MODELS`
    peclet : float
        Column Péclet number uL/D, [-]

    Returns
    -------
    float
        t50/tau, [-]

    Notes
    -----
    For Pe from 0.01 to 1e6. Source: the midpoint-slope method of the `absorption` and `extraction`
    reports.

    Examples
    --------
    >>> round(midpoint_time("tanks", 2), 6)  # ln 2
    0.693147
    """
    mixing = mixing_model(model)
    # No median lies more than a standard deviation from the mean.
    mean, deviation = mixing.mean(peclet), math.sqrt(mixing.variance(peclet))
    bracket = math.log(max(mean - deviation, 1e-90)), math.log(mean + deviation)
    return math.exp(brentq(lambda x: mixing.step(math.exp(x), peclet) - 0.5, *bracket, xtol=1e-13))


# Cached because every inversion starts from the same two ends of the range.
@lru_cache(maxsize=64)
def midpoint_slope(model: str, peclet: float) -> float:
    """The slope of the step response at half height, on t/t50.

        s = dF/d(t/t50) = t50·E(t50)

    Parameters
    ----------
    model : str
        A name from `ONE_PARAMETER_MODELS`
    peclet : float
        Column Péclet number uL/D, [-]

    Returns
    -------
    float
        s, [-]

    Notes
    -----
    For Pe from 0.01 to 1e6. Source: the midpoint-slope method of the `absorption` and `extraction`
    reports.

    Examples
    --------
    >>> round(midpoint_slope("closed", 4.78), 3)
    0.71
    """
    theta = midpoint_time(model, peclet)
    return theta * float(mixing_model(model).pulse(theta, peclet))


def peclet_from_slope(model: str, slope: float) -> float:
    """The exact inverse of `midpoint_slope`.

    Parameters
    ----------
    model : str
        A name from `ONE_PARAMETER_MODELS`
    slope : float
        dF/d(t/t50) at F = 1/2, [-]

    Returns
    -------
    float
        Column Péclet number uL/D, [-]

    Notes
    -----
    For Pe from 0.01 to 1e6. A slope that the model cannot have raises an error. Source: the
    midpoint-slope method of the `absorption` and `extraction` reports.

    Examples
    --------
    >>> round(peclet_from_slope("closed", 0.938), 2)
    9.48
    """
    return solve_for_peclet(midpoint_slope, model, slope, "midpoint slope")


def gaussian_shortcut(slope: float) -> float:
    """The Péclet number of a long bed, under any model.

        Pe = 4·pi·s²

    Parameters
    ----------
    slope : float
        dF/d(t/t50) at F = 1/2, [-]

    Returns
    -------
    float
        Column Péclet number uL/D, [-]

    Notes
    -----
    It is the limit at large Pe, where the response is a normal distribution of variance 2/Pe.

    Examples
    --------
    >>> gaussian_shortcut(0.5) == math.pi
    True
    """
    return 4 * math.pi * slope**2


def random_walk_shortcut(slope: float) -> float:
    """The reports' shortcut for the random walk.

        N = 4·pi·s² - 0.80

    Parameters
    ----------
    slope : float
        dF/d(t/t50) at F = 1/2, [-]

    Returns
    -------
    float
        N, the length of the column in mixing lengths, [-]

    Notes
    -----
    It drifts from the exact N below about 3. Source: the `extraction` report's Eq. 31.

    Examples
    --------
    >>> round(random_walk_shortcut(1), 2)
    11.77
    """
    return gaussian_shortcut(slope) - 0.80
