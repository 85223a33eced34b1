"""Properties that we assume where a report prints none, in SI units.

They are constants, so that a release does not move with a library's version. The tests hold them
to IAPWS for water, and to Lemmon's equations for air.
"""

from typing import NamedTuple


class Assumed(NamedTuple):
    """A number that the report does not print, and what it is taken to be."""

    value: float
    unit: str
    note: str


ATMOSPHERE = Assumed(101325.0, "Pa", "1 atm")

ROOM_20_C = Assumed(293.15, "K", "20 °C")
WATER_DENSITY_20_C = Assumed(998.2, "kg/m^3", "water at 20 °C")
WATER_VISCOSITY_20_C = Assumed(1.002e-3, "Pa*s", "water at 20 °C")
AIR_DENSITY_20_C = Assumed(1.204, "kg/m^3", "dry air at 20 °C and 1 atm")
AIR_VISCOSITY_20_C = Assumed(1.82e-5, "Pa*s", "air at 20 °C")

ROOM_25_C = Assumed(298.15, "K", "25 °C")
WATER_DENSITY_25_C = Assumed(997.0, "kg/m^3", "water at 25 °C")
WATER_VISCOSITY_25_C = Assumed(0.890e-3, "Pa*s", "water at 25 °C")
AIR_VISCOSITY_25_C = Assumed(1.84e-5, "Pa*s", "air at 25 °C")

AIR_MOLAR_MASS = Assumed(0.02897, "kg/mol", "air")
NITROGEN_MOLAR_MASS = Assumed(0.02801, "kg/mol", "nitrogen")
HELIUM_MOLAR_MASS = Assumed(0.004003, "kg/mol", "helium")
