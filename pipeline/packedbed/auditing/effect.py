"""How much a disagreement matters."""

from collections.abc import Collection, Mapping

from packedbed.auditing.comparison import Comparison, Role
from packedbed.transcription.spreadsheet import Place

EFFECTS = ("major", "moderate", "minor")
_LARGE, _NOTICEABLE = 0.05, 0.02


def effect(step: Comparison, errors: Mapping[Place, float], used: Collection[Place]) -> str:
    """Grade a failed step by the `errors` of its own cell and of the results worked from it.

    Only an equation, a definition, or a number that a fit or an SI table has `used` can be major.
    """
    role, size = step.check.role, errors[step.cell.place]
    in_last_digit = abs(step.printed.value - step.recomputed) < 3 * step.printed.half_step
    if role is Role.SCATTER or in_last_digit:
        return "minor"
    in_use = [error for place, error in errors.items() if place in used]
    worst = max([size if role in (Role.EQUATION, Role.FITTED) else 0.0, *in_use])
    if worst >= _LARGE:
        return "major"
    if worst >= _NOTICEABLE or size >= (_NOTICEABLE if role is Role.RESULT else _LARGE):
        return "moderate"
    return "minor"
