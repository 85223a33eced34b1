"""The numbers that `design` takes, read into metres and pure numbers."""

from collections.abc import Mapping
from typing import Any

from packedbed.errors import PackedbedError, UsageError
from packedbed.regression.quantities import magnitude
from packedbed.regression.spec import Variable

# Far beyond any column either way, and well inside what the arithmetic can hold.
_SMALLEST, _LARGEST = 1e-30, 1e9
_LENGTHS = ("height", "true_htu", "mixing_length_x", "mixing_length_y")


def read_numbers(given: Mapping[str, Any]) -> tuple[dict[str, float], list[str]]:
    """The values that were given, and a note for each length that came without a unit."""
    numbers, notes = {}, []
    for name, value in given.items():
        if value is None:
            continue
        variable = Variable(name, "m" if name in _LENGTHS else "", "")
        values, bare = magnitude(variable, value)
        if values.ndim:
            raise UsageError(f"{name} must be one value: design works on one column at a time")
        numbers[name] = _possible(variable, float(values))
        if bare and variable.unit:
            notes.append(f"{name} came without a unit and is taken in {variable.unit}.")
    return numbers, notes


def one_of(numbers: Mapping[str, float], *names: str) -> str | None:
    """Which of these alternatives was given, if any."""
    given = [name for name in names if name in numbers]
    if len(given) > 1:
        raise UsageError(f"give {' or '.join(given)}, not both")
    return given[0] if given else None


def _possible(variable: Variable, value: float) -> float:
    name = variable.name
    if name == "extraction_factor" and value == 0:
        return value
    if value <= 0:
        lowest = "0 or more" if name == "extraction_factor" else "above 0"
        raise PackedbedError(f"{name} must be {lowest}, not {variable.show(value)}")
    if name == "remaining" and value >= 1:
        raise PackedbedError(f"remaining is a fraction below 1, such as 0.01 or 1%, not {value:g}")
    if not _SMALLEST <= value <= _LARGEST:
        limits = variable.show(_SMALLEST, _LARGEST)
        raise PackedbedError(f"{name} = {variable.show(value)} is outside the limits, {limits}")
    return value
