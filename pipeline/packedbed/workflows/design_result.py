"""A design's exact answer, with its band and the answers to set beside it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from packedbed.physics.backmixing import approximate, exact, piston
from packedbed.physics.backmixing.solving import UnattainableError
from packedbed.presentation.blocks import Block, Paragraph, Presentable, Table
from packedbed.presentation.values import shown
from packedbed.workflows.sizing.mixing import Mixing
from packedbed.workflows.sizing.problem import Column, DesignProblem

_SCOPE = (
    "Each correlation comes from one laboratory's column, and a band covers only its uncertainty "
    "there: not scale-up, nor extrapolation, nor the error of your own inputs."
)
_UNBOUNDED = (
    "at the strong-mixing end of a band no true NTU gives this separation, so that band has no "
    "upper end"
)
_LABELS = {
    "true_ntu": "true NTU",
    "apparent_ntu": "apparent NTU",
    "remaining": "remaining",
    "height_m": "height, m",
    "true_htu_m": "true HTU, m",
    "apparent_htu_m": "apparent HTU, m",
}
_PROFILE_POINTS = 201


@dataclass(frozen=True)
class Phase:
    """A phase's mixing in the exact answer. `model` and `evidence` are None if the user gave it."""

    phase: str | None
    model: str | None
    column_peclet: float
    mixing_length_m: float | None
    evidence: str | None = None
    lacks_fit: bool = False


@dataclass(frozen=True, repr=False)
class Design(Presentable):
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
    # From their prediction intervals: the scatter between flows in the columns that were measured.
    prediction_low: float | None
    prediction_high: float | None
    exact: Column
    # The report's shortcut at the same Péclet numbers: Eqs. 17 to 22, or Eq. 28 at Λ = 0.
    approximate: Column | None
    # The exact solution with the published equations in place of the refitted ones.
    published: Column | None
    piston_flow: Column
    packing: str | None
    extraction_factor: float
    x: Phase
    # None at Λ = 0, where its mixing has no effect.
    y: Phase | None
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    # The height over that which piston flow needs for the same separation and true HTU.
    height_ratio: float = 1.0

    def to_frame(self) -> Any:
        """A DataFrame of the exact answer and those beside it, one a row."""
        import pandas as pd

        answers = {name: asdict(column) for name, column in self._answers().items()}
        return pd.DataFrame.from_dict(answers, orient="index", dtype=float)

    def profiles(self) -> Any:
        """A DataFrame of both concentrations along the bed, for `exact` and for `piston_flow`.

        `z` is the share of each one's own height, from phase x's inlet. The concentrations are on
        phase x's scale, where it is fed at 1 and phase y at 0.
        """
        import pandas as pd

        z, factor = np.linspace(0, 1, _PROFILE_POINTS), self.extraction_factor
        peclets = self.x.column_peclet, (self.y or self.x).column_peclet
        x, y = exact.profiles(z, self.exact.true_ntu, factor, *peclets)
        piston_x, piston_y = piston.profiles(z, self.piston_flow.true_ntu, factor)
        return pd.DataFrame({"z": z, "x": x, "y": y, "piston_x": piston_x, "piston_y": piston_y})

    def plot(self, ax: Any = None) -> Any:
        """Draw both phases' profiles against piston flow, on `ax` or new axes, and return those."""
        from packedbed.workflows.sizing.plot import draw_profiles

        return draw_profiles(self, ax)

    def _answers(self) -> dict[str, Column]:
        answers = {
            "exact": self.exact,
            "report's approximation": self.approximate,
            "exact, published Pe": self.published,
            "no mixing": self.piston_flow,
        }
        return {name: column for name, column in answers.items() if column}

    def _blocks(self) -> Iterator[Block]:
        yield Paragraph(f"{_LABELS[self.solved_for]}: {shown(self.value)}")
        yield from self._bands()
        yield Paragraph(self._cost_of_mixing())
        yield Paragraph()
        names = [name for name in _LABELS if getattr(self.exact, name) is not None]
        rows = [
            [title, *(getattr(x, name) for name in names)] for title, x in self._answers().items()
        ]
        yield Table(["", *(_LABELS[name] for name in names)], rows)
        yield Paragraph()
        packing = f"{self.packing}, " if self.packing else ""
        yield Paragraph(f"{packing}extraction factor {shown(self.extraction_factor)}")
        phases = [
            [
                f"{role} {x.phase or ''}",
                (x.model or "given") + (" (lacks fit)" if x.lacks_fit else ""),
                *(x.evidence, x.column_peclet, x.mixing_length_m),
            ]
            for role, x in (("x", self.x), ("y", self.y))
            if x
        ]
        yield Table(["phase", "from", "evidence", "column Pe", "mixing length, m"], phases, "  ")
        yield Paragraph()
        for note in self.notes:
            yield Paragraph(note, "  ", first="- ")

    def _bands(self) -> Iterator[Block]:
        level = f"{100 * self.confidence:g}%"
        bands = {
            f"{level} confidence band, for mean mixing": (self.low, self.high),
            f"{level} band, with the scatter between flows": (
                self.prediction_low,
                self.prediction_high,
            ),
        }
        rows = [
            (name, f"{shown(low)} to {'unattainable' if high == math.inf else shown(high)}")
            for name, (low, high) in bands.items()
            if low is not None
        ]
        yield Table(["", ""], rows, "  ")

    def _cost_of_mixing(self) -> str:
        height, share = self.exact.height_m, self.height_ratio - 1
        text = f"Mixing makes the bed {share:,.{0 if share >= 0.1 else 1}%} taller"
        if not height:
            return f"{text} than piston flow would need."
        unmixed = height / self.height_ratio
        same = "" if self.solved_for == "height_m" else " for the same separation and true HTU"
        return f"{text}: {shown(height)} m, where piston flow would need {shown(unmixed)} m{same}."


