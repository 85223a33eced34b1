"""Counter-current piston flow: a separation and the transfer units that it stands for.

A separation is given as the fraction `remaining`: the outlet's distance from equilibrium with the
entering phase y, over the inlet's (X in the extraction report's Eq. 8).
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from packedbed.errors import PackedbedError
from packedbed.physics.backmixing.solving import UnattainableError, require_not_negative


def ntu_for_separation(remaining: float, extraction_factor: float) -> float:
    """The transfer units that a separation needs in piston flow.

        NoxP = ln[(1 − Λ·(1 − X))/X]/(1 − Λ),    which is (1 − X)/X at Λ = 1

    Parameters
    ----------
    remaining : float
        The fraction X that remains in phase x, above 0 and at most 1, [-].
    extraction_factor : float
        Λ = m·Fx/Fy, 0 or more, [-].

    Returns
    -------
    float
        The apparent NTU, [-].

    Notes
    -----
    The extraction report's Eq. 7. Above Λ = 1, an X of 1 − 1/Λ or less raises
    `UnattainableError`.

    Examples
    --------
    >>> round(ntu_for_separation(0.1, extraction_factor=1), 9)
    9.0
    """
    require_not_negative(extraction_factor=extraction_factor)
    if not 0 < remaining <= 1:
        raise PackedbedError(f"remaining must be above 0 and at most 1, not {remaining:g}")
    odds = (1 - remaining) / remaining
    growth = (1 - extraction_factor) * odds
    if growth <= -1:
        raise UnattainableError(
            f"at extraction factor {extraction_factor:g} no column leaves as little as "
            f"{remaining:g} of the solute: phase y saturates with "
            f"{1 - 1 / extraction_factor:.4g} left"
        )
    return math.log1p(growth) / (1 - extraction_factor) if growth else odds


def remaining_after(apparent_ntu: float, extraction_factor: float) -> float:
    """The fraction that remains in phase x after so many piston-flow transfer units.

        X = (1 − Λ)/(exp((1 − Λ)·NoxP) − Λ)

    Parameters
    ----------
    apparent_ntu : float
        The transfer units, counted on phase x, [-].
    extraction_factor : float
        Λ = m·Fx/Fy, 0 or more, [-].

    Returns
    -------
    float
        X, [-].

    Notes
    -----
    The extraction report's Eq. 7, solved for X.

    Examples
    --------
    >>> round(remaining_after(math.log(100), extraction_factor=0), 9)
    0.01
    """
    require_not_negative(apparent_ntu=apparent_ntu, extraction_factor=extraction_factor)
    return 1 / (1 + apparent_ntu * float(exprel((1 - extraction_factor) * apparent_ntu)))


def profiles(z: ArrayLike, ntu: float, extraction_factor: float) -> tuple[np.ndarray, np.ndarray]:
    """Both phases' concentrations along a column in piston flow.

        x − y = (1 − Λ·(1 − X))·exp(−(1 − Λ)·N·z),    y = Λ·(x − X)

    Parameters
    ----------
    z : array_like
        Places in the bed, from x's inlet (0) to y's inlet (1), [-].
    ntu : float
        The transfer units, counted on phase x, [-].
    extraction_factor : float
        Λ = m·Fx/Fy, 0 or more, [-].

    Returns
    -------
    x, y : numpy.ndarray
        Each on phase x's scale, where x is fed at 1 and y at 0, [-].

    Notes
    -----
    These are the broken lines in Fig. 1 of both reports.

    Examples
    --------
    >>> profiles([0, 0.5, 1], 3, 1)[0].tolist()
    [1.0, 0.625, 0.25]
    """
    z, factor = np.asarray(z, dtype=float), extraction_factor
    if factor > 1:
        y, x = profiles(1 - z, ntu * factor, 1 / factor)
        return 1 - x, 1 - y
    remaining = remaining_after(ntu, factor)
    x = 1 - (1 - factor * (1 - remaining)) * ntu * z * exprel((factor - 1) * ntu * z)
    return x, factor * (x - remaining)


def mixed_column_ntu(extraction_factor: float) -> float:
    """The apparent NTU of one equilibrium stage.

        NoxP = ln Λ/(Λ − 1)

    Parameters
    ----------
    extraction_factor : float
        Λ = m·Fx/Fy, 0 or more, [-].

    Returns
    -------
    float
        The apparent NTU, [-]. It is infinite at Λ = 0.

    Notes
    -----
    It is the first term of the absorption report's Eq. 19.

    Examples
    --------
    >>> mixed_column_ntu(1)
    1.0
    """
    if extraction_factor == 0:
        return math.inf
    if extraction_factor == 1:
        return 1.0
    return math.log(extraction_factor) / (extraction_factor - 1)
