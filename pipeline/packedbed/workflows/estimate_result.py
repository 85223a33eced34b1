"""Each phase's mixing in a user's column, with the evidence for it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Any

from packedbed.presentation.blocks import Block, Paragraph, Presentable, Table
from packedbed.presentation.values import estimate, number
from packedbed.workflows.estimating.candidates import EXTRAPOLATED, MEASURED, Candidate
from packedbed.workflows.estimating.catalogue import Row
from packedbed.workflows.estimating.chooser import Choice
from packedbed.workflows.estimating.fluids import Fluid, shown_state
from packedbed.workflows.estimating.packing import in_mm


@dataclass(frozen=True)
class Measurement:
    """A row of `peclet`."""

    report: str
    table: str
    row: str
    packing: str
    system: str
    velocity_m_s: float | None
    other_velocity_m_s: float | None
    mixing_length_m: float
    disputed: bool | None


@dataclass(frozen=True)
class Alternative:
    """What another correlation gives. It `disagrees` if it has as good a claim, and is far off."""

    model: str
    evidence: str
    mixing_length_m: float
    low: float | None
    high: float | None
    disagrees: bool
    doubts: tuple[str, ...]


@dataclass(frozen=True)
class PhaseMixing:
    """One phase's mixing. Intervals are for the mean; what cannot be had is None."""

    # D/u, which is also E over the superficial velocity.
    mixing_length_m: float
    low: float | None
    high: float | None
    # For one more measured condition in the correlation's own column.
    prediction_low: float | None
    prediction_high: float | None
    # u·d/D, on the interstitial velocity and `diameter_m`.
    peclet: float
    peclet_low: float | None
    peclet_high: float | None
    # The nominal size, unless the packing has none and the correlation has its own diameter.
    diameter: str
    diameter_m: float
    # The correlation's own Pe, as its report prints it, is `basis_diameter_m` over the length.
    basis_diameter_m: float
    # E, for a balance written on the empty column's area.
    superficial_dispersion_m2_s: float
    superficial_dispersion_low: float | None
    superficial_dispersion_high: float | None
    # D, on the area that the phase fills: E over `share_of_bed`.
    dispersion_m2_s: float | None
    dispersion_low: float | None
    dispersion_high: float | None
    share_of_bed: float | None
    # Superficial.
    velocity_m_s: float
    fluid: Fluid
    model: str
    evidence: str
    reason: str
    # Each way in which the column is unlike those behind the correlation.
    doubts: tuple[str, ...]
    lacks_fit: bool
    # The correlation's own.
    assumptions: tuple[str, ...]
    nearest: tuple[Measurement, ...]
    alternatives: tuple[Alternative, ...]


@dataclass(frozen=True, repr=False)
class MixingEstimate(Presentable):
    """`phases` and `not_covered` are keyed by gas, liquid, continuous or dispersed."""

    packing: str
    phases: dict[str, PhaseMixing]
    not_covered: dict[str, str]
    void_fraction: float | None
    temperature_k: float
    pressure_pa: float
    confidence: float
    warnings: tuple[str, ...]
    notes: tuple[str, ...]

    def to_frame(self) -> Any:
        """A DataFrame with a row for each phase, and a column for each of its single values."""
        import pandas as pd

        rows = {
            name: {key: x for key, x in vars(phase).items() if not isinstance(x, tuple | Fluid)}
            for name, phase in self.phases.items()
        }
        gaps = {field.name: float for field in fields(PhaseMixing) if field.type == float | None}
        return pd.DataFrame.from_dict(rows, orient="index").astype(gaps).rename_axis("phase")

    def _blocks(self) -> Iterator[Block]:
        phases = self.phases
        has_intervals = any(phase.low for phase in phases.values())
        level = f", with {100 * self.confidence:g}% intervals for the mean" if has_intervals else ""
        yield Paragraph(
            f"{self.packing} at {shown_state(self.temperature_k, self.pressure_pa)}{level}"
        )
        yield Paragraph()
        is_one_size = len({(phase.diameter, phase.diameter_m) for phase in phases.values()}) == 1
        columns = [_column(phase, is_one_size) for phase in phases.values()]
        yield Table(["", *phases], [[x, *(column[x] for column in columns)] for x in columns[0]])
        yield Paragraph()
        for name, phase in phases.items():
            yield Paragraph(" ".join([phase.reason, *_nearest(phase)]), "  ", first=f"- {name}: ")
            yield from _disagreements(phase)
        for name in self.not_covered:
            yield Paragraph("not covered.", "  ", first=f"- {name}: ")
        for note in self.notes:
            yield Paragraph(note, "  ", first="- ")


