"""Equal stirred tanks in series.

Their number, which need not be whole, is n = Pe/2 (the `irrigated` report's Eq. 5). That matches
the diffusion models in long beds only: one tank is Pe = 2 here, and Pe = 0 between closed ends.
"""

import numpy as np
from scipy.special import gammainc, gammaln

from packedbed.physics.mixing.response import Floats, response


def count(peclet: float) -> float:
    """The number of tanks."""
    return peclet / 2


@response
def step(theta: Floats, peclet: float) -> Floats:
    """The outlet concentration after a unit step.

    >>> print(f"{step(np.log(2), 2):.6f}")
    0.500000
    """
    n = count(peclet)
    return gammainc(n, n * theta)


@response
def pulse(theta: Floats, peclet: float) -> Floats:
    """E·tau = n·(n·theta)^(n - 1)·exp(-n·theta)/Gamma(n)."""
    n = count(peclet)
    return n * np.exp((n - 1) * np.log(n * theta) - n * theta - gammaln(n))


def mean(peclet: float) -> float:
    """The mean of theta."""
    return 1.0


def variance(peclet: float) -> float:
    """The variance of theta, 1/n."""
    return 1 / count(peclet)
