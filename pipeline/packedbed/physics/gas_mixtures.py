"""Density and viscosity of dilute gases and their binary mixtures, in SI units."""

import math

from scipy.constants import gas_constant


def ideal_density(molar_mass: float, pressure: float, temperature: float) -> float:
    """The density of an ideal gas.

        rho = M·P/(R·T)

    Parameters
    ----------
    molar_mass : float
        Molar mass, [kg/mol]
    pressure : float
        Absolute pressure, [Pa]
    temperature : float
        Temperature, [K]

    Returns
    -------
    float
        Density, [kg/m^3]

    Notes
    -----
    For gases at low pressure, far from condensing. Source: the ideal gas law.

    Examples
    --------
    >>> round(ideal_density(0.028965, 101325, 288.15), 3)  # the standard atmosphere
    1.225
    """
    return molar_mass * pressure / (gas_constant * temperature)


def mole_average(fraction: float, first: float, second: float) -> float:
    """A property of a binary mixture, averaged by moles.

        value = y·first + (1 - y)·second

    Parameters
    ----------
    fraction : float
        Mole fraction of the first gas, from 0 to 1, [-]
    first : float
        The first gas's value, in any unit
    second : float
        The second gas's value, in the same unit

    Returns
    -------
    float
        The mixture's value, in that unit

    Notes
    -----
    It is exact for the molar mass. Source: Appendix IV of the `beads` report.

    Examples
    --------
    >>> mole_average(0.25, 28.0, 4.0)
    10.0
    """
    return fraction * first + (1 - fraction) * second


def wilke_viscosity(
    fraction: float, viscosities: tuple[float, float], molar_masses: tuple[float, float]
) -> float:
    """The viscosity of a binary gas mixture, by Wilke's rule.

        mu = sum over i of y_i·mu_i/(y_i + y_j·phi_ij)
        phi_ij = (1 + sqrt(mu_i/mu_j)·(M_j/M_i)^(1/4))²/sqrt(8(1 + M_i/M_j))

    Parameters
    ----------
    fraction : float
        Mole fraction of the first gas, from 0 to 1, [-]
    viscosities : tuple of float
        The two gases' viscosities, in any one unit
    molar_masses : tuple of float
        Their molar masses, in any one unit

    Returns
    -------
    float
        The mixture's viscosity, in the unit of `viscosities`

    Notes
    -----
    For gases at low pressure. Source: Appendix IV of the `beads` report.

    Examples
    --------
    >>> round(wilke_viscosity(0.073, (0.0433, 0.0448), (29.0, 4.00)), 3)  # `beads`, run 106
    0.046
    """

    def share(own: int, other: int, own_fraction: float) -> float:
        mass_ratio = molar_masses[own] / molar_masses[other]
        root = math.sqrt(viscosities[own] / viscosities[other]) / mass_ratio**0.25
        interaction = (1 + root) ** 2 / math.sqrt(8 * (1 + mass_ratio))
        return own_fraction * viscosities[own] / mole_average(own_fraction, 1, interaction)

    return share(0, 1, fraction) + share(1, 0, 1 - fraction)
