"""One step of a report's arithmetic, redone from its printed inputs."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from packedbed.tabular.cell import Cell
from packedbed.transcription.metadata import FIRST_BASE
from packedbed.transcription.spreadsheet import Place

# A 10-inch slide rule reads to about 0.1% a setting, and a step takes up to five settings.
SLIDE_RULE_ALLOWANCE = 0.005

Formula = Callable[..., float]


class Role(StrEnum):
    """What the checked number is to a user, which decides how much a disagreement matters."""

    EQUATION = "equation"  # part of a published equation, or of a quantity's definition
    FITTED = "fitted"  # a fit reads it from the printed table, and not through an SI table
    RESULT = "result"  # what a calculation ends with: Pe, j_D, HTU, holdup, a flow
    WORKING = "working"  # an intermediate number, a plotting group, or a repeat in a summary
    SCATTER = "scatter"  # a deviation or another measure of spread


@dataclass(frozen=True)
class Check:
    """A kind of step. Its `name`, with the printed cell, identifies an entry of findings.csv.

    A report declares each kind once, and yields a comparison for every place where it applies:

        ROW_MEAN = Check("mean", "the mean of the replicates", Role.RESULT)
        yield ROW_MEAN.compare(row["mean"], mean, *replicates)
    """

    name: str
    description: str
    role: Role
    is_lower_bound: bool = False
    # It tests a symbol, a heading or an expression, so its result is nobody's value.
    is_of_notation: bool = False
    # What it takes from the very numbers under test, since the report does not print it.
    inferred: str = ""
    # The release that added or changed it. An older findings.csv cannot have reviewed it.
    since: str = FIRST_BASE

    def compare(
        self, printed: Cell, formula: Formula, *inputs: Cell, doubts: Sequence[Cell] = ()
    ) -> "Comparison | None":
        """Set a printed cell against `formula(*values of inputs)`; None if any has no value.

        Pass every printed number that the formula uses as an input, so that its rounding widens
        the tolerance and `cells` marks it as checked. Give `doubts` only where the text, and not
        the arithmetic, shows which cells a failure concerns. The step stands at the first.
        """
        if not all(cell.has_value for cell in (printed, *inputs, *doubts[:1])):
            return None
        recomputed, rounding = _propagate(formula, inputs)
        tolerance = printed.half_step + rounding + SLIDE_RULE_ALLOWANCE * abs(recomputed)
        return Comparison(self, printed, formula, inputs, recomputed, tolerance, doubts)


@dataclass(frozen=True)
class Comparison:
    """`recomputed` is NaN where the printed inputs allow no result, which is a disagreement."""

    check: Check
    printed: Cell
    formula: Formula
    inputs: Sequence[Cell]
    recomputed: float
    tolerance: float
    doubts: Sequence[Cell] = ()

    @property
    def cell(self) -> Cell:
        """Where the step stands in `checks` and `findings`."""
        return self.doubts[0] if self.doubts else self.printed

    @property
    def key(self) -> tuple[str, str, str, str]:
        return *self.cell.place, self.check.name

    @property
    def alternative(self) -> float:
        """The value that `cell` would need, where there is such a value."""
        return math.nan if self.check.is_of_notation else self.recomputed

    def given(self, values: Mapping[Place, float]) -> "Comparison":
        """The same step, if these cells held other values."""
        printed, *inputs = (
            replace(cell, value=values[cell.place]) if cell.place in values else cell
            for cell in (self.printed, *self.inputs)
        )
        again = self.check.compare(printed, self.formula, *inputs)
        return again or replace(self, recomputed=math.nan)

    @property
    def agrees(self) -> bool:
        shortfall = self.recomputed - self.printed.value
        return (shortfall if self.check.is_lower_bound else abs(shortfall)) <= self.tolerance

    @property
    def relative_difference(self) -> float:
        """Printed less recomputed, as a share of recomputed."""
        if self.recomputed == 0:
            return math.nan
        return (self.printed.value - self.recomputed) / abs(self.recomputed)


def same(value: float) -> float:
    """The formula for a number that is printed twice."""
    return value


def disagreements(comparisons: Sequence[Comparison]) -> list[Comparison]:
    """The comparisons that fail, less those that only echo a slip found one step earlier.

    A misprinted mean fails against its replicates, and the result that the author took from the
    right mean fails against the misprint. Only the first is a finding. A disputed number excuses
    nothing in a kind of step where other rows show that the author did use it as printed.
    """
    failed = [step for step in comparisons if not step.agrees]
    slips_at = defaultdict(list)
    for step in failed:
        slips_at[step.printed.place].append(step)

    def slips_in(step: Comparison) -> list[Comparison]:
        slips = (slip for cell in step.inputs for slip in slips_at.get(cell.place, ()))
        return [slip for slip in slips if slip is not step]

    used = {
        (slip.key, step.check)
        for step in comparisons
        if step.agrees
        for slip in slips_in(step)
        if not _agrees_without(step, slip)
    }
    echoes: set[tuple[str, ...]] = set()
    for step in failed:
        misprints = (
            slip
            for slip in slips_in(step)
            if (slip.key, step.check) not in used and slip.key not in echoes
        )
        if any(_agrees_without(step, slip) for slip in misprints):
            echoes.add(step.key)
    return [step for step in failed if step.key not in echoes]


def _agrees_without(comparison: Comparison, slip: Comparison) -> bool:
    return comparison.given({slip.printed.place: slip.recomputed}).agrees


def _propagate(formula: Formula, inputs: Sequence[Cell]) -> tuple[float, float]:
    """The result, and how far the inputs' rounding can move it, summed in quadrature."""
    values = [cell.value for cell in inputs]
    result = or_gap(formula, *values)
    shifts = []
    for index, cell in enumerate(inputs):
        moved = (
            or_gap(formula, *values[:index], cell.value + step, *values[index + 1 :])
            for step in {cell.half_step, -cell.half_step} - {0.0}
        )
        shifts.append(max((abs(x - result) for x in moved if not math.isnan(x)), default=0.0))
    return result, math.hypot(*shifts)


def or_gap(formula: Formula, *values: float) -> float:
    """The formula's value, or NaN where an input is lost or the inputs allow no result."""
    try:
        result = math.nan if any(map(math.isnan, values)) else formula(*values)
    except (ArithmeticError, ValueError):
        return math.nan
    return float(result) if not isinstance(result, complex) and math.isfinite(result) else math.nan
