"""Tell a curator's edits from what a spreadsheet did to a file, and undo only the latter.

Printed digits set the audit's tolerance, so they are taken back from the released cells. A
spreadsheet treats all numbers of one form alike, whereas a curator changes a few.
"""

import warnings
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from packedbed.errors import Fault, FaultsError, PackedbedWarning
from packedbed.transcription.numbers import with_decimal_point
from packedbed.transcription.respelling import Habit, habit_shown

Place = tuple[str, str, str]
Texts = Mapping[Place, str]


def restored(path: Path, saved: Texts, released: Texts) -> dict[Place, str]:
    """The released spelling of each number that was only respelt. Changed values are refused."""
    known = {place: released[place] for place in saved if place in released}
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
