"""Slopes to N, Pe and the ratio; flows to velocities and the correlating group; holdups."""

import math
from collections.abc import Iterator
from itertools import chain
from statistics import multimode

from packedbed.physics.mixing.midpoint import peclet_from_slope
from packedbed.reports.common import Working, fluids, peclet, recomputed, standard_error, unprinted
from packedbed.reports.extraction import formulas
from packedbed.reports.extraction.runs import (
    DRAINED,
    TIMED,
    TWO_PHASE,
    WATER,
    Bed,
    Condition,
    bed,
    constant,
    holdup_row,
    single_phase_conditions,
    table_constant,
    timed_rows,
    two_phase_conditions,
)
from packedbed.reports.shape import Result
from packedbed.transcription.tables import Row, Transcription

_MODEL = "random-walk"
_HOLDUP_KINDS = ("operating", "permanent", "total")


def recompute(report: Transcription) -> Iterator[Result]:
    for condition in chain(two_phase_conditions(report), single_phase_conditions(report)):
        yield _peclet_row(report, condition)
        yield from _from_slopes(condition)
        yield from _from_flows(condition)
    for label in DRAINED:
        for row in report[label]:
            yield from _drained(report, row)
    for row, condition in timed_rows(report):
        yield from _timed(report, row, condition)


def _peclet_row(report: Transcription, condition: Condition) -> Result:
    experiment, working = condition.experiment, Working("peclet")
    _bed(working, condition.bed)
    working.work("basis_diameter_m", "nominal_size_m")
    working.work("column_diameter_m", "sqrt(4 * area / pi)", note="a circle of the same area")
    _height(working, report, condition)
    working.read("peclet_printed", condition.row["peclet"])
    _recomputed_peclet(working, condition)
    if experiment.dispersed:
        working.read("peclet_single_phase", condition.single_phase_peclet)
    traced = _liquids(working, report, condition)
    link = _link_holdup(working, report, condition)
    return peclet(
        condition.row,
        condition.bed.packing,
        working,
        recomputed_from=condition.source,
        phase=experiment.phase,
        system=experiment.system,
        mixing_model=_MODEL,
        replicates=len(condition.slopes) or None,
        wetting=traced == WATER if experiment.dispersed else None,
        **link,
    )


def _bed(working: Working, column: Bed) -> None:
    working.read("nominal_size_m", column.size)
    working.read("void_fraction", column.row["porosity"])
    working.read("area", column.row["area"], "m^2")


def _height(working: Working, report: Transcription, condition: Condition) -> None:
    """One table is one bed, so a row that alone prints another height has none to rely on."""
    height = condition.height
    rows = report[height.table] if height.table == condition.row.table else ()
    usual = multimode(row["height"].value for row in rows if row["height"].has_value)
    if not usual or not height.has_value or height.value in usual:
        working.read("bed_length_m", height)
    else:
        working.read("odd_height", height, "m")
        note = f"left empty, since the table's other rows print {usual[0]:g} {height.unit}"
        working.work("bed_length_m", "odd_height", note=note, value=math.nan)


def _column_peclet(working: Working, condition: Condition) -> list[str]:
    """Work N out from the slopes, whose names it returns, or else from their printed mean."""
    slopes = working.read_all("slope", condition.slopes) if condition.complete else []
    if slopes:
        working.work("mean_slope", f"mean({', '.join(slopes)})", value=condition.mean_slope)
    else:
        working.read("mean_slope", condition.row["mean_slope"], note="some of its slopes are lost")
    working.read("offset", condition.offset)
    value = condition.column_peclet(condition.mean_slope)
    working.work("column_peclet_recomputed", "4 * pi * mean_slope**2 - offset", "", "Eq. 31", value)
    return slopes


def _recomputed_peclet(working: Working, condition: Condition) -> None:
    slopes, scale = _column_peclet(working, condition), "basis_diameter_m / bed_length_m"
    working.work("peclet_recomputed", f"column_peclet_recomputed * {scale}", note="Eq. 15")
    if slopes:
        squares = ", ".join(f"{name}**2" for name in slopes)
        error = standard_error(*(working[name] ** 2 for name in slopes))
        working.work("error_of_squares", f"standard_error({squares})", value=error)
        working.work("standard_error", f"4 * pi * error_of_squares * {scale}")


def _liquids(working: Working, report: Transcription, condition: Condition) -> str | None:
    """Enter the flows and properties, and return the traced liquid."""
    experiment = condition.experiment
    phases = [("continuous", experiment.continuous), ("dispersed", experiment.dispersed)]
    if experiment.phase == "dispersed":
        phases.reverse()
    working.read("temperature_k", constant(report, "temperature"))
    for whose, (phase, liquid) in zip(("", "other_"), phases, strict=True):
        if liquid is None:
            working.state("other_velocity_m_s", 0.0)
            working.state("other_mass_flux_kg_m2_s", 0.0)
            continue
        _velocity(working, condition.row, phase, whose)
        _properties(working, report, liquid, whose)
        working.work(f"{whose}mass_flux_kg_m2_s", f"{whose}velocity_m_s * {whose}density_kg_m3")
    return phases[0][1]


