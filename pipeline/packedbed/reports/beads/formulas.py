"""The calculation of Appendix IV, one step a quantity, in SI units.

A step's parameters name the quantities that it needs: printed ones, or those of other steps. So
the audit (from the nearest printed numbers) and the recomputation (from the readings) share them.

The examples are run 106 in the appendix's own units, since any consistent ones serve.
"""

import math
from collections.abc import Callable, Container, Mapping
from inspect import signature

from packedbed.physics.gas_mixtures import ideal_density, mole_average, wilke_viscosity
from packedbed.physics.mixing.midpoint import gaussian_shortcut


def column_area(column_diameter: float) -> float:
    """Cross-section of the empty column, A = π·Dt²/4, [m²].

    Parameters
    ----------
    column_diameter : float
        Dt, [m].

    Examples
    --------
    >>> round(column_area(0.311 / 12), 6)
    0.000528
    """
    return math.pi * column_diameter**2 / 4


def column_flow(gas_flow: float, meter_pressure: float, pressure: float) -> float:
    """Volume flow at the column's pressure, F = F0·P0/P, [m³/s].

    Parameters
    ----------
    gas_flow, meter_pressure, pressure : float
        F0, [m³/s], at the meter's P0, and P, both absolute, [Pa].

    Examples
    --------
    >>> round(column_flow(26.2, 14.7, 24.7), 1)
    15.6
    """
    return gas_flow * meter_pressure / pressure


def connector_time(connector_length: float, connector_area: float, column_flow: float) -> float:
    """Time from the column to the detector, tf = Lc·Ac/F, [s].

    Parameters
    ----------
    connector_length, connector_area, column_flow : float
        Lc, [m], Ac, [m²], and F, [m³/s].

    Examples
    --------
    >>> round(connector_time(0.60, 1.97e-4, 15.6 / 28317), 2)
    0.21
    """
    return connector_length * connector_area / column_flow


def corrected_time(midpoint_time: float, connector_time: float) -> float:
    """Time to half response at the column's exit, t50 = t − tf, by Eq. 6, [s].

    Parameters
    ----------
    midpoint_time, connector_time : float
        t, as recorded, and tf, [s].

    Examples
    --------
    >>> round(corrected_time(7.14, 0.21), 2)
    6.93
    """
    return midpoint_time - connector_time


def superficial_velocity(column_flow: float, column_area: float) -> float:
    """Velocity in the empty column, V0 = F/A, [m/s].

    Parameters
    ----------
    column_flow, column_area : float
        F, [m³/s], and A, [m²].

    Examples
    --------
    >>> round(superficial_velocity(15.6 * 60 / 28317, 5.28e-4))  # printed as 62.7
    63
    """
    return column_flow / column_area


def interstitial_velocity(superficial_velocity: float, void_fraction: float) -> float:
    """Velocity between the beads, V = V0/ε, [m/s].

    Parameters
    ----------
    superficial_velocity, void_fraction : float
        V0, [m/s], and ε, [-].

    Examples
    --------
    >>> round(interstitial_velocity(62.7, 0.359))  # printed as 174.6
    175
    """
    return superficial_velocity / void_fraction


def transit_time(column_length: float, interstitial_velocity: float) -> float:
    """Mean residence time, L/V, which t50 equals in a long column, [s].

    Parameters
    ----------
    column_length, interstitial_velocity : float
        L, [m], and V, [m/s].

    Examples
    --------
    >>> round(transit_time(20, 174.6 / 60), 1)  # t50 is 6.93
    6.9
    """
    return column_length / interstitial_velocity


def density_per_pressure(
    step_fraction: float, tracer_molar_mass: float, carrier_molar_mass: float, temperature: float
) -> float:
    """ρ/P = M/(R·T) of the ideal gas at half the height of the step, in SI only, [kg/m³/Pa].

    Parameters
    ----------
    step_fraction, temperature : float
        The tracer's mole fraction in the full step, [-], and T, [K].
    tracer_molar_mass, carrier_molar_mass : float
        In [kg/mol].

    Examples
    --------
    >>> round(density_per_pressure(0.146, 0.0290, 0.00400, 297) * 6894.8 / 16.018, 4)  # lb/ft³/psi
    0.001
    """
    molar_mass = mole_average(step_fraction / 2, tracer_molar_mass, carrier_molar_mass)
    return ideal_density(molar_mass, 1.0, temperature)


def viscosity(
    step_fraction: float,
    tracer_viscosity: float,
    carrier_viscosity: float,
    tracer_molar_mass: float,
    carrier_molar_mass: float,
) -> float:
    """Viscosity at half the height of the step, by Wilke's mixing rule, [Pa·s].

    Parameters
    ----------
    step_fraction : float
        The tracer's mole fraction in the full step, [-].
    tracer_viscosity, carrier_viscosity, tracer_molar_mass, carrier_molar_mass : float
        In [Pa·s] and [kg/mol].

    Examples
    --------
    >>> round(viscosity(0.146, 0.0433, 0.0448, 29.0, 4.00), 3)  # printed as 0.0464
    0.046
    """
    viscosities = tracer_viscosity, carrier_viscosity
    return wilke_viscosity(step_fraction / 2, viscosities, (tracer_molar_mass, carrier_molar_mass))


def mass_flux(density_per_pressure: float, pressure: float, superficial_velocity: float) -> float:
    """Superficial mass flux, G = (ρ/P)·P·V0, [kg/m²/s].

    Parameters
    ----------
    density_per_pressure, pressure, superficial_velocity : float
        In [kg/m³/Pa], [Pa] and [m/s].

    Examples
    --------
    >>> round(mass_flux(1.015e-3, 24.7, 62.7), 3)
    1.572
    """
    return density_per_pressure * pressure * superficial_velocity


