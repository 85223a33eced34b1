"""What a spreadsheet can make of one printed text, between opening a file and saving it."""

import re
from enum import Enum

from packedbed.tabular.cell import parse_number
from packedbed.tabular.reading import looks_like_date
from packedbed.transcription.numbers import with_decimal_point

# The general format, and the scientific one with two decimals or more.
_SAVED = re.compile(r"-?\d+(\.\d*[1-9])?([eE][-+]\d\d)?|-?\d\.\d\d+[eE][-+]\d\d?")
_ROUNDED = re.compile(r"-?\d\.\d\dE[-+]\d\d")


class Habit(Enum):
    """A change that a spreadsheet makes to every number of one form, with that form."""

    DIGITS = r"[-+]?(\.\d+|\d*\.(\d*0)?|[\d.]+[eE].*)"  # 0.040 to 0.04, 1.377e6 to 1.38E+06
    PARENTHESES = r"\([\d.]+\)"  # (260) to -260, as in accounts
    THOUSANDS = r"\(?[-+]?\d{1,3}\.\d{3}([eE].*)?\)?"  # 0.690 to 690, where commas are decimal

    def would_change(self, text: str) -> bool:
        return re.fullmatch(self.value, text) is not None


def habit_shown(original: str, saved: str) -> Habit | None:
    """The habit that turns a printed number into `saved`, if there is one.

    >>> habit_shown("0.690", "0,69").name, habit_shown("0.690", "690").name
    ('DIGITS', 'THOUSANDS')
    >>> habit_shown("0.690", "0.68"), habit_shown("0.69", "0.690")
    (None, None)
    """
    saved = with_decimal_point(saved)
    if saved == original:
        return None
    if _has_value_of(original, saved):
        if Habit.PARENTHESES.would_change(original):
            return Habit.PARENTHESES
        return Habit.DIGITS if _SAVED.fullmatch(saved) else None
    if Habit.THOUSANDS.would_change(original) and _has_value_of(original.replace(".", ""), saved):
        return Habit.THOUSANDS
    return None


def could_become(original: str, saved: str) -> bool:
    """Whether a spreadsheet of any locale could save a text, even a misread one, in this form.

    >>> [could_become("0,740", saved) for saved in ("740", "0,74", "0.75")]
    [True, True, False]
    """
    saved = with_decimal_point(saved)
    if saved == with_decimal_point(original) or has_lost_letters(original, saved):
        return True
    if looks_like_date(saved):
        return re.fullmatch(r"\d+[-./:, ]\d+", original) is not None
    readings = (original.replace(",", "."), re.sub(r"(?<=\d)[., ](?=\d{3})", "", original))
    return any(_has_value_of(reading, saved) for reading in readings)


def has_lost_letters(original: str, saved: str) -> bool:
    """Whether `saved` has ? or a look-alike for the characters that a code page lacks."""
    pattern = "".join(re.escape(one) if one.isascii() else "[?A-Za-z\ufffd]" for one in original)
    return saved != original and re.fullmatch(pattern, saved) is not None


def _has_value_of(original: str, saved: str) -> bool:
    before, now = parse_number(original), parse_number(saved)
    if before is None or now is None or before.less_than or now.less_than or now.parenthesised:
        return False
    value = -before.value if before.parenthesised else before.value
    rounding = now.half_step if "e" in original.lower() and _ROUNDED.fullmatch(saved) else 0.0
    return abs(now.value - value) <= rounding * (1 + 1e-9)