def _velocity(working: Working, row: Row, phase: str, whose: str) -> None:
    working.read(f"{phase}_flow", row[f"{phase}_flow"], "m^3/s")
    working.work(f"{whose}velocity_m_s", f"{phase}_flow / area")


def _properties(working: Working, report: Transcription, liquid: str, whose: str) -> None:
    """The report prints the oils' properties at its 68 °F, but not water's."""
    wanted = [("density", f"{whose}density_kg_m3", fluids.WATER_DENSITY_20_C)]
    if not whose:
        wanted.append(("viscosity", "viscosity_pa_s", fluids.WATER_VISCOSITY_20_C))
    for name, column, water in wanted:
        if liquid == WATER:
            working.assume(column, water)
        else:
            working.read(column, constant(report, f"{liquid.replace(' ', '_')}_{name}"), water.unit)


def _link_holdup(working: Working, report: Transcription, condition: Condition) -> dict[str, str]:
    """A tracer mixes with the permanent holdup too, so an operating one alone gives no share."""
    row = holdup_row(report, condition)
    if row is None:
        return {}
    share = "continuous_holdup" if condition.experiment.phase == "continuous" else "total_holdup"
    if share in row.by_column and row[share].has_value:
        working.borrow("phase_fraction", row[share])
    return {"holdup_table": row.table, "holdup_row": row.label}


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


def _drained(report: Transcription, row: Row) -> Iterator[Result]:
    for kind in _HOLDUP_KINDS:
        printed = row.by_column.get(f"{kind}_holdup")
        if printed is None or not printed.has_value:
            continue
        working, source = Working("holdup"), "none: no complete readings are printed"
        if kind == "total":
            working.read("operating", row["operating_holdup"])
            working.read("permanent", row["permanent_holdup"])
            total = working.work("total", "operating + permanent", "percent")
            working.convert("holdup_recomputed", "total")
            source = "printed operating and permanent holdup"
            yield recomputed(printed, total, source)
        yield _holdup_row(working, report, row, kind, source)


def _timed(report: Transcription, row: Row, condition: Condition) -> Iterator[Result]:
    working = Working("holdup")
    _filling_time(working, report, row, condition)
    source = f"midpoint time, with Table {condition.row.table}'s flow and {condition.source}"
    yield recomputed(row["time_factor"], working["time_factor"], condition.source)
    yield recomputed(row["continuous_holdup"], working["continuous_holdup"], source)
    yield recomputed(row["total_holdup"], working["total"], source)
    if working["total"] < 0:
        source = "none: the readings give a negative holdup"
        working.work("holdup_recomputed", "total", note="left empty: below zero", value=math.nan)
    else:
        working.convert("holdup_recomputed", "total")
    yield _holdup_row(working, report, row, "total", source)


def _filling_time(working: Working, report: Transcription, row: Row, condition: Condition) -> None:
    _column_peclet(working, condition)
    working.read("midpoint_offset", constant(report, "midpoint_offset"))
    factor = formulas.time_factor(working["column_peclet_recomputed"], working["midpoint_offset"])
    ratio = "(column_peclet_recomputed + 1) / (column_peclet_recomputed + midpoint_offset)"
    working.work("time_factor", ratio, note="Eq. 22", value=factor)
    # The holdup is a small difference, so the flow is taken before its rounding to ft³/min.
    working.read("flow", condition.row["continuous_flow"], "ft^3/min")
    working.read("midpoint_time", row["midpoint_time"])
    working.read("void_volume", table_constant(report, "void_volume", row.table))
    inputs = ("flow", "midpoint_time", "time_factor", "void_volume")
    share = formulas.continuous_holdup(*(working[name] for name in inputs))
    filled = "100 * flow * midpoint_time * time_factor / void_volume"
    working.work("continuous_holdup", filled, "percent", value=share)
    working.work("total", "100 - continuous_holdup", "percent", value=formulas.remainder(share))


def _holdup_row(
    working: Working, report: Transcription, row: Row, kind: str, source: str
) -> Result:
    experiment = TWO_PHASE[(DRAINED | TIMED)[row.table]]
    column = bed(report, experiment.column)
    working.read("holdup_printed", row[f"{kind}_holdup"])
    _bed(working, column)
    _velocity(working, row, "dispersed", "")
    _velocity(working, row, "continuous", "other_")
    return working.result(
        row,
        kind=kind,
        method="draining" if row.table in DRAINED else "filling time",
        system=experiment.system,
        packing=column.packing.packing,
        shape=column.packing.shape,
        recomputed_from=source,
    )
