"""The paper's relations in feet, pounds and hours, and the properties that we assume for them."""

import math
from collections.abc import Sequence

from packedbed.physics.gas_mixtures import mole_average
from packedbed.regression.equation import parse
from packedbed.reports.common import fluids
from packedbed.tabular.units import convert

# The paper prints no property. Those at 25 °C and 1 atm reproduce Table 4's second row from
# Table 3. Viscosities are in its unit, lb/ft/hr, and air's serves for the tracer too.
WATER_VISCOSITY = convert(fluids.WATER_VISCOSITY_25_C.value, "Pa*s", "lb/ft/hr")
GAS_VISCOSITY = convert(fluids.AIR_VISCOSITY_25_C.value, "Pa*s", "lb/ft/hr")
AIR_MOLAR_MASS = fluids.AIR_MOLAR_MASS.value

# A typical value for small ceramic rings. It enters the end corrections, and nothing else.
DRY_POROSITY = 0.65

# Eq. 11, for its model and the end corrections alike. Eqs. 12 and 13 are models only.
WET_POROSITY_EQUATION = "a * 10**(-b * (D/Dt)**c * D*L/mu_w)"

# Each run of Table 3 has a response for air displacing tracer, and one for the reverse.
DISPLACING_GASES = ("air", "tracer")


def tracer_molar_mass(helium_percent: float) -> float:
    """Molar mass of the tracer, the mole average of helium and nitrogen, [kg/mol].

    Parameters
    ----------
    helium_percent : float
        Helium by volume, [%].

    Examples
    --------
    >>> round(1 - tracer_molar_mass(15) / AIR_MOLAR_MASS, 2)  # "about 16%" lighter than air
    0.16
    """
    helium, nitrogen = fluids.HELIUM_MOLAR_MASS.value, fluids.NITROGEN_MOLAR_MASS.value
    return mole_average(helium_percent / 100, helium, nitrogen)


def stage_height(depth: float, variance: float) -> float:
    """Height of a mixed stage, HMU = L·σ², by Eqs. 4 and 7, [ft].

    It stands for axial dispersion only where there are many stages; Table 3 has 46 or more.

    Parameters
    ----------
    depth, variance : float
        L, [ft], and the variance of the residence time over its mean squared, [-].

    Examples
    --------
    >>> round(stage_height(3, 0.00854), 4)  # Table 3, run W-4
    0.0256
    """
    return depth * variance


def stage_peclet(size: float, height: float) -> float:
    """Packing Péclet number, Pe = 2D/HMU. The same relation gives HMU from Pe.

    Parameters
    ----------
    size, height : float
        The nominal ring size D, and HMU, [ft].

    Examples
    --------
    >>> round(stage_peclet(1, 2.4), 2)  # Eq. 13a's factor from Eq. 13's
    0.83
    """
    return 2 * size / height


def liquid_reynolds(size: float, liquid_flux: float) -> float:
    """The water's Reynolds number, D·L/μ, with the viscosity at 25 °C.

    Parameters
    ----------
    size, liquid_flux : float
        The nominal ring size D, [ft], and L, [lb/hr/ft²].

    Examples
    --------
    >>> round(liquid_reynolds(0.25 / 12, 1600), 1)  # Table 3, run W-1
    15.5
    """
    return size * liquid_flux / WATER_VISCOSITY


def gas_reynolds(size: float, gas_flux: float) -> float:
    """The gas's Reynolds number, D·G/μ, with air's viscosity at 25 °C.

    Parameters
    ----------
    size, gas_flux : float
        The nominal ring size D, [ft], and G, [lb/hr/ft²].

    Examples
    --------
    >>> round(gas_reynolds(0.25 / 12, 24.0), 1)  # Table 3, run W-1
    11.2
    """
    return size * gas_flux / GAS_VISCOSITY


def wet_porosity_ratio(
    a: float, b: float, c: float, size: float, diameter: float, liquid_flux: float
) -> float:
    """Wet over dry porosity, a·10^(−b·(D/Dt)^c·Re), by Eq. 11, with the water's Re.

    Measured on rings of 1/4 to 1/2 in. in a 4-in. column, for L up to 6,200.

    Parameters
    ----------
    a, b, c : float
        The printed coefficients, [-].
    size, diameter, liquid_flux : float
        D and Dt, [ft], and L, [lb/hr/ft²].

    Examples
    --------
    >>> wet_porosity_ratio(0.90, 3.43e-6, -2.31, 0.25 / 12, 4 / 12, 0)  # wetted, no flow
    0.9
    """
    bed = {"D": size, "Dt": diameter, "L": liquid_flux, "mu_w": WATER_VISCOSITY}
    return float(parse(WET_POROSITY_EQUATION)({"a": a, "b": b, "c": c} | bed))


def column_volume(diameter: float, depth: float) -> float:
    """Volume of the empty column, π·Dt²·L/4, [ft³].

    Parameters
    ----------
    diameter, depth : float
        Dt and L, [ft].

    Examples
    --------
    >>> round(0.0065 / (0.0065 + column_volume(4 / 12, 3) + 0.0437), 2)  # the entrance's share
    0.02
    """
    return math.pi * diameter**2 / 4 * depth


def section_variance(total: float, volume: float, ends: Sequence[tuple[float, float]]) -> float:
    """One section's variance from the whole's, σ² = Σ σi²·(θi/θ)², by Eq. 6b.

    One flow passes through all sections, so their residence times θi are in the ratio of their gas
    volumes. They must mix independently.

    Parameters
    ----------
    total, volume : float
        The whole's variance, [-], and this section's gas volume, [ft³].
    ends : sequence of (float, float)
        Each other section's gas volume, [ft³], and variance, [-].

    Examples
    --------
    >>> round(1 / section_variance(1 / 10, 1.0, [(1.0, 1 / 5)]), 9)  # half of ten equal tanks
    5.0
    """
    whole = volume + sum(end for end, _ in ends)
    return (total * whole**2 - sum(variance * end**2 for end, variance in ends)) / volume**2
