"""What a design asks for, and its answer at one degree of mixing."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from types import ModuleType
from typing import Any

from packedbed.errors import PackedbedError, UsageError
from packedbed.physics.backmixing import piston
from packedbed.physics.backmixing.solving import root_above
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

    @property
    def reference_height(self) -> float:
        """The height that column Péclet numbers refer to: that of piston flow, if it is sought."""
        return self.true_htu * self.apparent_ntu if self.unknown == "height_m" else self.height

    def solve(self, method: ModuleType, peclet_x: float, peclet_y: float) -> Column:
        """The answer by `backmixing.exact` or `backmixing.approximate`."""
        factor = self.extraction_factor
        if self.unknown == "apparent_ntu":
            apparent = method.apparent_ntu(self.true_ntu, factor, peclet_x, peclet_y)
            return self._column(self.true_ntu, apparent, self.height)
        if self.unknown == "true_ntu":
            true = method.true_ntu(self.apparent_ntu, factor, peclet_x, peclet_y)
            return self._column(true, self.apparent_ntu, self.height)

        # The true NTU and both column Péclet numbers grow in proportion to the height.
        def shortfall(stretch: float) -> float:
            true, peclets = stretch * self.apparent_ntu, (stretch * peclet_x, stretch * peclet_y)
            return method.apparent_ntu(true, factor, *peclets) - self.apparent_ntu

        stretch = root_above(shortfall, 1.0, "no height gives this separation")
        true = stretch * self.apparent_ntu
        return self._column(true, self.apparent_ntu, stretch * self.reference_height)

    def without_mixing(self) -> Column:
        ntu = self.true_ntu if self.unknown == "apparent_ntu" else self.apparent_ntu
        return self._column(ntu, ntu, self.reference_height)

    def _column(self, true: float, apparent: float, height: float) -> Column:
        remaining = piston.remaining_after(apparent, self.extraction_factor)
        if math.isnan(height):
            return Column(true, apparent, remaining, None, None, None)
        return Column(true, apparent, remaining, height, height / true, height / apparent)


def pose(numbers: Mapping[str, float]) -> DesignProblem:
    """The problem that these numbers leave open."""
    if "extraction_factor" not in numbers:
        raise UsageError("extraction_factor is needed: m·Fx/Fy, or 0 if phase y never loads up")
    separation = one_of(numbers, "apparent_ntu", "remaining")
    rate = one_of(numbers, "true_ntu", "true_htu")
    unknown = _unknown(bool(separation), rate, "height" in numbers)
    factor = numbers["extraction_factor"]
    height, true_htu, apparent = (
        numbers.get(name, math.nan) for name in ("height", "true_htu", "apparent_ntu")
    )
    if separation == "remaining":
        apparent = piston.ntu_for_separation(numbers["remaining"], factor)
    true = numbers.get("true_ntu", height / true_htu)
    return DesignProblem(unknown, factor, height, true_htu, true, apparent)


def _unknown(has_separation: bool, rate: str | None, has_height: bool) -> str:
    if has_separation and not rate:
        return "true_ntu"
    if has_separation and rate == "true_htu" and not has_height:
        return "height_m"
    if not has_separation and (rate == "true_ntu" or (rate and has_height)):
        return "apparent_ntu"
    trouble = "nothing is left to find" if has_separation else "too little is given"
    raise UsageError(f"{trouble}: {_QUESTIONS}")
