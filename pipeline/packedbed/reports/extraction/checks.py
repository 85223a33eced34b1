"""The printed steps of the report, each redone where its inputs survive."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from operator import add, attrgetter, mul, truediv

from scipy.optimize import brentq

from packedbed.auditing.comparison import Check, Comparison, Formula, Role, same
from packedbed.physics.backmixing import exact
from packedbed.physics.mixing.midpoint import gaussian_shortcut, midpoint_slope, midpoint_time
from packedbed.physics.mixing.random_walk import breakthrough_rate
from packedbed.reports.common import mean
from packedbed.reports.extraction import formulas
from packedbed.reports.extraction.runs import (
    DRAINED,
    RINGS,
    TIMED,
    TWO_PHASE,
    Condition,
    bed,
    conditions,
    constant,
    exact_if_zero,
    single_phase_conditions,
    table_constant,
    timed_rows,
    two_phase_conditions,
)
from packedbed.tabular.cell import Cell
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Row, Transcription


def checks(report: Transcription) -> Iterator[Comparison | None]:
    for part in (slope_checks, holdup_checks, repeat_checks, random_walk_checks, design_checks):
        yield from part(report)


MEAN = Check("mean", "the mean of the slopes", Role.WORKING)
DEVIATION = Check("deviation", "the mean absolute deviation of the slopes", Role.SCATTER)
SQUARE = Check("square", "the square of the mean slope", Role.WORKING)
PECLET = Check("peclet", "(4π·s² − 0.80)·dp/h", Role.RESULT)
RATIO = Check("ratio", "Pe over the single-phase Pe", Role.FITTED)
# dN/ds is 8π·s. The report does not define the ± beside a ratio. Table I-5 follows 8π, and the
# others lie 5% lower whatever N is, as if it had been rounded to 24.
_ROUNDED_8_PI, _FOLLOWS_8_PI = 24, "I-5"
RATIO_DEVIATION = Check(
    "deviation", "the slopes' deviation carried to the ratio", Role.SCATTER, since="1.1.0"
)
ROUNDED_DEVIATION = Check(
    "deviation", RATIO_DEVIATION.description, Role.SCATTER, inferred=f"{_ROUNDED_8_PI} for 8π"
)
LEAST_DEVIATION = Check(
    "least_deviation",
    "the least deviation that the legible slopes allow",
    Role.SCATTER,
    is_lower_bound=True,
    inferred=ROUNDED_DEVIATION.inferred,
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
        # All six have two significant digits, and zeros to fill the column.
        printed = _unpadded(group, len(group.reading.lstrip("0.")) - 2)
        yield FLOW_GROUP.compare(printed, formulas.flow_group, *particle, *velocities)


def _unpadded(cell: Cell, zeros: int) -> Cell:
    """A cell without the false precision of so many closing zeros, if it has them."""
    is_padded = zeros > 0 and cell.reading.endswith("0" * zeros)
    return replace(cell, half_step=cell.half_step * 10**zeros) if is_padded else cell


def _deviations(condition: Condition) -> Iterator[Comparison | None]:
    row, slopes = condition.row, condition.slopes
    centre, printed = row["mean_slope"], row["ratio_deviation"]
    scale = condition.bed.size, condition.height, condition.single_phase_peclet
    deviation = row.by_column.get("slope_deviation")
    check, factor = ROUNDED_DEVIATION, float(_ROUNDED_8_PI)
    if row.table == _FOLLOWS_8_PI:
        check, factor = RATIO_DEVIATION, 8 * math.pi
    if deviation and deviation.has_value:
        yield DEVIATION.compare(deviation, formulas.deviation_about, centre, *slopes)
        yield check.compare(printed, partial(_carried, factor), *scale, centre, deviation)
    elif centre.has_value:
        yield check.compare(printed, partial(_about_printed_mean, factor), *scale, centre, *slopes)
    else:
        yield check.compare(printed, partial(_about_own_mean, factor), *scale, *slopes)


def _carried(
    factor: float, size: float, height: float, single: float, slope: float, deviation: float
) -> float:
    """The slopes' mean absolute deviation, carried through Eqs. 31 and 15 to the ratio."""
    return factor * slope * deviation * size / height / single


