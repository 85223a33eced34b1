"""Each run from its flow, time, slope and full response."""

import math
from collections.abc import Iterator

from packedbed.reports import common
from packedbed.reports.beads.formulas import evaluate, inputs_of
from packedbed.reports.beads.runs import EXAMPLE_RUN, Cells, best_cells, best_readings
from packedbed.reports.shape import Result
from packedbed.tabular.units import si_factor
from packedbed.transcription.tables import Row, Transcription

RESULTS = (
    "corrected_time",
    "column_peclet",
    "peclet",
    "reynolds",
    "eddy_dispersion",
    "hydraulic_group",
    "modified_peclet",
)
# The readings and steps of `formulas` that are columns of `peclet`, under their names there.
_READ_AS_COLUMNS = {
    "particle_diameter": "nominal_size_m",
    "void_fraction": "void_fraction",
    "column_length": "bed_length_m",
    "column_diameter": "column_diameter_m",
    "temperature": "temperature_k",
    "pressure": "pressure_pa",
    "molecular_diffusivity": "diffusivity_m2_s",
}
_OTHER_READINGS = {
    "gas_flow": "m^3/s",
    "meter_pressure": "Pa",
    "midpoint_time": "s",
    "midpoint_slope": "mV/s",
    "full_response": "mV",
    "connector_length": "m",
    "connector_area": "m^2",
    "step_fraction": "dimensionless",
    "carrier_molar_mass": "kg/mol",
    "tracer_molar_mass": "kg/mol",
    "carrier_viscosity": "Pa*s",
    "tracer_viscosity": "Pa*s",
}


def recompute(report: Transcription) -> Iterator[Result]:
    for run in report["I"]:
        printed, known = report["II"][run.label], best_readings(report, run)
        for name in RESULTS:
            value = evaluate(name, known) / si_factor(printed[name].unit)
            yield common.recomputed(printed[name], value, _source(name, run, known))
        yield _condition(run, printed, best_cells(report, run), known)


def _condition(run: Row, printed: Row, cells: Cells, known: dict[str, float]) -> Result:
    working = common.Working("peclet")
    working.read("peclet_printed", printed["peclet"])
    for name, column in _READ_AS_COLUMNS.items():
        working.read(column, cells[name])
    for name, unit in _OTHER_READINGS.items():
        working.read(name, cells[name], unit)
    working.work("basis_diameter_m", "nominal_size_m")
    _appendix_iv(working, known)
    size = known["particle_diameter"]
    return common.peclet(
        printed,
        common.Packing("20-40 mesh glass beads", "sphere", size, size, known["void_fraction"]),
        working,
        phase="gas",
        system=run["system"].reading,
        other_velocity_m_s=0.0,
        other_mass_flux_kg_m2_s=0.0,
        mixing_model="semi-infinite",
        recomputed_from=_source("peclet", run, known),
        replicates=1,
    )


def _appendix_iv(working: common.Working, known: dict[str, float]) -> None:
    def step(formula: str, equation: str, unit: str = "", name: str = "", note: str = "") -> None:
        working.work(name or formula, equation, unit, note, evaluate(formula, known))

    step("column_flow", "gas_flow * meter_pressure / pressure_pa", "m^3/s")
    step("connector_time", "connector_length * connector_area / column_flow", "s")
    step("corrected_time", "midpoint_time - connector_time", "s")
    spread = "4 * pi * (corrected_time * midpoint_slope / full_response)**2"
    step("column_peclet", spread, name="column_peclet_recomputed", note="Eq. 10")
    scaled = "column_peclet_recomputed * basis_diameter_m / bed_length_m"
    step("peclet", scaled, name="peclet_recomputed")
    step("column_area", "pi * column_diameter_m**2 / 4", "m^2")
    step("superficial_velocity", "column_flow / column_area", name="velocity_m_s")

    working.work("tracer_fraction", "step_fraction / 2", note="at half the height of the step")
    molar_mass = "tracer_fraction * tracer_molar_mass + (1 - tracer_fraction) * carrier_molar_mass"
    step("density_per_pressure", f"({molar_mass}) / (R * temperature_k)", "kg/m^3/Pa")
    working.work("density_kg_m3", "density_per_pressure * pressure_pa")
    gases = "(tracer_viscosity, carrier_viscosity), (tracer_molar_mass, carrier_molar_mass)"
    step("viscosity", f"wilke_viscosity(tracer_fraction, {gases})", name="viscosity_pa_s")


def _source(name: str, run: Row, known: dict[str, float]) -> str:
    used = inputs_of(name, known)
    lost = [need.replace("_", " ") for need in used if math.isnan(known[need])]
    if lost:
        return f"none: {' and '.join(lost)} lost"
    rawest = next(need for need in ("midpoint_slope", "midpoint_time", "gas_flow") if need in used)
    return rawest.replace("_", " ") + (" in Appendix IV" if run.label == EXAMPLE_RUN else "")
