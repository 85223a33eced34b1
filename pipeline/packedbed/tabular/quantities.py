"""A value that a user typed, with or without its unit: in a flag, a setting or a Python call."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Any

import numpy as np

from packedbed.errors import UsageError
from packedbed.tabular.numbers import both_readings, in_plain_characters, is_ambiguous, to_float
from packedbed.tabular.units import convert, described, kind_of, matching_unit, unit_notes

# The unit cannot begin with a digit or a mark, or else a part of the number could be lost in it.
_QUANTITY = re.compile(
    r"(?:(?P<sign>[-+]?)(?:(?P<whole>\d{1,9})[ -])?(?P<above>\d{1,9}(?:\.\d+)?) ?/ ?"
    r"(?P<below>[1-9]\d{0,8})"
    r"|(?P<number>[-+]?[.,]?\d(?:[\d.,]|[ '’](?=\d{3}))*(?:[eE][-+]?\d+)?))"
    r"(?:(?: ?|-)(?P<unit>(?:[^\W\d]|[°º˚℃%(\[\"″”'′’]|/ ?[^\W\d]|(?<= )1/[^\d]).*))?"
)
_POWER_OF_TEN = re.compile(r"(?<=\d) ?[x×*·] ?10(?:\^|\*\*|(?=[-⁻⁰¹²³⁴-⁹]))([-+⁻]?[\d⁰¹²³⁴-⁹]+)")
_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


@dataclass(frozen=True, eq=False)
class Quantity:
    """A float or an array in `unit`, and what was typed. `bare` if any of it had no unit."""

    value: Any
    unit: str
    typed_value: Any
    typed_unit: str
    bare: bool
    notes: tuple[str, ...]

    @property
    def kind(self) -> str | None:
        """What it measures, such as "velocity" or "mass flux"."""
        return kind_of(self.unit)

    def to(self, unit: str) -> Any:
        """The value in another unit of its kind."""
        return convert(self.value, self.unit, unit)


def read_quantity(given: Any, name: str, *wanted: str) -> Quantity:
    """Read text, a number, a pint quantity or an array of these. `name` leads any message.

    The value is converted to the first wanted unit of its kind, and a bare number is in the
    first of all. If none is wanted, the value stays in the unit that was typed.

    >>> flow = read_quantity("7,2 m3/m2/h", "--liquid", "kg/m^2/s", "m/s")
    >>> round(flow.value, 9), flow.unit, flow.kind
    (0.002, 'm/s', 'velocity')
    >>> read_quantity(60, "--bed-length", "m").notes
    ('--bed-length came without a unit and is taken in m.',)
    """
    try:
        quantity = _read(given, name, wanted)
    except UsageError as error:
        raise UsageError(f"{name}: {error}") from None
    if not np.isfinite(quantity.value).all():
        raise UsageError(f"{name} must be a finite number")
    return quantity


def split_quantity(text: str, *wanted: str) -> tuple[float, str]:
    """The number and the unit, which is empty where there is none.

    >>> [split_quantity(text) for text in ("0,7 kg/m2s", "3/8-in.", "1½ in", "2 1/s", "5")]
    [(0.7, 'kg/m2s'), (0.375, 'in.'), (1.5, 'in'), (2.0, '1/s'), (5.0, '')]
    """
    match = _QUANTITY.fullmatch(_plain(text))
    if match and match["below"]:
        number = float(match["whole"] or 0) + float(match["above"]) / float(match["below"])
        return -number if match["sign"] == "-" else number, match["unit"] or ""
    if match and "," in match["number"] and is_ambiguous(match["number"]):
        raise UsageError(f"{text!r} {both_readings(match['number'])}; write the one you mean")
    if match and (value := to_float(match["number"])) is not None:
        return value, match["unit"] or ""
    advice = f"; give {described(*wanted)}" if wanted else ""
    raise UsageError(f"{text!r} is not a number{' with a unit' if any(wanted) else ''}{advice}")


def _plain(text: str) -> str:
    text = re.sub("[¼-¾⅐-⅞]", lambda one: f" {unicodedata.normalize('NFKC', one[0])}", text)
    text = " ".join(in_plain_characters(text).replace("⁄", "/").split())
    return _POWER_OF_TEN.sub(lambda power: f"e{power[1].translate(_SUPERSCRIPTS)}", text)


def _read(given: Any, name: str, wanted: tuple[str, ...]) -> Quantity:
    if isinstance(given, str):
        number, typed = split_quantity(given, *wanted)
    # Known by its attributes, so that a quantity from the user's own pint registry will do.
    elif hasattr(given, "magnitude") and hasattr(given, "units"):
        number, typed = _numbers(given.magnitude), f"{given.units:D}" or "dimensionless"
    elif _holds_units(given):
        return _together([_read(item, name, wanted) for item in given])
    else:
        number, typed = _numbers(given), ""
    if typed:
        unit = matching_unit(typed, *(wanted or [typed]))
        notes = [f"{name}: {note}." for note in unit_notes(typed)]
    else:
        unit = wanted[0] if wanted else ""
        notes = [f"{name} came without a unit and is taken in {unit}."] if unit else []
    value = convert(number, typed or unit, unit)
    return Quantity(value, unit, number, typed, not typed, tuple(notes))


def _together(items: list[Quantity]) -> Quantity:
    unit = items[0].unit
    values = _numbers([item.to(unit) for item in items])
    notes = dict.fromkeys(note for item in items for note in item.notes)
    return Quantity(values, unit, values, unit, any(item.bare for item in items), tuple(notes))


def _holds_units(given: Any) -> bool:
    of_objects = getattr(getattr(given, "dtype", None), "kind", "") in ("O", "U") and given.ndim
    if not (of_objects or isinstance(given, list | tuple)):
        return False
    return any(isinstance(item, str | list | tuple) or hasattr(item, "units") for item in given)


def _numbers(given: Any) -> Any:
    try:
        if np.asarray(given).dtype.kind in "iufO":
            # A masked entry is a gap, not the number that lies under the mask.
            values: np.ndarray = np.ma.asarray(given, dtype=float).filled(np.nan)
            return values if values.ndim else float(values)
    except (TypeError, ValueError, OverflowError):
        pass
    raise UsageError("expected a number, text with a unit, a pint quantity, or an array of these")
