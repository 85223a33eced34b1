"""What all responses share: any shape of input, a checked Péclet number, 0 before the injection."""

import math
from collections.abc import Callable
from functools import wraps

import numpy as np
from numpy.typing import ArrayLike, NDArray

from packedbed.errors import PackedbedError

Floats = NDArray[np.float64]
Response = Callable[[ArrayLike, float], Floats]

# Beyond these, the squares and reciprocals of theta in the formulas would overflow.
_EARLIEST, _LATEST = 1e-100, 1e100


def response(formula: Callable[[Floats, float], Floats]) -> Response:
    """Extend a formula for a flat array of positive times to a number or any array of times."""

    @wraps(formula)
    def extended(theta: ArrayLike, peclet: float) -> Floats:
        if not 0 < peclet < math.inf:
            raise PackedbedError(f"the Péclet number must be positive and finite, not {peclet}")
        times = np.asarray(theta, dtype=float)
        values = np.where(np.isnan(times), np.nan, 0.0)
        after = times > 0
        # Rounding can leave a far tail a hair below zero.
        values[after] = np.maximum(formula(times[after].clip(_EARLIEST, _LATEST), float(peclet)), 0)
        return values[()]

    return extended


def fronts(theta: Floats, peclet: float) -> tuple[Floats, Floats]:
    """Distances from the outlet to the tracer front and to its mirror image, over sqrt(4Dt).

    Their squares differ by Pe, so exp(Pe)·erfc(image) = exp(-front²)·erfcx(image). The left side
    overflows above Pe 710; the right side never does.
    """
    scale = np.sqrt(peclet / (4 * theta))
    return scale * (1 - theta), scale * (1 + theta)
