"""Counter-current piston flow: a separation and the transfer units that it stands for.

A separation is given as the fraction `remaining`: the outlet's distance from equilibrium with the
entering phase y, over the inlet's (X in the extraction report's Eq. 8).
"""

import math

from scipy.special import exprel

from packedbed.errors import PackedbedError
from packedbed.physics.backmixing.solving import UnattainableError, require_not_negative


def ntu_for_separation(remaining: float, extraction_factor: float) -> float:
    """ln[(1 − Λ(1 − X))/X]/(1 − Λ), the extraction report's Eq. 7.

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
    """The fraction remaining after so many piston-flow transfer units.

    >>> round(remaining_after(math.log(100), extraction_factor=0), 9)
    0.01
    """
    require_not_negative(apparent_ntu=apparent_ntu, extraction_factor=extraction_factor)
    return 1 / (1 + apparent_ntu * float(exprel((1 - extraction_factor) * apparent_ntu)))


def mixed_column_ntu(extraction_factor: float) -> float:
    """ln Λ/(Λ − 1): the apparent NTU of one equilibrium stage.

    >>> mixed_column_ntu(1)
    1.0
    """
    if extraction_factor == 0:
        return math.inf
    if extraction_factor == 1:
        return 1.0
    return math.log(extraction_factor) / (extraction_factor - 1)
