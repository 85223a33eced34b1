"""Units as engineers write them, such as kg/m2s, lb/hr-ft2, kg m-2 s-1 and a plain C."""

import re
from contextlib import suppress
from typing import Any

from packedbed.errors import UsageError
from packedbed.tabular.units import convert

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
    try:
        return convert(values, unit, to)
    except UsageError:
        for reading in _other_readings(unit):
            with suppress(UsageError):
                return convert(values, reading, to)
        raise


def _other_readings(unit: str) -> list[str]:
    for pattern, replacement in _REWRITES:
        unit = re.sub(pattern, replacement, unit)
    above, *below = unit.split("/")
    # In print, all that follows a lone slash is below it.
    return [unit, f"{above}/({below[0]})"] if len(below) == 1 else [unit]
