"""Axial diffusion between closed ends, with exchange into a stagnant zone.

A share β of the fluid moves, and exchanges with the rest at ω transfer units. The transfer function
is the closed model's, with β·s + (1 - β)·s·ω/(ω + (1 - β)·s) in place of s. Time is theta = t/tau,
with tau the mean residence time of all the fluid, and Pe is the moving fluid's.

There is no closed form in time. The transform is inverted as a damped Fourier series, whose cost
grows only as the root of Pe. Talbot's contour, the usual choice, fails on steep fronts.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import erfc

from packedbed.errors import PackedbedError
from packedbed.physics.mixing import closed
from packedbed.physics.mixing.response import Floats, response

Complexes = NDArray[np.complex128]

# Times within this factor of each other share one series, with a period of three times the latest.
_BAND, _PERIOD = 4.0, 3.0
# The next period leaks in at exp(-25), and rounding errors grow by exp(25/3) at most.
_DAMPING = 25.0
# No feature at time t is narrower than t·sqrt(2/Pe), and its spectrum ends at 6.5 over that width.
_SPECTRUM_WIDTHS = 6.5
# Fading the terms out this gently keeps the ringing of the injection below exp(-30) in a band.
_FADE_TERMS, _FADE_WIDTHS = 21, 5
_TIMES_AT_ONCE = 4096


def step(theta: ArrayLike, peclet: float, moving_share: float, exchange: float) -> Floats:
    """The outlet concentration after a unit step.

        F = inverse Laplace transform of G(s)/s, with G as this module gives it

    Parameters
    ----------
    theta : array_like
        Time over the mean residence time of all the fluid, [-]
    peclet : float
        Column Péclet number of the moving fluid, uL/D, [-]
    moving_share : float
        Share β of the fluid that moves, above 0 and up to 1, [-]
    exchange : float
        Transfer units ω between the two zones, above 0, [-]

    Returns
    -------
    ndarray
        F, from 0 to 1, [-]

    Notes
    -----
    For Pe from 0.01 to 1e6, to about 1e-8. It follows from the two zones' mass balances, and is in
    none of the five reports.

    Examples
    --------
    >>> print(f"{step(1, 20, 0.8, 1):.7f}")
    0.5900810
    """
    transfer = _transfer_function(peclet, moving_share, exchange)
    return np.minimum(response(partial(_invert, lambda s: transfer(s) / s))(theta, peclet), 1)


def pulse(theta: ArrayLike, peclet: float, moving_share: float, exchange: float) -> Floats:
    """The residence-time distribution.

        E·tau = inverse Laplace transform of G(s), as this module gives it

    Parameters
    ----------
    theta : array_like
        Time over the mean residence time of all the fluid, [-]
    peclet : float
        Column Péclet number of the moving fluid, uL/D, [-]
    moving_share : float
        Share β of the fluid that moves, above 0 and up to 1, [-]
    exchange : float
        Transfer units ω between the two zones, above 0, [-]

    Returns
    -------
    ndarray
        E·tau, [-]

    Notes
    -----
    For Pe from 0.01 to 1e6, to about 1e-8. It follows from the two zones' mass balances, and is in
    none of the five reports.

    Examples
    --------
    >>> print(f"{pulse(1, 20, 0.8, 1):.7f}")
    0.9362103
    """
    transfer = _transfer_function(peclet, moving_share, exchange)
    return response(partial(_invert, transfer))(theta, peclet)


def mean(peclet: float, moving_share: float, exchange: float) -> float:
    """The mean of theta.

        mean = 1

    Parameters
    ----------
    peclet : float
        Column Péclet number of the moving fluid, uL/D, [-]
    moving_share : float
        Share β of the fluid that moves, above 0 and up to 1, [-]
    exchange : float
        Transfer units ω between the two zones, above 0, [-]

    Returns
    -------
    float
        The mean residence time over tau, [-]

    Notes
    -----
    For any Pe above 0. It follows from the transfer function's derivatives at s = 0.

    Examples
    --------
    >>> mean(20, 0.8, 1)
    1.0
    """
    return 1.0


def variance(peclet: float, moving_share: float, exchange: float) -> float:
    """The variance of theta.

        variance = 2/Pe - 2(1 - exp(-Pe))/Pe² + 2(1 - β)²/ω

    Parameters
    ----------
    peclet : float
        Column Péclet number of the moving fluid, uL/D, [-]
    moving_share : float
        Share β of the fluid that moves, above 0 and up to 1, [-]
    exchange : float
        Transfer units ω between the two zones, above 0, [-]

    Returns
    -------
    float
        The variance of the residence time over tau², [-]

    Notes
    -----
    For any Pe above 0. It follows from the transfer function's derivatives at s = 0.

    Examples
    --------
    >>> round(variance(20, 0.8, 1), 6)
    0.175
    """
    _check_zone(moving_share, exchange)
    return closed.variance(peclet) + 2 * (1 - moving_share) ** 2 / exchange


def _check_zone(moving_share: float, exchange: float) -> None:
    if not 0 < moving_share <= 1:
        raise PackedbedError(f"the moving share must be above 0 and at most 1, not {moving_share}")
    if not 0 < exchange < math.inf:
        raise PackedbedError(f"the exchange number must be positive and finite, not {exchange}")


def _transfer_function(
    peclet: float, moving_share: float, exchange: float
) -> Callable[[Complexes], Complexes]:
    _check_zone(moving_share, exchange)

    def transfer(s: Complexes) -> Complexes:
        held = (1 - moving_share) * s
        shifted = moving_share * s + held * exchange / (exchange + held)
        a = np.sqrt(1 + 4 * shifted / peclet)
        # Pe(1 - a)/2 is written so that it does not cancel at large Pe.
        passage = 4 * a * np.exp(-2 * shifted / (1 + a))
        return passage / (4 * a - (1 - a) ** 2 * np.expm1(-a * peclet))

    return transfer


def _invert(transform: Callable[[Complexes], Complexes], theta: Floats, peclet: float) -> Floats:
    needed = _SPECTRUM_WIDTHS * math.sqrt(peclet / 2) * _BAND * _PERIOD / (2 * math.pi)
    side = math.ceil(math.sqrt(needed + 2 * _FADE_WIDTHS * _FADE_TERMS))
    order = np.arange(side**2)
    weights = erfc((order - needed) / _FADE_TERMS - _FADE_WIDTHS)
    weights[0] /= 2
    exponents = _DAMPING + 2j * np.pi * order
    bands = np.ceil(np.log(theta) / math.log(_BAND))
    values = np.empty_like(theta)
    for band in np.unique(bands):
        period = _PERIOD * _BAND**band
        terms = (weights * transform(exponents / period) / period).reshape(side, side)
        members = np.flatnonzero(bands == band)
        for start in range(0, members.size, _TIMES_AT_ONCE):
            chosen = members[start : start + _TIMES_AT_ONCE]
            values[chosen] = _sum_series(terms, theta[chosen] / period)
    return values


def _sum_series(terms: Complexes, phase: Floats) -> Floats:
    """A series of n² terms needs only 2n powers of each turn, and one product of matrices."""
    side = len(terms)
    fine, coarse = (
        np.vander(np.exp(2j * np.pi * stride * phase), side, increasing=True)
        for stride in (1, side)
    )
    return np.exp(_DAMPING * phase) * (coarse @ terms * fine).sum(axis=1).real
