"""Axial diffusion in a bed with a fixed inlet concentration and no far end.

This is the `beads` report's model, in which Pe is called s and theta is s·eta.
"""

import numpy as np
from scipy.special import erfc, erfcx

from packedbed.physics.mixing.response import Floats, fronts, response


@response
def step(theta: Floats, peclet: float) -> Floats:
    """The report's Eq. 2, (erfc(front) + exp(Pe)·erfc(image))/2.

    >>> print(f"{step(1, 720):.9f}")
    0.510505767
    """
    front, image = fronts(theta, peclet)
    return (erfc(front) + np.exp(-(front**2)) * erfcx(image)) / 2


@response
def pulse(theta: Floats, peclet: float) -> Floats:
    """The derivative of Eq. 2, an inverse Gaussian density.

    The report's Eq. 3 is a different curve: it imposes the inlet flux, not the concentration.
    """
    front, _ = fronts(theta, peclet)
    return np.sqrt(peclet / (4 * np.pi * theta)) / theta * np.exp(-(front**2))


def mean(peclet: float) -> float:
    """The mean of theta."""
    return 1.0


def variance(peclet: float) -> float:
    """The variance of theta."""
    return 2 / peclet
