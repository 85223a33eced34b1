"""A printed number, with its place, its precision and how it was read."""

import math
import re
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

from packedbed.tabular.units import convert

_NUMBER = re.compile(
    r"(?P<open>\()?(?P<limit><)?\s*"
    r"(?P<number>[-+]?(?=\.?\d)\d{0,20}(?:\.(?P<decimals>\d{0,20}))?(?:[eE](?P<power>[-+]?\d\d?))?)"
    r"(?(open)\))",
    re.ASCII,
)


class Status(StrEnum):
    CLEAN = "clean"
    REPAIRED = "repaired"
    DITTO = "ditto"
    LOST = "lost"
    DASH = "dash"  # legible, and stands for no value
    BLANK = "blank"  # nothing was printed; such a place is no row of `cells`


class Number(NamedTuple):
    """A value, half a unit in its last printed digit, and the marks around it."""

    value: float = math.nan
    half_step: float = 0.0
    parenthesised: bool = False
    less_than: bool = False


def parse_number(text: str) -> Number | None:
    """Read a number as the reports print them, or return None.

    >>> parse_number("(<0.028)")
    Number(value=0.028, half_step=0.0005, parenthesised=True, less_than=True)
    >>> parse_number("o.55") is None
    True
    """
    match = _NUMBER.fullmatch(text)
    if match is None:
        return None
    last_place = int(match["power"] or 0) - len(match["decimals"] or "")
    half_step = float(f"5e{last_place - 1}")
    return Number(float(match["number"]), half_step, bool(match["open"]), bool(match["limit"]))


@dataclass(frozen=True, slots=True)
class Cell:
    """One place in a printed table. `text` is as read and `reading` is as settled.

    `value` is NaN where the cell is lost, blank or not a number.
    """

    report: str
    table: str
    row: str
    column: str
    unit: str
    text: str
    reading: str
    status: Status
    note: str = ""
    value: float = math.nan
    half_step: float = 0.0
    parenthesised: bool = False
    less_than: bool = False
    has_repair: bool = False

    @property
    def place(self) -> tuple[str, str, str]:
        return self.table, self.row, self.column

    @property
    def has_value(self) -> bool:
        return not math.isnan(self.value)

    def to(self, unit: str) -> float:
        """The value in another unit."""
        return convert(self.value, self.unit, unit)

    def exact(self) -> "Cell":
        """The cell as a count or a defined size, whose few digits imply no rounding."""
        return replace(self, half_step=0.0)
