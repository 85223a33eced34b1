"""The arithmetic within each condition of Tables I-1 to I-6 and II-1 to II-6."""

from collections.abc import Iterator
from itertools import chain
from operator import truediv

from packedbed.auditing.comparison import Check, Comparison, Role
from packedbed.reports.common import mean
from packedbed.reports.extraction import formulas
from packedbed.reports.extraction.conditions import (
    Condition,
    single_phase_conditions,
    two_phase_conditions,
)
from packedbed.reports.extraction.experiments import exact_if_zero
from packedbed.tabular.cell import Cell
from packedbed.transcription.tables import Transcription

MEAN = Check("mean", "the mean of the slopes", Role.WORKING)
DEVIATION = Check("deviation", "the mean absolute deviation of the slopes", Role.SCATTER)
SQUARE = Check("square", "the square of the mean slope", Role.WORKING)
PECLET = Check("peclet", "(4π·s² − 0.80)·dp/h", Role.RESULT)
RATIO = Check("ratio", "Pe over the single-phase Pe", Role.RESULT)
RATIO_DEVIATION = Check("deviation", "the slopes' deviation carried to the ratio", Role.SCATTER)
LEAST_DEVIATION = Check(
    "least_deviation",
    "the least deviation that the legible slopes allow",
    Role.SCATTER,
    is_lower_bound=True,
)
VELOCITY = Check("velocity", "the flow over the column's cross-section", Role.WORKING)
FLOW_GROUP = Check("flow_group", "dp·Ud/(ψ·Uc²) with Table II's sphericity", Role.WORKING)


def slope_checks(report: Transcription) -> Iterator[Comparison | None]:
    for condition in chain(two_phase_conditions(report), single_phase_conditions(report)):
        yield from _peclet_steps(condition)
        yield from _flow_steps(condition)
        if condition.experiment.dispersed:
            row = condition.row
            yield RATIO.compare(row["ratio"], truediv, row["peclet"], condition.single_phase_peclet)
            yield from _deviations(condition) if condition.complete else [_least(condition)]


def _mean_cells(condition: Condition) -> list[Cell]:
    """Cells that average to the mean slope: the printed one, or else the runs."""
    printed = condition.row["mean_slope"]
    return [printed] if printed.has_value or not condition.slopes else condition.slopes


def _peclet_steps(condition: Condition) -> Iterator[Comparison | None]:
    row, slopes = condition.row, _mean_cells(condition)
    geometry = condition.offset, condition.bed.size, condition.height
    if condition.complete:
        yield MEAN.compare(row["mean_slope"], mean, *condition.slopes)
    square = row.by_column.get("slope_squared")
    if square and square.has_value:
        yield SQUARE.compare(square, lambda *values: mean(*values) ** 2, *slopes)
        yield PECLET.compare(row["peclet"], formulas.peclet, square, *geometry)
    else:
        yield PECLET.compare(row["peclet"], _peclet_of_slopes, *geometry, *slopes)


def _peclet_of_slopes(offset: float, size: float, height: float, *slopes: float) -> float:
    return formulas.peclet(mean(*slopes) ** 2, offset, size, height)


def _flow_steps(condition: Condition) -> Iterator[Comparison | None]:
    row, bed = condition.row, condition.bed
    for phase in ("continuous", "dispersed"):
        if printed := row.by_column.get(f"{phase}_velocity"):
            inputs = exact_if_zero(row[f"{phase}_flow"]), bed.row["area"]
            yield VELOCITY.compare(exact_if_zero(printed), formulas.velocity, *inputs)
    if group := row.by_column.get("flow_group"):
        velocities = row["continuous_velocity"], row["dispersed_velocity"]
        particle = bed.size, bed.row["sphericity"]
        yield FLOW_GROUP.compare(group, formulas.flow_group, *particle, *velocities)


def _deviations(condition: Condition) -> Iterator[Comparison | None]:
    row, slopes = condition.row, condition.slopes
    centre, printed = row["mean_slope"], row["ratio_deviation"]
    scale = condition.bed.size, condition.height, condition.single_phase_peclet
    deviation = row.by_column.get("slope_deviation")
    if deviation and deviation.has_value:
        yield DEVIATION.compare(deviation, formulas.deviation_about, centre, *slopes)
        yield RATIO_DEVIATION.compare(printed, formulas.ratio_deviation, *scale, centre, deviation)
    elif centre.has_value:
        yield RATIO_DEVIATION.compare(printed, _about_printed_mean, *scale, centre, *slopes)
    else:
        yield RATIO_DEVIATION.compare(printed, _about_own_mean, *scale, *slopes)


def _about_printed_mean(
    size: float, height: float, single_phase: float, centre: float, *slopes: float
) -> float:
    deviation = formulas.deviation_about(centre, *slopes)
    return formulas.ratio_deviation(size, height, single_phase, centre, deviation)


def _about_own_mean(size: float, height: float, single_phase: float, *slopes: float) -> float:
    return _about_printed_mean(size, height, single_phase, mean(*slopes), *slopes)


def _least(condition: Condition) -> Comparison | None:
    """With slopes lost, the ± has only a lower bound, which still exposes a mistyped slope."""
    legible = [slope for slope in condition.slopes if slope.has_value]
    printed, runs = condition.row["ratio_deviation"], len(condition.slopes)

    def bound(
        peclet: float, offset: float, size: float, height: float, single: float, *slopes: float
    ) -> float:
        centre = formulas.implied_slope(peclet, offset, size, height)
        distances = [slope - centre for slope in slopes]
        # The lost slopes must at least balance the legible ones about the mean.
        deviation = (sum(map(abs, distances)) + abs(sum(distances))) / runs
        return formulas.ratio_deviation(size, height, single, centre, deviation)

    if not legible:
        return None
    inputs = condition.row["peclet"], condition.offset, condition.bed.size, condition.height
    return LEAST_DEVIATION.compare(printed, bound, *inputs, condition.single_phase_peclet, *legible)
