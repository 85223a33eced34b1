"""What a file's times count, and where a time that the user gives lies among them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time
from typing import Any

import numpy as np
import pyarrow as pa

from packedbed.errors import PackedbedError, UsageError
from packedbed.physics.mixing.response import Floats
from packedbed.tabular.reading import Column, ReadOptions
from packedbed.tabular.reading.times import DAY, HOUR, clock_seconds, date_time_seconds
from packedbed.tracer.curves.time_units import amount, typed
from packedbed.tracer.files.columns import label, stated_unit, with_unit, words
from packedbed.tracer.result import Remarks

_DAY_FRACTION = re.compile(r"day.?fraction|fraction.of.(?:a.|the.)?day", re.IGNORECASE)
_STOPWATCH = re.compile(r"elapsed|since|stopwatch|duration|run.?time", re.IGNORECASE)
_HOURS = words(r"hh?|hrs?|hours?|std|stunden?|heures?|horas?")
_TIME_OF_DAY = re.compile(r"\d+:\d+(?::\d+)?(?:[.,]\d+)?(?: ?[AaPp][Mm])?")
# Counts that can only be dates between about 1995 and 2065: name, range, seconds in one count.
_CALENDARS = (
    ("Unix time", 8e8, 3e9, 1.0),
    ("Unix time in milliseconds", 8e11, 3e12, 1e-3),
    ("a spreadsheet's serial date", 35_000, 60_000, DAY),
)
_FRACTION = "a fraction of the day"


@dataclass(frozen=True, eq=False)
class Clock:
    times: Floats
    unit: str | None
    label: str
    columns: tuple[Column, ...] = ()
    kind: str = "elapsed time"
    is_elapsed: bool = True
    scale: float | None = 1.0
    """From the file's own numbers to `times`; None if the file spells its times out."""

    began: float = np.inf
    """Where the times are midpoints, the start of the first interval."""

    @property
    def heading(self) -> str | None:
        return " and ".join(map(with_unit, self.columns)) or None

    @property
    def fraction_width(self) -> float:
        """That of the first fraction, if the times are midpoints, and otherwise 0."""
        first, step = float(np.nanmin(self.times)), abs(np.nanmedian(np.diff(self.times)))
        # Times that begin half a step after zero were worked out as midpoints.
        began = 0 if np.isclose(first, step / 2, rtol=0.2) else self.began
        return 2 * max(first - began, 0)

    @property
    def scale_name(self) -> str:
        """What a bare number after --start or --stop counts."""
        if self.scale is None:
            return "seconds" if self.is_elapsed else "seconds from the first reading"
        return self.heading if len(self.columns) == 1 and self.heading else "time"

    def as_flags_count(self, times: Any) -> Any:
        """Times as the numbers that --start and --stop take."""
        if self.scale is not None:
            return times / self.scale
        return times if self.is_elapsed else times - np.nanmin(self.times)

    def spelling(self, moment: float) -> str:
        return f"{self.as_flags_count(moment):.13g}"

    def moment(self, given: float | str, flag: str, options: ReadOptions) -> float:
        """Where a flag's value lies among the times: a number, 5 min, or a time like 14:03:20."""
        if isinstance(given, datetime | time) or (isinstance(given, str) and ":" in given):
            return self._spelt_out(str(given).strip(), flag, options)
        number, unit = typed(given, flag)
        if unit or self.scale is None:
            since = amount(given, flag, self.unit)
            return since if self.is_elapsed else float(np.nanmin(self.times)) + since
        if self.kind == _FRACTION:
            return self._on_the_day(number * DAY, flag)
        return number * self.scale

    def midway_to(self, other: "Clock", said: str) -> "Clock":
        """The middle of the intervals that begin at these times and end at the other's."""
        if self.unit and other.unit and self.unit != other.unit:
            raise PackedbedError(f"{self.label} and {other.label} differ in their unit of time")
        times, columns = (self.times + other.times) / 2, (*self.columns, *other.columns)
        unit, began = self.unit or other.unit, float(np.nanmin(np.minimum(self.times, other.times)))
        return replace(self, times=times, unit=unit, label=said, columns=columns, began=began)

    def shift_from(self, other: "Clock", options: ReadOptions) -> float | None:
        """What puts the other file's times on this clock, if both ran at the same time."""
        if self.is_elapsed or other.is_elapsed:
            return None
        own, theirs = self.columns[0], other.columns[0]
        first = int(np.isfinite(other.times).argmax())
        if own.kind == theirs.kind == "datetime":
            shift = self._spelt_out(theirs.texts[first], "--end-section", options)
            shift -= other.times[first]
        else:
            # A time of day says nothing of its day, so the nearest is taken.
            is_dated = self.kind not in ("a clock", _FRACTION) and self.kind == other.kind
            apart = np.nanmean(self.times) - np.nanmean(other.times)
            shift = 0 if is_dated else DAY * round(apart / DAY)
        if own.dates and theirs.dates and not {*own.dates.unique()} & {*theirs.dates.unique()}:
            return None
        begin, end = np.nanmin(other.times) + shift, np.nanmax(other.times) + shift
        overlaps = begin < np.nanmax(self.times) and end > np.nanmin(self.times)
        return float(shift) if overlaps else None

    def _spelt_out(self, text: str, flag: str, options: ReadOptions) -> float:
        if self.scale not in (None, DAY):
            raise UsageError(f"{flag} {text}: this file's times are numbers, so give a number")
        if _TIME_OF_DAY.fullmatch(text):
            form = options.clock or ("m:ss" if self.is_elapsed else "h:mm")
            seconds = self._on_the_day(clock_seconds(pa.chunked_array([[text]]), form)[0], flag)
        elif self.columns[0].kind == "datetime":
            # Read among the file's own dates, it gets their zero and their order of day and month.
            dates = pa.chunked_array([[*self.columns[0].texts, text]])
            seconds = date_time_seconds(dates, options.date_order)[-1]
        else:
            seconds = np.nan
        if np.isnan(seconds):
            raise UsageError(f"{flag} {text} is not a time like those in the file")
        return float(seconds)

    def _on_the_day(self, seconds: float, flag: str) -> float:
        """That time of day, on the day that puts it within the record, or else nearest to it."""
        if self.is_elapsed:
            return seconds
        first, last = np.nanmin(self.times), np.nanmax(self.times)
        moment = seconds + DAY * np.round(((first + last) / 2 - seconds) / DAY)
        if first <= moment - DAY or moment + DAY <= last:
            raise UsageError(f"the record passes the time of {flag} twice: give its date too")
        return float(moment)


