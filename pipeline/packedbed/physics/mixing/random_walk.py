"""The one-way random walk of the `extraction` and `absorption` reports.

The column is N mixing lengths long, and N stands for the Péclet number. The reports' time T has
the mean N + 1, so T = (N + 1)·theta.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chndtr, i0e

from packedbed.physics.mixing.response import Floats, response


def breakthrough(time: ArrayLike, lengths: float) -> Floats:
    """x(T, N), the integral of exp(-N - T)·I0(2·sqrt(NT)) up to T (`extraction`, Eq. 18).

    It is a non-central chi-squared distribution. The report's Table I has 50 - 100x = 4.45 here:

    >>> print(f"{50 - 100 * breakthrough(10, 10):.1f}")
    4.5
    """
    # Past this time x is 1 to the last digit, and the library's series need not be summed.
    complete = (np.sqrt(lengths) + 7) ** 2
    return chndtr(2 * np.clip(time, 0, complete), 2, 2 * lengths)


def breakthrough_rate(time: ArrayLike, lengths: float) -> Floats:
    """dx/dT (`extraction`, Eq. 17), with the Bessel function scaled so that it cannot overflow."""
    root_time, root_lengths = np.sqrt(time), np.sqrt(lengths)
    return np.exp(-((root_time - root_lengths) ** 2)) * i0e(2 * root_time * root_lengths)


@response
def step(theta: Floats, peclet: float) -> Floats:
    """The outlet concentration after a unit step."""
    return breakthrough((peclet + 1) * theta, peclet)


@response
def pulse(theta: Floats, peclet: float) -> Floats:
    """The residence-time distribution, E·tau. It jumps to (N + 1)·exp(-N) just after theta = 0."""
    return (peclet + 1) * breakthrough_rate((peclet + 1) * theta, peclet)


def mean(peclet: float) -> float:
    """The mean of theta."""
    return 1.0


def variance(peclet: float) -> float:
    """The variance of theta."""
    return (2 * peclet + 1) / (peclet + 1) ** 2
