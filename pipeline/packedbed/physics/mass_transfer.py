"""Sublimation of a sparingly volatile solid into a gas that flows through a bed of it.

Any consistent units serve, except where a function names SI. Temperatures are absolute.
"""

import math

from scipy.constants import gas_constant


def expansion_from_standard(
    pressure: float, temperature: float, standard_pressure: float, standard_temperature: float
) -> float:
    """An ideal gas's volume over its volume in the standard state.

    >>> expansion_from_standard(380, 546, 760, 273)
    4.0
    """
    return standard_pressure / pressure * temperature / standard_temperature


def vapour_pressure(intercept: float, slope: float, temperature: float) -> float:
    """The Clausius-Clapeyron line log10(p) = intercept - slope/T.

    >>> vapour_pressure(12.0, 3000.0, 300.0)
    100.0
    """
    return math.pow(10, intercept - slope / temperature)


def transfer_units(outlet: float, saturated: float) -> float:
    """NTU = ln(y*/(y* - y)) for a dilute vapour, plug flow and a gas that enters clean.

    NaN where the outlet is saturated, since no finite bed gives that.

    >>> round(transfer_units(0.5, 1.0), 4)
    0.6931
    """
    return -math.log1p(-outlet / saturated) if outlet < saturated else math.nan


def colburn_factor(area_htu: float, schmidt: float, exponent: float) -> float:
    """j_D = Sc^exponent/(a·HTU), where a is the surface per volume of bed.

    >>> colburn_factor(40.0, 4.0, 0.5)
    0.05
    """
    return math.pow(schmidt, exponent) / area_htu


def fugacity_colburn_factor(j_d: float, fugacity_coefficient: float) -> float:
    """j_D restated for a fugacity driving force, with Sc to the 2/3 power: j_D·φ^(-1/3).

    >>> round(fugacity_colburn_factor(0.05, 0.125), 9)
    0.1
    """
    return j_d / math.cbrt(fugacity_coefficient)


def poynting_slope(molar_volume: float, temperature: float) -> float:
    """The rise of ln(fugacity) with pressure for an incompressible solid, v/RT, in SI."""
    return molar_volume / (gas_constant * temperature)


def van_der_waals_slope(
    attraction: float, covolume: float, gas_attraction: float, temperature: float
) -> float:
    """The rise of -ln φ with pressure for a trace of vapour in a gas, in SI.

    Both are van der Waals fluids cut off at the second virial coefficient. `attraction` and
    `covolume` are the vapour's a and b; the mixing term is Hildebrand and Scott's (√a - √a_gas)².
    """
    energy = gas_constant * temperature
    mixing = (math.sqrt(attraction) - math.sqrt(gas_attraction)) ** 2
    return ((attraction - mixing) / energy - covolume) / energy
