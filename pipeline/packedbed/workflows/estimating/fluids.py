"""The fluids that are built in, in SI units."""

from dataclasses import dataclass

from packedbed.errors import PackedbedError

ROOM_TEMPERATURE = 293.15
ATMOSPHERE = 101325.0
GAS_CONSTANT = 8.314462618
GASES = ("air",)
LIQUIDS = ("water", "kerosene", "mineral oil")

# Density and viscosity at 20 °C, as the extraction report gives them.
_OILS = {"kerosene": (820.0, 2.46e-3), "mineral oil": (860.0, 22.0e-3)}
# An oil's viscosity changes by a tenth or more within this many kelvins.
_OIL_TEMPERATURE_SPAN = 5.0
# Inside both the range of Lemmon's equations and the one where air is a gas.
_AIR_TEMPERATURES = (150.0, 2000.0)
# Region 1 of IAPWS-97.
_WATER_TEMPERATURES = (273.15, 623.15)
_HIGHEST_PRESSURE = 1e8


@dataclass(frozen=True)
class Fluid:
    name: str
    density_kg_m3: float
    viscosity_pa_s: float
    molar_mass_kg_mol: float | None = None


def built_in(
    name: str, temperature: float = ROOM_TEMPERATURE, pressure: float = ATMOSPHERE
) -> Fluid:
    """Dry air by Lemmon's equations, water by IAPWS, or one of the extraction report's oils.

    >>> round(built_in("air").density_kg_m3, 3), round(built_in("water").density_kg_m3, 1)
    (1.204, 998.2)
    """
    if name in _OILS:
        is_known = abs(temperature - ROOM_TEMPERATURE) <= _OIL_TEMPERATURE_SPAN
        fluid = Fluid(name, *_OILS[name]) if is_known else None
    elif pressure > _HIGHEST_PRESSURE:
        fluid = None
    else:
        fluid = (_air if name == "air" else _water)(temperature, pressure)
    if fluid is None:
        state = "a gas" if name in GASES else "a liquid"
        raise PackedbedError(
            f"{name} is not built in as {state} at {shown_state(temperature, pressure)}"
        )
    return fluid


def typical_diffusivity(is_gas: bool, temperature: float, pressure: float) -> float:
    """That of a small molecule, to a factor of about 2. In a gas it goes as T^1.75/P."""
    if not is_gas:
        return 1e-9
    return 1.8e-5 * (temperature / ROOM_TEMPERATURE) ** 1.75 * ATMOSPHERE / pressure


def shown_state(temperature: float, pressure: float) -> str:
    return f"{round(temperature - 273.15, 6):.4g} °C and {pressure / 1000:.4g} kPa"


def _air(temperature: float, pressure: float) -> Fluid | None:
    from chemicals.air import lemmon2000_air_MW, lemmon2000_rho
    from chemicals.viscosity import mu_air_lemmon

    if not _AIR_TEMPERATURES[0] <= temperature <= _AIR_TEMPERATURES[1]:
        return None
    moles, molar_mass = lemmon2000_rho(temperature, pressure), lemmon2000_air_MW / 1000
    return Fluid("air", moles * molar_mass, mu_air_lemmon(temperature, moles), molar_mass)


def _water(temperature: float, pressure: float) -> Fluid | None:
    from chemicals.iapws import Psat_IAPWS, iapws95_MW, iapws97_region1_rho
    from chemicals.viscosity import mu_IAPWS

    coldest, hottest = _WATER_TEMPERATURES
    if not coldest <= round(temperature, 6) <= hottest or pressure < Psat_IAPWS(temperature):
        return None
    density = iapws97_region1_rho(temperature, pressure)
    return Fluid("water", density, mu_IAPWS(temperature, density), iapws95_MW / 1000)
