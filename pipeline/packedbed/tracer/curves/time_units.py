"""What a curve's abscissa counts: time, or else the volume that has flowed, which stands for it."""

import re
from datetime import timedelta
from typing import Any

import numpy as np

from packedbed.errors import UsageError
from packedbed.tabular.quantities import read_quantity, split_quantity
from packedbed.tabular.units import convert, kind_of

PORE_VOLUMES = "pore volumes"
# The words of headings, which are wider than the units that can be typed in a quantity.
_WORDS = {
    "ms": r"ms|msecs?|millis(?:econds?)?",
    "s": r"s|se[ckg]s?|second[eios]*|sekunden?|segundos?",
    "min": r"mins?|minut[eio][ns]?",
    "h": r"h|hrs?|hours?|std|stunden?|heures?|horas?",
    "day": r"d|days?|tage?|jours?",
    "mL": r"ml|cc",
    PORE_VOLUMES: r"[pbc]vs?|(?:pore|bed|column|void)[ _]?vol(?:ume)?s?",
}


def unit_of_word(word: str) -> str | None:
    """The unit that a heading's word names.

    >>> [unit_of_word(word) for word in ("Sek.", "hours", "PV", "conc")]
    ['s', 'h', 'pore volumes', None]
    """
    word = word.lower().strip(". ")
    return next((unit for unit, pattern in _WORDS.items() if re.fullmatch(pattern, word)), None)


def abscissa_unit(text: str) -> str | None:
    """The unit, if it is one of time or volume."""
    return unit_of_word(text) or (text if text and kind_of(text) in ("time", "volume") else None)


def time_unit_named(text: str) -> str:
    """The unit that --time-unit names."""
    if unit := abscissa_unit(text):
        return unit
    raise UsageError(f"--time-unit: {text!r} is not a unit of time such as min, a volume, or PV")


def is_time(unit: str | None) -> bool:
    """Whether this is known to be a unit of time."""
    return unit is not None and unit != PORE_VOLUMES and kind_of(unit) == "time"


def typed(given: Any, flag: str) -> tuple[float, str]:
    """A flag's number, and its unit if it has one."""
    if isinstance(given, timedelta | np.timedelta64):
        return float(given / np.timedelta64(1, "s")), "s"
    if not isinstance(given, str):
        quantity = read_quantity(given, flag)
        if not isinstance(quantity.value, float):
            raise UsageError(f"{flag} must be one number")
        return quantity.value, quantity.typed_unit
    try:
        number, unit = split_quantity(given, "s")
    except UsageError as error:
        raise UsageError(f"{flag}: {error}") from None
    if not np.isfinite(number):
        raise UsageError(f"{flag} must be a finite number, not {given!r}")
    return number, unit_of_word(unit) or unit


def amount(given: Any, flag: str, unit: str | None, power: int = 1) -> float:
    """A flag's value in the record's unit, or in its square. A bare number is in that already.

    >>> amount("30 s", "--duration", "min"), amount(3, "--duration", None)
    (0.5, 3.0)
    """
    number, own = typed(given, flag)
    if not own or (own == unit and power == 1):
        return number
    if unit is None:
        raise UsageError(
            f"{flag} {given} has a unit, and the record's is not known: give --time-unit, "
            "or a bare number in the record's own unit"
        )
    if PORE_VOLUMES not in (unit, own):
        try:
            return convert(number, own, unit if power == 1 else f"{unit}^{power}")
        except UsageError:
            pass
    wanted = unit if power == 1 else f"{unit}²"
    raise UsageError(f"{flag} {given} cannot be converted: the record needs it in {wanted}")