def describe_phase(choice: Choice, nearest: Sequence[Row], share: float | None) -> PhaseMixing:
    """`share` is the part of the bed's volume that the phase fills, if that is known."""
    best = choice.best
    lengths, stream = best.lengths, best.operation.streams[best.phase]
    velocity, basis_diameter = stream.velocity or 0.0, best.basis_diameter or math.nan
    diameter = best.size or basis_diameter

    def times(factor: float | None, length: float | None) -> float | None:
        return factor * length if factor and length else None

    interstitial = velocity / share if share else None
    return PhaseMixing(
        mixing_length_m=lengths.value,
        low=lengths.low,
        high=lengths.high,
        prediction_low=lengths.prediction_low,
        prediction_high=lengths.prediction_high,
        peclet=diameter / lengths.value,
        peclet_low=lengths.high and diameter / lengths.high,
        peclet_high=lengths.low and diameter / lengths.low,
        diameter="nominal size" if best.size else "correlation's diameter",
        diameter_m=diameter,
        basis_diameter_m=basis_diameter,
        superficial_dispersion_m2_s=velocity * lengths.value,
        superficial_dispersion_low=times(velocity, lengths.low),
        superficial_dispersion_high=times(velocity, lengths.high),
        dispersion_m2_s=times(interstitial, lengths.value),
        dispersion_low=times(interstitial, lengths.low),
        dispersion_high=times(interstitial, lengths.high),
        share_of_bed=share,
        velocity_m_s=velocity,
        fluid=stream.fluid,
        model=best.id,
        evidence=best.evidence,
        reason=_reason(best),
        doubts=best.doubts,
        assumptions=best.source.model.assumptions,
        lacks_fit=best.source.model.lack_of_fit.found,
        nearest=tuple(
            Measurement(**{f.name: x[f.name] for f in fields(Measurement)}) for x in nearest
        ),
        alternatives=tuple(
            Alternative(
                x.id,
                x.evidence,
                x.lengths.value,
                x.lengths.low,
                x.lengths.high,
                choice.disagrees(x),
                x.doubts,
            )
            for x in choice.others
        ),
    )


def _reason(best: Candidate) -> str:
    source = best.source
    if source.later:
        where = "outside" if best.doubts else "inside" if source.model.data_range else ""
        span = f"and this is {where} its range" if where else "and has no known range"
        authors = source.later["authors"]
        return f"Our own fits do not reach this. {authors}'s equation is for such beds, {span}."
    if best.bed is None or not source.beds:
        return "It is the model that you named."
    if best.evidence == MEASURED:
        what = best.bed.name if best.size_ratio == 1 else "sizes on both sides of this"
        column = f" in a {best.column_diameter:.2g} m column" if best.column_diameter else ""
        text = f"Measured on {what}{column}, with like fluids and flows."
    elif best.is_of_measured_kind and not best.borrows_bed:
        text = f"The nearest data are for {best.bed.name}; the warnings say how yours differs."
    else:
        text = (
            f"The only correlation for such a phase, with the single-phase Pe of {best.bed.name}."
        )
        if source.basis.quantity != "peclet_ratio":
            text = "It is the model that you named."
    if source.superseded:
        text += f" This form predicts better than {source.superseded.id}."
    return text


def _column(phase: PhaseMixing, is_one_size: bool) -> dict[str, str]:
    peclet = estimate(phase.peclet, phase.peclet_low, phase.peclet_high)
    size = f"{phase.diameter}, {in_mm(phase.diameter_m)}"
    dispersion = phase.dispersion_m2_s, phase.dispersion_low, phase.dispersion_high
    superficial = phase.superficial_dispersion_low, phase.superficial_dispersion_high
    return {
        "fluid, superficial velocity": f"{phase.fluid.name}, {number(phase.velocity_m_s)} m/s",
        "mixing length D/u, m": estimate(phase.mixing_length_m, phase.low, phase.high),
        **({f"Pe on the {size}": peclet} if is_one_size else {"Pe": peclet, "on the": size}),
        "E on the empty column, m²/s": estimate(phase.superficial_dispersion_m2_s, *superficial),
        "D in the phase, m²/s": estimate(*dispersion) or "unknown",
        "correlation": phase.model + (" (lacks fit)" if phase.lacks_fit else ""),
        "evidence": phase.evidence,
    }


def _nearest(phase: PhaseMixing) -> Iterator[str]:
    for row in phase.nearest[:1]:
        bed = "" if row.packing in phase.reason else f", {row.packing}"
        flow = f" at {number(row.velocity_m_s)} m/s" if row.velocity_m_s else ""
        place = f"{row.report} {row.table} {row.row}{bed}{', disputed' if row.disputed else ''}"
        yield f"Nearest: {number(row.mixing_length_m)} m{flow} ({place})."


def _disagreements(phase: PhaseMixing) -> Iterator[Block]:
    rows = [
        [
            x.model,
            x.evidence + ", out of range" * bool(x.doubts and x.evidence != EXTRAPOLATED),
            estimate(x.mixing_length_m, x.low, x.high),
            phase.diameter_m / x.mixing_length_m,
        ]
        for x in phase.alternatives
        if x.disagrees
    ]
    if rows:
        yield Table(["sources that disagree", "evidence", "mixing length, m", "Pe"], rows, "    ")
