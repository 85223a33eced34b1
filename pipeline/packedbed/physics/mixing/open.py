"""Axial diffusion that carries on past both ends of the measured length (open-open)."""

import numpy as np
from scipy.special import erfc, erfcx

from packedbed.physics.mixing.response import Floats, fronts, response


@response
def step(theta: Floats, peclet: float) -> Floats:
    """The outlet concentration after a unit step.

        F = (erfc(front) - exp(Pe)·erfc(image))/2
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
    For any Pe above 0. Source: the open-ended diffusion model, whose variance is the `irrigated`
    report's Eq. 2.

    Examples
    --------
    >>> print(f"{step(1, 720):.6f}")
    0.489494
    """
    front, image = fronts(theta, peclet)
    return (erfc(front) - np.exp(-(front**2)) * erfcx(image)) / 2


@response
def pulse(theta: Floats, peclet: float) -> Floats:
    """The residence-time distribution.

        E·tau = sqrt(Pe/(4·pi·theta))·exp(-Pe(1 - theta)²/(4·theta))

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
    For any Pe above 0. Source: the open-ended diffusion model, whose variance is the `irrigated`
    report's Eq. 2.

    Examples
    --------
    >>> print(f"{pulse(1, 4 * np.pi):.6f}")
    1.000000
    """
    front, _ = fronts(theta, peclet)
    return np.sqrt(peclet / (4 * np.pi * theta)) * np.exp(-(front**2))


def mean(peclet: float) -> float:
    """The mean of theta.

        mean = 1 + 2/Pe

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
    For any Pe above 0. Source: the open-ended diffusion model, whose variance is the `irrigated`
    report's Eq. 2. The mean exceeds 1, since tracer can diffuse out of the section and return.

    Examples
    --------
    >>> mean(8)
    1.25
    """
    return 1 + 2 / peclet


def variance(peclet: float) -> float:
    """The variance of theta.

        variance = 2/Pe + 8/Pe²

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
    For any Pe above 0. Source: the open-ended diffusion model, whose variance is the `irrigated`
    report's Eq. 2.

    Examples
    --------
    >>> variance(4)
    1.0
    """
    return 2 / peclet + 8 / peclet**2
