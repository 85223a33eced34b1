"""Tables 2 to 4, the text's figures and the derived equations, each from its printed inputs."""

import math
import operator
import re
from collections.abc import Iterator, Sequence
from functools import partial
from statistics import fmean, linear_regression, variance

from scipy.special import stdtrit

from packedbed.auditing.comparison import Check, Comparison, Formula, Role, same
from packedbed.reports.common import mean
from packedbed.reports.irrigated import formulas
from packedbed.reports.irrigated.formulas import (
    DISPLACING_GASES,
    gas_reynolds,
    liquid_reynolds,
    stage_peclet,
)
from packedbed.reports.irrigated.points import dry_sizes
from packedbed.tabular.cell import Cell
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Row, Transcription

Comparisons = Iterator[Comparison | None]

HEIGHT = Check("stage_height", "the depth times the variance", Role.RESULT)
SIZE_RATIO = Check("size_ratio", "the ring over the column diameter", Role.WORKING)
MEAN = Check("mean", "the mean of the ring sizes", Role.WORKING)
DEVIATION = Check("deviation", "the sample variance of the ring sizes", Role.SCATTER)
DRY_COUNT = Check("dry_count", "the sum of Table 2's runs", Role.WORKING)
DRY_MEAN = Check("dry_mean", "Table 2's mean, weighted by its runs", Role.EQUATION)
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
        lambda x: _percent_below(formulas.tracer_molar_mass(x), formulas.AIR_MOLAR_MASS),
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


POINTS = Check("point_count", "two responses for each run listed", Role.WORKING)
RUN_COUNT = Check("run_count", "the number of runs that Table 4 lists", Role.WORKING)
SIZE = Check("size", "the ring size of the run's group in Table 4", Role.RESULT)
RANGE_END = Check("range_end", "the extreme of the group's runs in Table 3", Role.FITTED)
HEADING = Check(
    "heading",
    "the gas Reynolds number that the column is headed as",
    Role.EQUATION,
    is_of_notation=True,
    since="1.1.0",
)
_WATER = "the viscosity of water, as at 25 °C"
LINE = Check("line", "least squares on the group's runs in Table 3", Role.FITTED, inferred=_WATER)
HALF_WIDTH = Check(
    "half_width", "the 95% half-width from the runs in Table 3", Role.SCATTER, inferred=_WATER
)


def group_checks(report: Transcription) -> Comparisons:
    listed = set()
    for group in report["4"]:
        labels = run_labels(group["runs"].reading)
        listed.update(labels)
        points = len(labels) * len(DISPLACING_GASES)
        count = group["point_count"].exact()
        yield POINTS.compare(count, partial(same, points), doubts=[count, group["runs"]])
        runs = [run for label in labels if (run := report["3"].get(label))]
        size = group["nominal_size"].exact()
        yield from (SIZE.compare(run["nominal_size"].exact(), same, size) for run in runs)
        if runs:
            yield from _ranges(group, runs, complete=len(runs) == len(labels))
        if len(runs) == len(labels) > 1:
            yield _heading(report, group, runs)
            yield from _line_checks(group, runs)
    stated = report.quantity("constants", "irrigated_run_count").exact()
    yield RUN_COUNT.compare(stated, partial(same, len(listed)))


def run_labels(text: str) -> list[str]:
    """The runs that a cell of Table 4 names.

    >>> run_labels("W-1 through W-3"), run_labels("W-8, W-11 and W-20")
    (['W-1', 'W-2', 'W-3'], ['W-8', 'W-11', 'W-20'])
    """
    numbers = [int(number) for number in re.findall(r"\d+", text)]
    return [
        f"W-{n}" for n in (range(numbers[0], numbers[-1] + 1) if "through" in text else numbers)
    ]


def _ranges(group: Row, runs: Sequence[Row], *, complete: bool) -> Comparisons:
    """Where Table 3 has only some of a group's runs, they can only show its range too narrow."""
    for name, fluids in (("liquid", ("liquid",)), ("gas", DISPLACING_GASES)):
        fluxes = [run[f"{fluid}_flux"] for run in runs for fluid in fluids]
        for end, pick in (("low", min), ("high", max)):
            printed = group[f"{name}_flux_{end}"]
            extreme: Cell = pick(fluxes if complete else [printed, *fluxes], key=lambda x: x.value)
            if extreme is not printed:
                alike = [flux for flux in fluxes if flux.value == extreme.value]
                # Runs that share another extreme than the printed one would all have to be misread.
                inputs = [extreme] if extreme.value == printed.value else alike
                of_all = partial(_extreme, pick)
                yield RANGE_END.compare(printed, of_all, *inputs, doubts=[printed, *alike])


