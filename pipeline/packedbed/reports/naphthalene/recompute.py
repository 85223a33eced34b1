"""Solubility and j_D from weight loss, flow, time, pressure and temperature."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from statistics import median

from packedbed.reports.common import Working, recomputed
from packedbed.reports.common.fluids import Assumed
from packedbed.reports.naphthalene.formulas import HELIUM_MOLAR_MASS, RECIPROCAL_SCALE, Method
from packedbed.reports.naphthalene.runs import (
    AIR,
    ATMOSPHERIC_EQUATION,
    SOLUBILITY_TABLES,
    TRANSFER_TABLE,
    Line,
    Run,
    runs,
    solubility_line,
)
from packedbed.reports.shape import Result
from packedbed.tabular.cell import Cell
from packedbed.transcription.tables import Transcription

PACKING = "1/4-in. naphthalene cylinders"
_READINGS = "weight loss, flow, time, pressure and temperature"
# Runs in one gas at one pressure imply the same viscosity to about 1%. Beyond twice that, a run's
# printed G/mu is at odds with its own flow.
_VISCOSITY_SCATTER = 0.02
_CONSTANTS = (
    "ice_point",
    "standard_pressure",
    "air_density",
    "molar_mass_air",
    "molar_mass_naphthalene",
)
_GEOMETRY = {
    "nominal_size_m": "nominal_size",
    "sphere_diameter_m": "pellet_diameter",
    "void_fraction": "voidage",
    "specific_area_m2_m3": "specific_area",
    "bed_length_m": "bed_depth",
    "column_diameter_m": "bed_diameter",
}


def recompute(transcription: Transcription) -> Iterator[Result]:
    method = Method.of(transcription)
    for run in runs(transcription, *SOLUBILITY_TABLES):
        yield from _solubility(transcription, run, method)
    transfer = [
        (run, _transfer_working(transcription, run, method))
        for run in runs(transcription, TRANSFER_TABLE)
    ]
    for run, working in transfer:
        alike = {
            other.row.label: theirs
            for other, theirs in transfer
            if other is not run and (other.gas, other.line) == (run.gas, run.line)
        }
        _reynolds(working, alike)
        _sherwood(working)
        yield from _mass_transfer(run, working, method)


def _solubility(transcription: Transcription, run: Run, method: Method) -> Iterator[Result]:
    working = Working("solubility")
    _outlet_pressure(working, transcription, run, method)
    _temperature(working, run, may_be_reciprocal=True)
    _saturation(working, solubility_line(transcription, ATMOSPHERIC_EQUATION), method)
    working.read("solubility_printed", run["solubility"])
    working.convert("solubility_printed_pa", "solubility_printed")
    working.convert("solubility_recomputed_pa", "outlet_pressure")
    working.work("mole_fraction", "solubility_printed / bed_pressure")
    working.work("enhancement", "solubility_printed / saturation")
    source = _source(run, run.readings, _READINGS)
    yield recomputed(run["solubility"], working["outlet_pressure"], source)
    yield working.result(run.row, gas=run.gas, recomputed_from=source)


def _outlet_pressure(
    working: Working, transcription: Transcription, run: Run, method: Method
) -> None:
    """Appendix B's balance, which gives the partial pressure of the vapour that leaves the bed."""
    for name in _CONSTANTS:
        working.read(name, transcription.quantity("constants", name))
    for cell in run.readings:
        if cell.column in run.stand_ins:
            mean = Assumed(cell.value, cell.unit, "lost; the mean of the table's other runs")
            working.assume(cell.column, mean, instead_of=cell)
        else:
            working.read(cell.column, cell, "lb" if cell.column == "weight_loss" else "")
    working.convert("pressure_pa", "bed_pressure")

    weight_loss, duration, _, *meter = readings = _values(run.readings)
    rate = method.sublimation_rate(weight_loss, duration)
    equation = "weight_loss / molar_mass_naphthalene / duration"
    working.work("sublimation_rate", equation, "lbmol/min", value=rate)
    equation = f"meter_flow * {_molar_density('meter_pressure', 'meter_temperature')}"
    working.work("gas_rate", equation, "lbmol/min", value=method.gas_rate(*meter))
    equation = "sublimation_rate / gas_rate * bed_pressure"
    working.work("outlet_pressure", equation, "mmHg", value=method.partial_pressure(*readings))


