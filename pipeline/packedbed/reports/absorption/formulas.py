"""The report's own arithmetic, in its own units."""

import math

from packedbed.regression.equation import parse
from packedbed.reports.common import fluids, mean, mean_absolute_deviation
from packedbed.tabular.units import convert

# Not printed. Air at 20 °C and 1 atm gives the gas flow of the report's example.
AIR_DENSITY_KG_M3 = fluids.AIR_DENSITY_20_C.value
# Eqs. 11 to 13, and Eqs. 14 to 16. The models and the checks both evaluate these.
PECLET_FORMS = {"gas": "(a - b*G) * 10**(-c*L)", "liquid": "a * 10**(c*L)"}


def gas_peclet(a: float, b: float, c: float, liquid_flux: float, gas_flux: float) -> float:
    values = {"a": a, "b": b, "c": c, "L": liquid_flux, "G": gas_flux}
    return float(parse(PECLET_FORMS["gas"])(values))


def liquid_peclet(a: float, c: float, liquid_flux: float) -> float:
    return float(parse(PECLET_FORMS["liquid"])({"a": a, "c": c, "L": liquid_flux}))


def packing_peclet(column_peclet: float, diameter: float, length: float) -> float:
    return column_peclet * diameter / length


def equivalent_diameter(void_fraction: float, surface_per_ft: float) -> float:
    """In inches, of the sphere with the packing's ratio of surface to volume."""
    return convert(6 * (1 - void_fraction) / surface_per_ft, "ft", "in")


def percent_deviation(*replicates: float) -> float:
    return 100 * mean_absolute_deviation(*replicates) / mean(*replicates)


def angle_factor(ordinate: float, pen_radius: float) -> float:
    """F, which corrects a tangent's angle for the arc that the recorder's pen sweeps."""
    return (math.pi / 2) / (math.pi / 2 + math.asin(ordinate / pen_radius))


def tangent(degrees: float, factor: float = 1.0) -> float:
    return math.tan(math.radians(factor * degrees))


def midpoint_slope(chart_tangent: float, half_time: float, step_height: float) -> float:
    """The slope on the chart, rescaled to unit height and to t/t50."""
    return chart_tangent * half_time / step_height


def circle_area(diameter: float) -> float:
    return math.pi * diameter**2 / 4


def volume_flow(flux: float, area: float, density: float) -> float:
    """In ft³/s, from lb/hr/ft², ft² and lb/ft³."""
    return convert(flux * area / density, "ft^3/hr", "ft^3/s")


def eddy_diffusivity(diameter: float, length: float, peclet: float, residence_time: float) -> float:
    return diameter * length / (peclet * residence_time)
