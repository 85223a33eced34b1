"""Each run from its flow, time, slope and full response."""

import math
from collections.abc import Iterator

from packedbed.reports import common
from packedbed.reports.beads.formulas import evaluate, inputs_of
from packedbed.reports.beads.runs import EXAMPLE_RUN, best_readings, si_factor
from packedbed.reports.shape import Result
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


def recompute(report: Transcription) -> Iterator[Result]:
    for run in report["I"]:
        printed, known = report["II"][run.label], best_readings(report, run)
        for name in RESULTS:
            value = evaluate(name, known) / si_factor(printed[name].unit)
            yield common.recomputed(printed[name], value, _source(name, run, known))
        yield _condition(run, printed, known)


def _condition(run: Row, printed: Row, known: dict[str, float]) -> Result:
    size = known["particle_diameter"]
    return common.peclet(
        printed,
        common.Packing("20-40 mesh glass beads", "sphere", size, size, known["void_fraction"]),
        phase="gas",
        system=run["system"].reading,
        bed_length_m=known["column_length"],
        velocity_m_s=evaluate("superficial_velocity", known),
        other_velocity_m_s=0.0,
        mass_flux_kg_m2_s=evaluate("mass_flux", known),
        other_mass_flux_kg_m2_s=0.0,
        mixing_model="semi-infinite",
        peclet_printed=printed["peclet"].value,
        peclet_recomputed=evaluate("peclet", known),
        recomputed_from=_source("peclet", run, known),
        replicates=1,
    )


def _source(name: str, run: Row, known: dict[str, float]) -> str:
    used = inputs_of(name, known)
    lost = [need.replace("_", " ") for need in used if math.isnan(known[need])]
    if lost:
        return f"none: {' and '.join(lost)} lost"
    rawest = next(need for need in ("midpoint_slope", "midpoint_time", "gas_flow") if need in used)
    return rawest.replace("_", " ") + (" in Appendix IV" if run.label == EXAMPLE_RUN else "")
