"""Units as engineers write them, such as kg/m2s and lb/hr-ft2, and their conversion by pint."""

import re
from contextlib import suppress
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


# Units that can be known in any case. MPa and mg are left out: mPa and Mg are units too.
_KNOWN_IN_ANY_CASE = (
    "kg g lb lbm m cm mm ft in inch s sec min h hr hour mol kmol lbmol L "
    "Pa kPa bar mbar atm psi psia mmHg torr K C F degC degF cP"
)
_USUAL_CASE = {name.lower(): name for name in _KNOWN_IN_ANY_CASE.split()}

_REWRITES = (
    (r"^(?:[°º˚]|deg(?:rees?)?\.?)? ?([CFR])$", r"deg\1"),
    (r"\b(psi)a\b|\b(bar)a\b|\b(lb)m\b", r"\1\2\3"),
    ("²", "2"),
    ("³", "3"),
    ("−", "-"),
    (r"(?<=[a-z])(-?\d)(?![\d.]\d)", r"^\1 "),
    (r" *[-.] *(?=[a-z])", " "),
    (r"[ .]+(?=[/)*·]|$)", ""),
)


def convert_written(values: Any, unit: str, to: str) -> Any:
    """Convert by the first reading of `unit` that has the dimension of `to`.

    >>> round(convert_written(1.0, "g/cm2s", "kg/m^2/s"), 9)
    10.0
    """
    # The usual case comes first, or a heading's Mm and Mbar would be read as mega-.
    usual = _in_usual_case(unit)
    for reading in (usual, *_other_readings(usual), *_other_readings(unit)):
        with suppress(UsageError):
            return convert(values, reading, to)
    return convert(values, unit, to)


def _in_usual_case(unit: str) -> str:
    return re.sub(r"[A-Za-z]+", lambda word: _USUAL_CASE.get(word[0].lower(), word[0]), unit)


def _other_readings(unit: str) -> list[str]:
    for pattern, replacement in _REWRITES:
        unit = re.sub(pattern, replacement, unit)
    above, *below = unit.split("/")
    # In print, all that follows a lone slash is below it.
    return [unit, f"{above}/({below[0]})"] if len(below) == 1 else [unit]
