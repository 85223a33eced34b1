"""When two floats are one number, apart from another processor's or library's noise."""

import numpy as np

DIGITS = 7
RELATIVE = 10.0 ** (1 - DIGITS)
# A difference of fitted numbers keeps their noise, however near to zero it comes.
FLOOR = 1e-9
NEGLIGIBLE = 1e-12
# Means of printed numbers often end in an exact 5, where noise would decide the rounding.
_OFF_TIES = 1 + 2.0**-26


def differ(old: np.ndarray, new: np.ndarray) -> np.ndarray:
    """Which pairs of one column really differ. A gap (NaN) equals only a gap.

    >>> differ(np.array([0.1 + 0.2, 9.999998, 3e-17]), np.array([0.3, 9.999999, 0.0])).tolist()
    [False, True, False]
    """
    size, distance = np.fmax(np.abs(old), np.abs(new)), np.abs(new - old)
    # A column of small numbers, such as diffusivities in SI, has a floor to match.
    floor = FLOOR * min(1.0, np.nanmax(size, initial=0.0))
    different = distance > np.maximum(RELATIVE * size, max(floor, NEGLIGIBLE))
    for index in np.flatnonzero(~different & (distance > NEGLIGIBLE)):
        different[index] = _is_short(old[index]) and _is_short(new[index])
    return different | (np.isnan(old) != np.isnan(new))


def rounded(values: np.ndarray) -> list[str]:
    """Text that tells apart any two numbers that `differ`, and seldom shows noise."""
    values = np.where(np.abs(values) <= NEGLIGIBLE / 2, 0.0, values) * _OFF_TIES
    return [f"{value:.{DIGITS}g}" for value in values.tolist()]


def _is_short(value: float) -> bool:
    """Noise does not turn one short decimal into another: only an edit does."""
    return float(f"{value:.{DIGITS}g}") == value
