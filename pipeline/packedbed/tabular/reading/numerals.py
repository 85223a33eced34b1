"""Convert a column of text to numbers, with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from packedbed.tabular.numbers import (
    AMBIGUOUS_NUMBER,
    EXPONENT,
    OTHER_MARK,
    SPACING,
    both_readings,
    number_pattern,
)
from packedbed.tabular.reading.spelling import UNIT_SUFFIX

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


class AmbiguityError(Exception):
    """The cell at `index` can be read in two ways."""

    def __init__(self, index: int, advice: str) -> None:
        super().__init__(advice)
        self.index = index


@dataclass(frozen=True)
class Marks:
    """The marks that cells show, beyond doubt, before decimals and between thousands."""

    decimal: frozenset[str] = frozenset()
    thousands: frozenset[str] = frozenset()

    def __or__(self, other: "Marks") -> "Marks":
        return Marks(self.decimal | other.decimal, self.thousands | other.thousands)


def matching(cells: pa.ChunkedArray, pattern: str) -> Mask:
    """Which cells match the pattern as a whole."""
    return np.asarray(pc.match_substring_regex(cells, f"^(?:{pattern})$"), dtype=bool)


def as_floats(cells: pa.ChunkedArray, usable: Mask) -> Floats:
    """The usable cells as floats, and NaN for the rest."""
    return pc.cast(pc.if_else(pa.array(usable), cells, "nan"), pa.float64()).to_numpy().copy()


def common_unit(cells: pa.ChunkedArray) -> str:
    """The unit that every one of these cells has typed after its number, if there is one."""
    suffixed = rf"[^A-Za-z]*\d{EXPONENT} ?(?P<unit>{UNIT_SUFFIX})"
    if matching(cells[:1], f"{number_pattern('.')}|{number_pattern(',')}").all():
        return ""
    units = pc.unique(pc.struct_field(pc.extract_regex(cells, f"^{suffixed}$"), "unit"))
    return (units[0].as_py() or "") if len(units) == 1 else ""


def shown_marks(cells: pa.ChunkedArray) -> Marks:
    """What the cells that can be read in only one way say about the marks."""
    telling = cells.filter(pa.array(~matching(cells, AMBIGUOUS_NUMBER)))
    decimal, thousands = set(), set()
    for mark, other in OTHER_MARK.items():
        numbers = telling.filter(pa.array(matching(telling, number_pattern(mark))))
        if pc.any(pc.match_substring(numbers, mark)).as_py():
            decimal.add(mark)
        if pc.any(pc.match_substring(numbers, other)).as_py():
            thousands.add(other)
    return Marks(frozenset(decimal), frozenset(thousands))


def to_numbers(
    cells: pa.ChunkedArray, decimal: str | None, file_marks: Callable[[], Marks]
) -> Floats:
    """The numbers, with NaN for any cell that is not one.

    Only a cell such as 1,234 depends on `decimal`, or else on the rest of the column and file.
    """
    ambiguous = matching(cells, AMBIGUOUS_NUMBER)
    fits = {mark: matching(cells, number_pattern(mark)) for mark in OTHER_MARK}
    for mark, other in OTHER_MARK.items():
        doubtful = ambiguous & np.asarray(pc.match_substring(cells, mark), dtype=bool)
        if doubtful.any():
            chosen = decimal or _decimal_mark(mark, cells, file_marks, int(doubtful.argmax()))
            fits[other if chosen == mark else mark] &= ~doubtful
    values = as_floats(_plain(cells, "."), fits["."])
    if (with_comma := fits[","] & ~fits["."]).any():
        values[with_comma] = as_floats(_plain(cells, ","), with_comma)[with_comma]
    values[np.isinf(values)] = np.nan
    return values


def plainly(text: str, value: float) -> str:
    """The text of a value with a decimal point alone, in the same digits; empty for NaN.

    >>> plainly("1.500,0", 1500.0), plainly("1,500", 1500.0), plainly("1,50D-001", 0.15)
    ('1500.0', '1500', '1.50e-1')
    """
    if math.isnan(value):
        return ""
    text = re.sub(r"[dD]([-+]?)0*(?=\d)|[eE]([-+]?)0+(?=\d\d)", r"e\1\2", text)
    readings = (re.sub(f"[{other}]|{SPACING}", "", text).replace(",", ".") for other in ",.")
    return next((x for x in readings if x.count(".") < 2 and float(x) == value), repr(value))


# What loggers write for a failed reading, besides a row of nines: -9999, -99.9, 99999.
_CODES = [-999.25, -6999, -7999, -32768, -32767, 9.9e37, -9.9e37, 9.91e37]
_NINES = [float(f"{'9' * whole}.{'9' * part}") for whole in range(2, 8) for part in range(5)]
_MISSING_CODES = np.array([*_CODES, *(-x for x in _NINES), *(x for x in _NINES if x > 100)])
# A code lies this many times as far from zero as any reading on its side.
_CODE_DISTANCE = 5


def missing_codes(values: Floats) -> Mask:
    """Which values are codes for "no value": of the usual form, and far from all the others.

    >>> missing_codes(np.array([40.0, -9999.0, 999.0, 1200.0])).tolist()
    [False, True, False, False]
    """
    suspect = np.isin(values, _MISSING_CODES)
    others = values[~suspect & ~np.isnan(values)]
    low, high = others.min(initial=0), others.max(initial=0) if others.size else np.inf
    return suspect & ((values < _CODE_DISTANCE * low) | (values > _CODE_DISTANCE * high))


def _plain(cells: pa.ChunkedArray, mark: str) -> pa.ChunkedArray:
    digits = pc.replace_substring_regex(cells, f"[{OTHER_MARK[mark]}]|{SPACING}", "")
    return pc.replace_substring(pc.replace_substring(pc.ascii_lower(digits), mark, "."), "d", "e")


def _decimal_mark(
    mark: str, cells: pa.ChunkedArray, file_marks: Callable[[], Marks], index: int
) -> str:
    """The decimal mark of the cells that have three digits after `mark`."""
    shown = shown_marks(cells)
    if shown == Marks():
        shown = file_marks()
    if mark in shown.thousands and mark not in shown.decimal:
        return OTHER_MARK[mark]
    if mark not in shown.thousands and mark in (shown.decimal or {"."}):
        return mark
    raise AmbiguityError(
        index,
        f"{both_readings(cells[index].as_py())}. "
        "Say which mark stands before the decimals, with --decimal comma or --decimal point.",
    )
