"""The one-way random walk of the `extraction` and `absorption` reports.

The column is N mixing lengths long, and N stands for the Péclet number. The reports' time T has
the mean N + 1, so T = (N + 1)·theta.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chndtr, i0e

from packedbed.physics.mixing.response import Floats, response


def breakthrough(time: ArrayLike, lengths: float) -> Floats:
    """The share of the tracer that has come through, in the reports' time.

        x = integral of exp(-N - T)·I0(2·sqrt(NT)), from 0 to T

    Parameters
    ----------
    time : array_like
        The reports' time T, whose mean is N + 1, [-]
    lengths : float
        N, the length of the column in mixing lengths, [-]

    Returns
    -------
    ndarray
        x, from 0 to 1, [-]

    Notes
    -----
    For T from 0 and N above 0. It is a non-central chi-squared distribution. Source: the
    `extraction` report's Eq. 18.

    Examples
    --------
    >>> print(f"{50 - 100 * breakthrough(10, 10):.1f}")  # Table I prints 4.45
    4.5
    """
    # Past this time x is 1 to the last digit, and the library's series need not be summed.
    complete = (np.sqrt(lengths) + 7) ** 2
    return chndtr(2 * np.clip(time, 0, complete), 2, 2 * lengths)


def breakthrough_rate(time: ArrayLike, lengths: float) -> Floats:
    """The slope of `breakthrough`.

        dx/dT = exp(-N - T)·I0(2·sqrt(NT))

    Parameters
    ----------
    time : array_like
        The reports' time T, whose mean is N + 1, [-]
    lengths : float
        N, the length of the column in mixing lengths, [-]

    Returns
    -------
    ndarray
        dx/dT, [-]

    Notes
    -----
    For T from 0 and N above 0; the Bessel function is scaled so that it cannot overflow. Source:
    the `extraction` report's Eq. 17.

    Examples
    --------
    >>> print(f"{breakthrough_rate(0, np.log(2)):.6f}")
    0.500000
    """
    root_time, root_lengths = np.sqrt(time), np.sqrt(lengths)
    return np.exp(-((root_time - root_lengths) ** 2)) * i0e(2 * root_time * root_lengths)


@response
def step(theta: Floats, peclet: float) -> Floats:
    """The outlet concentration after a unit step.

        F = x((N + 1)·theta, N), with x as in `breakthrough`

    Parameters
    ----------
    theta : array_like
        Time over tau = L/u, [-]
    peclet : float
        N, the length of the column in mixing lengths, [-]

    Returns
    -------
    ndarray
        F, from 0 to 1, [-]

    Notes
    -----
    For any Pe above 0. Source: the `extraction` report's Eqs. 17 and 18.

    Examples
    --------
    >>> print(f"{50 - 100 * step(10 / 11, 10):.1f}")  # Table I prints 4.45
    4.5
    """
    return breakthrough((peclet + 1) * theta, peclet)


@response
def pulse(theta: Floats, peclet: float) -> Floats:
    """The residence-time distribution.

        E·tau = (N + 1)·exp(-N - T)·I0(2·sqrt(NT)), with T = (N + 1)·theta

    Parameters
    ----------
    theta : array_like
        Time over tau = L/u, [-]
    peclet : float
        N, the length of the column in mixing lengths, [-]

    Returns
    -------
    ndarray
        E·tau, [-]

    Notes
    -----
    For any Pe above 0. Source: the `extraction` report's Eqs. 17 and 18. It jumps to (N +
    1)·exp(-N) just after theta = 0.

    Examples
    --------
    >>> print(f"{pulse(1e-12, 1):.6f}")  # 2/e
    0.735759
    """
    return (peclet + 1) * breakthrough_rate((peclet + 1) * theta, peclet)


def mean(peclet: float) -> float:
    """The mean of theta.

        mean = 1

    Parameters
    ----------
    peclet : float
        N, the length of the column in mixing lengths, [-]

    Returns
    -------
    float
        The mean residence time over tau, [-]

    Notes
    -----
    For any Pe above 0. Source: the `extraction` report's Eqs. 17 and 18.

    Examples
    --------
    >>> mean(20)
    1.0
    """
    return 1.0


def variance(peclet: float) -> float:
    """The variance of theta.

        variance = (2N + 1)/(N + 1)²

    Parameters
    ----------
    peclet : float
        N, the length of the column in mixing lengths, [-]

    Returns
    -------
    float
        The variance of the residence time over tau², [-]

    Notes
    -----
    For any Pe above 0. Source: the `extraction` report's Eqs. 17 and 18.

    Examples
    --------
    >>> variance(1)
    0.75
    """
    return (2 * peclet + 1) / (peclet + 1) ** 2
