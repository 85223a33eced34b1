"""Which correlations apply to a phase of a column, the best first, and the nearest measurements."""

import math
import statistics
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from packedbed.errors import PackedbedError, UsageError
from packedbed.workflows.estimating.candidates import (
    LITERATURE,
    MEASURED,
    Candidate,
    apart,
    has_liquid_alone,
)
from packedbed.workflows.estimating.catalogue import (
    Catalogue,
    Row,
    Source,
    is_gas,
    names_a_gas,
    packing_of,
)
from packedbed.workflows.estimating.inputs import MissingInputError, flowing_phase
from packedbed.workflows.estimating.operation import LIQUID_LIQUID, OTHER_PHASE, Operation
from packedbed.workflows.estimating.packing import BERL, GRANULES, RASCHIG, SPHERES, Packing

ANY_SPHERES = "beds of dumped spheres"

# From 1-in. to 2-in. rings the Pe on the nominal size can differ by a factor of 2, so it says
# little about a size that is further off than this.
_FARTHEST_SIZE = 3.05
# The later correlations rest on beds of plain pieces, not on open or structured packings.
_PLAIN_KINDS = (SPHERES, GRANULES, RASCHIG, BERL)
_NEAREST_MEASUREMENTS = 3
# Repeated conditions scatter about our correlations by up to nearly this factor.
_DISAGREEMENT = 1.5
# Liquid spreads less evenly in a wide column. No data say how much, so this only warns.
_SCALE_UP = 3.0
# With no flow at all, D in a bed is still about 0.7 of the molecular diffusivity.
_TORTUOUS = 0.6


class NotCoveredError(PackedbedError):
    """No correlation applies to a phase."""


@dataclass(frozen=True)
class Choice:
    """The best correlation for a phase, and others that rest on different measurements."""

    best: Candidate
    others: tuple[Candidate, ...]
    # Why a correlation that would rank higher could not be used.
    passed_over: tuple[str, ...]

    @property
    def warnings(self) -> tuple[str, ...]:
        best = self.best
        is_lost = best.source.model.published and best.prediction.published is None
        lost = ["the published equation gives an impossible value here"] if is_lost else []
        texts = (*best.doubts, *lost, *self._scale_up(), *self._beyond_literature())
        own = [f"{best.id}: {text}" for text in texts]
        return tuple(filter(None, [*own, best.source.model.lack_of_fit_warning, *self.passed_over]))

    def disagrees(self, other: Candidate) -> bool:
        """Whether another source has about as good a claim as the best, and is far from it."""
        best = self.best
        if other.is_far_outside or other.size_ratio > (
            math.inf if best.source.later else best.size_ratio**2
        ):
            return False
        if other.doubts and not best.doubts and not best.source.later:
            return False
        return abs(math.log(other.lengths.value / best.lengths.value)) > math.log(_DISAGREEMENT)

    def _beyond_literature(self) -> Iterator[str]:
        best, lowest = self.best, _TORTUOUS * self.best.operation.diffusivity_in(self.best.phase)
        if not best.source.later:
            return
        if not best.source.model.data_range:
            yield "its range is not known, and this is outside that of every other correlation"
        if (u := best.inputs.interstitial_velocity()) and u * best.lengths.value < lowest:
            yield "it gives less than molecular diffusion alone would, so it does not hold here"

    def _scale_up(self) -> Iterator[str]:
        own, measured = self.best.operation.column_diameter, self.best.column_diameter
        if own and measured and own > _SCALE_UP * measured:
            yield f"it was measured in a {measured:.2g} m column, and a much wider one may mix more"


