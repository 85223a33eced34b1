"""Sublimation of a sparingly volatile solid into a gas that flows through a bed of it.

Any consistent units serve, except where a function names SI. Temperatures are absolute.
"""

import math

from scipy.constants import gas_constant


def expansion_from_standard(
    pressure: float, temperature: float, standard_pressure: float, standard_temperature: float
) -> float:
    """An ideal gas's volume over its volume in the standard state.

        V/V0 = (P0/P)·(T/T0)

    Parameters
    ----------
    pressure : float
        Absolute pressure, in any unit
    temperature : float
        Temperature, [K]
    standard_pressure : float
        Pressure of the standard state, in the unit of `pressure`
    standard_temperature : float
        Temperature of the standard state, [K]

    Returns
    -------
    float
        V/V0, [-]

    Notes
    -----
    For gases at low pressure. Source: Appendix B of the `naphthalene` report.

    Examples
    --------
    >>> expansion_from_standard(380, 546, 760, 273)
    4.0
    """
    return standard_pressure / pressure * temperature / standard_temperature


def vapour_pressure(intercept: float, slope: float, temperature: float) -> float:
    """The vapour pressure on a Clausius-Clapeyron line.

        log10(p) = intercept - slope/T

    Parameters
    ----------
    intercept : float
        Its intercept, for the unit of pressure that is wanted, [-]
    slope : float
        Its slope, [K]
    temperature : float
        Temperature, [K]

    Returns
    -------
    float
        Vapour pressure, in the intercept's unit

    Notes
    -----
    For the temperatures at which the line was measured. Source: the `naphthalene` report's Eqs. 16
    to 20.

    Examples
    --------
    >>> vapour_pressure(12.0, 3000.0, 300.0)
    100.0
    """
    return math.pow(10, intercept - slope / temperature)


def transfer_units(outlet: float, saturated: float) -> float:
    """The number of transfer units of a bed that sublimes into a clean gas.

        NTU = ln(y*/(y* - y))

    Parameters
    ----------
    outlet : float
        The vapour's concentration y at the outlet, in any unit
    saturated : float
        Its concentration y* at saturation, in the same unit

    Returns
    -------
    float
        NTU, [-]; NaN where the outlet is saturated, since no finite bed gives that

    Notes
    -----
    For a dilute vapour in plug flow. Source: Appendix B of the `naphthalene` report.

    Examples
    --------
    >>> round(transfer_units(0.5, 1.0), 4)
    0.6931
    """
    return -math.log1p(-outlet / saturated) if outlet < saturated else math.nan


def colburn_factor(area_htu: float, schmidt: float, exponent: float) -> float:
    """The Colburn factor of mass transfer.

        j_D = Sc^exponent/(a·HTU)

    Parameters
    ----------
    area_htu : float
        Surface per volume of bed, times the height of a transfer unit, [-]
    schmidt : float
        Schmidt number, [-]
    exponent : float
        Power of the Schmidt number, usually 2/3, [-]

    Returns
    -------
    float
        j_D, [-]

    Notes
    -----
    A definition, which holds at any flow. Source: Appendix B of the `naphthalene` report.

    Examples
    --------
    >>> colburn_factor(40.0, 4.0, 0.5)
    0.05
    """
    return math.pow(schmidt, exponent) / area_htu


def fugacity_colburn_factor(j_d: float, fugacity_coefficient: float) -> float:
    """The Colburn factor for a driving force in fugacity.

        j_F = j_D·φ^(-1/3)

    Parameters
    ----------
    j_d : float
        Colburn factor, with Sc to the 2/3 power, [-]
    fugacity_coefficient : float
        The vapour's fugacity coefficient φ, above 0, [-]

    Returns
    -------
    float
        j_F, [-]

    Notes
    -----
    For a dilute vapour. Source: the `naphthalene` report's Eq. 15 is lost; its Table III follows
    this form.

    Examples
    --------
    >>> round(fugacity_colburn_factor(0.05, 0.125), 9)
    0.1
    """
    return j_d / math.cbrt(fugacity_coefficient)


def poynting_slope(molar_volume: float, temperature: float) -> float:
    """The rise of a solid's ln(fugacity) with pressure.

        d ln(f)/dP = v/(R·T)

    Parameters
    ----------
    molar_volume : float
        The solid's molar volume, [m^3/mol]
    temperature : float
        Temperature, [K]

    Returns
    -------
    float
        d ln(f)/dP, [1/Pa]

    Notes
    -----
    For an incompressible solid. Source: Appendix A of the `naphthalene` report.

    Examples
    --------
    >>> round(poynting_slope(gas_constant, 250), 9)
    0.004
    """
    return molar_volume / (gas_constant * temperature)


def van_der_waals_slope(
    attraction: float, covolume: float, gas_attraction: float, temperature: float
) -> float:
    """The rise of -ln φ with pressure, for a trace of vapour in a gas.

        slope = ((a - (√a - √a_gas)²)/(R·T) - b)/(R·T)

    Parameters
    ----------
    attraction : float
        The vapour's van der Waals a, [Pa·m^6/mol^2]
    covolume : float
        The vapour's van der Waals b, [m^3/mol]
    gas_attraction : float
        The gas's van der Waals a, [Pa·m^6/mol^2]
    temperature : float
        Temperature, [K]

    Returns
    -------
    float
        -d ln(φ)/dP, [1/Pa]

    Notes
    -----
    For moderate pressures: both fluids are cut off at the second virial coefficient. The mixing
    term is Hildebrand and Scott's. Source: Appendix A of the `naphthalene` report.

    Examples
    --------
    >>> round(van_der_waals_slope(4, 1, 1, 1 / gas_constant), 9)  # R·T = 1
    2.0
    """
    energy = gas_constant * temperature
    mixing = (math.sqrt(attraction) - math.sqrt(gas_attraction)) ** 2
    return ((attraction - mixing) / energy - covolume) / energy
