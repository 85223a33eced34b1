"""The paper's relations in feet, pounds and hours, and the properties that we assume for them."""

import math
from collections.abc import Sequence

from packedbed.physics.gas_mixtures import mole_average
from packedbed.reports.common import fluids
from packedbed.tabular.units import convert

# The paper prints no property. Those at 25 °C and 1 atm reproduce Table 4's second row from
# Table 3. Viscosities are in its unit, lb/ft/hr, and air's serves for the tracer too.
WATER_VISCOSITY = convert(fluids.WATER_VISCOSITY_25_C.value, "Pa*s", "lb/ft/hr")
GAS_VISCOSITY = convert(fluids.AIR_VISCOSITY_25_C.value, "Pa*s", "lb/ft/hr")
AIR_MOLAR_MASS = fluids.AIR_MOLAR_MASS.value

# A typical value for small ceramic rings. It enters the end corrections, and nothing else.
DRY_POROSITY = 0.65


def tracer_molar_mass(helium_percent: float) -> float:
    """In kg/mol."""
    helium, nitrogen = fluids.HELIUM_MOLAR_MASS.value, fluids.NITROGEN_MOLAR_MASS.value
    return mole_average(helium_percent / 100, helium, nitrogen)


# Each run of Table 3 has a response for air displacing tracer, and one for the reverse.
DISPLACING_GASES = ("air", "tracer")


def stage_height(depth: float, variance: float) -> float:
    """HMU, from Eqs. 4 and 7."""
    return depth * variance


def stage_peclet(size: float, height: float) -> float:
    """Pe = 2D/HMU. The same relation gives HMU from Pe."""
    return 2 * size / height


def liquid_reynolds(size: float, liquid_flux: float) -> float:
    return size * liquid_flux / WATER_VISCOSITY


def gas_reynolds(size: float, gas_flux: float) -> float:
    return size * gas_flux / GAS_VISCOSITY


def column_volume(diameter: float, depth: float) -> float:
    return math.pi * diameter**2 / 4 * depth


def section_variance(total: float, volume: float, ends: Sequence[tuple[float, float]]) -> float:
    """Eq. 6b solved for one section, given each other section's gas volume and variance.

    One flow passes through all, so their residence times are in the ratio of their gas volumes.
    Half of a cascade of ten equal tanks is a cascade of five:

    >>> round(1 / section_variance(1 / 10, 1.0, [(1.0, 1 / 5)]), 9)
    5.0
    """
    whole = volume + sum(end for end, _ in ends)
    return (total * whole**2 - sum(variance * end**2 for end, variance in ends)) / volume**2
