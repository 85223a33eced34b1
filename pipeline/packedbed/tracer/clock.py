"""What a file's time column counts: time since the injection, or a clock with a zero of its own."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from packedbed.errors import UsageError
from packedbed.physics.mixing.response import Floats
from packedbed.tabular.reading import Column
from packedbed.tabular.reading.times import DAY, HOUR, clock_seconds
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


@dataclass(frozen=True, eq=False)
class Clock:
    times: Floats
    unit: str | None
    kind: str
    is_elapsed: bool
    scale: float | None = 1.0
    """From the file's own numbers to `times`; None if the file spells its times out."""

    def moment(self, start: float | str, two_fields: str | None) -> float:
        """Where `--start` lies among the times. It is a number or a time such as 14:03:20."""
        if isinstance(start, str) and (match := _TIME_OF_DAY.search(start)):
            return self._on_the_day(self._seconds(match[0], two_fields))
        try:
            number = check_finite(float(start), "--start")
        except (TypeError, ValueError):
            raise UsageError(f"--start must be a number or a time, not {start!r}") from None
        if self.scale is not None:
            return self._on_the_day(number * DAY) if self.kind == _FRACTION else number * self.scale
        return number if self.is_elapsed else float(np.nanmin(self.times)) + number

    def _seconds(self, text: str, two_fields: str | None) -> float:
        if self.scale is not None and self.scale != DAY:
            raise UsageError(f"--start {text}: this file's times are numbers, so give a number")
        form = two_fields or ("m:ss" if self.is_elapsed else "h:mm")
        seconds = float(clock_seconds(pa.chunked_array([[text]]), form)[0])
        if np.isnan(seconds):
            raise UsageError(f"--start {text} is not a time")
        return seconds

    def _on_the_day(self, seconds: float) -> float:
        """That time of day, on whichever day puts it nearest the first reading."""
        if self.is_elapsed:
            return seconds
        return seconds + DAY * round((np.nanmin(self.times) - seconds) / DAY)


_FRACTION = "a fraction of the day"


def clock_of(column: Column, time_unit: str | None) -> Clock:
    """Clocks are converted to seconds. Elapsed time stays in its own unit."""
    values = column.values
    first, length = np.nanmin(values), np.nanmax(values) - np.nanmin(values)
    if column.kind != "number":
        if np.nanmedian(np.diff(values)) < 0 and column.kind == "clock":
            values = _through_midnight(values)
        is_stopwatch = column.kind == "clock" and bool(first < min(length, HOUR))
        return Clock(values, "s", "a stopwatch" if is_stopwatch else "a clock", is_stopwatch, None)
    if _DAY_FRACTION.search(f"{column.heading} {column.unit}"):
        return Clock(_through_midnight(values * DAY), "s", _FRACTION, False, DAY)
    unit = time_unit or _stated_unit(column)
    for kind, least, most, scale in _CALENDARS:
        # Plain seconds can reach 35,000 too, but a curve then lasts more than a few of them.
        if (
            least < first < most
            and length * scale < 10 * DAY
            and (scale < DAY or unit in (None, "day"))
        ):
            return Clock(values * scale, "s", kind, False, scale)
    return Clock(values, unit, "elapsed time", True)


def _through_midnight(seconds: Floats) -> Floats:
    known = np.isfinite(seconds)
    unwrapped = seconds.copy()
    unwrapped[known] = np.unwrap(seconds[known], period=DAY)
    return unwrapped


def _stated_unit(column: Column) -> str | None:
    """The unit beside the heading, or its last word, as in time_min."""
    stated = column.unit or re.split(r"[\s_.]+", column.name)[-1]
    return next((u for u, p in _UNITS.items() if re.fullmatch(p, stated.lower().strip("."))), None)
