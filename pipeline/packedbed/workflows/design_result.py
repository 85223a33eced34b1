"""A design's exact answer, with its band and the answers to set beside it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from packedbed.physics.backmixing import approximate, exact
from packedbed.physics.backmixing.solving import UnattainableError
from packedbed.workflows.sizing.mixing import Mixing
from packedbed.workflows.sizing.problem import Column, DesignProblem

_SCOPE = (
    "The correlations come from air and water in one 2-ft column, over 60 in. of packing at most. "
    "Their uncertainty is all that a band covers: not scale-up, nor that of your own inputs."
)
_UNBOUNDED = (
    "at the strong-mixing end of a band no true NTU gives this separation, so that band has no "
    "upper end"
)


@dataclass(frozen=True)
class Phase:
    """A phase's mixing in the exact answer. `model` is None if the user gave it."""

    phase: str | None
    model: str | None
    column_peclet: float
    mixing_length_m: float | None


@dataclass(frozen=True)
class Design:
    """`value` is the field of `exact` that `solved_for` names; the bands are on that value.

    A band is None where it cannot be had. An upper end is infinite (null in JSON, beside a lower
    end that is not) where the separation may be unattainable.
    """

    solved_for: str
    value: float
    confidence: float
    # From the confidence intervals of the correlations, for the mean Péclet numbers.
    low: float | None
    high: float | None
    # From their prediction intervals, for one more condition like those measured.
    prediction_low: float | None
    prediction_high: float | None
    exact: Column
    # The report's shortcut at the same Péclet numbers: Eqs. 17 to 22, or Eq. 28 at Λ = 0.
    approximate: Column | None
    # The exact solution with the published coefficients in place of the refitted ones.
    published: Column | None
    piston_flow: Column
    packing: str | None
    extraction_factor: float
    x: Phase
    # None at Λ = 0, where its mixing has no effect.
    y: Phase | None
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


def answer(
    problem: DesignProblem,
    mixing: Mapping[str, Mixing],
    phases: Mapping[str, str],
    packing: str | None,
    confidence: float,
    notes: Sequence[str],
) -> Design:
    """Solve the problem for the mixing of phase "x" and, if it matters, of phase "y"."""
    both = mixing["x"], mixing.get("y", mixing["x"])
    warnings = _by_model({phase.model: phase.warnings for phase in both})
    try:
        best = problem.solve(exact, *(phase.peclet for phase in both))
    except UnattainableError as error:
        remedy = (
            "A taller bed has larger Péclet numbers; give true_htu in place of height to find it"
        )
        raise UnattainableError(". ".join([str(error), *warnings, remedy])) from None
    low, high = _band(problem, both, "low", "high")
    prediction_low, prediction_high = _band(problem, both, "prediction_low", "prediction_high")
    shortcut, why_not = _shortcut(problem, both)
    stretch = best.height_m / problem.reference_height if best.height_m else 1.0
    described = {
        role: _describe(phases.get(role), phase, stretch, best.height_m)
        for role, phase in mixing.items()
    }
    return Design(
        solved_for=problem.unknown,
        value=getattr(best, problem.unknown),
        confidence=confidence,
        low=low,
        high=high,
        prediction_low=prediction_low,
        prediction_high=prediction_high,
        exact=best,
        approximate=shortcut,
        published=_published(problem, both),
        piston_flow=problem.without_mixing(),
        packing=packing,
        extraction_factor=problem.extraction_factor,
        x=described["x"],
        y=described.get("y"),
        warnings=(*warnings, *([_UNBOUNDED] if prediction_high == math.inf else [])),
        notes=(*notes, *why_not, *_notes(mixing)),
    )


def _band(problem: DesignProblem, both: Sequence[Mixing], *ends: str) -> Sequence[float | None]:
    """Both phases at the same end of their intervals at once, which errs on the wide side."""
    if any(phase.not_refittable for phase in both) or not any(phase.ends for phase in both):
        return None, None
    columns = (_if_attainable(problem, [phase.at(end) for phase in both]) for end in ends)
    return sorted(getattr(column, problem.unknown) if column else math.inf for column in columns)


def _published(problem: DesignProblem, both: Sequence[Mixing]) -> Column | None:
    peclets = [phase.published if phase.model else phase.peclet for phase in both]
    known = [peclet for peclet in peclets if peclet]
    refitted = any(phase.ends for phase in both)
    return _if_attainable(problem, known) if refitted and known == peclets else None


def _if_attainable(problem: DesignProblem, peclets: Sequence[float]) -> Column | None:
    try:
        return problem.solve(exact, *peclets)
    except UnattainableError:
        return None


def _shortcut(problem: DesignProblem, both: Sequence[Mixing]) -> tuple[Column | None, list[str]]:
    try:
        return problem.solve(approximate, *(phase.peclet for phase in both)), []
    except (approximate.OutsideApproximationError, UnattainableError) as error:
        return None, [f"There is no approximate answer: {error}."]


def _describe(name: str | None, mixing: Mixing, stretch: float, height: float | None) -> Phase:
    peclet = mixing.peclet * stretch
    return Phase(name, mixing.model, peclet, height / peclet if height else None)


def _by_model(messages: Mapping[str | None, Sequence[str]]) -> list[str]:
    """Each message once, led by the models that gave it."""
    models: dict[str, list[str]] = {}
    for model, texts in messages.items():
        for text in texts:
            models.setdefault(text, []).append(str(model))
    return [f"{', '.join(ids)}: {text}" for text, ids in models.items()]


def _notes(mixing: Mapping[str, Mixing]) -> Iterator[str]:
    correlated = [phase for phase in mixing.values() if phase.model]
    yield from _by_model({phase.model: phase.notes for phase in correlated})
    if not correlated:
        yield "There is no band, because the mixing was given and not taken from a correlation."
        return
    for phase in correlated:
        if phase.not_refittable:
            yield f"There is no band: {phase.model} cannot be refitted, so its error is unknown."
    yield _SCOPE
