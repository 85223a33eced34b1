"""Appendix B's arithmetic, in the units of Tables I to III. Recomputation and audit share it."""

import math
from dataclasses import dataclass

from packedbed.physics import mass_transfer
from packedbed.reports.common import fluids
from packedbed.reports.naphthalene.runs import AIR, ATMOSPHERIC_EQUATION, HELIUM, solubility_line
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Transcription

# The report prints no molar mass or density for helium. In g/mol.
HELIUM_MOLAR_MASS = 1000 * fluids.HELIUM_MOLAR_MASS.value
# Tables I and II print 1/T without its leading zeros.
RECIPROCAL_SCALE = 1e7


@dataclass(frozen=True)
class Method:
    """Temperatures are in °C, pressures in mm Hg, amounts in lb-mol and lengths in ft."""

    ice_point: float
    standard_pressure: float
    standard_molar_density: float
    molar_masses: dict[str, float]
    naphthalene_molar_mass: float
    cross_section: float
    depth: float
    specific_area: float
    schmidt_exponent: float
    atmospheric_intercept: float
    solid_slope: float

    @classmethod
    def of(cls, transcription: Transcription) -> "Method":
        printed = transcription.quantity
        air = printed("constants", "molar_mass_air").value
        return cls(
            ice_point=printed("constants", "ice_point").value,
            standard_pressure=printed("constants", "standard_pressure").to("mmHg"),
            standard_molar_density=printed("constants", "air_density").to("lb/ft^3") / air,
            molar_masses={AIR: air, HELIUM: HELIUM_MOLAR_MASS},
            naphthalene_molar_mass=printed("constants", "molar_mass_naphthalene").value,
            cross_section=math.pi / 4 * printed("IV", "bed_diameter").to("ft") ** 2,
            depth=printed("IV", "bed_depth").to("ft"),
            specific_area=printed("IV", "specific_area").to("1/ft"),
            schmidt_exponent=printed("equations", "eq9_schmidt_exponent").value,
            atmospheric_intercept=solubility_line(
                transcription, ATMOSPHERIC_EQUATION
            ).intercept.value,
            solid_slope=printed("equations", "eq32_solid_slope").value,
        )

    def absolute(self, temperature: float) -> float:
        return temperature + self.ice_point

    def reciprocal_temperature(self, temperature: float) -> float:
        return RECIPROCAL_SCALE / self.absolute(temperature)

    def saturation(self, intercept: float, slope: float, temperature: float) -> float:
        return mass_transfer.vapour_pressure(intercept, slope, self.absolute(temperature))

    def molar_density(self, pressure: float, temperature: float) -> float:
        return self.standard_molar_density / mass_transfer.expansion_from_standard(
            pressure, self.absolute(temperature), self.standard_pressure, self.ice_point
        )

    def gas_rate(self, flow: float, meter_pressure: float, meter_temperature: float) -> float:
        """In lb-mol/min. Both gases are ideal, so air's molar density serves for helium."""
        return flow * self.molar_density(meter_pressure, meter_temperature)

    def sublimation_rate(self, weight_loss: float, duration: float) -> float:
        """In lb-mol/min, from g and min."""
        return convert(weight_loss, "g", "lb") / self.naphthalene_molar_mass / duration

    def partial_pressure(
        self, weight_loss: float, duration: float, bed_pressure: float, *gas_readings: float
    ) -> float:
        """Of the naphthalene that leaves the bed."""
        fraction = self.sublimation_rate(weight_loss, duration) / self.gas_rate(*gas_readings)
        return fraction * bed_pressure

    def ntu(self, solubility: float, *readings: float) -> float:
        return mass_transfer.transfer_units(self.partial_pressure(*readings), solubility)

    def area_htu(self, ntu: float) -> float:
        return self.specific_area * self.depth / ntu

    def j_d(self, area_htu: float, schmidt: float) -> float:
        return mass_transfer.colburn_factor(area_htu, schmidt, self.schmidt_exponent)

    def j_f(self, j_d: float, intercept: float, bed_pressure: float) -> float:
        """φ is the solid's fugacity, by Eq. 23, over the solubility on the run's own line."""
        compression = math.exp(self.solid_slope * (bed_pressure / self.standard_pressure - 1))
        coefficient = 10 ** (self.atmospheric_intercept - intercept) * compression
        return mass_transfer.fugacity_colburn_factor(j_d, coefficient)

    def mass_flux(self, gas: str, *gas_readings: float) -> float:
        """In lb/hr/ft²."""
        per_minute = self.gas_rate(*gas_readings) * self.molar_masses[gas] / self.cross_section
        return convert(per_minute, "1/min", "1/hr")

    def density(self, gas: str, pressure: float, temperature: float) -> float:
        return self.molar_density(pressure, temperature) * self.molar_masses[gas]

    def inertia_group(
        self, gas: str, bed_pressure: float, temperature: float, *gas_readings: float
    ) -> float:
        """u·√ρ, with the superficial velocity in ft/hr."""
        density = self.density(gas, bed_pressure, temperature)
        return self.mass_flux(gas, *gas_readings) / math.sqrt(density)
