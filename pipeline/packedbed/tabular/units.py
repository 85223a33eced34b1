"""Unit conversion, by pint."""

import re
from functools import cache
from typing import TYPE_CHECKING, Any

from packedbed.errors import UsageError

if TYPE_CHECKING:
    import pint

# pint works out powers of numbers exactly, and would never finish m**9**9**9.
_POWER_OF_A_NUMBER = re.compile(r"[\d⁰¹²³⁴-⁹][\s).]*(\*\*|\^)|\d[\s).]*[⁰¹²³⁴-⁹]")
_LONGEST_UNIT = 80


@cache
def registry() -> "pint.UnitRegistry":
    """The one unit registry. Building it takes a while, so it waits until a unit is needed."""
    import pint

    return pint.UnitRegistry()


def convert(value: Any, unit: str, to: str) -> Any:
    """Convert a number or an array; cheap enough to call for every cell.

    >>> round(convert(12.0, "in", "ft"), 9), round(convert(25.0, "degC", "K"), 9)
    (1.0, 298.15)
    """
    if unit == to:
        return value
    scale, offset = _scale_and_offset(unit, to)
    return value * scale + offset


@cache
def _scale_and_offset(unit: str, to: str) -> tuple[float, float]:
    source, target = _parse(unit), _parse(to)
    if source.dimensionality != target.dimensionality:
        raise UsageError(
            f"{unit} ({source.dimensionality}) cannot be converted to {to} "
            f"({target.dimensionality})"
        )
    try:
        zero, one = (registry().Quantity(x, source).m_as(target) for x in (0.0, 1.0))
    except TypeError as error:
        raise UsageError(f"{unit} cannot be converted to {to}: {error}") from error
    return one - zero, zero


def _parse(unit: str) -> "pint.Unit":
    unknown = UsageError(f"{unit!r} is not a known unit; write units like kg/m^2/s")
    if len(unit) > _LONGEST_UNIT or _POWER_OF_A_NUMBER.search(unit):
        raise unknown
    try:
        return registry().parse_units(unit)
    # pint's tokenizer raises many unrelated exception types on malformed text.
    except Exception as error:
        raise unknown from error
