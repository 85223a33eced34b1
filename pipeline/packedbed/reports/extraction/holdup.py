"""Holdup of the dispersed phase: measured by draining, or found from the filling time."""

import math
from collections.abc import Iterator

from packedbed.reports.common import recomputed, result
from packedbed.reports.extraction import formulas
from packedbed.reports.extraction.conditions import Condition, conditions
from packedbed.reports.extraction.experiments import (
    DRAINED,
    TIMED,
    TWO_PHASE,
    bed,
    constant,
    table_constant,
)
from packedbed.reports.shape import Result
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Row, Transcription

_KINDS = ("operating", "permanent", "total")


def holdups(report: Transcription) -> Iterator[Result]:
    for label in DRAINED:
        for row in report[label]:
            yield from _drained(report, row)
    for row, condition in timed_rows(report):
        yield from _timed(report, row, condition)


def timed_rows(report: Transcription) -> Iterator[tuple[Row, Condition]]:
    """The rows of Tables I-9 and I-10, each with the condition whose curves it was read from."""
    for label, source in TIMED.items():
        yield from zip(report[label], conditions(report, source), strict=False)


def _drained(report: Transcription, row: Row) -> Iterator[Result]:
    for kind in _KINDS:
        printed = row.by_column.get(f"{kind}_holdup")
        if printed is None or not printed.has_value:
            continue
        value, source = math.nan, "none: no complete readings are printed"
        if kind == "total":
            value = row["operating_holdup"].value + row["permanent_holdup"].value
            source = "printed operating and permanent holdup"
            yield recomputed(printed, value, source)
        yield _holdup_row(report, row, kind, value, source)


def _timed(report: Transcription, row: Row, condition: Condition) -> Iterator[Result]:
    lengths = condition.column_peclet(condition.mean_slope)
    factor = formulas.time_factor(lengths, constant(report, "midpoint_offset").value)
    # The holdup is a small difference, so the flow is taken before its rounding to ft³/min.
    continuous = formulas.continuous_holdup(
        condition.row["continuous_flow"].to("ft^3/min"),
        row["midpoint_time"].value,
        factor,
        table_constant(report, "void_volume", row.table).value,
    )
    dispersed = formulas.remainder(continuous)
    source = f"midpoint time, with Table {condition.row.table}'s flow and {condition.source}"
    yield recomputed(row["time_factor"], factor, condition.source)
    yield recomputed(row["continuous_holdup"], continuous, source)
    yield recomputed(row["total_holdup"], dispersed, source)
    if dispersed < 0:
        dispersed, source = math.nan, "none: the readings give a negative holdup"
    yield _holdup_row(report, row, "total", dispersed, source)


def _holdup_row(report: Transcription, row: Row, kind: str, percent: float, source: str) -> Result:
    experiment = TWO_PHASE[(DRAINED | TIMED)[row.table]]
    column = bed(report, experiment.column)
    packing = column.packing
    return result(
        "holdup",
        row,
        kind=kind,
        method="draining" if row.table in DRAINED else "filling time",
        system=experiment.system,
        packing=packing.packing,
        shape=packing.shape,
        nominal_size_m=packing.nominal_size_m,
        void_fraction=packing.void_fraction,
        velocity_m_s=column.velocity(row["dispersed_flow"], "m/s"),
        other_velocity_m_s=column.velocity(row["continuous_flow"], "m/s"),
        holdup_printed=row[f"{kind}_holdup"].to("dimensionless"),
        holdup_recomputed=convert(percent, "percent", "dimensionless"),
        recomputed_from=source,
    )
