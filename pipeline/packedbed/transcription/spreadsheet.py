"""Tell a curator's edits from what a spreadsheet did to a file, and undo only the latter."""

import re
import warnings
from collections import Counter
from collections.abc import Mapping
from enum import Enum
from pathlib import Path

from packedbed.errors import Fault, FaultsError, PackedbedWarning
from packedbed.tabular.cell import parse_number
from packedbed.tabular.numbers import with_decimal_point
from packedbed.tabular.reading import looks_like_date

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


# Printed digits set the audit's tolerance, so they are taken back from the released cells. A
# spreadsheet treats all numbers of one form alike, whereas a curator changes a few.

Place = tuple[str, str, str]
Texts = Mapping[Place, str]


def restored(path: Path, saved: Texts, released: Texts) -> dict[Place, str]:
    """The released spelling of each number that was only respelt. Changed values are refused."""
    known = {place: released[place] for place in saved if place in released}
    if known.items() <= saved.items():
        return {}
    shown = {place: habit_shown(text, saved[place]) for place, text in known.items()}
    kept = [text for place, text in known.items() if with_decimal_point(saved[place]) == text]
    counts = Counter(shown.values())
    habits = {habit for habit in Habit if counts[habit] > sum(map(habit.would_change, kept))}
    # Some spreadsheets take 1.450 for thousands and leave 0.450 alone, so two cells are enough.
    if Habit.THOUSANDS in habits or counts[Habit.THOUSANDS] > 1:
        damaged = [place for place, habit in shown.items() if habit is Habit.THOUSANDS]
        raise FaultsError([_thousands_fault(path, damaged, saved, released)])
    return {
        place: text
        for place, text in known.items()
        if shown[place] in habits or (shown[place] is Habit.DIGITS and _lost_e(text, saved[place]))
    }


def _lost_e(original: str, saved: str) -> bool:
    """Where points are not decimal, 1e-5 may be the only number that a spreadsheet sees."""
    return "e" in original and "e" not in saved


def warn_of_restored(path: Path, saved: Texts, printed: Texts) -> None:
    """Say that the file no longer holds what was read from it. Decimal commas are no loss."""
    lost = [
        (place, text)
        for place, text in printed.items()
        if with_decimal_point(text) != with_decimal_point(saved[place])
    ]
    if lost:
        place, text = lost[0]
        warnings.warn(
            f"{path}: cells that have lost their printed form, as in a spreadsheet, keep their "
            f"released digits: {len(lost)} in all, such as row {place[1]}, column {place[2]}, "
            f"where {saved[place]!r} is read as {text!r}",
            PackedbedWarning,
            stacklevel=1,
        )


def _thousands_fault(path: Path, damaged: list[Place], saved: Texts, released: Texts) -> Fault:
    first = damaged[0]
    cause = (
        f"{released[first]} has become {saved[first]}: a spreadsheet has taken the decimal point "
        f"for a thousands separator, in {len(damaged)} of this file's cells. Go back to the "
        "original file and import its columns as text"
    )
    return Fault(cause, path.parent.name, *first, str(path))
