"""The extraction factor, from the flows and a solute's equilibrium in one of its usual forms."""

from collections.abc import Mapping
from typing import Any

from packedbed.errors import PackedbedError, UsageError
from packedbed.presentation.values import number
from packedbed.tabular.quantities import read_quantity
from packedbed.workflows.estimating.fluids import GAS_CONSTANT, shown_state
from packedbed.workflows.estimating.operation import Operation, Reader, molar_density

EQUILIBRIA = ("henry", "equilibrium_slope", "distribution_coefficient")

# Henry's constant by its unit: its equation, the liquid's measure, and whether it is a solubility.
_HENRY = {
    "Pa": ("p = H·x", "mole fraction", False),
    "Pa*m^3/mol": ("p = H·c", "concentration", False),
    "Pa*kg/mol": ("p = H·b", "molality", False),
    "1/Pa": ("x = H·p", "mole fraction", True),
    "mol/m^3/Pa": ("c = H·p", "concentration", True),
    "mol/kg/Pa": ("b = H·p", "molality", True),
}
# From hydrogen to the heaviest vapours that are handled as gases, in kg/mol.
_GAS_MOLAR_MASSES = (0.0019, 0.15)


def extraction_factor(
    name: str, given: Mapping[str, Any], operation: Operation, x_phase: str
) -> tuple[float, list[str]]:
    """Λ counted on `x_phase`, and notes on how it was found. `name` is one of `EQUILIBRIA`."""
    streams = operation.streams
    light, heavy = ("gas", "liquid") if "gas" in streams else ("dispersed", "continuous")
    carried, carrying = streams[light].velocity, streams[heavy].velocity
    if not (carried and carrying):
        raise UsageError(f"{name} needs the flows of both phases, each above 0")
    if name != "distribution_coefficient" and light != "gas":
        raise UsageError(f"{name} is for a gas and a liquid: give distribution_coefficient")
    reader = Reader(given)
    if name == "henry":
        ratio, meaning = _from_henry(reader, operation)
    else:
        value = reader.positive(name, "") or 0.0
        ratio, meaning = value, f"c({light})/c({heavy}) = {number(value)} at equilibrium"
        if name == "equilibrium_slope":
            ratio = value * _gas_moles(operation) / molar_density("liquid", streams["liquid"].fluid)
            meaning = f"y* = {number(value)}·x in mole fractions, y in the gas and x in the liquid"
    stripping = ratio * carried / carrying
    note = f"The extraction factor is from the flows, for a dilute solute: {meaning}."
    return stripping if x_phase == light else 1 / stripping, [*reader.notes, note]


def _from_henry(reader: Reader, operation: Operation) -> tuple[float, str]:
    """The gas's concentration over the liquid's, and how the constant was understood."""
    if not read_quantity(reader.given["henry"], "--henry").unit:
        raise UsageError(
            "--henry needs its unit, which says which constant it is: atm for p = H·x, Pa m3/mol "
            "for p = H·c, or M/atm for c = H·p. For a pure number, give equilibrium_slope (mole "
            "fractions) or distribution_coefficient (concentrations), each gas over liquid"
        )
    henry = reader.quantity(reader.given["henry"], "--henry", *_HENRY)
    if not henry.value:
        raise PackedbedError("--henry must be above 0")
    equation, measure, is_solubility = _HENRY[henry.unit]
    pressure, liquid = (
        1 / henry.value if is_solubility else henry.value,
        operation.streams["liquid"].fluid,
    )
    if measure == "mole fraction":
        pressure /= molar_density("liquid", liquid)
    elif measure == "molality":
        pressure /= liquid.density_kg_m3
    ratio = pressure / operation.pressure * _gas_moles(operation)
    state = shown_state(operation.temperature, operation.pressure)
    meaning = f"{equation}, with the partial pressure p and the liquid's {measure}, at {state}"
    if liquid.molar_mass_kg_mol:
        slope = pressure * molar_density("liquid", liquid) / operation.pressure
        meaning += f", so y* = {number(slope)}·x"
    return ratio, meaning


def _gas_moles(operation: Operation) -> float:
    gas = operation.streams["gas"].fluid
    ideal = gas.density_kg_m3 * GAS_CONSTANT * operation.temperature / operation.pressure
    if not _GAS_MOLAR_MASSES[0] <= ideal <= _GAS_MOLAR_MASSES[1]:
        state = shown_state(operation.temperature, operation.pressure)
        raise UsageError(f"no gas has that density at {state}: give --temperature and --pressure")
    return molar_density("gas", gas)
