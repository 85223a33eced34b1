"""The constants against each other, and the stated ranges against Table II."""

import operator
from collections.abc import Iterator

from packedbed.auditing.comparison import Check, Comparison, Role, same
from packedbed.physics.gas_mixtures import ideal_density
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Transcription

DENSITY = Check("density", "the ideal-gas density", Role.WORKING)
DIFFERENCE = Check("density_difference", "the difference of the densities", Role.WORKING)
BORE = Check("bore", "the outside diameter less two walls", Role.WORKING)
RANGE_END = Check("range_end", "the extreme of Table II", Role.WORKING)


def constant_checks(report: Transcription) -> Iterator[Comparison | None]:
    constant = {row.label: row["value"] for row in report["constants"]}
    for gas in report["gases"]:
        state = gas["molar_mass"], constant["pressure"], constant["temperature"]
        yield DENSITY.compare(gas["density"], _density, *state)
    density = {gas.label: gas["density"] for gas in report["gases"]}
    for system, heavy, light in (
        ("helium_air", "air", "helium"),
        ("air_ethylene", "air", "ethylene"),
        ("nitrogen_ethylene", "nitrogen", "ethylene"),
    ):
        difference = constant[f"{system}_density_difference"].exact()
        yield DIFFERENCE.compare(difference, operator.sub, density[heavy], density[light])
    yield DIFFERENCE.compare(
        constant["helium_step_density_difference"],
        operator.mul,
        constant["helium_air_step"],
        constant["helium_air_density_difference"],
    )
    yield BORE.compare(
        constant["column_diameter"],
        lambda outside, wall: outside - 2 * wall,
        constant["tube_outside_diameter"].exact(),
        constant["tube_wall"],
    )


def _density(molar_mass: float, pressure: float, temperature: float) -> float:
    state = convert(molar_mass, "g/mol", "kg/mol"), convert(pressure, "psi", "Pa"), temperature
    return convert(ideal_density(*state), "kg/m^3", "lb/ft^3")


def range_checks(report: Transcription) -> Iterator[Comparison | None]:
    for name in ("peclet", "eddy_dispersion", "reynolds"):
        cells = [row[name] for row in report["II"] if row[name].has_value]
        cells.sort(key=lambda cell: cell.value)
        for end, extreme in (("low", cells[:1]), ("high", cells[-1:])):
            if extreme:
                yield RANGE_END.compare(
                    report.quantity("constants", f"{name}_{end}"), same, *extreme
                )
