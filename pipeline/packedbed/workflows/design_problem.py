"""What a design asks for, and its answer at one degree of mixing."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from types import ModuleType

from packedbed.errors import UsageError
from packedbed.physics.backmixing import piston
from packedbed.physics.backmixing.solving import root_above
from packedbed.workflows.design_inputs import one_of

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
class Problem:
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


def pose(numbers: Mapping[str, float]) -> Problem:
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
    return Problem(unknown, factor, height, true_htu, true, apparent)


def _unknown(has_separation: bool, rate: str | None, has_height: bool) -> str:
    if has_separation and not rate:
        return "true_ntu"
    if has_separation and rate == "true_htu" and not has_height:
        return "height_m"
    if not has_separation and (rate == "true_ntu" or (rate and has_height)):
        return "apparent_ntu"
    trouble = "nothing is left to find" if has_separation else "too little is given"
    raise UsageError(f"{trouble}: {_QUESTIONS}")
