"""Slopes to N, Pe and the ratio; flows to velocities and the correlating group."""

import math
from collections.abc import Iterator
from itertools import chain

from packedbed.physics.mixing.midpoint import peclet_from_slope
from packedbed.reports.common import peclet, recomputed, standard_error, unprinted
from packedbed.reports.extraction.runs import (
    KEROSENE,
    MINERAL_OIL,
    WATER,
    Condition,
    constant,
    holdups,
    single_phase_conditions,
    two_phase_conditions,
)
from packedbed.reports.shape import Result
from packedbed.transcription.tables import Row, Transcription

# kg/m³ at the report's 68 °F; it prints only the oils' densities.
_WATER_DENSITY = 998.2
_MODEL = "random-walk"


def recompute(report: Transcription) -> Iterator[Result]:
    densities = {
        WATER: _WATER_DENSITY,
        KEROSENE: constant(report, "kerosene_density").to("kg/m^3"),
        MINERAL_OIL: constant(report, "mineral_oil_density").to("kg/m^3"),
        None: 0.0,
    }
    for condition in chain(two_phase_conditions(report), single_phase_conditions(report)):
        yield _peclet_row(condition, densities)
        yield from _from_slopes(condition)
        yield from _from_flows(condition)
    yield from holdups(report)


def _peclet_row(condition: Condition, densities: dict[str | None, float]) -> Result:
    experiment = condition.experiment
    flows = [
        (condition.velocity("continuous", "m/s"), densities[experiment.continuous]),
        (condition.velocity("dispersed", "m/s"), densities[experiment.dispersed]),
    ]
    if experiment.phase == "dispersed":
        flows.reverse()
    (velocity, density), (other_velocity, other_density) = flows
    return peclet(
        condition.row,
        condition.bed.packing,
        peclet_printed=condition.row["peclet"].value,
        peclet_recomputed=condition.peclet(condition.mean_slope),
        recomputed_from=condition.source,
        phase=experiment.phase,
        system=experiment.system,
        bed_length_m=condition.height.to("m"),
        velocity_m_s=velocity,
        other_velocity_m_s=other_velocity,
        mass_flux_kg_m2_s=velocity * density,
        other_mass_flux_kg_m2_s=other_velocity * other_density,
        mixing_model=_MODEL,
        replicates=len(condition.slopes) or None,
        standard_error=standard_error(*(condition.peclet(run.value) for run in condition.slopes)),
    )


def _from_slopes(condition: Condition) -> Iterator[Result]:
    row, slope, source = condition.row, condition.mean_slope, condition.source
    if condition.complete:
        yield recomputed(row["mean_slope"], slope, source)
    else:
        yield recomputed(row["mean_slope"], math.nan, "none: slopes are lost")
    exact = math.nan if math.isnan(slope) else peclet_from_slope(_MODEL, slope)
    values = {
        "column_peclet": condition.column_peclet(slope),
        "column_peclet_exact": exact,
        "peclet": condition.peclet(slope),
        "peclet_exact": exact * condition.bed.size.value / condition.height.value,
    }
    if condition.experiment.dispersed:
        values["ratio"] = condition.ratio(slope)
    for quantity, value in values.items():
        yield _beside_print(row, quantity, "dimensionless", value, source)


def _from_flows(condition: Condition) -> Iterator[Result]:
    row, experiment = condition.row, condition.experiment
    for phase in ("continuous", "dispersed") if experiment.dispersed else ("continuous",):
        velocity = condition.velocity(phase, "ft/hr")
        yield _beside_print(row, f"{phase}_velocity", "ft/hr", velocity, "flow")
    if experiment.phase == "continuous":
        yield _beside_print(row, "flow_group", "hr", condition.flow_group, "flows")


def _beside_print(row: Row, quantity: str, unit: str, value: float, source: str) -> Result:
    """Cotter's tables print more of the working than Jacques's do."""
    if quantity in row.by_column:
        return recomputed(row[quantity], value, source)
    return unprinted(row, quantity, unit, value, source)
