"""The report's own arithmetic, in its own units."""

import math

from packedbed.regression.equation import parse
from packedbed.reports.common import fluids, mean, mean_absolute_deviation
from packedbed.tabular.units import convert

# Not printed. Air at 20 °C and 1 atm gives the gas flow of the report's example.
AIR_DENSITY_KG_M3 = fluids.AIR_DENSITY_20_C.value

# Eqs. 11 to 13 and 14 to 16, for the models and the audit alike.
PECLET_FORMS = {"gas": "(a - b*G) * 10**(-c*L)", "liquid": "a * 10**(c*L)"}


def gas_peclet(a: float, b: float, c: float, liquid_flux: float, gas_flux: float) -> float:
    """Gas-phase packing Péclet number, P = (a − b·G)·10^(−c·L), by Eqs. 11 to 13.

    Stated for L up to 11,000 and G from 300 to 1,100.

    Parameters
    ----------
    a, b, c : float
        The packing's coefficients, [-], [hr·ft²/lb] and [hr·ft²/lb].
    liquid_flux, gas_flux : float
        L and G, [lb/hr/ft²].

    Examples
    --------
    >>> round(gas_peclet(0.822, 4.73e-4, 3.85e-5, 5000, 300), 2)  # the appendix: 0.436
    0.44
    """
    values = {"a": a, "b": b, "c": c, "L": liquid_flux, "G": gas_flux}
    return float(parse(PECLET_FORMS["gas"])(values))


def liquid_peclet(a: float, c: float, liquid_flux: float) -> float:
    """Liquid-phase packing Péclet number, P = a·10^(c·L), by Eqs. 14 to 16.

    Stated for L from 2,000 to 11,000.

    Parameters
    ----------
    a, c : float
        The packing's coefficients, [-] and [hr·ft²/lb].
    liquid_flux : float
        L, [lb/hr/ft²].

    Examples
    --------
    >>> round(liquid_peclet(0.033, 4.93e-5, 5000), 3)  # the appendix: 0.0581
    0.058
    """
    return float(parse(PECLET_FORMS["liquid"])({"a": a, "c": c, "L": liquid_flux}))


def packing_peclet(column_peclet: float, diameter: float, length: float) -> float:
    """Packing Péclet number from the column's, P = N·dp/h.

    Parameters
    ----------
    column_peclet : float
        N, [-].
    diameter, length : float
        The equivalent diameter dp and the traced length h, [in].

    Examples
    --------
    >>> round(packing_peclet(51, 0.376, 60), 2)  # run 83
    0.32
    """
    return column_peclet * diameter / length


def equivalent_diameter(void_fraction: float, surface_per_ft: float) -> float:
    """Diameter of the sphere with the packing's surface to volume, dp = 6(1 − ε)/a, [in].

    Parameters
    ----------
    void_fraction : float
        ε, [-].
    surface_per_ft : float
        Surface per volume of bed, a, [ft²/ft³].

    Examples
    --------
    >>> round(equivalent_diameter(0.740, 79), 3)  # the saddles of Table I
    0.237
    """
    return convert(6 * (1 - void_fraction) / surface_per_ft, "ft", "in")


def percent_deviation(*replicates: float) -> float:
    """The tables' "% dev": mean absolute deviation over the mean, [%].

    Parameters
    ----------
    *replicates : float
        Péclet numbers of one condition, [-].

    Examples
    --------
    >>> round(percent_deviation(145, 94, 97, 122))  # Table IV, row 2
    17
    """
    return 100 * mean_absolute_deviation(*replicates) / mean(*replicates)


def angle_factor(ordinate: float, pen_radius: float) -> float:
    """Correction of a tangent's angle for the pen's arc, F = (π/2)/(π/2 + asin(Y/a)).

    Parameters
    ----------
    ordinate, pen_radius : float
        Y, from the chart's centre line, and the radius a, [chart units].

    Examples
    --------
    >>> round(angle_factor(0.4, 15.4), 3)  # run 83
    0.984
    """
    return (math.pi / 2) / (math.pi / 2 + math.asin(ordinate / pen_radius))


def tangent(degrees: float, factor: float = 1.0) -> float:
    """Slope of a trace on the chart, tan(F·ψ).

    Parameters
    ----------
    degrees : float
        The angle ψ at the midpoint, [°].
    factor : float
        F, from `angle_factor`, [-].

    Examples
    --------
    >>> round(tangent(74), 2)  # run 84, red pen
    3.49
    """
    return math.tan(math.radians(factor * degrees))


def midpoint_slope(chart_tangent: float, half_time: float, step_height: float) -> float:
    """The chart's slope on unit height and on the time scale t/t50, s = tan ψ·t50/C0.

    Parameters
    ----------
    chart_tangent : float
        tan ψ, [-].
    half_time, step_height : float
        t50, less the dead time, and the full response C0, [chart units].

    Examples
    --------
    >>> round(midpoint_slope(3.49, 16.7, 82), 2)  # run 84, red pen
    0.71
    """
    return chart_tangent * half_time / step_height


def circle_area(diameter: float) -> float:
    """Cross-section of the column or of a sampler, π·d²/4, [ft²].

    Parameters
    ----------
    diameter : float
        d, [ft].

    Examples
    --------
    >>> round(circle_area(1.5 / 12), 4)  # run 84's sampler
    0.0123
    """
    return math.pi * diameter**2 / 4


def volume_flow(flux: float, area: float, density: float) -> float:
    """Volume flow, q = flux·A/ρ, [ft³/s].

    Parameters
    ----------
    flux, area, density : float
        In [lb/hr/ft²], [ft²] and [lb/ft³].

    Examples
    --------
    >>> round(volume_flow(5000, circle_area(2), 62.4), 3)  # the appendix
    0.07
    """
    return convert(flux * area / density, "ft^3/hr", "ft^3/s")


def eddy_diffusivity(diameter: float, length: float, peclet: float, residence_time: float) -> float:
    """Axial dispersion coefficient, E = dp·h/(P·t), [cm²/s].

    Parameters
    ----------
    diameter, length : float
        dp and h, [cm].
    peclet, residence_time : float
        P, [-], and the phase's holdup over its flow, t, [s].

    Examples
    --------
    >>> round(eddy_diffusivity(0.955, 152, 0.0581, 14.0))  # the appendix
    178
    """
    return diameter * length / (peclet * residence_time)
