"""Correct a counter-current column for axial mixing, with the correlations' uncertainty."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from packedbed.errors import PackedbedWarning, UsageError, unknown_name
from packedbed.regression.intervals import DEFAULT_CONFIDENCE, check_confidence
from packedbed.workflows.design_result import Design, answer
from packedbed.workflows.estimate import Models, open_chooser
from packedbed.workflows.estimating.operation import (
    GAS_LIQUID,
    LIQUID_LIQUID,
    OTHER_PHASE,
    PHASES,
    Operation,
    Typed,
    flows_given,
    read_operation,
)
from packedbed.workflows.predict import Location
from packedbed.workflows.sizing.equilibrium import EQUILIBRIA
from packedbed.workflows.sizing.equilibrium import extraction_factor as factor_from
from packedbed.workflows.sizing.mixing import Mixing, mixing_of
from packedbed.workflows.sizing.problem import one_of, pose, read_numbers

_OWN_HTU = (
    "The apparent HTU is taken to hold at this height, so the height includes mixing already. If "
    "it was measured in a bed of another height, give that as --measured-height."
)


def design(
    packing: str | None = None,
    *,
    gas: Typed = None,
    liquid: Typed = None,
    continuous: Typed = None,
    dispersed: Typed = None,
    L: Typed = None,
    G: Typed = None,
    x_phase: str | None = None,
    extraction_factor: Typed = None,
    henry: Typed = None,
    equilibrium_slope: Typed = None,
    distribution_coefficient: Typed = None,
    height: Typed = None,
    apparent_ntu: Typed = None,
    remaining: Typed = None,
    true_ntu: Typed = None,
    true_htu: Typed = None,
    apparent_htu: Typed = None,
    measured_height: Typed = None,
    peclet_x: Typed = None,
    peclet_y: Typed = None,
    mixing_length_x: Typed = None,
    mixing_length_y: Typed = None,
    column_diameter: Typed = None,
    void_fraction: Typed = None,
    temperature: Typed = None,
    pressure: Typed = None,
    gas_density: Typed = None,
    gas_viscosity: Typed = None,
    liquid_density: Typed = None,
    liquid_viscosity: Typed = None,
    liquid_molar_mass: Typed = None,
    continuous_density: Typed = None,
    continuous_viscosity: Typed = None,
    dispersed_density: Typed = None,
    dispersed_viscosity: Typed = None,
    wetting: str | None = None,
    model: Models = None,
    plot: Location | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    version: str | None = None,
    source: Location | None = None,
) -> Design:
    """Find the true NTU, the apparent NTU or the height, whichever the arguments leave open.

    Both phases follow the diffusion model with closed ends, which is solved exactly:

        x″/Pe_x − x′ − N·(x − y) = 0,    y″/Pe_y + y′ + Λ·N·(x − y) = 0

    N is the true NTU, and each Pe is the height over that phase's mixing length, which comes from
    the correlation that `estimate` chooses. Quantities are text with a unit, or pint quantities.

    Parameters
    ----------
    packing, gas, liquid, continuous, dispersed : optional
        The packing and its flows, as for `estimate`.
    L, G : optional
        Other names for `liquid` and `gas`. A bare number is in [lb/hr/ft²].
    x_phase : {"gas", "liquid", "continuous", "dispersed"}, optional
        The phase on which transfer units are counted.
    extraction_factor : float, optional
        Λ = m·Fx/Fy, or 0 if phase y never loads up, [-]. Or give one of the next three.
    henry : optional
        Henry's constant at the column's temperature. Its unit says which: a pressure for
        p = H·x, [Pa·m³/mol] for p = H·c, [mol/m³/Pa] for c = H·p, [mol/kg/Pa] for b = H·p.
    equilibrium_slope : float, optional
        The gas's mole fraction over the liquid's at equilibrium, whichever is phase x, [-].
    distribution_coefficient : float, optional
        The concentration by volume in the gas over that in the liquid, or in the dispersed phase
        over that in the continuous, at equilibrium, [-].
    height : optional
        Of the packing, [m].
    apparent_ntu, remaining : float, optional
        The separation: as transfer units in piston flow, or as the fraction left in phase x, [-].
    true_ntu, true_htu : optional
        The rate of transfer, free of mixing, [-] or [m].
    apparent_htu : optional
        An overall HTU from end concentrations, as handbooks give it, [m].
    measured_height : optional
        Of the bed that gave `apparent_htu` at these flows, if that is not this bed, [m].
    peclet_x, peclet_y, mixing_length_x, mixing_length_y : optional
        A phase's column Péclet number u·h/D [-], or its D/u [m], in place of a correlation.
    column_diameter, void_fraction, temperature, pressure, wetting, model : optional
        As for `estimate`.
    gas_density, liquid_density, continuous_density, dispersed_density : optional
        As for `estimate`.
    gas_viscosity, liquid_viscosity, continuous_viscosity, dispersed_viscosity : optional
        As for `estimate`.
    liquid_molar_mass : optional
        For a mole fraction in a liquid other than water, [kg/mol].
    plot : path, optional
        A .png, .svg or .pdf file for the concentration profiles.
    confidence : float
        The level of the bands, [-].
    version, source : optional
        The release, as for `packedbed.load`.

    Returns
    -------
    Design
        `value` with its bands, and the `exact` column beside that in `piston_flow`.

    Notes
    -----
    The model is Miyauchi's, from the extraction report's Eqs. 1 to 8. It needs constant flows and
    a straight equilibrium line, so a dilute solute. Where a correlation is extrapolated or lacks
    fit there is a `PackedbedWarning`. See docs/design-correction.md.

    Examples
    --------
    A fully stirred bed needs exp(2) − 1 true transfer units to show 2:

    >>> round(design(apparent_ntu=2, extraction_factor=0, peclet_x=1e-6).exact.true_ntu, 3)
    6.389
    """
    given = locals()
    check_confidence(confidence)
    numbers, notes = read_numbers(given)
    equilibrium = _equilibrium(given)
    operation = _operation(given, is_needed=packing is not None or equilibrium in EQUILIBRIA)
    if operation and x_phase and equilibrium in EQUILIBRIA:
        numbers["extraction_factor"], origin = factor_from(equilibrium, given, operation, x_phase)
        notes += origin
    problem = pose(numbers)
    chooser = None
    if operation and operation.packing:
        chooser = open_chooser(operation, model, confidence, version, source)
    phases = {"x": x_phase, "y": OTHER_PHASE[x_phase]} if x_phase else {}
    # At Λ = 0 phase y's concentration never changes, so its mixing cannot matter.
    mixing = {
        role: mixing_of(role, phases.get(role, ""), numbers, problem, chooser)
        for role in ("xy" if problem.extraction_factor else "x")
    }
    if apparent_htu is not None and measured_height is None and height is None:
        notes.append(_OWN_HTU)
    notes += operation.notes if operation else ()
    doubts = operation.warnings if operation else ()
    result = answer(
        problem, mixing, phases, _packing_name(packing, mixing), confidence, notes, doubts
    )
    for message in result.warnings:
        warnings.warn(message, PackedbedWarning, stacklevel=2)
    if plot is not None:
        from packedbed.workflows.sizing.plot import save_profiles

        save_profiles(result, Path(plot))
    return result


def _equilibrium(given: Mapping[str, Any]) -> str:
    """Which argument gives the extraction factor."""
    present = {name: value for name, value in given.items() if value is not None}
    if name := one_of(present, "extraction_factor", *EQUILIBRIA):
        return name
    raise UsageError(
        "extraction_factor is needed: m·Fx/Fy, or 0 if phase y never loads up. With both flows, "
        "--henry, equilibrium_slope or distribution_coefficient gives it"
    )


def _operation(given: Mapping[str, Any], is_needed: bool) -> Operation | None:
    x_phase, flowing = given["x_phase"], flows_given(given)
    if x_phase is not None and x_phase not in PHASES:
        raise unknown_name("x_phase", str(x_phase), PHASES)
    if given["model"] and given["packing"] is None:
        raise UsageError("--model can only be used with a packing")
    if not is_needed:
        if flowing:
            raise UsageError(
                "flows can only be used with a packing, or to find the extraction factor"
            )
        return None
    if x_phase is None:
        pair = LIQUID_LIQUID if set(flowing) & set(LIQUID_LIQUID) else GAS_LIQUID
        raise UsageError(
            f"x_phase is needed: {' or '.join(pair)}, whichever the transfer units count"
        )
    return read_operation(given, GAS_LIQUID if x_phase in GAS_LIQUID else LIQUID_LIQUID)


def _packing_name(typed: str | None, mixing: Mapping[str, Mixing]) -> str | None:
    """The measured packing's own name, if that is what was typed."""
    for best in (phase.choice.best for phase in mixing.values() if phase.choice):
        if best.bed and best.packing.is_like(best.bed):
            return best.bed.name
    return None if typed is None else str(typed)
