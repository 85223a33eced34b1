"""Several runs in one table, stacked or interleaved: tell them apart, or ask how to."""

from collections.abc import Iterator, Sequence

import numpy as np

from packedbed.errors import PackedbedError
from packedbed.physics.mixing.response import Floats
from packedbed.presentation.values import counted
from packedbed.tabular.reading import Column, NumberTable
from packedbed.tracer.curves.curve import FEWEST_POINTS
from packedbed.tracer.files.clock import Clock
from packedbed.tracer.files.columns import is_headed_as_time, label, numbers, words

_RUN = words(r"run|trial|replicate|rep|experiment|test|lauf|versuch")
# Interleaved runs make the signal zigzag. Told apart, they travel less than this share as far.
_SMOOTHER = 0.5


def groups_of(table: NumberTable, keys: Sequence[str | int]) -> Iterator[tuple[str, NumberTable]]:
    """Each group's name and rows, in the order of their first rows."""
    columns = [table.column(key) for key in keys]
    for column in columns:
        if column.kind == "empty":
            raise PackedbedError(f"{table.source}: {label(column)} is empty, and groups nothing")
    groups: dict[str, list[int]] = {}
    for row, names in enumerate(zip(*map(_names, columns), strict=True)):
        groups.setdefault(", ".join(names), []).append(row)
    if len(groups) > max(len(table) // 2, 1):
        raise PackedbedError(
            f"{table.source}: --group {' '.join(map(str, keys))} makes {len(groups):,} groups of "
            f"{counted(len(table), 'row')}. Name a column that is the same throughout each run."
        )
    return ((name, table.take(np.array(rows))) for name, rows in groups.items())


def _names(column: Column) -> list[str]:
    """Grouping by the time itself starts a new run wherever it starts again."""
    if is_headed_as_time(column) or column.kind == "clock":
        restarts = _restarts(numbers(column))
        if restarts.any() and len(column.texts) >= FEWEST_POINTS * (restarts.sum() + 1):
            return [f"run {number}" for number in np.cumsum(restarts) + 1]
    return [f"{column.heading or column.name} {text}".strip() for text in _filled_down(column)]


def _filled_down(column: Column) -> list[str]:
    """A label that is written once holds until the next."""
    labels, latest = [], ""
    for text in column.texts:
        labels.append(latest := text or latest)
    return labels


def _restarts(times: Floats) -> np.ndarray:
    """The rows at which the time goes back by several of its steps, as a mistyped one would not."""
    known = np.flatnonzero(np.isfinite(times))
    restarts, steps = np.zeros(times.size, bool), np.diff(times[known])
    if steps.any():
        usual = np.median(steps[steps != 0])
        forward = np.sign(usual) * times[known]
        # Both neighbours of the fall must lie beyond both that follow it.
        before, after = (
            np.minimum(forward[:-3], forward[1:-2]),
            np.maximum(forward[2:-1], forward[3:]),
        )
        restarts[known[2:-1]] = (after < before) & (np.sign(usual) * steps[1:-1] < -2 * abs(usual))
    return restarts


def check_one_run(table: NumberTable, clock: Clock, signal: Column, is_cut: bool) -> None:
    """Raise if the rows are plainly several runs. Fitted as one, they give a Pe of none of them."""
    restarts = int(_restarts(clock.times).sum())
    # Shuffled rows also go back, but not in whole runs.
    is_stacked = 0 < restarts < len(table) / FEWEST_POINTS and _is_mostly_ordered(clock.times)
    others = [c for c in table.columns if c is not signal and c not in clock.columns]
    labels = [c for c in others if _separates(c, clock.times, signal.values, is_stacked, is_cut)]
    if labels:
        column = min(labels, key=lambda c: (-len(set(_filled_down(c))), not _RUN.search(c.name)))
        count, how = len(set(_filled_down(column))), f"{label(column)} tells apart"
    elif is_stacked:
        column, count, how = clock.columns[0], restarts + 1, "each start the time again"
    else:
        return
    name = column.name if column.heading else str(column.position)
    raise PackedbedError(
        f"the rows seem to hold {count} runs, which {how}. "
        f"Reduce each with --group {name if name.isalnum() else repr(name)}."
    )


def _is_mostly_ordered(times: Floats) -> bool:
    steps = np.sign(np.diff(times[np.isfinite(times)]))
    return bool(abs(steps.sum()) > np.abs(steps).sum() / 2)


def _separates(
    column: Column, times: Floats, signal: Floats, is_stacked: bool, is_cut: bool
) -> bool:
    """Whether the column's values are runs: each orderly by itself, where the whole is not."""
    most = times.size // FEWEST_POINTS
    if column.kind == "empty" or not 1 < len(column.cells.unique()) <= most + 1:
        return False
    _, codes, counts = np.unique(_filled_down(column), return_inverse=True, return_counts=True)
    if counts.size < 2 or counts.min() < FEWEST_POINTS:
        return False
    parts = np.split(np.argsort(codes, kind="stable"), np.cumsum(counts)[:-1])
    if any(_restarts(times[rows]).any() for rows in parts):
        return False
    changes = np.count_nonzero(np.diff(codes))
    if changes < counts.size:
        return is_stacked or (bool(_RUN.search(column.name)) and not is_cut)
    apart = sum(np.nansum(np.abs(np.diff(signal[rows]))) for rows in parts)
    return bool(changes > times.size / 4 and apart < _SMOOTHER * np.nansum(np.abs(np.diff(signal))))