def answer(
    problem: DesignProblem,
    mixing: Mapping[str, Mixing],
    phases: Mapping[str, str],
    packing: str | None,
    confidence: float,
    notes: Sequence[str],
    warnings: Sequence[str] = (),
) -> Design:
    """Solve the problem for the mixing of phase "x" and, if it matters, of phase "y"."""
    both = mixing["x"], mixing.get("y", mixing["x"])
    warnings = [
        *warnings,
        *(text for x in mixing.values() if x.choice for text in x.choice.warnings),
    ]
    try:
        best = problem.solve(exact, *(phase.lengths.value for phase in both))
    except UnattainableError as error:
        remedy = (
            "So the measured bed mixed less than this, or its apparent_htu is of another case"
            if problem.measured
            else "A taller bed has a larger Pe; give true_htu in place of height to find it"
        )
        raise UnattainableError(". ".join([str(error), *warnings, remedy])) from None
    low, high = _band(problem, both, best, "low", "high")
    prediction_low, prediction_high = _band(
        problem, both, best, "prediction_low", "prediction_high"
    )
    shortcut, why_not = _shortcut(problem, both)
    described = {role: _describe(phases.get(role), x, best.height_m) for role, x in mixing.items()}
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
        piston_flow=problem.without_mixing(best),
        packing=packing,
        extraction_factor=problem.extraction_factor,
        x=described["x"],
        y=described.get("y"),
        warnings=(*warnings, *([_UNBOUNDED] if math.inf in (high, prediction_high) else [])),
        notes=tuple(dict.fromkeys([*notes, *why_not, *_notes(mixing, low is not None)])),
        height_ratio=best.true_ntu / best.apparent_ntu,
    )


def _band(
    problem: DesignProblem, both: Sequence[Mixing], best: Column, *ends: str
) -> Sequence[float | None]:
    """Both phases at the same end of their intervals at once, which errs on the wide side."""
    correlated = [phase for phase in both if phase.choice]
    if not correlated or not all(getattr(x.lengths, end) for x in correlated for end in ends):
        return None, None
    columns = [_if_attainable(problem, [phase.at(end) for phase in both]) for end in ends]
    if problem.measured and None in columns:
        return None, None
    values = [getattr(x, problem.unknown) if x else math.inf for x in (*columns, best)]
    return min(values), max(values)


def _published(problem: DesignProblem, both: Sequence[Mixing]) -> Column | None:
    known = [phase.lengths.published for phase in both if phase.lengths.published]
    refitted = any(phase.lengths.low for phase in both)
    return _if_attainable(problem, known) if refitted and len(known) == len(both) else None


def _if_attainable(problem: DesignProblem, lengths: Sequence[float]) -> Column | None:
    try:
        # An interval that reaches Pe = 0 has an infinite mixing length.
        return problem.solve(exact, *lengths) if math.inf not in lengths else None
    except UnattainableError:
        return None


def _shortcut(problem: DesignProblem, both: Sequence[Mixing]) -> tuple[Column | None, list[str]]:
    try:
        return problem.solve(approximate, *(phase.lengths.value for phase in both)), []
    except (approximate.OutsideApproximationError, UnattainableError) as error:
        return None, [f"There is no approximate answer: {error}."]


def _describe(name: str | None, mixing: Mixing, height: float | None) -> Phase:
    length = mixing.lengths.value
    numbers = (height or 1.0) / length, length if height else None
    if mixing.choice is None:
        return Phase(name, None, *numbers)
    best = mixing.choice.best
    return Phase(name, best.id, *numbers, best.evidence, best.source.model.lack_of_fit.found)


def _notes(mixing: Mapping[str, Mixing], has_band: bool) -> Iterator[str]:
    models = [phase.choice.best.source.model for phase in mixing.values() if phase.choice]
    if not models:
        yield "There is no band, because the mixing was given and not taken from a correlation."
        return
    unknown = [model.id for model in models if model.not_refittable]
    for id in unknown:
        yield f"There is no band: {id} cannot be refitted, so its error is unknown."
    if not (has_band or unknown):
        yield "There is no band: with mixing at its strongest, no bed would show that apparent HTU."
    choices = [phase.choice for phase in mixing.values() if phase.choice]
    for name, stream in choices[0].best.operation.streams.items():
        if stream.velocity is None:
            yield f"The {name} flow was not given, so it is taken to be within the measured ones."
    yield _SCOPE