def _molar_density(pressure: str, temperature: str) -> str:
    state = f"{pressure} / standard_pressure * ice_point / ({temperature} + ice_point)"
    return f"air_density / molar_mass_air * {state}"


def _temperature(working: Working, run: Run, may_be_reciprocal: bool = False) -> None:
    """The outlet temperature or, where that is lost, its second printing as 1/T."""
    if run["outlet_temperature"].has_value or not may_be_reciprocal:
        working.read("temperature", run["outlet_temperature"])
    else:
        working.read("reciprocal_temperature", run["reciprocal_temperature"])
        equation = f"{RECIPROCAL_SCALE:.0f} / reciprocal_temperature - ice_point"
        working.work("temperature", equation, "degC", "the outlet temperature is lost")
    working.convert("temperature_k", "temperature")


def _saturation(working: Working, line: Line, method: Method) -> None:
    working.read("intercept", line.intercept)
    working.read("slope", line.slope)
    value = method.saturation(line.intercept.value, line.slope.value, working["temperature"])
    equation = "10**(intercept - slope / (temperature + ice_point))"
    working.work("saturation", equation, "mmHg", f"Eq. {line.equation}", value)


def _transfer_working(transcription: Transcription, run: Run, method: Method) -> Working:
    """All that a run of Table III gives without the others."""
    working = Working("mass_transfer")
    for column, name in _GEOMETRY.items():
        working.read(column, transcription.quantity("IV", name))
    for name in ("reynolds", "ntu", "j_d", "j_f"):
        working.read(f"{name}_printed", run[name])
    working.read("schmidt", run["schmidt"])
    working.read("schmidt_exponent", transcription.quantity("equations", "eq9_schmidt_exponent"))
    _outlet_pressure(working, transcription, run, method)
    _temperature(working, run)
    _saturation(working, run.line, method)

    ntu = method.ntu(working["saturation"], *_values(run.readings))
    equation = "log(saturation / (saturation - outlet_pressure))"
    working.work("ntu_recomputed", equation, note="Eq. 8", value=ntu)
    working.work("htu_m", "bed_length_m / ntu_recomputed", note="Eq. 5")
    j_d = method.j_d(method.area_htu(ntu), working["schmidt"])
    equation = "schmidt**schmidt_exponent / (specific_area_m2_m3 * htu_m)"
    working.work("j_d_recomputed", equation, note="Eq. 6", value=j_d)
    _gas_flow(working, run, method)
    return working


def _gas_flow(working: Working, run: Run, method: Method) -> None:
    molar_mass = f"molar_mass_{run.gas}"
    if run.gas != AIR:
        working.assume(molar_mass, Assumed(HELIUM_MOLAR_MASS, "g/mol", "helium"))
    working.convert("bed_diameter", "column_diameter_m", "ft")
    flux = method.mass_flux(run.gas, *_values(run.gas_readings))
    equation = f"60 * gas_rate * {molar_mass} / (pi * bed_diameter**2 / 4)"
    working.work("mass_flux", equation, "lb/hr/ft^2", value=flux)
    density = method.density(run.gas, working["bed_pressure"], working["temperature"])
    equation = f"{molar_mass} * {_molar_density('bed_pressure', 'temperature')}"
    working.work("density", equation, "lb/ft^3", "an ideal gas", density)
    working.convert("mass_flux_kg_m2_s", "mass_flux")
    working.convert("density_kg_m3", "density")
    working.work("velocity_m_s", "mass_flux_kg_m2_s / density_kg_m3")
    working.read("flux_over_viscosity", run["flux_over_viscosity"], "1/m")
    working.work("implied_viscosity", "mass_flux_kg_m2_s / flux_over_viscosity", "Pa*s")