def reynolds(particle_diameter: float, mass_flux: float, viscosity: float) -> float:
    """Reynolds number on the superficial velocity, Re = dp·G/μ, by Eq. 12.

    Parameters
    ----------
    particle_diameter, mass_flux, viscosity : float
        dp, [m], G, [kg/m²/s], and μ, [Pa·s].

    Examples
    --------
    >>> round(reynolds(2.05e-3, 1.572, 0.0464), 4)
    0.0695
    """
    return particle_diameter * mass_flux / viscosity


def hydraulic_group(
    column_diameter: float,
    particle_diameter: float,
    void_fraction: float,
    interstitial_velocity: float,
) -> float:
    """4mV = V·Dt·ε/(1.5·(Dt/dp)·(1 − ε) + 1), by Eq. 14, [m²/s].

    The hydraulic diameter 4m counts the tube's wall as well as the beads.

    Parameters
    ----------
    column_diameter, particle_diameter, void_fraction, interstitial_velocity : float
        Dt and dp, [m], ε, [-], and V, [m/s].

    Examples
    --------
    >>> round(hydraulic_group(0.311 / 12, 2.05e-3, 0.359, 174.6), 2)  # printed as 0.1237
    0.12
    """
    bead_to_wall_area = 1.5 * column_diameter / particle_diameter * (1 - void_fraction)
    return column_diameter * void_fraction / (bead_to_wall_area + 1) * interstitial_velocity


def column_peclet(corrected_time: float, midpoint_slope: float, full_response: float) -> float:
    """Column Péclet number, s = 4π·(t50·(dr/dt)/r0)², by Eq. 10.

    It needs a linear detector and a long column; the runs have s from 938 up.

    Parameters
    ----------
    corrected_time, midpoint_slope, full_response : float
        t50, [s], the trace's slope dr/dt, [V/s], and its full height r0, [V].

    Examples
    --------
    >>> round(column_peclet(6.93, 31.5, 19.35), -1)  # printed as 1601
    1600.0
    """
    return gaussian_shortcut(corrected_time * midpoint_slope / full_response)


def peclet(column_peclet: float, particle_diameter: float, column_length: float) -> float:
    """Packing Péclet number, Pe = s·dp/L, by Eq. 13.

    Parameters
    ----------
    column_peclet, particle_diameter, column_length : float
        s, [-], and dp and L, [m].

    Examples
    --------
    >>> round(peclet(1601, 2.05e-3, 20), 4)
    0.1641
    """
    return column_peclet * particle_diameter / column_length


def eddy_dispersion(
    interstitial_velocity: float,
    column_length: float,
    column_peclet: float,
    molecular_diffusivity: float,
) -> float:
    """Dispersion beyond molecular diffusion, E = V·L/s − Dm, by Eq. 11, [m²/s].

    Parameters
    ----------
    interstitial_velocity, column_length, column_peclet, molecular_diffusivity : float
        V, [m/s], L, [m], s, [-], and Dm, [m²/s].

    Examples
    --------
    >>> round(eddy_dispersion(1.478, 609.6, 1601, 0.425), 2)  # printed as 0.137
    0.14
    """
    return interstitial_velocity * column_length / column_peclet - molecular_diffusivity


def modified_peclet(hydraulic_group: float, eddy_dispersion: float) -> float:
    """Péclet number on the hydraulic diameter and the eddy dispersion, 4mV/E.

    Parameters
    ----------
    hydraulic_group, eddy_dispersion : float
        4mV and E, [m²/s].

    Examples
    --------
    >>> round(modified_peclet(0.0320, 0.137), 3)
    0.234
    """
    return hydraulic_group / eddy_dispersion


_FORMULAS: tuple[Callable[..., float], ...] = (
    column_area, column_flow, connector_time, corrected_time, superficial_velocity,
    interstitial_velocity, transit_time, density_per_pressure, viscosity, mass_flux, reynolds,
    hydraulic_group, column_peclet, peclet, eddy_dispersion, modified_peclet,
)  # fmt: skip
_STEPS = {step.__name__: (step, tuple(signature(step).parameters)) for step in _FORMULAS}


def evaluate(name: str, known: Mapping[str, float]) -> float:
    """The quantity `name`, taking as many steps back as it needs to reach known values.

    Parameters
    ----------
    name : str
        One of the steps above.
    known : mapping of str to float
        Readings or results of steps, by name, in SI.

    Examples
    --------
    >>> known = {"corrected_time": 6.93, "midpoint_slope": 31.5, "full_response": 19.35}
    >>> round(evaluate("peclet", known | {"particle_diameter": 2.05e-3, "column_length": 20}), 3)
    0.164
    """
    step, needs = _STEPS[name]
    return step(*[known[need] if need in known else evaluate(need, known) for need in needs])


def inputs_of(name: str, known: Container[str]) -> list[str]:
    """The known quantities that `evaluate` would use.

    Parameters
    ----------
    name : str
        One of the steps above.
    known : container of str
        The names of the quantities at hand.

    Examples
    --------
    >>> inputs_of("peclet", {"column_peclet", "particle_diameter", "column_length", "gas_flow"})
    ['column_peclet', 'particle_diameter', 'column_length']
    """
    found = ([need] if need in known else inputs_of(need, known) for need in _STEPS[name][1])
    return list(dict.fromkeys(need for needs in found for need in needs))