class Chooser:
    """Chooses for each phase of one column. A `named` model is always used for its phase."""

    def __init__(
        self, catalogue: Catalogue, operation: Operation, named: Sequence[Source], confidence: float
    ) -> None:
        assert operation.packing
        self.catalogue, self.packing, self.confidence = catalogue, operation.packing, confidence
        self.operation = self._with_void_fraction(operation)
        self.named = named
        for source in self.named:
            if not any(self._traces(source, phase) for phase in operation.streams):
                phases = " and ".join(operation.streams)
                raise UsageError(
                    f"{source.model.id} does not describe {self._flow_words()} ({phases})"
                )

    def choose(self, phase: str) -> Choice:
        """Raises `NotCoveredError` if nothing applies."""
        usable, missing = [], []
        for candidate in self._candidates(phase):
            try:
                candidate.values  # noqa: B018
            except MissingInputError as error:
                missing.append((candidate, error))
            else:
                usable.append(candidate)
        if not usable:
            raise missing[0][1] if missing else NotCoveredError(self.not_covered(phase))
        best, *rest = sorted(usable, key=self._rank)
        # An impossible value ends the matter: a farther correlation would only hide the trouble.
        best.lengths  # noqa: B018
        nearer = [f"{error}" for x, error in missing if x.bed and x.size_ratio <= best.size_ratio]
        return Choice(best, tuple(_independent(best, rest)), tuple(nearer))

    def nearest_measurements(self, phase: str) -> list[Row]:
        """Rows of `peclet` for this kind of flow: by packing first, and then by the flows."""
        own, other = self.operation.streams[phase].velocity, self.operation.other_velocity(phase)

        def distance(row: Row) -> tuple[object, ...]:
            flows = apart(row["velocity_m_s"], own) + apart(row["other_velocity_m_s"], other)
            is_other_wetting = row.get("wetting") not in (None, self.operation.wetting == phase)
            return is_other_wetting, *self._unlikeness(packing_of(row)), flows

        rows = [
            x
            for x in self.catalogue.peclet
            if x["mixing_length_m"] and self._is_like_flow(x, phase)
        ]
        return sorted(rows, key=distance)[:_NEAREST_MEASUREMENTS]

    def _with_void_fraction(self, operation: Operation) -> Operation:
        if operation.void_fraction:
            return operation
        beds = {bed for bed in map(packing_of, self.catalogue.peclet) if bed.void_fraction}
        same = sorted((bed for bed in beds if self.packing.is_like(bed)), key=self._unlikeness)
        if same:
            return replace(operation, void_fraction=same[0].void_fraction, voids_from=same[0].name)
        # Dumped spheres pack alike at any size. Other shapes do not.
        dumped = [
            bed.void_fraction or 0.0 for bed in beds if bed.kind == self.packing.kind == SPHERES
        ]
        if not dumped:
            return operation
        voids = statistics.median(dumped)
        return replace(operation, void_fraction=voids, voids_from=ANY_SPHERES)

    def _candidates(self, phase: str) -> Iterator[Candidate]:
        named = [source for source in self.named if self._traces(source, phase)]
        for source in named or self.catalogue.sources:
            if not (named or self._traces(source, phase)):
                continue
            bed = min(self._beds(source), key=self._unlikeness, default=None)
            if named or self._covers(source, bed):
                yield Candidate(
                    self.catalogue,
                    source,
                    self.operation,
                    self.packing,
                    phase,
                    bed,
                    self.confidence,
                )

    def _beds(self, source: Source) -> list[Packing]:
        """A ratio is meant for any packing whose single-phase Pe is known."""
        beds = list(source.beds)
        if source.basis.quantity == "peclet_ratio":
            beds += [packing_of(row) for row in self.catalogue.peclet if has_liquid_alone(row)]
        return beds

    def _covers(self, source: Source, bed: Packing | None) -> bool:
        if source.later:
            return self.packing.kind in (
                [SPHERES] if source.later["spheres_only"] else _PLAIN_KINDS
            )
        if bed is None:
            return False
        return bed.kind == self.packing.kind and self.packing.size_ratio(bed) <= _FARTHEST_SIZE

    def _traces(self, source: Source, phase: str) -> bool:
        """Whether a source is of this phase in this kind of flow."""
        alone, traced = self.operation.is_single_phase, source.basis.phase
        if source.later:
            return alone and source.later["fluid"] in ("any", "gas" if phase == "gas" else "liquid")
        if traced == "single":
            return alone and (not source.basis.systems or source.is_for_gas == (phase == "gas"))
        if traced != phase:
            return False
        if phase in LIQUID_LIQUID:
            return not alone and self._wets_alike(source, phase)
        if phase == "gas":
            return alone or _has_other_phase(source)
        return _has_other_phase(source) != alone or (not alone and source in self.named)

    def _wets_alike(self, source: Source, phase: str) -> bool:
        """Drops mix by another mechanism if they wet the packing."""
        measured = {row.get("wetting") for row in source.rows} - {None}
        if phase == "continuous" or not measured or source in self.named:
            return True
        if self.operation.wetting is None:
            raise UsageError(
                "say which liquid wets the packing: --wetting continuous or --wetting dispersed. "
                "Water wets ceramic, glass and metal; an organic liquid wets plastic and carbon"
            )
        return (self.operation.wetting == phase) in measured

    def _is_like_flow(self, row: Row, phase: str) -> bool:
        is_alone = row["phase"] == "single" or row.get("phase_fraction") == 1
        if self.operation.is_single_phase:
            return is_alone and is_gas(row) == (phase == "gas")
        return row["phase"] == phase and not is_alone

    def _unlikeness(self, bed: Packing) -> tuple[bool, bool, float, bool, str]:
        packing = self.packing
        ratio = packing.size_ratio(bed)
        return (
            bed.kind != packing.kind,
            bed.shape != packing.shape,
            ratio,
            packing.has_other_walls(bed),
            bed.name,
        )

    def _rank(self, candidate: Candidate) -> tuple[object, ...]:
        source = candidate.source
        return (
            _standing(candidate),
            candidate.size_ratio,
            # For a dry bed, runs on dry packing come before those on wet packing with no liquid.
            self.operation.is_single_phase and _has_other_phase(source),
            candidate.excess,
            len(candidate.doubts),
            not source.is_study,
            bool(source.later and source.later["fluid"] == "any"),
            source.model.lack_of_fit.found,
            source.model.fit is None,
            bool(source.model.parts),
        )

    def not_covered(self, *phases: str) -> str:
        """That nothing applies to these phases, and what comes nearest."""
        sources = [x for x in self.catalogue.sources if any(self._traces(x, p) for p in phases)]
        beds = sorted({bed for source in sources for bed in source.beds}, key=self._unlikeness)
        nearest = [
            f"{bed.name} ({', '.join(x.model.id for x in sources if bed in x.beds)})"
            for bed in beds[:2]
        ]
        what = f"the {phases[0]} phase of " if len(phases) < len(self.operation.streams) else ""
        text = f"no correlation covers {what}{self.packing.name!r} in {self._flow_words()}."
        if nearest:
            text += f" The nearest evidence is for {' and '.join(nearest)}."
        if any(bed.kind == self.packing.kind for bed in beds):
            text += (
                f" A Pe is not carried across more than a factor of {_FARTHEST_SIZE:.0f} in size."
            )
        text += "".join(dict.fromkeys(x for phase in phases for x in self._unfitted_rows(phase)))
        if list(self.operation.streams) == ["liquid"]:
            text += " For a liquid that trickles down, give --gas too."
        if self.catalogue.is_format_1:
            version = self.catalogue.release.version
            text += f" In release {version}, only the absorption models say what they apply to."
        return text

    def _unfitted_rows(self, phase: str) -> Iterator[str]:
        fitted = {source.model.report for source in self.catalogue.sources}
        for row in self.nearest_measurements(phase):
            is_unfitted = self.catalogue.is_study(row["report"]) and row["report"] not in fitted
            if is_unfitted and packing_of(row).kind == self.packing.kind:
                yield f" The study {row['report']} has rows for it in peclet, but no correlation."

    def _flow_words(self) -> str:
        if self.operation.is_single_phase:
            return "single-phase flow"
        return "liquid-liquid flow" if "dispersed" in self.operation.streams else "gas-liquid flow"


