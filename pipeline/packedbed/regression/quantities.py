"""A user's value for a variable, in the variable's own unit."""

import re
from typing import Any

import numpy as np

from packedbed.errors import UsageError
from packedbed.regression.spec import Variable
from packedbed.tabular.units import convert_written

# A number or a fraction, then a unit. The unit cannot begin with a digit or a comma, or else
# "5,1 kg" and "1 1/2 in" could pass for 5 kg and 1 in.
_QUANTITY = re.compile(
    r"(?P<number>[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?)(/(?P<divisor>[1-9]\d*))?"
    r"(?P<unit>\s*([^\W\d]|[°%(]).*|\s+1/[^\W\d].*)?"
)


def magnitude(variable: Variable, given: Any) -> tuple[np.ndarray, bool]:
    """The value in the variable's unit, and whether any of it came without a unit.

    >>> depth = Variable("h", "in", "bed depth")
    >>> magnitude(depth, ["1/2 ft", 3])[0].round(9)
    array([6., 3.])
    """
    try:
        values, bare = _magnitude(variable, given)
    except UsageError as error:
        meaning = variable.description and f" {variable.name} is the {variable.description}."
        raise UsageError(f"{variable.name}: {error}.{meaning}") from None
    if not np.isfinite(values).all():
        raise UsageError(f"{variable.name} must be a finite number")
    return values, bare


def _magnitude(variable: Variable, given: Any) -> tuple[np.ndarray, bool]:
    if isinstance(given, str):
        number, unit = split_quantity(given)
        return np.asarray(convert_written(number, unit or variable.unit, variable.unit)), not unit
    # Known by its attributes, so that a quantity from the user's own pint registry will do.
    if hasattr(given, "magnitude") and hasattr(given, "units"):
        values = _numbers(given.magnitude)
        return np.asarray(convert_written(values, f"{given.units:D}", variable.unit)), False
    if _holds_units(given):
        items, bare = zip(*(_magnitude(variable, item) for item in given), strict=True)
        return _numbers(items), any(bare)
    return _numbers(given), True


def _holds_units(given: Any) -> bool:
    of_objects = getattr(getattr(given, "dtype", None), "kind", "") in ("O", "U") and given.ndim
    if not (of_objects or isinstance(given, list | tuple)):
        return False
    return any(isinstance(item, str | list | tuple) or hasattr(item, "units") for item in given)


def _numbers(given: Any) -> np.ndarray:
    try:
        if np.asarray(given).dtype.kind in "iufO":
            # A masked entry is a gap, not the number that lies under the mask.
            return np.ma.asarray(given, dtype=float).filled(np.nan)
    except (TypeError, ValueError, OverflowError):
        pass
    raise UsageError("expected a number, text with a unit, a pint quantity, or an array of these")


def split_quantity(text: str) -> tuple[float, str]:
    """The number and the unit, which is empty where there is none."""
    match = _QUANTITY.fullmatch(text.strip())
    if not match:
        raise UsageError(
            f"{text!r} is not a number with a unit, such as '1500.5 kg/m^2/s' "
            "(with a decimal point, and no commas)"
        )
    return float(match["number"]) / float(match["divisor"] or 1), (match["unit"] or "").strip()
