"""Table I and Eq. 31 against the exact random walk; Table V against the back-mixing solution."""

from collections.abc import Iterator
from functools import partial
from operator import add, attrgetter, mul, truediv

from packedbed.auditing.comparison import Check, Comparison, Role
from packedbed.physics.backmixing import approximate, exact
from packedbed.physics.mixing.midpoint import gaussian_shortcut, midpoint_slope, midpoint_time
from packedbed.physics.mixing.random_walk import breakthrough, breakthrough_rate
from packedbed.reports.common import mean
from packedbed.reports.extraction.experiments import RINGS, bed, constant, table_constant
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Row, Transcription

RANDOM_WALK = Check("random_walk", "the exact random walk (Eq. 18)", Role.WORKING)
SERIES = Check("series", "the series of Eq. 30", Role.WORKING)
MEAN_SLOPE = Check("mean", "the mean of the two slopes", Role.WORKING)
INCREMENT = Check("increment", "the shortfall over the mean slope", Role.WORKING)
MIDPOINT = Check("midpoint", "N times one plus the increment", Role.WORKING)
MIDPOINT_RULE = Check("midpoint_rule", "N + 0.50 (Eq. 22)", Role.WORKING)
SHORTCUT_ERROR = Check("shortcut_error", "the error that the printed offsets imply", Role.WORKING)

APPARENT_NTU = Check("apparent_ntu", "the height over the apparent HTU", Role.WORKING)
COLUMN_PECLET = Check("column_peclet", "the ratio times the rings' Pe times h/dp", Role.RESULT)
EXACT_NTU = Check("exact", "the exact one-phase solution", Role.RESULT)
APPROXIMATE_NTU = Check("approximation", "the absorption report's Eq. 28", Role.WORKING)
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
        for column, formula in _TABLE_I.items():
            yield RANDOM_WALK.compare(row[column], formula, lengths)
        average, increment, time = row["mean_slope"], row["time_increment"], row["midpoint_time"]
        yield MEAN_SLOPE.compare(average, mean, row["slope_at_midpoint"], row["slope_at_n"])
        yield INCREMENT.compare(increment, lambda gap, s: gap / 100 / s, row["shortfall"], average)
        yield MIDPOINT.compare(time, lambda n, step: n * (1 + step), lengths, increment)
        yield MIDPOINT_RULE.compare(time, add, lengths, constant(report, "midpoint_offset"))
    yield from _offsets(report)


def _midpoint(lengths: float) -> float:
    """T where the response is one half."""
    return midpoint_time(_MODEL, lengths) * (lengths + 1)


_TABLE_I = {
    "shortfall": lambda n: 50 - 100 * breakthrough(n, n),
    "slope_at_midpoint": lambda n: n * breakthrough_rate(_midpoint(n), n),
    "slope_at_n": lambda n: n * breakthrough_rate(n, n),
    "midpoint_time": _midpoint,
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
    yield APPARENT_NTU.compare(apparent, truediv, height, row["apparent_htu"])
    # The table does not name its packing; only the rings' size and Pe reproduce this column.
    yield COLUMN_PECLET.compare(
        peclet,
        lambda ratio, single, feet, size: ratio * single * convert(feet, "ft", "in") / size,
        row["peclet_ratio"],
        table_constant(report, "single_phase_peclet", "I-1"),
        height,
        bed(report, RINGS).size,
    )
    yield EXACT_NTU.compare(true, exact.one_phase_true_ntu, apparent, peclet)
    yield APPROXIMATE_NTU.compare(true, approximate.one_phase_true_ntu, apparent, peclet)
    yield NTU_RATIO.compare(row["ntu_ratio"], truediv, apparent, true)
    yield TRUE_HTU.compare(row["true_htu"], mul, row["apparent_htu"], row["ntu_ratio"])
