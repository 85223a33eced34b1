"""What the paper does not print, and we assume."""

from packedbed.physics.gas_mixtures import ideal_density, mole_average
from packedbed.tabular.units import convert

# Handbook values at 25 °C and 1 atm, which reproduce Table 4's second row from Table 3.
TEMPERATURE_K = 298.15
WATER_DENSITY_KG_M3 = 997.0
# In the paper's unit, lb/ft/hr. Air's viscosity serves for the tracer too.
WATER_VISCOSITY = convert(0.890, "cP", "lb/ft/hr")
GAS_VISCOSITY = convert(0.0184, "cP", "lb/ft/hr")
AIR_MOLAR_MASS, NITROGEN_MOLAR_MASS, HELIUM_MOLAR_MASS = 0.02897, 0.02801, 0.004003  # kg/mol

# A typical value for small ceramic rings. It enters the end corrections, and nothing else.
DRY_POROSITY = 0.65


def tracer_molar_mass(helium_percent: float) -> float:
    """In kg/mol."""
    return mole_average(helium_percent / 100, HELIUM_MOLAR_MASS, NITROGEN_MOLAR_MASS)


def gas_density(molar_mass: float) -> float:
    """In kg/m³."""
    return ideal_density(molar_mass, convert(1.0, "atm", "Pa"), TEMPERATURE_K)
