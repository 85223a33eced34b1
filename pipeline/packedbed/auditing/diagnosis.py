"""Which cells a disagreement puts in doubt, and whether one misread digit would explain it."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from packedbed.auditing.comparison import Comparison, Formula, Role, or_gap, same
from packedbed.tabular.cell import Cell, Status, parse_number
from packedbed.transcription.spreadsheet import Place

# A later result shares a doubt if it takes on this much of the relative error. Below it, the
# doubtful number is only a small correction to that result.
_CARRIED_SHARE = 0.1
# A formula that is this many tolerances off cannot agree, so its rounding need not be worked out.
_HOPELESS = 3
# In squared tolerances. A tolerance is about two standard deviations, so this is a chi-squared of
# two: enough to tell a digit that reproduces a result from one that only nudges it into tolerance.
_WORSE_FIT = 0.5
_SECANT_STEPS = 8


class Misreading(NamedTuple):
    """What may have been printed where the scan gives `cell`."""

    cell: Cell
    reading: str


@dataclass(frozen=True)
class Diagnosis:
    """`errors` has the relative error of the step's own cell, and of results worked from it."""

    cells: list[Place]
    errors: dict[Place, float]
    misreadings: list[Misreading]


class _Trial(NamedTuple):
    """Another value for a cell. It has no `reading` where it is not one digit away."""

    cell: Cell
    reading: str
    mended: int
    misfit: float


class Arithmetic:
    """All of a report's steps, in which to try out another value for a cell."""

    def __init__(self, steps: Iterable[Comparison]) -> None:
        self._steps_at = defaultdict[Place, list[Comparison]](list)
        for step in steps:
            if not step.check.is_of_notation:
                for place in dict.fromkeys(cell.place for cell in (step.printed, *step.inputs)):
                    self._steps_at[place].append(step)

    def diagnose(self, step: Comparison, *, is_approximation: bool = False) -> Diagnosis:
        """A failed step's own cell, the results worked from it, and inputs that may be at fault.

        An approximation and a fault of notation have their explanations already.
        """
        errors = self._carried_errors(step)
        trials = [] if is_approximation or step.check.is_of_notation else self._explanations(step)
        # A spread alone accuses none of its readings, since their mean bears them out.
        least = 2 if step.check.role is Role.SCATTER else 1
        misreadings = _closest_misreadings(trials)
        suspects = [
            one.cell
            for one in trials
            if one.mended >= least and (not one.reading or one[:2] in misreadings)
        ]
        doubts = step.doubts if step.check.is_of_notation else self._with_repeats(step.doubts)
        named = (cell.place for cell in (step.cell, *doubts, *suspects))
        return Diagnosis(list(dict.fromkeys([*named, *errors])), errors, misreadings)

    def _with_repeats(self, cells: Iterable[Cell]) -> Iterator[Cell]:
        """Cells, and those that copy them elsewhere in the report."""
        for cell in cells:
            yield cell
            steps = self._steps_at[cell.place]
            yield from (step.printed for step in steps if step.formula is same and step.agrees)

    def _explanations(self, step: Comparison) -> list[_Trial]:
        """Other values that mend a step and spoil none. Only those that mend the most are kept."""
        trials = [
            trial
            for cell in _open_to_doubt(step)
            for reading, value in _mending_values(step, cell)
            if (trial := self._tried(step, cell, reading, value))
        ]
        own = {step.printed.place: step.recomputed}
        failed = (other for other in self._steps_at[step.printed.place] if not other.agrees)
        most = max([sum(other.given(own).agrees for other in failed), *(t.mended for t in trials)])
        trials = [trial for trial in trials if trial.mended == most]
        # A digit of the result itself is simpler than a change in a number that others bear out.
        if any(trial.reading and trial.cell is step.printed for trial in trials):
            return [t for t in trials if t.cell is step.printed or not self._is_borne_out(t.cell)]
        return trials

    def _is_borne_out(self, cell: Cell) -> bool:
        steps = self._steps_at[cell.place]
        return any(step.agrees and step.check.role is not Role.SCATTER for step in steps)

    def _tried(self, step: Comparison, cell: Cell, reading: str, value: float) -> _Trial | None:
        mended, left, added = 0, 0.0, 0.0
        for other in self._steps_at[cell.place]:
            # A number that several rows share is borne out unless they all call for the change.
            is_shared = other.check == step.check and other.printed.place != step.printed.place
            if is_shared and other.agrees:
                return None
            again = other.given({cell.place: value})
            if not again.agrees and (other.agrees or is_shared):
                return None
            if other.agrees:
                added += _misfit(again) - _misfit(other)
            elif again.agrees:
                mended, left = mended + 1, left + _misfit(again)
        return _Trial(cell, reading, mended, left + added) if added <= _WORSE_FIT else None

    def _carried_errors(self, slip: Comparison) -> dict[Place, float]:
        size = abs(slip.relative_difference)
        errors = {slip.cell.place: math.inf if math.isnan(size) else size}
        values = {} if math.isnan(slip.alternative) else {slip.cell.place: slip.alternative}
        queue = list(values)
        for place in queue:
            for step in self._steps_at[place]:
                result = step.printed.place
                if result in values or not step.agrees or step.check.is_lower_bound:
                    continue
                again = step.given(values)
                if not again.agrees and abs(again.relative_difference) >= _CARRIED_SHARE * size:
                    values[result], errors[result] = (
                        again.recomputed,
                        abs(again.relative_difference),
                    )
                    queue.append(result)
        return errors


