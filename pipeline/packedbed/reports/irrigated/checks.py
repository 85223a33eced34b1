"""Tables 2 and 3 and the dry-bed figures of the text, each from its printed inputs."""

import operator
from collections.abc import Iterator
from statistics import fmean, variance

from packedbed.auditing.comparison import Check, Comparison, Role
from packedbed.reports.common import mean
from packedbed.reports.irrigated import formulas, properties
from packedbed.reports.irrigated.checks_equations import equation_checks
from packedbed.reports.irrigated.checks_groups import group_checks
from packedbed.reports.irrigated.points import dry_sizes
from packedbed.tabular.cell import Cell
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Transcription

Comparisons = Iterator[Comparison | None]

HEIGHT = Check("stage_height", "the depth times the variance", Role.RESULT)
SIZE_RATIO = Check("size_ratio", "the ring over the column diameter", Role.WORKING)
MEAN = Check("mean", "the mean of the ring sizes", Role.WORKING)
DEVIATION = Check("deviation", "the sample variance of the ring sizes", Role.SCATTER)
DRY_COUNT = Check("dry_count", "the sum of Table 2's runs", Role.WORKING)
DRY_MEAN = Check("dry_mean", "Table 2's mean, weighted by its runs", Role.RESULT)
LIMIT = Check("limit", "the mean with its half-width", Role.SCATTER)
PERCENT = Check("percent", "the percentage from its two terms", Role.WORKING)


def checks(report: Transcription) -> Comparisons:
    for run in report["3"]:
        for gas in formulas.DISPLACING_GASES:
            for prefix in (gas, f"{gas}_corrected"):
                inputs = run["bed_depth"].exact(), run[f"{prefix}_variance"]
                yield HEIGHT.compare(run[f"{prefix}_hmu"], formulas.stage_height, *inputs)
    constant = {row.label: row["value"] for row in report["constants"]}
    yield from _dry_table(report, constant)
    yield from _dry_mean(report, constant)
    yield from _percentages(constant)
    yield from group_checks(report)
    yield from equation_checks(report)


def _dry_table(report: Transcription, constant: dict[str, Cell]) -> Comparisons:
    sizes, table = dry_sizes(report), report["2"]
    for row in sizes:
        diameters = row["nominal_size"].exact(), constant["column_diameter"].exact()
        yield SIZE_RATIO.compare(row["size_ratio"], operator.truediv, *diameters)
    for printed in table["mean"].cells("peclet"):
        cells = [row[printed.column] for row in sizes]
        yield MEAN.compare(printed, mean, *cells)
        yield DEVIATION.compare(table["deviation"][printed.column], lambda *x: variance(x), *cells)


def _dry_mean(report: Transcription, constant: dict[str, Cell]) -> Comparisons:
    sizes = dry_sizes(report)
    counts = [row["run_count"].exact() for row in sizes]
    yield DRY_COUNT.compare(constant["dry_point_count"].exact(), lambda *x: sum(x), *counts)
    yield DRY_MEAN.compare(
        constant["dry_peclet"],
        lambda *x: fmean(x[: len(sizes)], weights=x[len(sizes) :]),
        *(row["peclet_nominal"] for row in sizes),
        *counts,
    )
    interval = constant["dry_peclet"], constant["dry_peclet_half_width"]
    yield LIMIT.compare(report.quantity("equations", "eq8_low"), operator.sub, *interval)
    yield LIMIT.compare(report.quantity("equations", "eq8_high"), operator.add, *interval)


def _percentages(constant: dict[str, Cell]) -> Comparisons:
    for height in ("hmu", "corrected_hmu"):
        terms = constant[f"dry_deep_{height}"], constant[f"dry_shallow_{height}"]
        yield PERCENT.compare(constant[f"dry_{height}_difference"], _percent_below, *terms)
    yield PERCENT.compare(
        constant["tracer_density_difference"],
        lambda x: _percent_below(properties.tracer_molar_mass(x), properties.AIR_MOLAR_MASS),
        constant["tracer_helium"],
    )
    for share, depth in (("low", "deep"), ("high", "shallow")):
        yield PERCENT.compare(
            constant[f"entrance_share_{share}"],
            _entrance_share,
            constant["entrance_volume"],
            constant["exit_volume"],
            constant["column_diameter"].exact(),
            constant[f"{depth}_depth"].exact(),
        )


def _percent_below(value: float, reference: float) -> float:
    return 100 * (1 - value / reference)


def _entrance_share(entrance: float, upper: float, diameter: float, depth: float) -> float:
    bed = formulas.column_volume(convert(diameter, "in", "ft"), depth)
    return 100 * entrance / (entrance + bed + upper)
