"""Reduce the curves that are in a file."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from packedbed.errors import PackedbedError, UsageError
from packedbed.presentation.values import counted
from packedbed.tabular.reading import Column, NumberTable, ReadOptions, read_numbers, read_tables
from packedbed.tabular.units import convert
from packedbed.tracer.curves.curve import FEWEST_POINTS
from packedbed.tracer.curves.preparation import Readings
from packedbed.tracer.curves.time_units import abscissa_unit, amount, is_time, typed
from packedbed.tracer.files.axes import axis_columns, clock_for, fraction_doubts, spaced_times
from packedbed.tracer.files.clock import Clock, clock_of
from packedbed.tracer.files.columns import (
    constants_of,
    finite,
    is_constant,
    is_headed_as_time,
    label,
    named_column,
    numbers,
    remark_on_scale,
    signal_column,
    with_unit,
)
from packedbed.tracer.files.groups import check_one_run, groups_of
from packedbed.tracer.files.handwriting import with_plain_times
from packedbed.tracer.files.injection import injection_time, stated_injections
from packedbed.tracer.reduce import reduce_readings
from packedbed.tracer.result import Origin, RawRecord, Reduction, Refusal, Remarks
from packedbed.tracer.settings import Settings

_LISTED_ROWS = 10

Key = str | int


@dataclass(frozen=True)
class Selection:
    """Where the curves are: columns by name or by position from 1, and when the run took place."""

    time: Key | None = None
    signal: Key | Sequence[Key] | None = None
    inlet: Key | None = None
    end_section: str | Path | None = None
    start: float | str | None = None
    stop: float | str | None = None
    interval: float | str | None = None

    def __post_init__(self) -> None:
        if self.interval is not None and typed(self.interval, "--interval")[0] <= 0:
            raise UsageError("--interval must be positive")


@dataclass(frozen=True, eq=False)
class Run:
    """The rows of one curve, and what the user has said of them."""

    origin: Origin
    table: NumberTable
    selection: Selection
    options: ReadOptions
    notes: tuple[str, ...] = ()
    before: NumberTable | None = None
    """The rows of the group before this one."""


@dataclass(frozen=True, eq=False)
class _Columns:
    clock: Clock
    signal: Column
    inlets: list[Column]


def listed(given: Any) -> list[Any]:
    """A keyword that takes one value or several, as a list."""
    if given is None:
        return []
    return [given] if isinstance(given, str | int | np.integer | Path) else list(given)


def runs_in(
    path: str | Path, selection: Selection, options: ReadOptions, group: Sequence[Key] = ()
) -> list[Run | Refusal]:
    """Each curve of a file: in every chosen sheet, every group of rows, and every named signal."""
    whole, signals = Origin(str(path)), listed(selection.signal) or [None]
    try:
        tables = read_tables(path, options, below_limit=0.0)
    except PackedbedError as error:
        return [Refusal(whole, error)]
    runs: list[Run | Refusal] = []
    notes: tuple[str, ...] = ()
    if any(len(table) >= FEWEST_POINTS for table in tables):
        # A few rows under a curve are its summary, or a calibration.
        short = [table for table in tables if table.block and len(table) < FEWEST_POINTS]
        tables = [table for table in tables if table not in short]
        notes = tuple(f"skipped {x.label}, of {counted(len(x), 'row')}" for x in short)
    for table in tables:
        origin = replace(whole, sheet=table.sheet, part=table.label)
        try:
            parts = [*groups_of(table, group)] if group else [("", table)]
        except PackedbedError as error:
            runs.append(Refusal(origin, error))
            continue
        befores = [None, *(part for _, part in parts)]
        for ((name, part), before), signal in product(zip(parts, befores, strict=False), signals):
            names = [table.label, name, f"signal {signal}" * (len(signals) > 1)]
            own = replace(origin, part=", ".join(filter(None, names)))
            runs.append(Run(own, part, replace(selection, signal=signal), options, notes, before))
    return runs


def reduce_run(run: Run, settings: Settings) -> Reduction | Refusal:
    """The result of one curve, or else why it has none, with its readings for a plot."""
    remarks, found = Remarks([*run.notes]), None
    try:
        run = replace(run, table=with_plain_times(run.table, remarks))
        found = _columns(run, settings.time_unit, remarks)
        with _naming(run.origin):
            check_one_run(run.table, found.clock, found.signal, is_cut=_is_cut(run.selection))
        outlet, *inlets = _readings(run, found, settings.time_unit, remarks)
        with _naming(run.origin, _choice(run, found)):
            result = reduce_readings(outlet, inlets, settings, remarks)
    except PackedbedError as error:
        return Refusal(run.origin, error, _raw(run, found))
    doubts = [*_doubts(run, found, settings, result)]
    used = [*found.clock.columns, found.signal, *found.inlets]
    origin = replace(
        run.origin,
        time_column=found.clock.heading,
        signal_column=with_unit(found.signal),
        signal_unit=found.signal.unit or None,
        constants=constants_of(run.table, used),
    )
    return replace(result, origin=origin, warnings=[*doubts, *result.warnings])


def _doubts(run: Run, found: _Columns, settings: Settings, result: Reduction) -> Iterator[str]:
    """What the file says of its timing that no flag has settled, and no measured inlet."""
    if found.inlets or run.selection.end_section:
        return
    if run.selection.start is None:
        yield from fraction_doubts(run.table, found.clock, result.mean_time)
    is_open = {
        "--start": run.selection.start is None and found.clock.is_elapsed,
        "--duration": settings.duration is None and result.input == "pulse",
    }
    for flag, said in stated_injections(run.table, found.clock, found.signal, result.mean_time):
        if is_open[flag]:
            yield f"{said}, and was not used. If it does, give it with {flag}."


def _choice(run: Run, found: _Columns) -> str:
    """A curve may be refused only because other columns were meant."""
    is_plain = len(run.table.numeric_columns) <= 2 and all(
        map(is_headed_as_time, found.clock.columns)
    )
    if is_plain or (run.selection.time and run.selection.signal):
        return ""
    return f" (The time was {found.clock.label} and the signal {label(found.signal)}.)"


def _is_cut(selection: Selection) -> bool:
    return selection.start is not None or selection.stop is not None


def _columns(run: Run, unit: str | None, remarks: Remarks) -> _Columns:
    table, chosen = run.table, run.selection
    inlets = [named_column(table, key) for key in listed(chosen.inlet)]
    named = [named_column(table, key) for key in listed(chosen.signal)]
    if chosen.time is not None:
        axes = [named_column(table, chosen.time)]
    else:
        axes = [] if chosen.interval else axis_columns(table, [*inlets, *named])
    signal = named[0] if named else signal_column(table, [*axes, *inlets], remarks)
    if len({*axes, signal, *inlets}) < len(axes) + 1 + len(inlets):
        raise UsageError(f"{run.origin}: --time, --signal and --inlet must name different columns")
    if chosen.interval:
        clock = _spaced_clock(table, axes, chosen.interval, unit, remarks)
    elif chosen.time is not None:
        clock = clock_of(axes[0], unit, remarks)
    else:
        clock = clock_for(signal, axes, table, unit, remarks)
    if chosen.time is None and len(axes) > 1:
        _check_same_times(inlets, clock, axes, table, unit)
    used = [*clock.columns, signal, *inlets]
    remarks.notes += [f"skipped {row}" for row in table.skipped[:_LISTED_ROWS]]
    if more := table.skipped[_LISTED_ROWS:]:
        remarks.notes.append(f"skipped {counted(len(more), 'more row')} that held no data")
    remark_on_scale(signal, remarks)
    remarks.notes += table.notes(*used)
    remarks.warnings += table.warnings(*used)
    in_unit = f"in {clock.unit}" if clock.unit else "in no stated unit"
    remarks.notes.append(f"time is {clock.label}, {in_unit}, and the signal is {label(signal)}")
    return _Columns(clock, signal, inlets)


def _check_same_times(
    inlets: list[Column], clock: Clock, axes: list[Column], table: NumberTable, unit: str | None
) -> None:
    for inlet in inlets:
        own = clock_for(inlet, axes, table, unit, Remarks())
        if not np.allclose(own.times, clock.times, equal_nan=True):
            raise PackedbedError(
                f"{table.source}: {label(inlet)} seems to have its own times, in {own.label}. Give "
                "it as a file of its own with --end-section, or name the times of both with --time."
            )


def _spaced_clock(
    table: NumberTable,
    axes: list[Column],
    interval: float | str,
    unit: str | None,
    remarks: Remarks,
) -> Clock:
    """Readings a fixed time apart: counted by the named column, or else by their order."""
    unit = unit or abscissa_unit(typed(interval, "--interval")[1])
    step = amount(interval, "--interval", unit)
    if axes:
        return Clock(step * axes[0].values, unit, f"{label(axes[0])} × {step:g}", tuple(axes))
    for column in filter(is_headed_as_time, table.numeric_columns):
        remarks.warnings.append(f"--interval was used, and not the times in {label(column)}")
    return Clock(step * spaced_times(table, remarks), unit, f"0, {step:g}, {2 * step:g} and so on")


def _readings(run: Run, found: _Columns, unit: str | None, remarks: Remarks) -> list[Readings]:
    """The outlet's readings, and after them those of an inlet column or an end section."""
    chosen, clock, own = run.selection, found.clock, Remarks()
    section = None if chosen.end_section is None else _end_section(run, unit, own)
    shift = clock.shift_from(section[1].clock, run.options) if section else None
    stop = math.inf if chosen.stop is None else clock.moment(chosen.stop, "--stop", run.options)
    if chosen.start is not None:
        start = clock.moment(chosen.start, "--start", run.options)
        remarks.notes.append(f"the times are {clock.kind}, with the injection at {chosen.start}")
    elif found.inlets or shift is not None:
        # Only the time between the two curves counts.
        others = [section[1].clock.times + shift] if section and shift is not None else []
        start = float(min(np.nanmin(times) for times in (clock.times, *others)))
    else:
        with _naming(run.origin):
            start = injection_time(run.table, clock, found.signal, remarks, _end_before(run, clock))
    width = clock.fraction_width
    readings = [
        Readings(clock.times, column.values, start, stop, clock.unit, clock.spelling, width)
        for column in (found.signal, *found.inlets)
    ]
    if section and shift is not None:
        own.notes.append("its clock runs at the same time, so both curves have one time zero")
        times, values = section[1].clock.times + shift, section[1].signal.values
        readings.append(replace(readings[0], time=times, signal=values))
    elif section:
        readings.append(_on_its_own_clock(*section, readings[0], own))
    remarks.include(own, "end section")
    return readings