def _standing(candidate: Candidate) -> int:
    """Measured; literature in its range; extrapolated; other literature; extrapolated far."""
    if candidate.evidence == MEASURED:
        return 0
    if candidate.evidence == LITERATURE:
        return 1 if candidate.is_in_known_range else 3
    # Only for one fluid is there literature to fall back on.
    return 4 if candidate.is_far_outside and candidate.operation.is_single_phase else 2


def _has_other_phase(source: Source) -> bool:
    """Whether a second phase was there: flowing, or as the gas around a trickling liquid."""
    phase = source.basis.phase
    if phase not in OTHER_PHASE or (
        source.rows and all(x.get("phase_fraction") == 1 for x in source.rows)
    ):
        return False
    if any(
        flowing_phase(variable, phase) == OTHER_PHASE[phase] for variable in source.model.inputs
    ):
        return True
    is_flowing = any(x["other_velocity_m_s"] or x["other_mass_flux_kg_m2_s"] for x in source.rows)
    return is_flowing or (phase == "liquid" and names_a_gas(source.basis.systems))


def _independent(best: Candidate, rest: Iterable[Candidate]) -> Iterator[Candidate]:
    """One correlation for each other bed or author, if it gives a possible value."""
    seen = {(best.source.model.report, best.bed or best.id)}
    for candidate in rest:
        origin = (candidate.source.model.report, candidate.bed or candidate.id)
        try:
            if origin not in seen and candidate.lengths:
                yield candidate
        except PackedbedError:
            continue
        seen.add(origin)
