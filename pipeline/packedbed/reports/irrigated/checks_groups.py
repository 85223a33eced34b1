"""Table 4 against its own lists of runs, and against the runs that Table 3 prints."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import partial
from statistics import fmean, linear_regression

from scipy.special import stdtrit

from packedbed.auditing.comparison import Check, Comparison, Role, same
from packedbed.reports.irrigated.formulas import (
    DISPLACING_GASES,
    gas_reynolds,
    liquid_reynolds,
    stage_peclet,
)
from packedbed.tabular.cell import Cell
from packedbed.transcription.tables import Row, Transcription

Comparisons = Iterator[Comparison | None]

POINTS = Check("point_count", "two responses for each run listed", Role.WORKING)
RUN_COUNT = Check("run_count", "the number of runs that Table 4 lists", Role.WORKING)
SIZE = Check("size", "the ring size of the run's group in Table 4", Role.RESULT)
RANGE_END = Check("range_end", "the extreme of the group's runs in Table 3", Role.WORKING)
HEADING = Check("heading", "the gas Reynolds number that the column is headed as", Role.RESULT)
LINE = Check("line", "least squares on the group's runs in Table 3", Role.RESULT)
HALF_WIDTH = Check("half_width", "the 95% half-width from the runs in Table 3", Role.SCATTER)


def group_checks(report: Transcription) -> Comparisons:
    listed = set()
    for group in report["4"]:
        labels = run_labels(group["runs"].reading)
        listed.update(labels)
        points = len(labels) * len(DISPLACING_GASES)
        yield POINTS.compare(group["point_count"].exact(), partial(same, points))
        runs = [run for label in labels if (run := report["3"].get(label))]
        size = group["nominal_size"].exact()
        yield from (SIZE.compare(run["nominal_size"].exact(), same, size) for run in runs)
        if runs:
            yield from _ranges(group, runs, complete=len(runs) == len(labels))
        if len(runs) == len(labels) > 1:
            yield _heading(group, runs)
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
                yield RANGE_END.compare(printed, same, extreme)


def _heading(group: Row, runs: Sequence[Row]) -> Comparison | None:
    highest = max((run["air_flux"] for run in runs), key=lambda flux: flux.value)
    reynolds = partial(gas_reynolds, group["nominal_size"].to("ft"))
    return HEADING.compare(group["gas_flux_high"], reynolds, highest)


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
