"""Convert a column of clock times or date-times to seconds."""

import re
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from packedbed.tabular.reading.numerals import AmbiguityError, Floats, as_floats, matching
from packedbed.tabular.reading.options import DATE_ORDERS
from packedbed.tabular.reading.spelling import CLOCK, DATE_TIME

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# With the German, French, Spanish, Italian, Portuguese and Dutch abbreviations.
_ANY_MONTH = (
    rf"(?:{'|'.join(_MONTHS)}|mär|mrz|mai|okt|dez|fév|avr|jui|aoû|déc|ene|abr|ago|dic"
    r"|gen|mag|giu|lug|set|ott|fev|out|mrt|mei)"
    r"(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember|v|r|s|n|l)?\.?"
)
_DATE_LIKE = re.compile(
    rf"(?:\d{{1,4}}[-./ ]+{_ANY_MONTH}(?:[-./, ]+\d{{2,4}})?"
    rf"|{_ANY_MONTH}[-./ ]+\d{{1,4}}(?:[-./, ]+\d{{2,4}})?"
    r"|\d{3,4}([-/.])(?:0?[1-9]|1[0-2])\1[0-3]?\d"
    r"|[0-3]?\d([-/.])[0-3]?\d\2(?:\d\d|\d{4})"
    r"|(?:\d+年)?\d+月(?:\d+日)?)"
    rf"(?:[T ]{CLOCK})?"
    r"|\d+:\d\d(?::\d\d(?: ?[AP]M)?| ?[AP]M)",
    re.IGNORECASE,
)


def looks_like_date(text: str) -> bool:
    """Whether text is what a spreadsheet makes of a run number such as 2-2, 702-2 or 3a.

    >>> [looks_like_date(text) for text in ("2-Feb", "0702-02-01", "702-2", "3a")]
    [True, True, False, False]
    """
    return _DATE_LIKE.fullmatch(text.strip()) is not None


def day_number(text: str, order: str) -> int | None:
    """A date as a count of days, or None if it is no date in this order.

    The order matters only where the date itself leaves it open, as 01/02/2026 does.
    """
    first, second, third = re.findall(r"\d+|[a-z]+", text.lower())
    if len(first) == 4 and first.isdigit():
        year, month, day = first, second, third
    elif first.isalpha() or (order == "month-first" and second.isdigit() and "." not in text):
        month, day, year = first, second, third
    else:
        day, month, year = first, second, third
    try:
        month_number = int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1
        return date(int(year) + (2000 if len(year) == 2 else 0), month_number, int(day)).toordinal()
    except ValueError:
        return None


MINUTE = 60
HOUR = 60 * MINUTE
DAY = 24 * HOUR


def is_in_whole_minutes(cells: pa.ChunkedArray) -> bool:
    """Whether times end in :00 throughout, as when a spreadsheet takes m:ss for h:mm."""
    whole = matching(cells, r"\d+:\d\d:00(?: ?[AP]M)?")
    return bool(whole.any() and whole.sum() == matching(cells, ".*:.*:.*").sum())


