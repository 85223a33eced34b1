"""Equal stirred tanks in series.

Their number, which need not be whole, is n = Pe/2 (the `irrigated` report's Eq. 5). That matches
the diffusion models in long beds only: one tank is Pe = 2 here, and Pe = 0 between closed ends.
"""

import numpy as np
from scipy.special import gammainc, gammaln

from packedbed.physics.mixing.response import Floats, response


def count(peclet: float) -> float:
    """The number of equal stirred tanks.

        n = Pe/2

    Parameters
    ----------
    peclet : float
        Column Péclet number uL/D, [-]

    Returns
    -------
    float
        n, which need not be whole, [-]

    Notes
    -----
    It matches the diffusion models in long beds only. Source: the `irrigated` report's Eq. 5.

    Examples
    --------
    >>> count(20)
    10.0
    """
    return peclet / 2


@response
def step(theta: Floats, peclet: float) -> Floats:
    """The outlet concentration after a unit step.

        F = P(n, n·theta), the regularised incomplete gamma function

    Parameters
    ----------
    theta : array_like
        Time over tau = L/u, [-]
    peclet : float
        Column Péclet number uL/D, [-]

    Returns
    -------
    ndarray
        F, from 0 to 1, [-]

    Notes
    -----
    For any Pe above 0. Source: n = Pe/2 tanks, by the `irrigated` report's Eq. 5.

    Examples
    --------
    >>> print(f"{step(np.log(2), 2):.6f}")
    0.500000
    """
    n = count(peclet)
    return gammainc(n, n * theta)


@response
def pulse(theta: Floats, peclet: float) -> Floats:
    """The residence-time distribution.

        E·tau = n·(n·theta)^(n - 1)·exp(-n·theta)/Gamma(n)

    Parameters
    ----------
    theta : array_like
        Time over tau = L/u, [-]
    peclet : float
        Column Péclet number uL/D, [-]

    Returns
    -------
    ndarray
        E·tau, [-]

    Notes
    -----
    For any Pe above 0. Source: n = Pe/2 tanks, by the `irrigated` report's Eq. 5.

    Examples
    --------
    >>> print(f"{pulse(np.log(2), 2):.6f}")
    0.500000
    """
    n = count(peclet)
    return n * np.exp((n - 1) * np.log(n * theta) - n * theta - gammaln(n))


def mean(peclet: float) -> float:
    """The mean of theta.

        mean = 1

    Parameters
    ----------
    peclet : float
        Column Péclet number uL/D, [-]

    Returns
    -------
    float
        The mean residence time over tau, [-]

    Notes
    -----
    For any Pe above 0. Source: n = Pe/2 tanks, by the `irrigated` report's Eq. 5.

    Examples
    --------
    >>> mean(20)
    1.0
    """
    return 1.0


def variance(peclet: float) -> float:
    """The variance of theta.

        variance = 1/n

    Parameters
    ----------
    peclet : float
        Column Péclet number uL/D, [-]

    Returns
    -------
    float
        The variance of the residence time over tau², [-]

    Notes
    -----
    For any Pe above 0. Source: n = Pe/2 tanks, by the `irrigated` report's Eq. 5.

    Examples
    --------
    >>> variance(20)
    0.1
    """
    return 1 / count(peclet)
