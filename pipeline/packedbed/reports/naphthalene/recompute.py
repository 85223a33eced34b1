"""Solubility and j_D from weight loss, flow, time, pressure and temperature."""

import math
from collections.abc import Iterator, Sequence

from packedbed.reports.common import recomputed, result
from packedbed.reports.naphthalene.formulas import RECIPROCAL_SCALE, Method
from packedbed.reports.naphthalene.runs import (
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
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Transcription

PACKING = "1/4-in. naphthalene cylinders"
_READINGS = "weight loss, flow, time, pressure and temperature"


def recompute(transcription: Transcription) -> Iterator[Result]:
    method = Method.of(transcription)
    atmospheric = solubility_line(transcription, ATMOSPHERIC_EQUATION)
    for run in runs(transcription, *SOLUBILITY_TABLES):
        yield from _solubility(run, method, atmospheric)
    sphere_diameter = transcription.quantity("IV", "pellet_diameter").to("ft")
    for run in runs(transcription, TRANSFER_TABLE):
        yield from _mass_transfer(run, method, sphere_diameter)


def _solubility(run: Run, method: Method, atmospheric: Line) -> Iterator[Result]:
    printed, temperature = run["solubility"], _bed_temperature(run, method)
    value = method.partial_pressure(*_values(run.readings))
    source = _source(run, run.readings, _READINGS)
    yield recomputed(printed, value, source)
    yield result(
        "solubility",
        run.row,
        **_conditions(run, temperature),
        solubility_printed_pa=printed.to("Pa"),
        solubility_recomputed_pa=convert(value, printed.unit, "Pa"),
        recomputed_from=source,
        mole_fraction=printed.value / run["bed_pressure"].value,
        enhancement=printed.value / _saturation(method, atmospheric, temperature),
    )


def _mass_transfer(run: Run, method: Method, sphere_diameter: float) -> Iterator[Result]:
    pressure, temperature = run["bed_pressure"].value, run["outlet_temperature"].value
    gas_readings = _values(run.gas_readings)
    solubility = _saturation(method, run.line, temperature)
    ntu = method.ntu(solubility, *_values(run.readings))
    j_d = method.j_d(method.area_htu(ntu), run["schmidt"].value)
    inertia_group = method.inertia_group(run.gas, pressure, temperature, *gas_readings)
    flux = method.mass_flux(run.gas, *gas_readings)

    state = run["bed_pressure"], run["outlet_temperature"]
    needed, line = (*run.readings, run["outlet_temperature"]), f"Eq. {run.line.equation}"
    ntu_source = _source(run, needed, f"{_READINGS}, with {line}")
    j_source = _source(run, (*needed, run["schmidt"]), f"{_READINGS}, with {line} and printed Sc")
    flow_source = _source(run, (*run.gas_readings, *state), "flow, pressure and temperature")
    yield recomputed(
        run["solubility"], solubility, _source(run, state, f"temperature, with {line}")
    )
    yield recomputed(run["ntu"], ntu, ntu_source)
    yield recomputed(run["area_htu"], method.area_htu(ntu), ntu_source)
    yield recomputed(run["j_d"], j_d, j_source)
    yield recomputed(run["j_f"], method.j_f(j_d, run.line.intercept.value, pressure), j_source)
    yield recomputed(run["inertia_group"], inertia_group, flow_source)
    yield result(
        "mass_transfer",
        run.row,
        **_conditions(run, temperature),
        packing=PACKING,
        mass_flux_kg_m2_s=convert(flux, "lb/hr/ft^2", "kg/m^2/s"),
        velocity_m_s=convert(flux / method.density(run.gas, pressure, temperature), "ft/hr", "m/s"),
        reynolds_printed=run["reynolds"].value,
        reynolds_sphere=run["flux_over_viscosity"].value * sphere_diameter,
        schmidt=run["schmidt"].value,
        ntu_printed=run["ntu"].value,
        ntu_recomputed=ntu,
        htu_m=convert(method.depth / ntu, "ft", "m"),
        j_d_printed=run["j_d"].value,
        j_d_recomputed=j_d,
        recomputed_from=j_source,
        j_f_printed=run["j_f"].value,
    )


def _conditions(run: Run, temperature: float) -> dict[str, str | float]:
    return {
        "gas": run.gas,
        "pressure_pa": run["bed_pressure"].to("Pa"),
        "temperature_k": convert(temperature, "degC", "K"),
    }


def _bed_temperature(run: Run, method: Method) -> float:
    """The outlet temperature or, where that is lost, its second printing as 1/T."""
    if run["outlet_temperature"].has_value:
        return run["outlet_temperature"].value
    return RECIPROCAL_SCALE / run["reciprocal_temperature"].value - method.ice_point


def _saturation(method: Method, line: Line, temperature: float) -> float:
    return method.saturation(line.intercept.value, line.slope.value, temperature)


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
