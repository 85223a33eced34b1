"""Appendix B's arithmetic, in the units of Tables I to III. Recomputation and audit share it."""

import math
from dataclasses import dataclass
from functools import cache

from packedbed.paths import BUNDLED_REPORTS
from packedbed.physics import mass_transfer
from packedbed.reports.common import fluids
from packedbed.reports.naphthalene.runs import AIR, ATMOSPHERIC_EQUATION, HELIUM, solubility_line
from packedbed.tabular.units import convert
from packedbed.transcription.folder import read_transcription
from packedbed.transcription.tables import Transcription

# The report prints no molar mass or density for helium. In g/mol.
HELIUM_MOLAR_MASS = 1000 * fluids.HELIUM_MOLAR_MASS.value
# Tables I and II print 1/T without its leading zeros.
RECIPROCAL_SCALE = 1e7


@dataclass(frozen=True)
class Method:
    """Appendix B's steps, with the report's constants in °C, mm Hg, lb-mol and ft.

    They hold for a dilute vapour in an ideal gas that enters clean and passes in plug flow. The
    runs span 1.3 to 38 atm, near 23 °C. The examples are run 4, which the appendix works through.
    """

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
    @cache
    def published(cls) -> "Method":
        """With the constants of the bundled transcription."""
        return cls.of(read_transcription(BUNDLED_REPORTS / "naphthalene"))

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
        """T = t + 273.16, [K].

        Parameters
        ----------
        temperature : float
            In [°C].

        Examples
        --------
        >>> round(Method.published().absolute(21.52), 2)
        294.68
        """
        return temperature + self.ice_point

    def reciprocal_temperature(self, temperature: float) -> float:
        """10⁷/T, as Tables I and II print it, [1/K].

        Parameters
        ----------
        temperature : float
            In [°C].

        Examples
        --------
        >>> round(Method.published().reciprocal_temperature(23.08))  # Table I, run 1
        33756
        """
        return RECIPROCAL_SCALE / self.absolute(temperature)

    def saturation(self, intercept: float, slope: float, temperature: float) -> float:
        """Solubility, log10 p = A − B/T, by Eqs. 16 to 20, [mm Hg].

        Parameters
        ----------
        intercept, slope, temperature : float
            A, [-], B, [K], and t, [°C].

        Examples
        --------
        >>> round(Method.published().saturation(11.547, 3729.3, 24.03), 3)  # printed as 0.0997
        0.1
        """
        return mass_transfer.vapour_pressure(intercept, slope, self.absolute(temperature))

    def molar_density(self, pressure: float, temperature: float) -> float:
        """The standard molar density times (P/760)·(273.16/T), [lb-mol/ft³].

        Parameters
        ----------
        pressure, temperature : float
            In [mm Hg] and [°C].

        Examples
        --------
        >>> round(Method.published().molar_density(758.9, 21.52) * 16.34, 5)
        0.04209
        """
        return self.standard_molar_density / mass_transfer.expansion_from_standard(
            pressure, self.absolute(temperature), self.standard_pressure, self.ice_point
        )

    def gas_rate(self, flow: float, meter_pressure: float, meter_temperature: float) -> float:
        """Flow times molar density, [lb-mol/min]. Both gases are ideal, so air's serves for helium.

        Parameters
        ----------
        flow, meter_pressure, meter_temperature : float
            In [ft³/min], [mm Hg] and [°C].

        Examples
        --------
        >>> round(Method.published().gas_rate(16.34, 758.9, 21.52), 5)
        0.04209
        """
        return flow * self.molar_density(meter_pressure, meter_temperature)

    def sublimation_rate(self, weight_loss: float, duration: float) -> float:
        """Weight loss over molar mass and time, [lb-mol/min].

        Parameters
        ----------
        weight_loss, duration : float
            In [g] and [min].

        Examples
        --------
        >>> round(Method.published().sublimation_rate(0.1141, 11.2), 10)
        1.752e-07
        """
        return convert(weight_loss, "g", "lb") / self.naphthalene_molar_mass / duration

    def partial_pressure(
        self, weight_loss: float, duration: float, bed_pressure: float, *gas_readings: float
    ) -> float:
        """Of the vapour that leaves the bed, p = P·sublimation rate/gas rate, [mm Hg].

        Parameters
        ----------
        weight_loss, duration, bed_pressure : float
            In [g], [min] and [mm Hg].
        *gas_readings : float
            The meter's flow, pressure and temperature, as for `gas_rate`.

        Examples
        --------
        >>> method = Method.published()
        >>> round(method.partial_pressure(0.1141, 11.2, 8638, 16.34, 758.9, 21.52) / 8638, 8)
        4.16e-06
        """
        fraction = self.sublimation_rate(weight_loss, duration) / self.gas_rate(*gas_readings)
        return fraction * bed_pressure

    def ntu(self, solubility: float, *readings: float) -> float:
        """Transfer units, ln(p*/(p* − p)), by Eq. 8; NaN for a saturated outlet.

        Parameters
        ----------
        solubility, *readings : float
            p*, [mm Hg], and the arguments of `partial_pressure`.

        Examples
        --------
        >>> round(Method.published().ntu(0.0997, 0.1141, 11.2, 8638, 16.34, 758.9, 21.52), 3)
        0.447
        """
        return mass_transfer.transfer_units(self.partial_pressure(*readings), solubility)

    def area_htu(self, ntu: float) -> float:
        """Specific area times the height of a transfer unit, a·h/NTU, by Eq. 5.

        Parameters
        ----------
        ntu : float
            NTU, [-].

        Examples
        --------
        >>> round(Method.published().area_htu(0.447), 1)
        35.4
        """
        return self.specific_area * self.depth / ntu

    def j_d(self, area_htu: float, schmidt: float) -> float:
        """Chilton-Colburn factor, Sc^0.666/(a·HTU), by Eq. 6.

        Parameters
        ----------
        area_htu, schmidt : float
            a·HTU and Sc, [-].

        Examples
        --------
        >>> round(Method.published().j_d(35.4, 2.63), 4)
        0.0538
        """
        return mass_transfer.colburn_factor(area_htu, schmidt, self.schmidt_exponent)

    def j_f(self, j_d: float, intercept: float, bed_pressure: float) -> float:
        """The factor for a driving force in fugacity, j_D·φ^(−1/3).

        φ is the solid's fugacity, by Eq. 23, over the solubility on the run's own line.

        Parameters
        ----------
        j_d, intercept, bed_pressure : float
            j_D, the line's A, [-], and P, [mm Hg].

        Examples
        --------
        >>> round(Method.published().j_f(0.0538, 11.547, 8638), 3)
        0.057
        """
        compression = math.exp(self.solid_slope * (bed_pressure / self.standard_pressure - 1))
        coefficient = 10 ** (self.atmospheric_intercept - intercept) * compression
        return mass_transfer.fugacity_colburn_factor(j_d, coefficient)

    def mass_flux(self, gas: str, *gas_readings: float) -> float:
        """Gas rate times molar mass over the cross-section, G, [lb/hr/ft²].

        Parameters
        ----------
        gas : str
            Air or helium.
        *gas_readings : float
            The meter's flow, pressure and temperature, as for `gas_rate`.

        Examples
        --------
        >>> round(Method.published().mass_flux(AIR, 16.34, 758.9, 21.52), -1)
        3610.0
        """
        per_minute = self.gas_rate(*gas_readings) * self.molar_masses[gas] / self.cross_section
        return convert(per_minute, "1/min", "1/hr")

    def density(self, gas: str, pressure: float, temperature: float) -> float:
        """Molar density times molar mass, ρ, [lb/ft³].

        Parameters
        ----------
        gas : str
            Air or helium.
        pressure, temperature : float
            In [mm Hg] and [°C].

        Examples
        --------
        >>> round(Method.published().density(AIR, 760, 0), 5)  # the standard state
        0.08071
        """
        return self.molar_density(pressure, temperature) * self.molar_masses[gas]

    def inertia_group(
        self, gas: str, bed_pressure: float, temperature: float, *gas_readings: float
    ) -> float:
        """u·√ρ = G/√ρ, with the superficial velocity in ft/hr, [lb^½/ft^½/hr].

        Parameters
        ----------
        gas : str
            Air or helium.
        bed_pressure, temperature : float
            In [mm Hg] and [°C].
        *gas_readings : float
            The meter's flow, pressure and temperature, as for `gas_rate`.

        Examples
        --------
        >>> round(Method.published().inertia_group(AIR, 8638, 24.03, 16.34, 758.9, 21.52), -1)
        3930.0
        """
        density = self.density(gas, bed_pressure, temperature)
        return self.mass_flux(gas, *gas_readings) / math.sqrt(density)