def _about_printed_mean(
    factor: float, size: float, height: float, single: float, centre: float, *slopes: float
) -> float:
    return _carried(factor, size, height, single, centre, formulas.deviation_about(centre, *slopes))


def _about_own_mean(
    factor: float, size: float, height: float, single: float, *slopes: float
) -> float:
    return _about_printed_mean(factor, size, height, single, mean(*slopes), *slopes)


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
        return _carried(_ROUNDED_8_PI, size, height, single, centre, deviation)

    if not legible:
        return None
    inputs = condition.row["peclet"], condition.offset, condition.bed.size, condition.height
    return LEAST_DEVIATION.compare(printed, bound, *inputs, condition.single_phase_peclet, *legible)


SUMMARY = Check("summary", "the same condition in the appendix", Role.WORKING)
SIZE = Check("size", "the particle size in the appendix titles", Role.WORKING)
HEIGHT = Check("height", "the height of the same bed printed earlier", Role.WORKING)
SINGLE_PHASE = Check("single_phase", "the single-phase Pe of the same bed", Role.RESULT)

# Each summary's section column, and the table that each section repeats, row for row.
_SECTIONS = {
    ("III", "section"): {"A1": "I-1", "A2": "I-2"},
    ("IV", "section"): {"1": "I-3", "2": "I-4", "3": "I-5"},
    ("II-7", "arrangement"): {
        "Rhombohedral": "II-1",
        "Orthorhombic-1": "II-2",
        "Random": "II-3",
        "Orthorhombic-2": "II-4",
    },
    ("II-8", "arrangement"): {"Rhombohedral": "II-5", "Random": "II-6"},
}
_SINGLE_PHASE_SECTIONS = {"spheres": "B1", "rings": "B2"}
_REPEATED = ("continuous_flow", "dispersed_flow", "peclet", "ratio", "single_phase_peclet")


def repeat_checks(report: Transcription) -> Iterator[Comparison | None]:
    for (label, column), sections in _SECTIONS.items():
        for section, source in sections.items():
            rows = (row for row in report[label] if row[column].reading == section)
            yield from _summary(rows, conditions(report, source))
    for packing, section in _SINGLE_PHASE_SECTIONS.items():
        rows = (row for row in report["III"] if row["section"].reading == section)
        single = single_phase_conditions(report)
        yield from _summary(rows, (c for c in single if c.row["packing"].reading == packing))
    for column_number in dict.fromkeys(experiment.column for experiment in TWO_PHASE.values()):
        packed = bed(report, column_number)
        yield SIZE.compare(packed.row["diameter"], same, packed.size)
    yield from _heights(report)
    yield from _single_phase_values(report)


def _summary(rows: Iterable[Row], sources: Iterable[Condition]) -> Iterator[Comparison | None]:
    for row, condition in zip(rows, sources, strict=False):
        originals = condition.row.by_column | {"single_phase_peclet": condition.single_phase_peclet}
        for name in _REPEATED:
            if name in row.by_column and name in originals:
                yield SUMMARY.compare(
                    exact_if_zero(row[name]), same, exact_if_zero(originals[name])
                )


def _heights(report: Transcription) -> Iterator[Comparison | None]:
    """A table's first height against Table II, and the others against the first.

    Each Pe of the table is N·dp over that height, whether or not its slopes survive to show it.
    """
    for label, experiment in TWO_PHASE.items():
        if "height" in report[label].schema.names:
            rows = [condition.row for condition in conditions(report, label)]
            first, *others = (row["height"] for row in rows)
            listed = bed(report, experiment.column).height(experiment.phase)
            results = (row[name] for row in rows for name in ("peclet", "ratio"))
            yield HEIGHT.compare(first, same, listed, doubts=[first, listed, *results])
            yield from (HEIGHT.compare(height, same, first) for height in others)