def _extreme(pick: Formula, *fluxes: float) -> float:
    return pick(fluxes)


def _heading(report: Transcription, group: Row, runs: Sequence[Row]) -> Comparison | None:
    highest = max((run["air_flux"] for run in runs), key=lambda flux: flux.value)
    reynolds = partial(gas_reynolds, group["nominal_size"].to("ft"))
    printed = group["gas_flux_high"]
    column = [cell for row in report["4"] for cell in row.cells("gas_flux")]
    return HEADING.compare(printed, reynolds, highest, doubts=[printed, *column])


def _line_checks(group: Row, runs: Sequence[Row]) -> Comparisons:
    size = group["nominal_size"].to("ft")
    fluxes = [run["liquid_flux"] for run in runs]
    heights = [run[f"{gas}_corrected_hmu"] for gas in DISPLACING_GASES for run in runs]

    def coefficient(name: str, *values: float) -> float:
        reynolds = [liquid_reynolds(size, flux) for flux in values[: len(runs)]]
        peclets = [stage_peclet(size, height) for height in values[len(runs) :]]
        return _eq12_line(reynolds * len(DISPLACING_GASES), peclets)[name]

    for name in ("intercept", "slope"):
        for check, column in ((LINE, name), (HALF_WIDTH, f"{name}_half_width")):
            yield check.compare(group[column], partial(coefficient, column), *fluxes, *heights)


def _eq12_line(x: Sequence[float], peclets: Sequence[float]) -> dict[str, float]:
    """Table 4's four numbers. The audit refits many times over, so this is in closed form."""
    y, count, centre = [math.log10(peclet) for peclet in peclets], len(x), fmean(x)
    slope, intercept = linear_regression(x, y)
    squares = sum((b - intercept - slope * a) ** 2 for a, b in zip(x, y, strict=True))
    width = stdtrit(count - 2, 0.975) * math.sqrt(squares / (count - 2))
    spread = sum((a - centre) ** 2 for a in x)
    at_zero = width * math.sqrt(1 / count + centre**2 / spread)
    return {
        "intercept": 10**intercept,
        "intercept_half_width": (10 ** (intercept + at_zero) - 10 ** (intercept - at_zero)) / 2,
        "slope": -slope,
        "slope_half_width": width / math.sqrt(spread),
    }


DERIVED = Check("derived", "the coefficient from the equations that it rests on", Role.EQUATION)
IN_FEET = Check(
    "height_in_feet",
    "2D over Eq. 13's factor, in feet",
    Role.EQUATION,
    is_of_notation=True,
    since="1.1.0",
)

# A coefficient, how it follows, and from which others.
_DERIVATIONS: tuple[tuple[str, Formula, tuple[str, ...]], ...] = (
    ("eq13a_factor", lambda factor: stage_peclet(1, factor), ("eq13_factor",)),
    ("eq13a_gas_exponent", operator.neg, ("eq13_gas_exponent",)),
    ("eq13a_liquid_coefficient", same, ("eq13_liquid_coefficient",)),
    ("eq13a_size_coefficient", same, ("eq13_size_coefficient",)),
    ("eq14_factor", lambda wet, dry: wet / stage_peclet(1, dry), ("eq13a_factor", "dry_peclet")),
    ("eq14_gas_exponent", same, ("eq13a_gas_exponent",)),
    ("eq14_liquid_coefficient", same, ("eq13a_liquid_coefficient",)),
    ("eq14_size_coefficient", same, ("eq13a_size_coefficient",)),
    # Eq. 15 is Eq. 11 over Eq. 14.
    ("eq15_factor", operator.truediv, ("eq11_factor", "eq14_factor")),
    ("eq15_gas_exponent", operator.neg, ("eq14_gas_exponent",)),
    ("eq15_liquid_coefficient", same, ("eq14_liquid_coefficient",)),
    ("eq15_size_coefficient", same, ("eq14_size_coefficient",)),
    ("eq15_holdup_coefficient", same, ("eq11_holdup_coefficient",)),
    ("eq15_holdup_exponent", same, ("eq11_holdup_exponent",)),
)


def equation_checks(report: Transcription) -> Iterator[Comparison | None]:
    printed = {row.label: row["value"] for row in (*report["equations"], *report["constants"])}
    for name, formula, sources in _DERIVATIONS:
        yield DERIVED.compare(printed[name], formula, *(printed[source] for source in sources))
    # The derivation above reads Eq. 13a as HMU/D. It is printed as HMU, a length.
    yield IN_FEET.compare(
        printed["eq13a_factor"],
        lambda size, factor: stage_peclet(convert(size, "in", "ft"), factor),
        report["2"].rows[0]["nominal_size"].exact(),
        printed["eq13_factor"],
    )