def _end_before(run: Run, clock: Clock) -> float | None:
    if run.before is None or len(clock.columns) != 1:
        return None
    [column] = (c for c in run.before.columns if c.position == clock.columns[0].position)
    return float(finite(column).max(initial=-math.inf)) if finite(column).size else None


def _end_section(run: Run, unit: str | None, remarks: Remarks) -> tuple[Run, _Columns]:
    path, options = str(run.selection.end_section), run.options
    if len(options.sheets) > 1 or options.sheet == "all":
        options = replace(options, sheet=None)
    selection = replace(run.selection, inlet=None)
    table = with_plain_times(read_numbers(path, options, below_limit=0.0), remarks)
    section = Run(Origin(path), table, selection, options)
    found = _columns(section, unit, remarks)
    with _naming(section.origin):
        check_one_run(section.table, found.clock, found.signal, is_cut=False)
    return section, found


def _on_its_own_clock(
    section: Run, found: _Columns, outlet: Readings, remarks: Remarks
) -> Readings:
    """A run made at another time has its own injection."""
    clock, scale = found.clock, 1.0
    if clock.unit != outlet.time_unit:
        if not (is_time(clock.unit) and is_time(outlet.time_unit)):
            raise PackedbedError(
                f"{section.origin} and the run differ in their unit of time; see --time-unit"
            )
        scale = convert(1.0, str(clock.unit), str(outlet.time_unit))
    with _naming(section.origin):
        start = injection_time(section.table, clock, found.signal, remarks)
    if clock.is_elapsed and start == 0 < outlet.start < scale * np.nanmax(clock.times):
        remarks.warnings.append(
            f"it keeps its own time zero, while the run's is at {outlet.start:.10g}. If the two "
            "were logged together, give --start 0: only the time between them counts."
        )
    return Readings(scale * clock.times, found.signal.values, scale * start)


def _raw(run: Run, found: _Columns | None) -> RawRecord:
    """The chosen columns, or every one that varies if the choice itself was refused."""
    table = run.table
    if found:
        signals = {with_unit(c): numbers(c) for c in (found.signal, *found.inlets)}
        return RawRecord(
            found.clock.as_flags_count(found.clock.times), found.clock.scale_name, signals
        )
    varying = [column for column in table.numeric_columns if not is_constant(column)]
    record = RawRecord(table.lines.astype(float), "line", {})
    with suppress(PackedbedError, ValueError):
        [axis] = axis_columns(table, [])
        clock = clock_of(axis, None, Remarks())
        record = RawRecord(clock.as_flags_count(clock.times), clock.scale_name, {})
        varying = [column for column in varying if column is not axis]
    return replace(record, signals={f"{c.position}: {with_unit(c)}": numbers(c) for c in varying})


@contextmanager
def _naming(origin: Origin, ending: str = "") -> Iterator[None]:
    """Put the curve's name before a complaint about it."""
    try:
        yield
    except UsageError:
        raise
    except PackedbedError as error:
        # The reader's complaints about a cell name their file already.
        if str(error).startswith(origin.file):
            raise
        raise PackedbedError(f"{origin}: {error}{ending}") from None