def _single_phase_values(report: Transcription) -> Iterator[Comparison | None]:
    """Each title against Table I-6 or, for Jacques's beds, against the first title."""
    first: dict[str, Cell] = {}
    for condition in single_phase_conditions(report):
        first.setdefault(condition.experiment.column, condition.single_phase_peclet)
    for label, experiment in TWO_PHASE.items():
        title = table_constant(report, "single_phase_peclet", label)
        if first.setdefault(experiment.column, title) is not title:
            yield SINGLE_PHASE.compare(title, same, first[experiment.column])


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
        # Both beds are 7 to 8% over, and the tracer enters about 2 in. into the packing.
        # So the doubt is which volume the curves measure, and not either bed's porosity.
        voids = table_constant(report, "void_volume", label)
        yield VOIDS.compare(voids, _void_volume, *sizes, doubts=[voids])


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
    # The heading prints the divisor itself, so its last digit is no rounding.
    voids = table_constant(report, "void_volume", row.table).exact()
    yield FILLED.compare(row["continuous_holdup"], formulas.continuous_holdup, *readings, voids)
    yield REMAINDER.compare(row["total_holdup"], formulas.remainder, row["continuous_holdup"])


def _void_volume(area: float, height: float, porosity: float) -> float:
    return convert(area * height * porosity, "inch^3*percent", "ft^3")


RANDOM_WALK = Check("random_walk", "the exact random walk (Eq. 18)", Role.WORKING)
KLINKENBERG = replace(
    RANDOM_WALK, description="the random walk by Eq. 19, which the text allows,", since="1.1.0"
)
SERIES = Check("series", "the series of Eq. 30", Role.WORKING)
MEAN_SLOPE = Check("mean", "the mean of the two slopes", Role.WORKING)
INCREMENT = Check("increment", "the shortfall over the mean slope", Role.WORKING)
MIDPOINT = Check("midpoint", "N times one plus the increment", Role.WORKING)
MIDPOINT_RULE = Check("midpoint_rule", "N + 0.50 (Eq. 22)", Role.WORKING)
SHORTCUT_ERROR = Check("shortcut_error", "the error that the printed offsets imply", Role.WORKING)

APPARENT_NTU = Check("apparent_ntu", "the height over the apparent HTU", Role.WORKING)
COLUMN_PECLET = Check(
    "column_peclet",
    "the ratio times the rings' Pe times h/dp",
    Role.RESULT,
    inferred="the packing, which the table does not name",
)
EXACT_NTU = Check("exact", "the exact one-phase solution", Role.RESULT)
NTU_RATIO = Check("ntu_ratio", "apparent over true NTU", Role.WORKING)
TRUE_HTU = Check("true_htu", "the apparent HTU times the NTU ratio", Role.RESULT)
HTU_RANGE = Check("htu_range", "the extreme of apparent over true HTU in Table V", Role.WORKING)

_MODEL = "random-walk"
# The N from which the text bounds the error of Eq. 31, and enough larger ones to hold the peak.
_STATED_N = 5
_LONG_BEDS = range(_STATED_N, 13)
_VERY_LONG_BED = 1e4


def random_walk_checks(report: Transcription) -> Iterator[Comparison | None]:
    for row in report["I"]:
        lengths = row["column_peclet"].exact()
        for column, (check, formula) in _TABLE_I.items():
            yield check.compare(row[column], formula, lengths)
        average, increment, time = row["mean_slope"], row["time_increment"], row["midpoint_time"]
        yield MEAN_SLOPE.compare(average, mean, row["slope_at_midpoint"], row["slope_at_n"])
        yield INCREMENT.compare(increment, lambda gap, s: gap / 100 / s, row["shortfall"], average)
        yield MIDPOINT.compare(time, lambda n, step: n * (1 + step), lengths, increment)
        yield MIDPOINT_RULE.compare(time, add, lengths, constant(report, "midpoint_offset"))
    yield from _offsets(report)


def _midpoint(lengths: float) -> float:
    """T where the response is one half."""
    return midpoint_time(_MODEL, lengths) * (lengths + 1)


