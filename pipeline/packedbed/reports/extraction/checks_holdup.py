"""The arithmetic of the holdup tables, I-7 to I-10."""

from collections.abc import Iterator
from functools import partial
from operator import add

from packedbed.auditing.comparison import Check, Comparison, Role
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
from packedbed.reports.extraction.holdup import timed_rows
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Row, Transcription

TOTAL = Check("total", "operating plus permanent holdup", Role.RESULT)
FLOW = Check("flow", "the flow of the same condition in its Péclet table", Role.RESULT)
TIME_FACTOR = Check("time_factor", "(N + 1)/(N + 0.5), with N from the printed Pe", Role.WORKING)
FILLED = Check("filling_time", "flow times filling time over the void volume", Role.RESULT)
REMAINDER = Check("remainder", "100% less the continuous phase's holdup", Role.RESULT)
VOIDS = Check("void_volume", "Table II's cross-section times height times porosity", Role.RESULT)


def holdup_checks(report: Transcription) -> Iterator[Comparison | None]:
    for row in report["I-7"]:
        parts = row["operating_holdup"], row["permanent_holdup"]
        yield TOTAL.compare(row["total_holdup"], add, *parts)
    for row, condition in zip(report["I-8"], conditions(report, DRAINED["I-8"]), strict=False):
        yield from _flows(row, condition)
    for row, condition in timed_rows(report):
        yield from _flows(row, condition)
        yield from _filling_time(report, row, condition)
    for label, source in TIMED.items():
        column = bed(report, TWO_PHASE[source].column).row
        sizes = column["area"], column["continuous_height"], column["porosity"]
        yield VOIDS.compare(table_constant(report, "void_volume", label), _void_volume, *sizes)


def _flows(row: Row, condition: Condition) -> Iterator[Comparison | None]:
    for name in ("continuous_flow", "dispersed_flow"):
        printed, original = row[name], condition.row[name]
        yield FLOW.compare(printed, partial(convert, unit=original.unit, to=printed.unit), original)


def _filling_time(
    report: Transcription, row: Row, condition: Condition
) -> Iterator[Comparison | None]:
    yield TIME_FACTOR.compare(
        row["time_factor"],
        lambda peclet, height, size, offset: formulas.time_factor(peclet * height / size, offset),
        condition.row["peclet"],
        condition.height,
        condition.bed.size,
        constant(report, "midpoint_offset"),
    )
    readings = row["continuous_flow"], row["midpoint_time"], row["time_factor"]
    # The void volume is disputed but is what the authors used. As an input, it would let a row's
    # own slip pass for an echo of that dispute.
    voids = table_constant(report, "void_volume", row.table).value
    filled = partial(formulas.continuous_holdup, voids=voids)
    yield FILLED.compare(row["continuous_holdup"], filled, *readings)
    yield REMAINDER.compare(row["total_holdup"], formulas.remainder, row["continuous_holdup"])


def _void_volume(area: float, height: float, porosity: float) -> float:
    return convert(area * height * porosity, "inch^3*percent", "ft^3")
