"""A workbook's typed values as text: in full for measurements, as displayed for transcriptions."""

import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from packedbed.tabular.reading.spelling import AMBIGUOUS_NUMBER, in_plain_characters

_DAY_ZERO = datetime(1899, 12, 31)
# Colours, padding and literal text, which say nothing about digits.
_DECORATION = re.compile(r'\[[^]]*\]|"[^"]*"|[_*\\].')
_FIXED_FORMAT = re.compile(r"[#,]*0*(?:\.(?P<decimals>0+))?(?<=0)(?P<style>E[+-]0+|%)?", re.I)


def stored_text(value: object, number_format: str) -> str:
    """Every stored digit, whatever the format shows.

    >>> stored_text(1.234, "0.0"), stored_text(timedelta(hours=25, seconds=1.5), "[h]:mm:ss")
    ('1.2340', '25:00:01.500000')
    """
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        # The extra zero shows that the point is not a thousands separator.
        return f"{text}0" if re.fullmatch(AMBIGUOUS_NUMBER, text) else text
    # A clock time that a formula has carried past midnight falls on the calendar's first days.
    if isinstance(value, datetime) and _DAY_ZERO < value < _DAY_ZERO + timedelta(days=31):
        value -= _DAY_ZERO
    if isinstance(value, timedelta):
        hours, rest = divmod(abs(value), timedelta(hours=1))
        return f"{'-' if value < timedelta() else ''}{hours}{str(rest)[1:]}"
    if isinstance(value, date | time):
        return value.isoformat()
    return in_plain_characters(str(value)).strip()


def displayed_text(value: object, number_format: str) -> str:
    """A number with the zeros that its format adds, but never rounded; a date in ISO form.

    >>> displayed_text(0.04, "0.000"), displayed_text(0.000197, "0.00E+00")
    ('0.040', '1.97e-4')
    """
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return stored_text(value, number_format)
    # Spreadsheets show 15 digits at most, which hides the noise of binary fractions.
    general = f"{value:.15g}"
    fixed = _FIXED_FORMAT.fullmatch(_DECORATION.sub("", number_format).split(";")[0].strip())
    if not fixed:
        return general
    style = {"": "f", "E": "e", "%": "%"}[(fixed["style"] or "")[:1].upper()]
    stored = Decimal(general).normalize()
    shown = format(stored, f".{len(fixed['decimals'] or '')}{style}")
    return max(shown, format(stored, style), key=_decimals)


def _decimals(number: str) -> int:
    return sum(map(str.isdigit, number.partition("e")[0].partition(".")[2]))
