"""Axial diffusion between closed ends (Danckwerts' boundary conditions).

The transfer function, with a = sqrt(1 + 4s/Pe), is

    4a·exp(Pe/2) / ((1 + a)²·exp(a·Pe/2) - (1 - a)²·exp(-a·Pe/2))

It has two expansions. The one in reflections from the ends converges at once at early times.
The one in eigenfunctions converges at late times, and cancels catastrophically at early ones.
Each is used only where it is good to about 1e-12.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.special import erfc, erfcx

from packedbed.physics.mixing.response import Floats, fronts, response

# Early means theta < Pe/15. The first reflection is then exp(-30) of the direct passage or less;
# later, ten modes reach exp(-60) and none exceeds exp(4).
_LATE = 1 / 15
_MODES = 10
_NEWTON_STEPS = 6
_ROOT_PI = math.sqrt(math.pi)


@response
def step(theta: Floats, peclet: float) -> Floats:
    """The outlet concentration after a unit step.

        F = inverse Laplace transform of G(s)/s, with G as this module gives it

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
    For any Pe above 0. Source: the closed-ended diffusion model, as in Fig. 4 of the `absorption`
    report.

    Examples
    --------
    >>> print(f"{step(0.98, 2000):.9f}")
    0.266539648
    """
    late = theta >= _LATE * peclet
    values = np.empty_like(theta)
    if not late.all():
        values[~late] = _direct_step(theta[~late], peclet)
    if late.any():
        weights, rates = _modes(peclet)
        values[late] = 1 - _sum_modes(theta[late], peclet, weights / rates, rates)
    return values


@response
def pulse(theta: Floats, peclet: float) -> Floats:
    """The residence-time distribution.

        E·tau = inverse Laplace transform of G(s), as this module gives it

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
    For any Pe above 0. Source: the closed-ended diffusion model, as in Fig. 4 of the `absorption`
    report.

    Examples
    --------
    >>> print(f"{pulse(1, 2):.9f}")
    0.506152328
    """
    late = theta >= _LATE * peclet
    values = np.empty_like(theta)
    if not late.all():
        values[~late] = _direct_pulse(theta[~late], peclet)
    if late.any():
        values[late] = _sum_modes(theta[late], peclet, *_modes(peclet))
    return values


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
    For any Pe above 0. Source: the closed-ended diffusion model, as in Fig. 4 of the `absorption`
    report.

    Examples
    --------
    >>> mean(20)
    1.0
    """
    return 1.0


def variance(peclet: float) -> float:
    """The variance of theta.

        variance = 2/Pe - 2(1 - exp(-Pe))/Pe²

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
    For any Pe above 0. Source: the closed-ended diffusion model, as in Fig. 4 of the `absorption`
    report.

    Examples
    --------
    >>> print(f"{variance(1):.6f}")  # 2/e
    0.735759
    """
    return 2 * (peclet + math.expm1(-peclet)) / peclet**2


def _direct_step(theta: Floats, peclet: float) -> Floats:
    front, image = fronts(theta, peclet)
    root = np.sqrt(peclet * theta)
    ends = root * (3 + root * image) * _scaled_ierfc(image) - (1 + root**2) / 2 * erfcx(image)
    return erfc(front) / 2 + np.exp(-(front**2)) * ends


def _direct_pulse(theta: Floats, peclet: float) -> Floats:
    front, image = fronts(theta, peclet)
    root = np.sqrt(peclet * theta)
    ends = 2 / (_ROOT_PI * root) - 2 * erfcx(image) + root * _scaled_ierfc(image)
    return peclet * np.exp(-(front**2)) * ends


def _scaled_ierfc(z: Floats) -> Floats:
    """1/sqrt(pi) - z·erfcx(z), by its asymptotic series where the two terms would cancel."""
    w = 0.5 / np.maximum(z, 30) ** 2
    series = w * (1 - 3 * w * (1 - 5 * w * (1 - 7 * w * (1 - 9 * w * (1 - 11 * w)))))
    return np.where(z > 30, series / _ROOT_PI, 1 / _ROOT_PI - z * erfcx(z))


@lru_cache(maxsize=16)
def _modes(peclet: float) -> tuple[Floats, Floats]:
    """Weights and decay rates of the modes, whose eigenvalues solve mu = k·pi + 2·atan(Pe/2mu)."""
    order = np.arange(_MODES)
    mu = order * np.pi
    mu[0] = min(math.sqrt(peclet), math.pi)
    for _ in range(_NEWTON_STEPS):
        excess = mu - order * np.pi - 2 * np.arctan(peclet / (2 * mu))
        mu -= excess / (1 + peclet / (mu**2 + peclet**2 / 4))
    weights = (-1.0) ** order * 2 * mu**2 / (mu**2 + peclet**2 / 4 + peclet)
    return weights, peclet / 4 + mu**2 / peclet


def _sum_modes(theta: Floats, peclet: float, weights: Floats, rates: Floats) -> Floats:
    # The floor spares exp its slow path through underflow.
    return weights @ np.exp(np.maximum(peclet / 2 - rates[:, None] * theta, -600))
