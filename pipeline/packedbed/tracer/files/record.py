"""Reduce a curve that is in a file."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from packedbed.errors import PackedbedError, UsageError
from packedbed.presentation.values import counted
from packedbed.tabular.reading import NumberTable, ReadOptions, read_numbers
from packedbed.tracer.curves.preparation import Readings
from packedbed.tracer.files.clock import clock_of, injection_time
from packedbed.tracer.files.columns import label, signal_column, time_column
from packedbed.tracer.reduce import reduce_readings
from packedbed.tracer.result import Reduction, Remarks
from packedbed.tracer.settings import Settings

_LISTED_ROWS = 10


@dataclass(frozen=True)
class Selection:
    """Where the curves are: columns by name or by position from 1, and when the run took place."""

    time: str | int | None = None
    signal: str | int | None = None
    inlet: str | int | None = None
    end_section: str | Path | None = None
    start: float | str | None = None
    stop: float | str | None = None


def reduce_record(
    path: str | Path, selection: Selection, options: ReadOptions, settings: Settings
) -> Reduction:
    remarks = Remarks()
    outlet, *inlets = _read(path, selection, options, settings.time_unit, remarks)
    if selection.end_section is not None:
        # That run was made at another time, so `start` is not its injection.
        own, columns = Remarks(), replace(selection, inlet=None, start=None, stop=None)
        [section] = _read(selection.end_section, columns, options, settings.time_unit, own)
        if section.time_unit != outlet.time_unit:
            raise PackedbedError(f"{selection.end_section} and {path} differ in their unit of time")
        remarks.include(own, "end section")
        inlets.append(section)
    with _naming(path):
        return reduce_readings(outlet, inlets, settings, remarks)


def _read(
    path: str | Path, chosen: Selection, options: ReadOptions, unit: str | None, remarks: Remarks
) -> list[Readings]:
    """The outlet's readings, and after them the inlet's if a column of them is named."""
    table = read_numbers(path, options)
    _report_skipped(table, remarks)
    inlets = [] if chosen.inlet is None else [signal_column(table, chosen.inlet, [], remarks)]
    named = [] if chosen.signal is None else [table.column(chosen.signal)]
    time = time_column(table, chosen.time, [*inlets, *named])
    signal = signal_column(table, chosen.signal, [time, *inlets], remarks)
    if len({time, signal, *inlets}) < 2 + len(inlets):
        raise UsageError(f"{path}: --time, --signal and --inlet must name different columns")
    remarks.notes.append(f"time is {label(time)} and the signal is {label(signal)}")
    clock, signals = clock_of(time, unit), [column.values for column in (signal, *inlets)]
    stop = math.inf if chosen.stop is None else clock.moment(chosen.stop, "--stop", options)
    if chosen.start is not None:
        start = clock.moment(chosen.start, "--start", options)
        remarks.notes.append(f"the times are {clock.kind}, with the injection at {chosen.start}")
    elif inlets:
        # Only the time between the two curves counts.
        start = float(np.nanmin(clock.times))
    else:
        with _naming(path):
            start = injection_time(table, clock, signals[0], remarks)
    return [Readings(clock.times, values, start, stop, clock.unit) for values in signals]


def _report_skipped(table: NumberTable, remarks: Remarks) -> None:
    remarks.notes += [f"skipped {row}" for row in table.skipped[:_LISTED_ROWS]]
    if more := table.skipped[_LISTED_ROWS:]:
        remarks.notes.append(f"skipped {counted(len(more), 'more row')} that held no data")


@contextmanager
def _naming(path: str | Path) -> Iterator[None]:
    """Put the file's name before a complaint about its curve."""
    try:
        yield
    except UsageError:
        raise
    except PackedbedError as error:
        raise PackedbedError(f"{path}: {error}") from None
