"""How strongly a phase mixes: as the user says, or by the correlation that `estimate` chooses."""

from collections.abc import Mapping
from dataclasses import dataclass

from packedbed.errors import UsageError
from packedbed.workflows.estimating.candidates import Lengths
from packedbed.workflows.estimating.chooser import Choice, Chooser, NotCoveredError
from packedbed.workflows.sizing.problem import DesignProblem, one_of


@dataclass(frozen=True)
class Mixing:
    """A phase's mixing length, and the choice of correlation behind it unless the user gave it."""

    lengths: Lengths
    choice: Choice | None = None

    def at(self, end: str) -> float:
        """The length at an end of its intervals, or the length itself if it has none."""
        return getattr(self.lengths, end) or self.lengths.value


def mixing_of(
    role: str,
    phase: str,
    numbers: Mapping[str, float],
    problem: DesignProblem,
    chooser: Chooser | None,
) -> Mixing:
    """The mixing of phase "x" or "y"."""
    if length := _given_length(role, numbers, problem):
        return Mixing(Lengths(length, published=length))
    own = f"peclet_{role}, or mixing_length_{role}"
    if chooser is None:
        raise UsageError(
            f"phase {role}'s mixing is unknown: give a packing with its flows, or {own}"
        )
    _require_height(problem, "a packing")
    try:
        choice = chooser.choose(phase)
    except NotCoveredError as error:
        raise UsageError(f"{error} Give that phase's mixing yourself: {own}") from None
    return Mixing(choice.best.lengths, choice)


def _given_length(role: str, numbers: Mapping[str, float], problem: DesignProblem) -> float | None:
    name = one_of(numbers, f"peclet_{role}", f"mixing_length_{role}")
    if name is None:
        return None
    if name.startswith("mixing_length"):
        _require_height(problem, name)
        return numbers[name]
    if problem.unknown == "height_m" or problem.measured:
        raise UsageError(
            f"{name} changes with the height: give mixing_length_{role} instead, the height of the "
            "measured bed over its column Péclet number"
        )
    return (problem.height if problem.has_lengths else 1.0) / numbers[name]


def _require_height(problem: DesignProblem, user: str) -> None:
    if not problem.has_lengths:
        raise UsageError(
            f"height is needed to turn {user} into a column Péclet number. To have it found, give "
            "a separation with true_htu or apparent_htu"
        )
