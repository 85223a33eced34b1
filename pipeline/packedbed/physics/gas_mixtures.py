"""Density and viscosity of dilute gases and their binary mixtures, in SI units."""

import math

from scipy.constants import gas_constant


def ideal_density(molar_mass: float, pressure: float, temperature: float) -> float:
    """rho = M·P/(R·T).

    >>> round(ideal_density(0.028965, 101325, 288.15), 3)  # the standard atmosphere
    1.225
    """
    return molar_mass * pressure / (gas_constant * temperature)


def mole_average(fraction: float, first: float, second: float) -> float:
    """A property of a binary mixture in which the first gas has the mole fraction `fraction`."""
    return fraction * first + (1 - fraction) * second


def wilke_viscosity(
    fraction: float, viscosities: tuple[float, float], molar_masses: tuple[float, float]
) -> float:
    """Viscosity by Wilke's mixing rule; `fraction` is the mole fraction of the first gas.

    >>> round(wilke_viscosity(0.073, (0.0433, 0.0448), (29.0, 4.00)), 3)  # `beads`, run 106
    0.046
    """

    def share(own: int, other: int, own_fraction: float) -> float:
        mass_ratio = molar_masses[own] / molar_masses[other]
        root = math.sqrt(viscosities[own] / viscosities[other]) / mass_ratio**0.25
        interaction = (1 + root) ** 2 / math.sqrt(8 * (1 + mass_ratio))
        return own_fraction * viscosities[own] / mole_average(own_fraction, 1, interaction)

    return share(0, 1, fraction) + share(1, 0, 1 - fraction)