def clock_of(column: Column, time_unit: str | None, remarks: Remarks) -> Clock:
    """Clocks are converted to seconds. Elapsed time stays in its own unit."""
    values, named = column.values, (label(column), (column,))
    if column.kind != "number":
        if np.nanmedian(np.diff(values)) < 0 and column.kind == "clock":
            values = _through_midnight(values)
        return counted_clock(values, [column], label(column))
    if _DAY_FRACTION.search(f"{column.heading} {column.unit}"):
        return Clock(_through_midnight(values * DAY), "s", *named, _FRACTION, False, DAY)
    stated = stated_unit(column)
    if time_unit and stated and time_unit != stated:
        remarks.warnings.append(f"{label(column)} is headed in {stated}, but --time-unit was used")
    unit = time_unit or stated
    first, length = np.nanmin(values), np.nanmax(values) - np.nanmin(values)
    for kind, least, most, scale in _CALENDARS:
        # Plain seconds can reach 35,000 too, but a curve then lasts more than a few of them.
        is_in_range = least < first < most and length * scale < 10 * DAY
        if is_in_range and (scale < DAY or unit in (None, "day")):
            return Clock(values * scale, "s", *named, kind, False, scale)
    return Clock(values, unit, *named)


def counted_clock(seconds: Floats, columns: Sequence[Column], said: str) -> Clock:
    """Hours, minutes and seconds are a clock's, unless headed as a stopwatch's or begun near 0."""
    first, length = np.nanmin(seconds), np.nanmax(seconds) - np.nanmin(seconds)
    has_no_hours = len(columns) == 2 and not any(_HOURS.search(c.heading) for c in columns)
    is_headed = has_no_hours or _STOPWATCH.search(columns[0].heading)
    is_stopwatch = columns[0].kind != "datetime" and bool(is_headed or first < min(length, HOUR))
    kind = "a stopwatch" if is_stopwatch else "a clock"
    return Clock(seconds, "s", said, tuple(columns), kind, is_stopwatch, None)


def _through_midnight(seconds: Floats) -> Floats:
    known = np.isfinite(seconds)
    unwrapped = seconds.copy()
    unwrapped[known] = np.unwrap(seconds[known], period=DAY)
    return unwrapped
