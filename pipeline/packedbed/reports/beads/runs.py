"""The printed numbers behind a run, under the names that the steps use."""

from packedbed.tabular.cell import Cell
from packedbed.tabular.units import si_factor
from packedbed.transcription.tables import Row, Transcription

Cells = dict[str, Cell]

EXAMPLE_RUN = "106"
EXAMPLE = f"run-{EXAMPLE_RUN}"
TRACE_READINGS = ("gas_flow", "midpoint_time", "midpoint_slope", "full_response")
_CONDITIONS = (
    "temperature",
    "pressure",
    "meter_pressure",
    "column_diameter",
    "particle_diameter",
    "void_fraction",
)


def readings(report: Transcription, run: Row) -> Cells:
    """A row of Table I, with the constants of the apparatus and of its two gases."""
    carrier, tracer = run["system"].reading.split("-")
    cells = {name: run[name] for name in TRACE_READINGS}
    cells |= {name: report.quantity("constants", name) for name in _CONDITIONS}
    for role, gas in (("carrier", carrier), ("tracer", tracer)):
        cells[f"{role}_molar_mass"] = report["gases"][gas]["molar_mass"]
        cells[f"{role}_viscosity"] = report["gases"][gas]["viscosity"]
    return cells | {
        # Lengths are cut sizes and step heights are made up to value, so neither is rounded.
        "column_length": run["column_length"].exact(),
        "step_fraction": report.quantity("constants", f"{carrier}_{tracer}_step").exact(),
        "molecular_diffusivity": report.quantity("constants", f"{carrier}_{tracer}_diffusivity"),
        "connector_length": report.quantity(EXAMPLE, "connector_length"),
        "connector_area": report.quantity(EXAMPLE, "connector_area"),
    }


def best_cells(report: Transcription, run: Row) -> Cells:
    """A run's readings. The worked example's own replace Table I's for its run."""
    cells = readings(report, run)
    if run.label == EXAMPLE_RUN:
        cells |= {name: report.quantity(EXAMPLE, name) for name in TRACE_READINGS}
    return cells


def best_readings(report: Transcription, run: Row) -> dict[str, float]:
    """The values of `best_cells` in SI."""
    return {
        name: cell.value * si_factor(cell.unit) for name, cell in best_cells(report, run).items()
    }
