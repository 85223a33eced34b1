"""How much a disagreement matters."""

import math

from packedbed.auditing.comparison import Comparison, Role

EFFECTS = ("major", "moderate", "minor")
_LARGE, _NOTICEABLE = 0.05, 0.02


def effect(comparison: Comparison) -> str:
    """`major` could change a design; `minor` is a last digit or a measure of spread."""
    size = abs(comparison.relative_difference)
    if math.isnan(size):
        size = math.inf
    in_last_digit = (
        abs(comparison.printed.value - comparison.recomputed) < 3 * comparison.printed.half_step
    )
    if comparison.check.role is Role.SCATTER or in_last_digit:
        return "minor"
    if comparison.check.role is Role.RESULT:
        return "major" if size >= _LARGE else "moderate" if size >= _NOTICEABLE else "minor"
    return "moderate" if size >= _LARGE else "minor"
