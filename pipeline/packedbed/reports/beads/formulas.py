"""The calculation of Appendix IV, one step a quantity, in SI units.

A step's parameters name the quantities that it needs: printed ones, or those of other steps. So
the audit (from the nearest printed numbers) and the recomputation (from the readings) share them.
"""

import math
from collections.abc import Callable, Container, Mapping
from inspect import signature

from packedbed.physics.gas_mixtures import ideal_density, mole_average, wilke_viscosity
from packedbed.physics.mixing.midpoint import gaussian_shortcut


def column_area(column_diameter: float) -> float:
    return math.pi * column_diameter**2 / 4


def column_flow(gas_flow: float, meter_pressure: float, pressure: float) -> float:
    return gas_flow * meter_pressure / pressure


def connector_time(connector_length: float, connector_area: float, column_flow: float) -> float:
    return connector_length * connector_area / column_flow


def corrected_time(midpoint_time: float, connector_time: float) -> float:
    return midpoint_time - connector_time


def superficial_velocity(column_flow: float, column_area: float) -> float:
    return column_flow / column_area


def interstitial_velocity(superficial_velocity: float, void_fraction: float) -> float:
    return superficial_velocity / void_fraction


def transit_time(column_length: float, interstitial_velocity: float) -> float:
    return column_length / interstitial_velocity


def density_per_pressure(
    step_fraction: float, tracer_molar_mass: float, carrier_molar_mass: float, temperature: float
) -> float:
    """Gas properties are those at half the height of the step."""
    molar_mass = mole_average(step_fraction / 2, tracer_molar_mass, carrier_molar_mass)
    return ideal_density(molar_mass, 1.0, temperature)


def viscosity(
    step_fraction: float,
    tracer_viscosity: float,
    carrier_viscosity: float,
    tracer_molar_mass: float,
    carrier_molar_mass: float,
) -> float:
    viscosities = tracer_viscosity, carrier_viscosity
    return wilke_viscosity(step_fraction / 2, viscosities, (tracer_molar_mass, carrier_molar_mass))


def mass_flux(density_per_pressure: float, pressure: float, superficial_velocity: float) -> float:
    return density_per_pressure * pressure * superficial_velocity


def reynolds(particle_diameter: float, mass_flux: float, viscosity: float) -> float:
    """Eq. 12."""
    return particle_diameter * mass_flux / viscosity


def hydraulic_group(
    column_diameter: float,
    particle_diameter: float,
    void_fraction: float,
    interstitial_velocity: float,
) -> float:
    """4mV, with Eq. 14's hydraulic diameter, which counts the tube's wall as well as the beads."""
    bead_to_wall_area = 1.5 * column_diameter / particle_diameter * (1 - void_fraction)
    return column_diameter * void_fraction / (bead_to_wall_area + 1) * interstitial_velocity


def column_peclet(corrected_time: float, midpoint_slope: float, full_response: float) -> float:
    """Eq. 10, which takes the detector to be linear."""
    return gaussian_shortcut(corrected_time * midpoint_slope / full_response)


def peclet(column_peclet: float, particle_diameter: float, column_length: float) -> float:
    return column_peclet * particle_diameter / column_length


def eddy_dispersion(
    interstitial_velocity: float,
    column_length: float,
    column_peclet: float,
    molecular_diffusivity: float,
) -> float:
    """Eq. 11."""
    return interstitial_velocity * column_length / column_peclet - molecular_diffusivity


def modified_peclet(hydraulic_group: float, eddy_dispersion: float) -> float:
    return hydraulic_group / eddy_dispersion


_FORMULAS: tuple[Callable[..., float], ...] = (
    column_area, column_flow, connector_time, corrected_time, superficial_velocity,
    interstitial_velocity, transit_time, density_per_pressure, viscosity, mass_flux, reynolds,
    hydraulic_group, column_peclet, peclet, eddy_dispersion, modified_peclet,
)  # fmt: skip
_STEPS = {step.__name__: (step, tuple(signature(step).parameters)) for step in _FORMULAS}


def evaluate(name: str, known: Mapping[str, float]) -> float:
    """The quantity `name`, taking as many steps back as it needs to reach known values."""
    step, needs = _STEPS[name]
    return step(*[known[need] if need in known else evaluate(need, known) for need in needs])


def inputs_of(name: str, known: Container[str]) -> list[str]:
    """The known quantities that `evaluate` would use.

    >>> inputs_of("peclet", {"column_peclet", "particle_diameter", "column_length", "gas_flow"})
    ['column_peclet', 'particle_diameter', 'column_length']
    """
    found = ([need] if need in known else inputs_of(need, known) for need in _STEPS[name][1])
    return list(dict.fromkeys(need for needs in found for need in needs))