def as_typed(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    """Such times without what the spreadsheet added: 12:05:00 AM was typed as 0:05."""
    hours = _field(pc.extract_regex(cells, f"^{CLOCK}$"), "first")
    hours = np.where(matching(cells, ".*M"), hours % 12 + 12 * matching(cells, ".*PM"), hours)
    rest = pc.replace_substring_regex(cells, r"^\d+:(\d\d).*", r"\1")
    typed = pc.binary_join_element_wise(np.nan_to_num(hours).astype(int).astype(str), rest, ":")
    return pc.if_else(matching(cells, r"\d+:\d\d:00.*"), typed, cells)


def clock_seconds(cells: pa.ChunkedArray, clock: str | None) -> Floats:
    """Seconds since the clock last showed zero before the first row; NaN for other text."""
    parts = pc.extract_regex(cells, f"^{CLOCK}$")
    seconds = _time_of_day(parts)
    period = DAY
    two_fields = matching(cells, r"\d+:\d+(?:[.,]\d+)?")
    if two_fields.any() and _counts_minutes(cells, clock, int(two_fields.argmax())):
        minutes = MINUTE * _field(parts, "first") + _field(parts, "second")
        seconds[two_fields] = (minutes + _field(parts, "fraction"))[two_fields]
        period = HOUR
    known = ~np.isnan(seconds)
    seconds[known] = _rolled_over(seconds[known], period)
    return seconds


def date_time_seconds(cells: pa.ChunkedArray, date_order: str | None) -> Floats:
    """Seconds since the midnight before the first row; NaN for other text."""
    parts = pc.extract_regex(cells, f"^{DATE_TIME}$")
    dates = pc.struct_field(parts, "date").combine_chunks().dictionary_encode()
    places = np.asarray(dates.indices.fill_null(-1))
    readings = []
    for order in [date_order] if date_order else DATE_ORDERS:
        days = [day_number(text, order) for text in dates.dictionary.to_pylist()]
        by_row = np.array([*days, None], dtype=float)[places]
        readings.append(by_row - by_row[np.isnan(by_row).argmin()])
    readings.sort(key=lambda days: np.isnan(days).sum())
    best, other = readings[0], readings[-1]
    if np.isnan(best).sum() == np.isnan(other).sum() and (differs := abs(best - other) > 0).any():
        raise AmbiguityError(
            int(differs.argmax()),
            "may have the day or the month first. "
            "Say which, with --date-order day-first or --date-order month-first.",
        )
    return DAY * best + _time_of_day(parts)


def on_dates(seconds: Floats, dates: pa.ChunkedArray, date_order: str | None) -> Floats:
    """Times of day moved to their dates: a clock alone cannot show a gap of a day."""
    new_day = np.asarray(pc.not_equal(dates[1:], dates[:-1]), dtype=bool)
    if not new_day.any():
        return seconds
    try:
        days = date_time_seconds(dates, date_order)
    except AmbiguityError:
        # Dates that turn just when the clock does are days in a row, in either order.
        if np.array_equal(new_day, np.diff(seconds // DAY) > 0):
            return seconds
        raise
    return seconds if np.isnan(days).any() else days + seconds % DAY


def _counts_minutes(cells: pa.ChunkedArray, clock: str | None, index: int) -> bool:
    if clock:
        return clock == "m:ss"
    # Only seconds have decimals.
    if matching(cells, r"\d+:\d+[.,]\d+").any():
        return True
    raise AmbiguityError(
        index,
        "may be hours and minutes, or minutes and seconds. "
        "Say which, with --clock h:mm or --clock m:ss.",
    )


def _field(parts: pa.ChunkedArray, name: str) -> Floats:
    """A numeric group of the pattern: 0 where it is absent, NaN where the cell did not match."""
    text = pc.replace_substring_regex(pc.struct_field(parts, name), "[,:]", ".")
    padded = pc.binary_join_element_wise("0", text, "")
    return as_floats(padded, np.asarray(pc.is_valid(padded), dtype=bool))


def _time_of_day(parts: pa.ChunkedArray) -> Floats:
    hours = _field(parts, "first")
    half = pc.struct_field(parts, "half").fill_null("")
    hours = np.where(matching(half, ".+"), hours % 12 + 12 * matching(half, "[Pp].*"), hours)
    hours += 24 * _field(parts, "days")
    seconds = HOUR * hours + MINUTE * _field(parts, "second") + _field(parts, "third")
    return seconds + _field(parts, "fraction") - _zone_shift(parts)


def _zone_shift(parts: pa.ChunkedArray) -> Floats:
    """How far each row's clock is ahead of the first row's, as after a change to summer time."""
    zones = pc.replace_substring(pc.struct_field(parts, "zone").fill_null(""), ":", "")
    stated = matching(zones, r"[+-]\d+")
    hhmm = np.nan_to_num(as_floats(zones, stated))
    offsets = HOUR * np.trunc(hhmm / 100) + MINUTE * np.fmod(hhmm, 100)
    return offsets - offsets[pc.index(pc.is_valid(parts), True).as_py()]


def _rolled_over(seconds: Floats, period: int) -> Floats:
    """Add a turn of the clock wherever it falls back by more than half of one."""
    if not len(seconds) or seconds.max() >= period:
        return seconds
    # A twelve-hour clock without AM and PM goes from 12:59 to 1:00.
    if period == DAY and seconds.min() >= HOUR and seconds.max() < 13 * HOUR:
        period = DAY // 2
    turns = np.cumsum(np.diff(seconds, prepend=seconds[0]) < -period / 2)
    return seconds + period * turns
