"""What a design asks for, and its answer at one degree of mixing."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from types import ModuleType
from typing import Any

from packedbed.errors import PackedbedError, UsageError
from packedbed.physics.backmixing import piston
from packedbed.physics.backmixing.solving import root_above
from packedbed.regression.spec import Variable, magnitude

# Far beyond any column either way, and well inside what the arithmetic can hold.
_SMALLEST, _LARGEST = 1e-30, 1e9
_LENGTHS = (
    "height",
    "true_htu",
    "apparent_htu",
    "measured_height",
    "mixing_length_x",
    "mixing_length_y",
)
_PURE_NUMBERS = (
    "extraction_factor",
    "apparent_ntu",
    "remaining",
    "true_ntu",
    "peclet_x",
    "peclet_y",
)


def read_numbers(given: Mapping[str, Any]) -> tuple[dict[str, float], list[str]]:
    """The values that were given, and a note for each length that came without a unit."""
    numbers, notes = {}, []
    for name in (*_PURE_NUMBERS, *_LENGTHS):
        if (value := given[name]) is None:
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


_QUESTIONS = (
    "give a separation (apparent_ntu or remaining) to find the true NTU; true_ntu, or true_htu "
    "and height, to find the apparent NTU; or a separation and true_htu to find the height"
)


@dataclass(frozen=True)
class Column:
    """One answer. The lengths are None if only column Péclet numbers were given."""

    true_ntu: float
    apparent_ntu: float
    remaining: float
    height_m: float | None
    true_htu_m: float | None
    apparent_htu_m: float | None


@dataclass(frozen=True)
class DesignProblem:
    """`unknown` names a field of `Column`. Whatever is not known is NaN."""

    unknown: str
    extraction_factor: float
    height: float
    true_htu: float
    true_ntu: float
    apparent_ntu: float
    # A bed like this one but for its height, whose apparent HTU gives the true HTU.
    measured: "DesignProblem | None" = None

    @property
    def has_lengths(self) -> bool:
        """If not, a mixing length is a share of the height, whatever that is."""
        return self.unknown == "height_m" or not math.isnan(self.height)

    def solve(self, method: ModuleType, length_x: float, length_y: float) -> Column:
        """The answer at these mixing lengths, by `backmixing.exact` or `backmixing.approximate`."""
        if self.measured:
            true_htu = self.measured.solve(method, length_x, length_y).true_htu_m or math.nan
            known = replace(self, true_htu=true_htu, true_ntu=self.height / true_htu, measured=None)
            return known.solve(method, length_x, length_y)
        factor, height = self.extraction_factor, self.height if self.has_lengths else 1.0
        if self.unknown == "apparent_ntu":
            apparent = method.apparent_ntu(
                self.true_ntu, factor, height / length_x, height / length_y
            )
            return self._column(self.true_ntu, apparent, self.height)
        if self.unknown == "true_ntu":
            true = method.true_ntu(self.apparent_ntu, factor, height / length_x, height / length_y)
            return self._column(true, self.apparent_ntu, self.height)

        # Both column Péclet numbers grow with the height, as the true NTU does.
        def shortfall(true: float) -> float:
            peclets = (true * self.true_htu / length for length in (length_x, length_y))
            return method.apparent_ntu(true, factor, *peclets) - self.apparent_ntu

        true = root_above(shortfall, self.apparent_ntu, "no height gives this separation")
        return self._column(true, self.apparent_ntu, true * self.true_htu)

    def without_mixing(self, mixed: Column) -> Column:
        """The answer in piston flow, from what was given of the `mixed` column."""
        ntu = mixed.true_ntu if self.unknown == "apparent_ntu" else self.apparent_ntu
        is_sought = self.unknown == "height_m"
        return self._column(ntu, ntu, ntu * (mixed.true_htu_m or 0) if is_sought else self.height)

    def _column(self, true: float, apparent: float, height: float) -> Column:
        remaining = piston.remaining_after(apparent, self.extraction_factor)
        if math.isnan(height):
            return Column(true, apparent, remaining, None, None, None)
        return Column(true, apparent, remaining, height, height / true, height / apparent)


def pose(numbers: Mapping[str, float]) -> DesignProblem:
    """The problem that these numbers leave open."""
    factor = numbers["extraction_factor"]
    separation = one_of(numbers, "apparent_ntu", "remaining")
    rate = one_of(numbers, "true_ntu", "true_htu")
    height, true_htu, apparent = (
        numbers.get(name, math.nan) for name in ("height", "true_htu", "apparent_ntu")
    )
    measured = _measured_bed(numbers, rate)
    is_own_htu = "apparent_htu" in numbers and not measured
    if is_own_htu:
        _check_own_htu(bool(separation), rate, "height" in numbers)
    has_height = is_own_htu or "height" in numbers
    unknown = _unknown(is_own_htu or bool(separation), "true_htu" if measured else rate, has_height)
    if separation == "remaining":
        apparent = piston.ntu_for_separation(numbers["remaining"], factor)
    if is_own_htu and separation:
        height = apparent * numbers["apparent_htu"]
    elif is_own_htu:
        apparent = height / numbers["apparent_htu"]
    true = numbers.get("true_ntu", height / true_htu)
    return DesignProblem(unknown, factor, height, true_htu, true, apparent, measured)


def _measured_bed(numbers: Mapping[str, float], rate: str | None) -> DesignProblem | None:
    if "measured_height" not in numbers:
        return None
    if "apparent_htu" not in numbers:
        raise UsageError("measured_height is that of the bed which gave apparent_htu: give both")
    if rate:
        raise UsageError(f"give apparent_htu or {rate}, not both")
    height, factor = numbers["measured_height"], numbers["extraction_factor"]
    apparent = height / numbers["apparent_htu"]
    return DesignProblem("true_ntu", factor, height, math.nan, math.nan, apparent)


def _check_own_htu(has_separation: bool, rate: str | None, has_height: bool) -> None:
    if rate:
        raise UsageError(f"give apparent_htu or {rate}, not both")
    if has_separation == has_height:
        raise UsageError(
            "apparent_htu needs either the height or a separation (apparent_ntu or remaining). To "
            "carry it to another height, add measured_height"
        )


def _unknown(has_separation: bool, rate: str | None, has_height: bool) -> str:
    if has_separation and not rate:
        return "true_ntu"
    if has_separation and rate == "true_htu" and not has_height:
        return "height_m"
    if not has_separation and (rate == "true_ntu" or (rate and has_height)):
        return "apparent_ntu"
    trouble = "nothing is left to find" if has_separation else "too little is given"
    raise UsageError(f"{trouble}: {_QUESTIONS}")