def _reynolds(working: Working, alike: Mapping[str, Working]) -> None:
    """No viscosity is printed. A run's G/mu implies it, unless the like runs contradict that."""
    known = {run: w for run, w in alike.items() if not math.isnan(w["implied_viscosity"])}
    # One other run cannot show which of the two is wrong.
    usual = median(w["implied_viscosity"] for w in known.values()) if len(known) > 1 else math.nan
    if abs(working["implied_viscosity"] / usual - 1) > _VISCOSITY_SCATTER:
        names = [working.include(w, "implied_viscosity", _prefix(run)) for run, w in known.items()]
        note = "from the other runs at this pressure, which contradict this run's G/mu"
        working.work("viscosity_pa_s", f"median({', '.join(names)})", note=note, value=usual)
        working.work("reynolds_sphere", "mass_flux_kg_m2_s * sphere_diameter_m / viscosity_pa_s")
    else:
        working.work("viscosity_pa_s", "implied_viscosity")
        working.work("reynolds_sphere", "flux_over_viscosity * sphere_diameter_m")


def _prefix(run: str) -> str:
    return re.sub(r"\W", "_", f"run_{run}_")


def _sherwood(working: Working) -> None:
    working.work("diffusivity_m2_s", "viscosity_pa_s / (density_kg_m3 * schmidt)")
    working.work("coefficient_m_s", "velocity_m_s / (specific_area_m2_m3 * htu_m)")
    working.work("sherwood", "coefficient_m_s * sphere_diameter_m / diffusivity_m2_s")


def _mass_transfer(run: Run, working: Working, method: Method) -> Iterator[Result]:
    pressure, temperature = working["bed_pressure"], working["temperature"]
    ntu, j_d = working["ntu_recomputed"], working["j_d_recomputed"]
    inertia_group = method.inertia_group(run.gas, pressure, temperature, *_values(run.gas_readings))

    state = run["bed_pressure"], run["outlet_temperature"]
    needed, line = (*run.readings, run["outlet_temperature"]), f"Eq. {run.line.equation}"
    ntu_source = _source(run, needed, f"{_READINGS}, with {line}")
    j_source = _source(run, (*needed, run["schmidt"]), f"{_READINGS}, with {line} and printed Sc")
    flow_source = _source(run, (*run.gas_readings, *state), "flow, pressure and temperature")
    line_source = _source(run, state, f"temperature, with {line}")
    yield recomputed(run["solubility"], working["saturation"], line_source)
    yield recomputed(run["ntu"], ntu, ntu_source)
    yield recomputed(run["area_htu"], method.area_htu(ntu), ntu_source)
    yield recomputed(run["j_d"], j_d, j_source)
    yield recomputed(run["j_f"], method.j_f(j_d, run.line.intercept.value, pressure), j_source)
    yield recomputed(run["inertia_group"], inertia_group, flow_source)
    yield working.result(run.row, gas=run.gas, packing=PACKING, recomputed_from=j_source)


def _source(run: Run, needed: Sequence[Cell], description: str) -> str:
    """What `recomputed_from` says: the readings, with any stand-in, or the ones that are lost."""
    if lost := [cell for cell in needed if math.isnan(cell.value)]:
        return f"none: no legible {_names(lost)}"
    if standing_in := [cell for cell in needed if cell.column in run.stand_ins]:
        return f"{description}; the table's mean stands in for the lost {_names(standing_in)}"
    return description


def _names(cells: Sequence[Cell]) -> str:
    return " and ".join(cell.column.replace("_", " ") for cell in cells)


def _values(cells: Sequence[Cell]) -> list[float]:
    return [cell.value for cell in cells]
