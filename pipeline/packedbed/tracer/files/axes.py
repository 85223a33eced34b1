"""Which column, or columns, give a signal its times. Where two would do and differ, ask."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from packedbed.physics.mixing.response import Floats
from packedbed.presentation.values import counted
from packedbed.tabular.reading import Column, NumberTable
from packedbed.tabular.units import convert
from packedbed.tracer.curves.curve import FEWEST_POINTS
from packedbed.tracer.curves.time_units import is_time
from packedbed.tracer.files.clock import Clock, clock_of, counted_clock
from packedbed.tracer.files.columns import (
    finite,
    is_constant,
    is_counter,
    is_headed_as_time,
    is_ramp,
    is_tracer,
    label,
    numbers,
    runs_one_way,
    stated_unit,
    undecided,
    words,
)
from packedbed.tracer.result import Remarks

_BEGINS = words(r"start\w*|begin\w*|from|initial|von|anfang|début")
_ENDS = words(r"end\w*|stop|to|until|final|finish|bis|fin")
_LASTS = words(r"duration|dauer|durée|length|width")
_FRACTION = words(r"fra[ck]tions?|tubes?|vials?")
_MIDDLE = words(r"mid\w*|mitte\w*|mean|average|cent(er|re)")
# A fraction's width, as a share of the mean time. Half of it in time zero moves Pe by as much.
_WIDTH_MATTERS = 0.02
# Beside minutes or seconds, these are no lengths.
_HANDS = {"hh": "h", "mm": "min", "m": "min", "ss": "s"}
_CLOCK_FACE = (("day", "h"), ("h", "min"), ("min", "s"))
# Two columns of times agree if they are in proportion to within this share of their range.
_AGREEMENT = 0.005


def axis_columns(table: NumberTable, taken: Sequence[Column]) -> list[Column]:
    """The columns that could be times: by their headings or cells, or else by their order."""
    if face := _clock_face(table):
        return face
    columns = [c for c in table.numeric_columns if c not in taken and not is_constant(c)]
    headed = [c for c in columns if c.kind == "number" and is_headed_as_time(c)]
    headed = [column for column in headed if not is_counter(column)]
    clocks = [column for column in columns if column.kind != "number"]
    # Times may be shuffled or restart, but a volume that does not grow is that of each sample.
    disordered = [c for c in headed if (unit := stated_unit(c)) is None or is_time(unit)]
    if axes := [*filter(_advances, headed), *clocks] or disordered:
        # A step that only rises may have "time" in its heading too.
        return axes if taken or len(axes) < len(columns) else axes[:1]
    ordered = [column for column in columns if _advances(column) and not is_tracer(column)]
    if len(columns) + len(taken) > 2 and len(ordered) > 1 and is_counter(ordered[0]):
        if not table.has_header and not is_ramp(ordered[1]):
            # Without headings, 1, 2, 3 may be seconds, and the next column a step that only rises.
            raise undecided(table, "the time", ordered, "--time")
        ordered = ordered[1:]
    if ordered:
        paired = [column for column in ordered[1:] if _is_like(ordered[0], column)]
        return [ordered[0], *(c for c in paired if c is not table.numeric_columns[-1])]
    if len(table.numeric_columns) == 2:
        return [column for column in table.numeric_columns if column not in taken][:1]
    raise undecided(table, "the time", columns, "--time")


def clock_for(
    signal: Column, axes: list[Column], table: NumberTable, unit: str | None, remarks: Remarks
) -> Clock:
    """The times of this signal."""
    if len(axes) > 1 and list(axes) == _clock_face(table):
        units = [str(_hand(column)) for column in axes]
        seconds = sum(convert(c.values, u, "s") for c, u in zip(axes, units, strict=True))
        return counted_clock(np.asarray(seconds), axes, " with ".join(map(label, axes)))
    clocks = [clock_of(column, unit, remarks if len(axes) == 1 else Remarks()) for column in axes]
    own = _named_alike(axes, signal) or _beside(axes, signal, table)
    own = [column for column in own if len(own) == 3 and _MIDDLE.search(column.name)] or own
    nearest = [clock for clock in clocks if clock.columns[0] in own]
    if len(own) == 2 and (_are_interval_ends(*own) or _are_interval_ends(*own[::-1])):
        return nearest[0].midway_to(nearest[1], f"midway between {' and '.join(map(label, own))}")
    chosen = _one_of(nearest, table)
    if _BEGINS.search(chosen.label) and (widths := _widths_beside(chosen, table)):
        ends = replace(chosen, times=chosen.times + widths.values, columns=(widths,))
        return chosen.midway_to(ends, f"{chosen.label} and half of {label(widths)}")
    if len({_counts(clock) for clock in clocks}) > 1:
        # Columns of different kinds may be one run's time and volume, or those of two runs.
        first = best[0] if len(best := _foremost(clocks)) == 1 else chosen
        if first is not chosen and not _keep_pace(first, chosen):
            raise undecided(table, "the time", [*first.columns, *chosen.columns], "--time")
        chosen = first
    if is_counter(column := chosen.columns[0]) and table.has_header:
        remarks.warnings.append(
            f"{label(column)} only counts the readings. Pe holds if they are evenly spaced and the "
            "injection was at count 0; --time and --interval then give the time between them."
        )
    return chosen


def _widths_beside(clock: Clock, table: NumberTable) -> Column | None:
    """The column that says how long each fraction took, from its start to the next one's."""
    for column in table.numeric_columns:
        is_named = _LASTS.search(column.name) and column not in clock.columns
        if is_named and np.isclose(np.diff(clock.times), numbers(column)[:-1]).mean() > 0.9:
            return column
    return None


