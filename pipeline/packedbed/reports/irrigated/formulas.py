"""The paper's relations, in feet, pounds and hours."""

import math
from collections.abc import Sequence

from packedbed.reports.irrigated.properties import GAS_VISCOSITY, WATER_VISCOSITY

# Each run of Table 3 has a response for air displacing tracer, and one for the reverse.
DISPLACING_GASES = ("air", "tracer")


def stage_height(depth: float, variance: float) -> float:
    """HMU, from Eqs. 4 and 7."""
    return depth * variance


def stage_peclet(size: float, height: float) -> float:
    """Pe = 2D/HMU. The same relation gives HMU from Pe."""
    return 2 * size / height


def liquid_reynolds(size: float, liquid_flux: float) -> float:
    return size * liquid_flux / WATER_VISCOSITY


def gas_reynolds(size: float, gas_flux: float) -> float:
    return size * gas_flux / GAS_VISCOSITY


def column_volume(diameter: float, depth: float) -> float:
    return math.pi * diameter**2 / 4 * depth


def section_variance(total: float, volume: float, ends: Sequence[tuple[float, float]]) -> float:
    """Eq. 6b solved for one section, given each other section's gas volume and variance.

    One flow passes through all, so their residence times are in the ratio of their gas volumes.
    Half of a cascade of ten equal tanks is a cascade of five:

    >>> round(1 / section_variance(1 / 10, 1.0, [(1.0, 1 / 5)]), 9)
    5.0
    """
    whole = volume + sum(end for end, _ in ends)
    return (total * whole**2 - sum(variance * end**2 for end, variance in ends)) / volume**2