def _misfit(step: Comparison) -> float:
    """The squared miss of a step that agrees, in tolerances."""
    miss = step.recomputed - step.printed.value
    return min((miss / step.tolerance) ** 2, 1.0) if miss and step.tolerance else 0.0


def _closest_misreadings(trials: Iterable[_Trial]) -> list[Misreading]:
    """The best digit, and each other cell's if it does about as well."""
    digits = sorted((one for one in trials if one.reading), key=lambda one: round(one.misfit, 6))
    closest: dict[Place, Misreading] = {}
    for one in digits:
        if one.misfit <= digits[0].misfit + _WORSE_FIT:
            closest.setdefault(one.cell.place, Misreading(one.cell, one.reading))
    return list(closest.values())


def _open_to_doubt(step: Comparison) -> list[Cell]:
    declared = {cell.place for cell in step.doubts}
    cells = {cell.place: cell for cell in (step.printed, *step.inputs)}
    return [
        cell
        for place, cell in cells.items()
        if cell.status is not Status.LOST and (place in declared or not declared)
    ]


def _mending_values(step: Comparison, cell: Cell) -> Iterator[tuple[str, float]]:
    """Values of a cell with which a step agrees: those one digit away, and any one at all."""

    def miss(value: float) -> float:
        if cell.place == step.printed.place:
            return step.recomputed - value
        inputs = (value if other.place == cell.place else other.value for other in step.inputs)
        return or_gap(step.formula, *inputs) - step.printed.value

    # A ditto mark has no digits to misread.
    digits = [] if cell.status is Status.DITTO else one_digit_away(cell.reading)
    trials = [(text, number.value) for text in digits if (number := parse_number(text))]
    # Any reading can be moved to give another spread.
    if step.check.role is not Role.SCATTER:
        trials.append(("", _root(miss, cell.value)))
    for text, value in trials:
        is_near = math.isnan(step.recomputed) or abs(miss(value)) <= _HOPELESS * step.tolerance
        if is_near and step.given({cell.place: value}).agrees:
            yield text, value


def one_digit_away(reading: str) -> list[str]:
    """Every text that differs from a printed number in one digit.

    >>> len(one_digit_away("0.57")), "0.37" in one_digit_away("0.57"), one_digit_away("(7)")[0]
    (27, True, '(0)')
    """
    return [
        reading[: digit.start()] + other + reading[digit.end() :]
        for digit in re.finditer(r"\d", reading)
        for other in "0123456789"
        if other != digit[0]
    ]


def _root(function: Formula, start: float) -> float:
    """A zero of the same sign as `start`, by secants; NaN or a miss where there is none."""
    before, now = start, start * 1.01
    then, value = function(before), function(now)
    for _ in range(_SECANT_STEPS):
        if value == then or math.isnan(value):
            break
        before, now = now, now - value * (now - before) / (value - then)
        then, value = value, function(now)
    return now if now * start > 0 else math.nan