def fraction_doubts(table: NumberTable, clock: Clock, mean_time: float) -> Iterator[str]:
    """A fraction is a mean over an interval. Timed by one end of it, it is early or late."""
    is_placed = clock.fraction_width or _MIDDLE.search(clock.label) or not clock.is_elapsed
    is_collected = _ENDS.search(clock.label) or any(
        _FRACTION.match(c.name) and np.unique(c.texts).size > len(table) / 2 and not is_tracer(c)
        for c in table.columns
        if c.kind == "text" or is_ramp(c)
    )
    half = abs(np.nanmedian(np.diff(clock.times))) / 2
    if is_collected and not is_placed and 2 * half > _WIDTH_MATTERS * mean_time:
        yield (
            f"if the rows are collected fractions, each belongs at its midpoint: give --start "
            f"{half:.4g} if {clock.label} is where each ends, --start={-half:.4g} if where it "
            "begins, or --start 0 if it is right as it stands"
        )


def _counts(clock: Clock) -> int:
    """Its rank. Elapsed time knows its own zero, and gives a velocity; a volume does only one."""
    if not clock.is_elapsed:
        return 1
    return 0 if clock.unit is None or is_time(clock.unit) else 2


def _foremost(clocks: list[Clock]) -> list[Clock]:
    best = [clock for clock in clocks if _counts(clock) == min(map(_counts, clocks))]
    return [clock for clock in best if is_time(clock.unit)] or best


def _keep_pace(one: Clock, other: Clock) -> bool:
    """Whether two columns of different kinds advance together, as those of one run do."""
    both = np.isfinite(one.times) & np.isfinite(other.times)
    first, second = one.times[both], other.times[both]
    if is_time(one.unit) and is_time(other.unit):
        lengths = (
            convert(np.ptp(first), str(one.unit), "s"),
            convert(np.ptp(second), str(other.unit), "s"),
        )
        # A clock may show whole minutes only.
        return math.isclose(*lengths, rel_tol=0.05, abs_tol=60)
    return not other.is_elapsed or _agree(one, other)


def _one_of(clocks: list[Clock], table: NumberTable) -> Clock:
    clocks = _foremost(clocks)
    if len(clocks) == 1:
        return clocks[0]
    if not any(x.is_elapsed for x in clocks):
        # Of a date and a time of day, the time has the more values.
        return max(clocks, key=lambda clock: np.unique(clock.times[:1000]).size)
    if all(_agree(clocks[0], other) for other in clocks[1:]):
        return clocks[0]
    raise undecided(table, "the time", [clock.columns[0] for clock in clocks], "--time")


def _agree(one: Clock, other: Clock) -> bool:
    """Whether these are one time in two units, and not two times or two zeros."""
    both = np.isfinite(one.times) & np.isfinite(other.times)
    first, second = one.times[both], other.times[both]
    if not second.any():
        return False
    is_known = is_time(one.unit) and is_time(other.unit)
    scale = (
        convert(1.0, str(other.unit), str(one.unit))
        if is_known
        else first @ second / (second @ second)
    )
    rounding = (
        scale * np.diff(np.unique(second)).min(initial=np.ptp(second)) * (one.unit != other.unit)
    )
    return bool(
        np.abs(first - scale * second).max() <= max(_AGREEMENT * np.ptp(first), rounding / 2)
    )


