"""The reports' midpoint-slope method: the slope of a step response at half height, on t/t50."""

import math
from functools import lru_cache

from scipy.optimize import brentq

from packedbed.physics.mixing.models import mixing_model, solve_for_peclet


def midpoint_time(model: str, peclet: float) -> float:
    """t50/tau, where the step response reaches one half."""
    mixing = mixing_model(model)
    # No median lies more than a standard deviation from the mean.
    mean, deviation = mixing.mean(peclet), math.sqrt(mixing.variance(peclet))
    bracket = math.log(max(mean - deviation, 1e-90)), math.log(mean + deviation)
    return math.exp(brentq(lambda x: mixing.step(math.exp(x), peclet) - 0.5, *bracket, xtol=1e-13))


# Cached because every inversion starts from the same two ends of the range.
@lru_cache(maxsize=64)
def midpoint_slope(model: str, peclet: float) -> float:
    """dF/d(t/t50) at F = 1/2.

    >>> round(midpoint_slope("closed", 4.78), 3)
    0.71
    """
    theta = midpoint_time(model, peclet)
    return theta * float(mixing_model(model).pulse(theta, peclet))


def peclet_from_slope(model: str, slope: float) -> float:
    """The exact inverse of `midpoint_slope`. Raises if the model cannot have that slope.

    >>> round(peclet_from_slope("closed", 0.938), 2)
    9.48
    """
    return solve_for_peclet(midpoint_slope, model, slope, "midpoint slope")


def gaussian_shortcut(slope: float) -> float:
    """Pe = 4·pi·s², the limit of every model in a long bed."""
    return 4 * math.pi * slope**2


def random_walk_shortcut(slope: float) -> float:
    """N = 4·pi·s² - 0.80 (`extraction`, Eq. 31). It drifts from the exact N below about 3."""
    return gaussian_shortcut(slope) - 0.80
