"""Units as engineers write them, such as kg/m2s, lb/hr-ft2, kg m-2 s-1 and a plain C."""

import re
from contextlib import suppress
from typing import Any

from packedbed.errors import UsageError
from packedbed.tabular.units import convert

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
