"""Argument checks and root finding shared by the back-mixing relations."""

import math
from collections.abc import Callable

from scipy.optimize import brentq

from packedbed.errors import PackedbedError

_BRACKET_GROWTH = 4.0
_LARGEST_ROOT = 1e30


class UnattainableError(PackedbedError):
    """No rate of mass transfer gives the separation that was asked for."""


def require_positive(**values: float) -> None:
    for name, value in values.items():
        if not 0 < value < math.inf:
            raise PackedbedError(f"{name} must be a finite number above 0, not {value:g}")


def require_not_negative(**values: float) -> None:
    for name, value in values.items():
        if not 0 <= value < math.inf:
            raise PackedbedError(f"{name} must be a finite number, 0 or more, not {value:g}")


def root_between(function: Callable[[float], float], low: float, high: float) -> float:
    """The root in a bracket, to full relative precision however small it is."""
    return float(brentq(function, low, high, xtol=1e-300, maxiter=500))


def root_above(shortfall: Callable[[float], float], low: float, unattainable: str) -> float:
    """Where a rising function reaches zero, searching upward from a positive `low`."""
    if shortfall(low) >= 0:
        return low
    while low < _LARGEST_ROOT:
        high = low * _BRACKET_GROWTH
        if shortfall(high) >= 0:
            return root_between(shortfall, low, high)
        low = high
    raise UnattainableError(unattainable)