def _above_half(time: float, lengths: float) -> float:
    """The response less one half, by Eq. 19."""
    root_t, root_n = math.sqrt(time), math.sqrt(lengths)
    return math.erf(root_t - root_n - 1 / (8 * root_n) - 1 / (8 * root_t)) / 2


_TABLE_I: dict[str, tuple[Check, Formula]] = {
    "shortfall": (KLINKENBERG, lambda n: -100 * _above_half(n, n)),
    "slope_at_midpoint": (RANDOM_WALK, lambda n: n * breakthrough_rate(_midpoint(n), n)),
    "slope_at_n": (RANDOM_WALK, lambda n: n * breakthrough_rate(n, n)),
    "midpoint_time": (KLINKENBERG, lambda n: brentq(_above_half, n, n + 1, args=(n,))),
}


def _offsets(report: Transcription) -> Iterator[Comparison | None]:
    """What the text says of Δ = 4π·s² − N, and of the error in taking it as constant."""
    short_bed = constant(report, "short_bed_n").exact()
    at_short_bed, at_5 = (constant(report, f"offset_at_{n}") for n in ("short_bed_n", "n_5"))
    for check, offset_at in ((SERIES, _series_offset), (RANDOM_WALK, _exact_offset)):
        yield check.compare(at_short_bed, offset_at, short_bed)
        yield check.compare(at_5, partial(offset_at, _STATED_N))
        yield check.compare(constant(report, "offset_limit"), partial(offset_at, _VERY_LONG_BED))
    used = constant(report, "shortcut_offset").exact()
    yield SHORTCUT_ERROR.compare(
        constant(report, "shortcut_error_at_n_5"),
        lambda offset, true: 100 * (offset - true) / _STATED_N,
        used,
        at_5,
    )
    yield RANDOM_WALK.compare(
        constant(report, "shortcut_largest_error"),
        lambda offset: max(100 * abs(offset - _exact_offset(n)) / n for n in _LONG_BEDS),
        used,
    )


def _series_offset(lengths: float) -> float:
    return lengths * ((1 + 3 / (8 * lengths) + 1 / (16 * lengths**2)) ** 2 - 1)


def _exact_offset(lengths: float) -> float:
    return gaussian_shortcut(midpoint_slope(_MODEL, lengths)) - lengths


def design_checks(report: Transcription) -> Iterator[Comparison | None]:
    for row in report["V"]:
        yield from _design_row(report, row)
    for phase in ("continuous", "dispersed"):
        cells = (row["ntu_ratio"] for row in report["V"] if row["phase"].reading == phase)
        ratios = [cell for cell in cells if cell.has_value]
        for end, extreme in (("low", max), ("high", min)) if ratios else ():
            stated = constant(report, f"{phase}_htu_ratio_{end}")
            ratio = extreme(ratios, key=attrgetter("value"))
            yield HTU_RANGE.compare(stated, lambda value: 1 / value, ratio)


def _design_row(report: Transcription, row: Row) -> Iterator[Comparison | None]:
    height = constant(report, "design_height")
    apparent, true, peclet = row["apparent_ntu"], row["true_ntu"], row["column_peclet"]
    # Both NTUs end in a zero in all 13 rows.
    yield APPARENT_NTU.compare(_unpadded(apparent, 1), truediv, height, row["apparent_htu"])
    yield COLUMN_PECLET.compare(
        peclet,
        lambda ratio, single, feet, size: ratio * single * convert(feet, "ft", "in") / size,
        row["peclet_ratio"],
        table_constant(report, "single_phase_peclet", "I-1"),
        height,
        bed(report, RINGS).size,
    )
    yield EXACT_NTU.compare(_unpadded(true, 1), exact.one_phase_true_ntu, apparent, peclet)
    yield NTU_RATIO.compare(row["ntu_ratio"], truediv, apparent, true)
    yield TRUE_HTU.compare(row["true_htu"], mul, row["apparent_htu"], row["ntu_ratio"])
