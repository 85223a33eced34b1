"""Axial diffusion in a bed with a fixed inlet concentration and no far end.

This is the `beads` report's model, in which Pe is called s and theta is s·eta.
"""

import numpy as np
from scipy.special import erfc, erfcx

from packedbed.physics.mixing.response import Floats, fronts, response


@response
def step(theta: Floats, peclet: float) -> Floats:
    """The outlet concentration after a unit step.

        F = (erfc(front) + exp(Pe)·erfc(image))/2
        front, image = (1 ∓ theta)·sqrt(Pe/(4·theta))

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
    For any Pe above 0. Source: the `beads` report's Eq. 2.

    Examples
    --------
    >>> print(f"{step(1, 720):.9f}")
    0.510505767
    """
    front, image = fronts(theta, peclet)
    return (erfc(front) + np.exp(-(front**2)) * erfcx(image)) / 2


@response
def pulse(theta: Floats, peclet: float) -> Floats:
    """The residence-time distribution.

        E·tau = sqrt(Pe/(4·pi·theta³))·exp(-Pe(1 - theta)²/(4·theta))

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
    For any Pe above 0. Source: the `beads` report's Eq. 2. This is its derivative, an inverse
    Gaussian density. The report's Eq. 3 is a different curve: it imposes the inlet flux, not the
    concentration.

    Examples
    --------
    >>> print(f"{pulse(1, 4 * np.pi):.6f}")
    1.000000
    """
    front, _ = fronts(theta, peclet)
    return np.sqrt(peclet / (4 * np.pi * theta)) / theta * np.exp(-(front**2))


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
    For any Pe above 0. Source: the `beads` report's Eq. 2.

    Examples
    --------
    >>> mean(20)
    1.0
    """
    return 1.0


def variance(peclet: float) -> float:
    """The variance of theta.

        variance = 2/Pe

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
    For any Pe above 0. Source: the `beads` report's Eq. 2.

    Examples
    --------
    >>> variance(20)
    0.1
    """
    return 2 / peclet
