"""Axial diffusion that carries on past both ends of the measured length (open-open)."""

import numpy as np
from scipy.special import erfc, erfcx

from packedbed.physics.mixing.response import Floats, fronts, response


@response
def step(theta: Floats, peclet: float) -> Floats:
    """The integral of the pulse response, (erfc(front) - exp(Pe)·erfc(image))/2."""
    front, image = fronts(theta, peclet)
    return (erfc(front) - np.exp(-(front**2)) * erfcx(image)) / 2


@response
def pulse(theta: Floats, peclet: float) -> Floats:
    """E·tau = sqrt(Pe/(4·pi·theta))·exp(-Pe(1 - theta)²/(4·theta)).

    >>> print(f"{pulse(1, 4 * np.pi):.6f}")
    1.000000
    """
    front, _ = fronts(theta, peclet)
    return np.sqrt(peclet / (4 * np.pi * theta)) * np.exp(-(front**2))


def mean(peclet: float) -> float:
    """The mean of theta. It exceeds 1, since tracer can diffuse out of the section and return."""
    return 1 + 2 / peclet


def variance(peclet: float) -> float:
    """The variance of theta (the `irrigated` report's Eq. 2)."""
    return 2 / peclet + 8 / peclet**2
