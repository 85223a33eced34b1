"""What a file's time column counts, and when the tracer went in. Whatever is assumed is said."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from packedbed.errors import UsageError
from packedbed.physics.mixing.response import Floats
from packedbed.tabular.reading import Column, NumberTable, ReadOptions, SkippedRow
from packedbed.tabular.reading.times import DAY, HOUR, clock_seconds, date_time_seconds
from packedbed.tracer.curves.curve import clean_curve
from packedbed.tracer.curves.outline import is_plainly_pulse, outline_of
from packedbed.tracer.curves.preparation import without_spikes
from packedbed.tracer.result import Remarks
from packedbed.tracer.settings import check_finite

_UNITS = {
    "ms": r"ms|msecs?|millis(?:econds?)?",
    "s": r"s|se[ck]s?|seconds?|sekunden?",
    "min": r"mins?|minutes?|minuten",
    "h": r"h|hrs?|hours?",
    "day": r"d|days?",
}
_DAY_FRACTION = re.compile(r"day.?fraction|fraction.of.(?:a.|the.)?day", re.IGNORECASE)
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
    column: Column
    times: Floats
    unit: str | None
    kind: str
    is_elapsed: bool
    scale: float | None = 1.0
    """From the file's own numbers to `times`; None if the file spells its times out."""

    def moment(self, given: float | str, flag: str, options: ReadOptions) -> float:
        """Where a flag's value lies among the times. It is a number, or a time such as 14:03:20."""
        if isinstance(given, str) and ":" in given:
            return self._spelt_out(given.strip(), flag, options)
        try:
            number = check_finite(float(given), flag)
        except (TypeError, ValueError):
            raise UsageError(f"{flag} must be a number or a time, not {given!r}") from None
        if self.kind == _FRACTION:
            return self._on_the_day(number * DAY, flag)
        if self.scale is not None:
            return number * self.scale
        return number if self.is_elapsed else float(np.nanmin(self.times)) + number

    def _spelt_out(self, text: str, flag: str, options: ReadOptions) -> float:
        if self.scale not in (None, DAY):
            raise UsageError(f"{flag} {text}: this file's times are numbers, so give a number")
        if _TIME_OF_DAY.fullmatch(text):
            form = options.clock or ("m:ss" if self.is_elapsed else "h:mm")
            seconds = self._on_the_day(clock_seconds(pa.chunked_array([[text]]), form)[0], flag)
        elif self.column.kind == "datetime":
            # Read among the file's own dates, it gets their zero and their order of day and month.
            dates = pa.chunked_array([[*self.column.texts, text]])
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


def clock_of(column: Column, time_unit: str | None) -> Clock:
    """Clocks are converted to seconds. Elapsed time stays in its own unit."""
    values = column.values
    first, length = np.nanmin(values), np.nanmax(values) - np.nanmin(values)
    if column.kind != "number":
        if np.nanmedian(np.diff(values)) < 0 and column.kind == "clock":
            values = _through_midnight(values)
        is_stopwatch = column.kind == "clock" and bool(first < min(length, HOUR))
        return Clock(
            column, values, "s", "a stopwatch" if is_stopwatch else "a clock", is_stopwatch, None
        )
    if _DAY_FRACTION.search(f"{column.heading} {column.unit}"):
        return Clock(column, _through_midnight(values * DAY), "s", _FRACTION, False, DAY)
    unit = time_unit or _stated_unit(column)
    for kind, least, most, scale in _CALENDARS:
        # Plain seconds can reach 35,000 too, but a curve then lasts more than a few of them.
        if (
            least < first < most
            and length * scale < 10 * DAY
            and (scale < DAY or unit in (None, "day"))
        ):
            return Clock(column, values * scale, "s", kind, False, scale)
    return Clock(column, values, unit, "elapsed time", True)


def _through_midnight(seconds: Floats) -> Floats:
    known = np.isfinite(seconds)
    unwrapped = seconds.copy()
    unwrapped[known] = np.unwrap(seconds[known], period=DAY)
    return unwrapped


def _stated_unit(column: Column) -> str | None:
    """The unit beside the heading, or its last word, as in time_min."""
    stated = column.unit or re.split(r"[\s_.]+", column.name)[-1]
    return next((u for u, p in _UNITS.items() if re.fullmatch(p, stated.lower().strip("."))), None)


_INJECTION = re.compile(r"inje[ck]|tracer|dye|salt|pulse|step|dos(e|ing)|add|start", re.IGNORECASE)


def injection_time(table: NumberTable, clock: Clock, signal: Floats, remarks: Remarks) -> float:
    """Elapsed time keeps its zero. A clock has none, and takes a note row or its first reading."""
    first = float(np.nanmin(clock.times))
    marks = _marks(table, clock, signal)
    named = [(time, row) for time, row in marks if _INJECTION.search(row.text)]
    if clock.is_elapsed:
        remarks.notes.append(
            f"the times are {clock.kind}, with the injection at 0; "
            "if the logger was started before it, give --start"
        )
        if named and named[-1][0] > 0:
            time, row = named[-1]
            remarks.warnings.append(
                f"{row} may mark the injection. Time 0 was kept; to move it, "
                f"give --start {time:.10g}"
            )
        return 0.0
    if not marks:
        remarks.warnings.append(
            f"the times are {clock.kind} and nothing marks the injection, so it is taken at the "
            "first reading. If it was at another time Pe is wrong: give it with --start."
        )
        return first
    time, row = (named or marks)[-1]
    said = f"the times are {clock.kind}; the injection is taken at the reading after {row}"
    # One note that speaks of a tracer is evidence. Any other choice is a guess.
    if len(named) == 1:
        remarks.notes.append(said)
    else:
        remarks.warnings.append(f"{said}, the last note before the tracer arrives; see --start")
    return time


def _marks(table: NumberTable, clock: Clock, signal: Floats) -> list[tuple[float, SkippedRow]]:
    """The notes before the tracer arrives, in order, each with the time of the next reading."""
    rows = [r for r in table.skipped if r.reason in ("note", "comment") and r.position < len(table)]
    rows = [row for row in rows if row.position or row.reason == "note"]
    if not rows:
        return []
    first, unheard = float(np.nanmin(clock.times)), Remarks()
    curve = without_spikes(clean_curve(clock.times, signal, first, unheard), unheard)
    outline = outline_of(curve, is_plainly_pulse(curve))
    # A fast vessel responds by the first reading after the note.
    latest = first + curve.time[np.argmax(outline.rise >= 0.1)]
    # In a file that runs backwards, the reading after a note is the one above it.
    marks = [(float(clock.times[max(r.position - 1, 0) : r.position + 1].max()), r) for r in rows]
    return sorted((mark for mark in marks if mark[0] <= latest), key=lambda mark: mark[0])
