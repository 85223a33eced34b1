"""The diffusion model of a counter-current column with closed ends, solved exactly.

With x and y the concentrations on phase x's scale, N the true NTU, Λ the extraction factor and
z running from x's inlet (0) to y's inlet (1), the extraction report's Eqs. 1 to 6 are

    x″/Pe_x − x′ − N·(x − y) = 0      x − x′/Pe_x = 1 at z = 0,   x′ = 0 at z = 1
    y″/Pe_y + y′ + Λ·N·(x − y) = 0    y + y′/Pe_y = 0 at z = 1,   y′ = 0 at z = 0

The scan shows Eqs. 3 and 6 without their minus signs; these are the ones that conserve solute.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from packedbed.physics.backmixing.piston import mixed_column_ntu, remaining_after
from packedbed.physics.backmixing.solving import (
    UnattainableError,
    require_not_negative,
    require_positive,
    root_above,
    root_between,
)


def one_phase_apparent_ntu(true: float, peclet: float) -> float:
    """The apparent NTU of a column in which phase y never loads up (Λ = 0).

        NoxP = Pe·(q − 1)/2 + ln[1 + (q − 1)²·(1 − exp(−q·Pe))/(4q)],    q = √(1 + 4N/Pe)

    Parameters
    ----------
    true : float
        The true NTU, counted on phase x, [-].
    peclet : float
        The column Péclet number u·h/D of phase x, [-].

    Returns
    -------
    float
        The apparent NTU, [-].

    Notes
    -----
    This is Danckwerts' solution for a first-order process, the absorption report's Eq. 24. It
    holds for any Pe above 0.

    Examples
    --------
    A stirred bed gives ln(1 + N):

    >>> round(one_phase_apparent_ntu(3, peclet=1e-9), 6) == round(math.log(1 + 3), 6)
    True
    """
    require_not_negative(true_ntu=true)
    require_positive(peclet=peclet)
    q = math.sqrt(1 + 4 * true / peclet)
    decay = 2 * true / (1 + q)
    return decay + math.log1p((decay / peclet) ** 2 / q * -math.expm1(-q * peclet))


def one_phase_true_ntu(apparent: float, peclet: float) -> float:
    """The true NTU at Λ = 0: `one_phase_apparent_ntu` solved for N.

    Parameters
    ----------
    apparent : float
        The apparent NTU, from the end concentrations, [-].
    peclet : float
        The column Péclet number u·h/D of phase x, [-].

    Returns
    -------
    float
        The true NTU, [-].

    Notes
    -----
    At Λ = 0 any apparent NTU can be reached. The extraction report reads this off its Fig. 13.

    Examples
    --------
    The third row of that report's Table V, which prints 2.9:

    >>> round(one_phase_true_ntu(2.01, 3.53), 1)
    2.9
    """
    return true_ntu(apparent, 0, peclet, peclet)


def apparent_ntu(true: float, extraction_factor: float, peclet_x: float, peclet_y: float) -> float:
    """The apparent NTU of a counter-current column with mixing in both phases.

    This module's equations give the fraction X that remains in phase x, and then

        NoxP = ln[(1 − Λ·(1 − X))/X]/(1 − Λ)

    Parameters
    ----------
    true : float
        The true NTU, counted on phase x, [-].
    extraction_factor : float
        Λ = m·Fx/Fy, 0 or more, [-].
    peclet_x, peclet_y : float
        The column Péclet number u·h/D of each phase, [-].

    Returns
    -------
    float
        The apparent NTU, [-].

    Notes
    -----
    The model is Miyauchi's, in the extraction report's Eqs. 1 to 8: constant flows, a straight
    equilibrium line and closed ends. At Λ = 0, `peclet_y` has no effect.

    Examples
    --------
    Two stirred phases at Λ = 1 give N/(1 + N):

    >>> round(apparent_ntu(3, 1, 1e-9, 1e-9), 6)
    0.75
    """
    require_not_negative(true_ntu=true, extraction_factor=extraction_factor)
    require_positive(peclet_x=peclet_x, peclet_y=peclet_y)
    if extraction_factor * true == 0:
        return one_phase_apparent_ntu(true, peclet_x)
    if extraction_factor > 1:
        # Counted on the other phase, the same column has an extraction factor below 1.
        ntu_y = true * extraction_factor
        return _two_phase(ntu_y, 1 / extraction_factor, peclet_y, peclet_x) / extraction_factor
    return _two_phase(true, extraction_factor, peclet_x, peclet_y)


def apparent_ntu_limit(extraction_factor: float, peclet_x: float, peclet_y: float) -> float:
    """The apparent NTU that infinitely fast mass transfer gives.

        NoxP = ln Λ/(Λ − 1) + 1/(Λ/Pe_x + 1/Pe_y)

    Parameters
    ----------
    extraction_factor : float
        Λ = m·Fx/Fy, 0 or more, [-].
    peclet_x, peclet_y : float
        The column Péclet number u·h/D of each phase, [-].

    Returns
    -------
    float
        The limit, [-]. It is infinite at Λ = 0.

    Notes
    -----
    It is the exact limit of `apparent_ntu`, and the extraction report's Eq. 10 with both
    weighting factors at 1.

    Examples
    --------
    >>> apparent_ntu_limit(1, 4, 4)
    3.0
    """
    require_not_negative(extraction_factor=extraction_factor)
    require_positive(peclet_x=peclet_x, peclet_y=peclet_y)
    return mixed_column_ntu(extraction_factor) + 1 / (extraction_factor / peclet_x + 1 / peclet_y)


def true_ntu(apparent: float, extraction_factor: float, peclet_x: float, peclet_y: float) -> float:
    """The true NTU behind an apparent one: `apparent_ntu` solved for N.

    Parameters
    ----------
    apparent : float
        The apparent NTU, from the end concentrations, [-].
    extraction_factor : float
        Λ = m·Fx/Fy, 0 or more, [-].
    peclet_x, peclet_y : float
        The column Péclet number u·h/D of each phase, [-].

    Returns
    -------
    float
        The true NTU, [-].

    Notes
    -----
    At or beyond `apparent_ntu_limit` it raises `UnattainableError`. Near that limit the answer is
    very sensitive to the Péclet numbers.

    Examples
    --------
    >>> round(true_ntu(0.75, 1, 1e-9, 1e-9), 5)
    3.0
    """
    require_not_negative(apparent_ntu=apparent)
    limit = apparent_ntu_limit(extraction_factor, peclet_x, peclet_y)
    unattainable = (
        f"an apparent NTU of {apparent:.4g} is unattainable at extraction factor "
        f"{extraction_factor:g} with column Péclet numbers {peclet_x:.4g} (x) and {peclet_y:.4g} "
        f"(y): even infinitely fast mass transfer gives only {limit:.4g}"
    )
    if apparent >= limit:
        raise UnattainableError(unattainable)
    return root_above(
        lambda ntu: apparent_ntu(ntu, extraction_factor, peclet_x, peclet_y) - apparent,
        apparent,
        unattainable,
    )


def profiles(
    z: ArrayLike, true: float, extraction_factor: float, peclet_x: float, peclet_y: float
) -> tuple[np.ndarray, np.ndarray]:
    """Both phases' concentrations along the column.

    The driving force f = x − y is a sum of exponentials, and phase x's balance gives

        x(z) = 1 − N·∫[0, z] f(s) ds − N·∫[z, 1] f(s)·exp(−Pe_x·(s − z)) ds

    Parameters
    ----------
    z : array_like
        Places in the bed, from x's inlet (0) to y's inlet (1), [-].
    true : float
        The true NTU, counted on phase x, [-].
    extraction_factor : float
        Λ = m·Fx/Fy, 0 or more, [-].
    peclet_x, peclet_y : float
        The column Péclet number u·h/D of each phase, [-].

    Returns
    -------
    x, y : numpy.ndarray
        Each on phase x's scale, where x is fed at 1 and y at 0, [-].

    Notes
    -----
    Mixing makes each phase jump at its inlet, as in Fig. 1 of both reports.

    Examples
    --------
    A stirred bed is at its outlet's concentration throughout, 1/(1 + N):

    >>> profiles([0, 1], 3, 0, 1e-9, 1e-9)[0].round(6).tolist()
    [0.25, 0.25]
    """
    z, factor = np.asarray(z, dtype=float), extraction_factor
    remaining = remaining_after(apparent_ntu(true, factor, peclet_x, peclet_y), factor)
    if true == 0:
        return np.ones_like(z), np.zeros_like(z)
    if factor > 1:
        y, x = profiles(1 - z, true * factor, 1 / factor, peclet_y, peclet_x)
        return 1 - x, 1 - y
    terms = _force(true, factor, peclet_x, peclet_y)
    scale = (1 - remaining) / sum(term.integral(0.0, 1.0) for term in terms)
    lost = sum(term.integral(0.0, z) + term.integral(z, 1.0, peclet_x) for term in terms)
    x = np.asarray(1 - scale * lost)
    force = scale / true * sum(term.size * np.exp(term.exponent(z)) for term in terms)
    return x, x - force if factor else np.zeros_like(z)


class _Term(NamedTuple):
    """size·exp(offset + rate·(z − origin)), whose exponent is never above 0 in the bed."""

    size: float
    rate: float
    origin: float = 0.0
    offset: float = 0.0

    def exponent(self, z: Any) -> Any:
        return self.offset + self.rate * (z - self.origin)

    def integral(self, start: Any, end: Any, fading: float = 0.0) -> Any:
        """Of the term times exp(−fading·(z − start))."""
        first, last = self.exponent(start), self.exponent(end) - fading * (end - start)
        mean = np.exp(np.maximum(first, last)) * exprel(-np.abs(last - first))
        return self.size * mean * (end - start)


def _force(ntu: float, factor: float, pe_x: float, pe_y: float) -> list[_Term]:
    """The driving force for Λ ≤ 1, up to a scale."""
    if factor == 0:
        bulk = -2 * ntu / (1 + math.sqrt(1 + 4 * ntu / pe_x))
        return [_Term(1.0, bulk), _Term(bulk / (bulk - pe_x), pe_x - bulk, 1.0, bulk)]
    rate = _rates(ntu, factor, pe_x, pe_y)
    inlet, bulk, outlet = _sizes(rate, pe_x, pe_y)
    return [
        _Term(inlet, rate.inlet),
        _Term(bulk, rate.bulk),
        _Term(outlet, rate.outlet, 1.0, rate.bulk),
    ]


class _Rates(NamedTuple):
    """The three exponents of the driving force x − y, for Λ ≤ 1.

    They satisfy λ = Pe_x·N/(λ − Pe_x) + Pe_y·Λ·N/(λ + Pe_y), so that
    inlet < −Pe_y < bulk ≤ 0 and Pe_x < outlet. The distances from the two poles can be far smaller
    than the exponents, and are kept so that no digits are lost in subtracting.
    """

    inlet: float
    bulk: float
    outlet: float
    inlet_gap: float  # −Pe_y − inlet
    bulk_gap: float  # bulk + Pe_y
    outlet_gap: float  # outlet − Pe_x


def _rates(ntu: float, factor: float, pe_x: float, pe_y: float) -> _Rates:
    coupling = pe_y * factor * ntu
    outlet_gap = root_between(
        lambda gap: gap * (pe_x + gap - coupling / (pe_x + pe_y + gap)) - pe_x * ntu,
        0,
        2 * math.sqrt(pe_x * ntu + coupling),
    )
    outlet = pe_x + outlet_gap
    # The cubic's coefficients fix the difference and the product of the other two gaps.
    difference = pe_y - outlet_gap
    product = coupling * (pe_x + pe_y) / (outlet + pe_y)
    larger = (abs(difference) + math.sqrt(difference**2 + 4 * product)) / 2
    smaller = product / larger
    inlet_gap, bulk_gap = (smaller, larger) if difference > 0 else (larger, smaller)
    inlet = -pe_y - inlet_gap
    bulk = pe_x * pe_y * ntu * (1 - factor) / (outlet * inlet)
    return _Rates(inlet, bulk, outlet, inlet_gap, bulk_gap, outlet_gap)


def _sizes(rate: _Rates, pe_x: float, pe_y: float) -> tuple[float, float, float]:
    """c_inlet, c_bulk and c_outlet, which the two zero-gradient conditions fix up to a scale.

    The driving force is c_inlet·exp(inlet·z) + c_bulk·exp(bulk·z) +
    c_outlet·exp(bulk + outlet·(z − 1)).
    """
    spread = rate.inlet_gap + rate.bulk_gap
    outlet_reach = math.exp(rate.bulk - rate.outlet) / (rate.outlet + pe_y)
    bulk_slope = rate.bulk_gap / (pe_x - rate.bulk)
    inlet_slope = rate.inlet_gap * math.exp(-spread) / (pe_x - rate.inlet)
    c_outlet = (bulk_slope + inlet_slope) / (1 / rate.outlet_gap + outlet_reach * bulk_slope)
    return rate.inlet_gap, rate.bulk_gap * (1 - c_outlet * outlet_reach), c_outlet


def _two_phase(ntu: float, factor: float, pe_x: float, pe_y: float) -> float:
    """The apparent NTU for 0 < Λ ≤ 1, from sums of positive terms and decaying exponentials.

    The driving force's scale cancels between the solute transferred and the solute remaining.
    """
    rate = _rates(ntu, factor, pe_x, pe_y)
    spread = rate.inlet_gap + rate.bulk_gap
    c_inlet, c_bulk, c_outlet = _sizes(rate, pe_x, pe_y)
    transferred = ntu * float(
        c_inlet * exprel(rate.inlet)
        + c_bulk * exprel(rate.bulk)
        + c_outlet * math.exp(rate.bulk) * exprel(-rate.outlet)
    )
    # Both parts of what remains are divided by exp(bulk), which underflows in a tall column.
    end_force = c_inlet * math.exp(-spread) + c_bulk + c_outlet
    outlet_part = c_outlet * math.expm1(rate.bulk - rate.outlet) / (rate.outlet + pe_y)
    jump_in_y = -factor * ntu * (math.expm1(-spread) + outlet_part)
    remaining = end_force + jump_in_y
    if factor == 1:
        return transferred / remaining
    log_growth = math.log((1 - factor) * transferred) - math.log(remaining) - rate.bulk
    return float(np.logaddexp(0, log_growth)) / (1 - factor)