def _named_alike(axes: list[Column], signal: Column) -> list[Column]:
    """The one whose heading has a word of its own that the signal's has too, as in "time B"."""

    def tokens(column: Column) -> set[str]:
        return set(re.findall(r"[^\W\d_]+|\d+", column.name.casefold()))

    if len(axes) < 2 or not signal.heading:
        return []
    shared = set.intersection(*map(tokens, axes))
    alike = [column for column in axes if (tokens(column) - shared) & tokens(signal)]
    return alike if len(alike) == 1 else []


def _beside(axes: list[Column], signal: Column, table: NumberTable) -> list[Column]:
    """Where times and signals alternate, those that are with this signal. Otherwise all."""
    varying = [c for c in table.numeric_columns if c in axes or c is signal or _is_signal(c)]
    blocks = [[*block] for _, block in groupby(varying, key=lambda column: column in axes)]
    if len(blocks) % 2:
        return axes
    place = next(index for index, block in enumerate(blocks) if signal in block)
    return blocks[place ^ 1]


def _is_signal(column: Column) -> bool:
    return column.kind == "number" and not (is_constant(column) or is_counter(column))


def _are_interval_ends(first: Column, second: Column) -> bool:
    """Whether each row is a fraction, collected from one time to the other."""
    begins, ends = numbers(first), numbers(second)
    if not np.nanmedian(ends - begins) > 0:
        return False
    is_named = _BEGINS.search(first.heading) and _ENDS.search(second.heading)
    return bool(is_named or np.mean(np.isclose(ends[:-1], begins[1:])) > 0.9)


def _clock_face(table: NumberTable) -> list[Column]:
    """Neighbouring columns that make one time together, such as minutes and seconds."""
    face: list[Column] = []
    neighbours = [*pairwise(table.numeric_columns)]
    for larger, smaller in (*neighbours, *(pair[::-1] for pair in neighbours)):
        units = _hand(larger), _hand(smaller)
        if units not in _CLOCK_FACE or larger.kind != "number":
            continue
        whole, part = finite(larger), finite(smaller)
        turn = convert(1.0, str(units[0]), str(units[1]))
        if part.size and (whole % 1 == 0).all() and 0 <= part.min() <= part.max() <= turn:
            face += [column for column in (larger, smaller) if column not in face]
    return face


def _hand(column: Column) -> str | None:
    return _HANDS.get(column.name.lower()) or stated_unit(column)


def _advances(column: Column) -> bool:
    """A run's number or its depth may never fall either, but takes few values."""
    values = finite(column)
    is_varied = np.unique(values).size >= min(FEWEST_POINTS, values.size)
    return is_varied and runs_one_way(column)


def _is_strict(column: Column) -> bool:
    return bool((np.diff(finite(column)) > 0).all())


def _is_like(first: Column, other: Column) -> bool:
    """Whether a later column is another run's times, by its place, its name or its steps."""
    stems = {re.sub(r"\d", "", column.heading) for column in (first, other)}
    is_alternate = (other.position - first.position) % 2 == 0
    is_apart = other.position > first.position + 1
    is_named = bool(first.heading) and len(stems) == 1
    return _is_strict(other) and (is_alternate or is_named or (is_apart and is_ramp(other)))


def spaced_times(table: NumberTable, remarks: Remarks) -> Floats:
    """The place of each reading in a file that has no times, from 0."""
    if len(table.columns) == 1 and not table.block:
        if re.search(r"\d[.,]\d", heading := table.columns[0].heading):
            remarks.warnings.append(f"{heading!r} was taken for a heading, not the first reading")
        written = {*table.lines.tolist(), *(row.line for row in table.skipped)}
        # Above a heading, an empty line is no reading.
        first = int(table.lines[0]) if table.has_header else 1
        if empty := sorted(set(range(first, int(table.lines[-1]))) - written):
            remarks.warnings.append(
                f"passed over {counted(len(empty), 'empty line')}, from line {empty[0]}. If one "
                "stands for a missing reading, all later times are early: write NaN in it."
            )
    return np.arange(len(table), dtype=float)
