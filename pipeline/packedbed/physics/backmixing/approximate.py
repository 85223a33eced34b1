"""The reports' empirical shortcuts for the back-mixing correction."""

import math
from typing import NamedTuple

from packedbed.errors import PackedbedError
from packedbed.physics.backmixing.piston import mixed_column_ntu
from packedbed.physics.backmixing.solving import require_not_negative, require_positive, root_above


class Constants(NamedTuple):
    """The empirical numbers of the absorption report's Eqs. 20 to 22 and 28."""

    weighting: float = 6.8
    phi: float = 0.050
    one_phase_factor: float = 0.96
    one_phase_offset: float = 0.63


ABSORPTION = Constants()
# The extraction report's Eq. 10 has no φ. It does not print its weighting factors, so the
# absorption report's are used.
EXTRACTION = Constants(phi=0.0)


class OutsideApproximationError(PackedbedError):
    """The shortcut does not apply to these conditions."""


def one_phase_true_ntu(apparent: float, peclet: float, constants: Constants = ABSORPTION) -> float:
    """The true NTU at Λ = 0, by Moon's explicit shortcut.

        N = NoxP + 0.96·NoxP²/(Pe + 0.63)

    Parameters
    ----------
    apparent : float
        The apparent NTU, from the end concentrations, [-].
    peclet : float
        The column Péclet number u·h/D of phase x, [-].
    constants : Constants
        The empirical numbers; by default the absorption report's.

    Returns
    -------
    float
        The true NTU, [-].

    Notes
    -----
    The absorption report's Eq. 28, for which it states no range. It overcorrects at a low Pe: the
    exact answer to the example is 0.82.

    Examples
    --------
    The first row of that report's Table III, which prints 0.956:

    >>> round(one_phase_true_ntu(0.627, 0.519), 2)
    0.96
    """
    require_not_negative(apparent_ntu=apparent)
    return apparent + _curvature(peclet, constants) * apparent**2


def one_phase_apparent_ntu(true: float, peclet: float, constants: Constants = ABSORPTION) -> float:
    """The apparent NTU at Λ = 0: `one_phase_true_ntu` solved for NoxP.

        NoxP = 2N/(1 + √(1 + 4·0.96·N/(Pe + 0.63)))

    Parameters
    ----------
    true : float
        The true NTU, counted on phase x, [-].
    peclet : float
        The column Péclet number u·h/D of phase x, [-].
    constants : Constants
        The empirical numbers; by default the absorption report's.

    Returns
    -------
    float
        The apparent NTU, [-].

    Notes
    -----
    From the absorption report's Eq. 28.

    Examples
    --------
    >>> round(one_phase_apparent_ntu(0.956, 0.519), 3)
    0.627
    """
    require_not_negative(true_ntu=true)
    return 2 * true / (1 + math.sqrt(1 + 4 * _curvature(peclet, constants) * true))


def apparent_ntu(
    true: float,
    extraction_factor: float,
    peclet_x: float,
    peclet_y: float,
    constants: Constants = ABSORPTION,
) -> float:
    """The apparent NTU with mixing in both phases, by the reports' shortcut.

        1/NoxP = 1/N + 1/NoxD,    NoxD = φ·ln Λ/(Λ − 1) + P,    1/P = Λ/(fx·Pe_x) + 1/(fy·Pe_y)
        fx = (N + 6.8·Λ^−0.5)/(N + 6.8·Λ^−1.5),    fy = (N + 6.8·Λ^−0.5)/(N + 6.8·Λ^0.5)
        φ = 1 − 0.050/(Λ·P^0.5·N^0.25)

    Parameters
    ----------
    true : float
        The true NTU, counted on phase x, [-].
    extraction_factor : float
        Λ = m·Fx/Fy, 0 or more, [-].
    peclet_x, peclet_y : float
        The column Péclet number u·h/D of each phase, [-].
    constants : Constants
        The empirical numbers; by default the absorption report's.

    Returns
    -------
    float
        The apparent NTU, [-].

    Notes
    -----
    The absorption report's Eqs. 17 to 22, which it limits to φ > 0; beyond that this raises
    `OutsideApproximationError`. Its own Table II follows φ = 1, as `EXTRACTION` does. At Λ = 0
    the report turns to Eq. 28, and so does this.

    Examples
    --------
    >>> round(apparent_ntu(3, 1, 4, 4, EXTRACTION), 9)
    1.5
    """
    if extraction_factor == 0:
        return one_phase_apparent_ntu(true, peclet_x, constants)
    units, phi = _dispersion_units(true, extraction_factor, peclet_x, peclet_y, constants)
    _require_positive_phi(phi)
    return 1 / (1 / true + 1 / units)


def true_ntu(
    apparent: float,
    extraction_factor: float,
    peclet_x: float,
    peclet_y: float,
    constants: Constants = ABSORPTION,
) -> float:
    """The true NTU by the reports' shortcut: `apparent_ntu` solved for N.

    Parameters
    ----------
    apparent : float
        The apparent NTU, from the end concentrations, [-].
    extraction_factor : float
        Λ = m·Fx/Fy, 0 or more, [-].
    peclet_x, peclet_y : float
        The column Péclet number u·h/D of each phase, [-].
    constants : Constants
        The empirical numbers; by default the absorption report's.

    Returns
    -------
    float
        The true NTU, [-].

    Notes
    -----
    The report finds it by trial and error. Where there is none, this raises `UnattainableError`.

    Examples
    --------
    The first row of the absorption report's Table II, which prints 4.82:

    >>> round(true_ntu(3.51, 0.0984, 23.6, 4.30, EXTRACTION), 2)
    4.82
    """
    if extraction_factor == 0:
        return one_phase_true_ntu(apparent, peclet_x, constants)
    require_positive(apparent_ntu=apparent)
    column = (extraction_factor, peclet_x, peclet_y, constants)
    # Eq. 17 multiplied through by NoxD, which passes through zero where φ is negative.
    true = root_above(
        lambda ntu: _dispersion_units(ntu, *column)[0] * (1 / apparent - 1 / ntu) - 1,
        apparent,
        f"by the report's approximation no true NTU gives an apparent NTU of {apparent:.4g}",
    )
    _require_positive_phi(_dispersion_units(true, *column)[1])
    return true


def _curvature(peclet: float, constants: Constants) -> float:
    require_positive(peclet=peclet)
    return constants.one_phase_factor / (peclet + constants.one_phase_offset)


def _dispersion_units(
    ntu: float, factor: float, peclet_x: float, peclet_y: float, constants: Constants
) -> tuple[float, float]:
    """NoxD and φ, by Eqs. 18 to 22."""
    require_positive(true_ntu=ntu, extraction_factor=factor, peclet_x=peclet_x, peclet_y=peclet_y)
    weighting = constants.weighting / math.sqrt(factor)
    f_x = (ntu + weighting) / (ntu + weighting / factor)
    f_y = (ntu + weighting) / (ntu + weighting * factor)
    overall_peclet = 1 / (factor / (f_x * peclet_x) + 1 / (f_y * peclet_y))
    phi = 1 - constants.phi / (factor * overall_peclet**0.5 * ntu**0.25)
    return phi * mixed_column_ntu(factor) + overall_peclet, phi


def _require_positive_phi(phi: float) -> None:
    if phi <= 0:
        raise OutsideApproximationError(
            f"the report limits its approximation to φ > 0 (Eq. 22), and φ is {phi:.3g} here"
        )
