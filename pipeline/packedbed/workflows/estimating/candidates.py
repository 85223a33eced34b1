"""One correlation applied to one phase of a column, with every reason to doubt the result."""

import math
import statistics
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from packedbed.errors import PackedbedError
from packedbed.presentation.values import interval, number
from packedbed.regression import region
from packedbed.regression.prediction import Prediction, predict
from packedbed.regression.results import published_value
from packedbed.workflows.estimating.catalogue import Catalogue, Source, fluid_in, named_packing
from packedbed.workflows.estimating.fluids import built_in
from packedbed.workflows.estimating.inputs import (
    Inputs,
    MissingInputError,
    flowing_phase,
    is_sphericity,
)
from packedbed.workflows.estimating.operation import LIQUID_LIQUID, NARROW_COLUMN, Operation
from packedbed.workflows.estimating.packing import SAME_SIZE, Packing

MEASURED, EXTRAPOLATED, LITERATURE = "measured", "extrapolated", "literature"

# A fluid is like a measured one within these factors, which admit air and water from 10 to 35 °C
# and leave out compressed air, hot water and the common solvents.
_LIKE_FLUID = {
    "density_kg_m3": (1.12, "density", "kg/m³"),
    "viscosity_pa_s": (1.4, "viscosity", "Pa·s"),
}
# In K: a little more than it takes for air's density to change by that factor.
_LIKE_TEMPERATURE = 50.0
# Beds of one packing, dumped twice, differ by less than this share of their void fraction.
_LIKE_VOIDS = 0.1
# The `excess` of one input that is a factor of 3 beyond its range.
_FAR_OUTSIDE = 1.0
# Steps along each flow, in looking for a run at which neither was lower.
_FLOW_STEPS = 25
_ENDS = ("low", "high", "prediction_low", "prediction_high")
_FLOODING = "the column may be flooding: the runs stopped short of these flows"


@dataclass(frozen=True)
class Lengths:
    """A mixing length in m, with the ends of its intervals where the correlation has any."""

    value: float
    # By the published coefficients, if there are any and they give a possible value.
    published: float | None
    low: float | None = None
    high: float | None = None
    prediction_low: float | None = None
    prediction_high: float | None = None


@dataclass(frozen=True)
class Candidate:
    """`bed` is the measured packing that stands for the user's; None if the source names none."""

    catalogue: Catalogue
    source: Source
    operation: Operation
    packing: Packing
    phase: str
    bed: Packing | None
    confidence: float

    @property
    def id(self) -> str:
        return self.source.model.id

    @property
    def evidence(self) -> str:
        if self.source.later:
            return LITERATURE
        return EXTRAPOLATED if self.doubts else MEASURED

    @property
    def size_ratio(self) -> float:
        """How far the size is from a measured one; 1 for the same size by another name."""
        ratio = self.packing.size_ratio(self.bed) if self.bed else 1.0
        return 1.0 if ratio <= SAME_SIZE else ratio

    @property
    def size(self) -> float | None:
        """The nominal size that the answer is for."""
        return self.bed.size if self.bed and self.size_ratio == 1 else self.packing.size

    @cached_property
    def inputs(self) -> Inputs:
        # Pe itself is carried to another size unchanged: its fitted trend with size turns absurd
        # just outside the data. A ratio's group is meant to span sizes.
        is_carried = (
            self.bed and self.source.basis.quantity == "peclet" and not self._is_between_sizes
        )
        size = self.bed.size if self.bed and is_carried else self.size
        sphericity = self.catalogue.sphericity(self.bed) if self.bed else None
        return Inputs(self.source, self.operation, self.phase, size, sphericity)

    @cached_property
    def values(self) -> dict[str, float]:
        """The model's inputs. Raises `MissingInputError` if one is not to be had."""
        # A name may do without a size only if the measured packing's does too.
        is_unsized = self.bed and not self.packing.size and named_packing(self.bed.name).size
        if is_unsized or self.basis_diameter is None:
            example = "3 mm" if self.packing.shape in ("sphere", "other") else "25 mm"
            raise MissingInputError(f"--packing needs a size with its unit, such as {example}")
        return self.inputs.values()

    @property
    def basis_diameter(self) -> float | None:
        """The diameter in the correlation's own Pe, for the user's size."""
        basis = self.source.basis
        if basis.diameter_m is None:
            return self.size
        if self.bed and self.bed.size:
            return self.size and basis.diameter_m * self.size / self.bed.size
        return basis.diameter_m

    @cached_property
    def held_flow(self) -> dict[str, float]:
        """For drops, the lowest continuous flow that was fitted, if the user's is below it.

        The fitted ratios grow without bound as that flow stops, but the measured ones level off.
        """
        model = self.source.model
        if (self.phase, self.source.basis.quantity) != ("dispersed", "peclet_ratio"):
            return {}
        around = [v for v in model.inputs if flowing_phase(v, self.phase) == "continuous"]
        lowest = {v.name: region.range_of(model, v)[0] for v in around}
        return {x: low for x, low in lowest.items() if self.values.get(x, low) < low}

    @cached_property
    def prediction(self) -> Prediction:
        try:
            return predict(self.source.model, self.values | self.held_flow, self.confidence)
        except MissingInputError:
            raise
        except PackedbedError as error:
            fault = str(error).partition("; ")[0]
            raise PackedbedError("; ".join([f"{self.id}: {fault}", *self.doubts])) from None

    @cached_property
    def lengths(self) -> Lengths:
        found = self.prediction
        value = self._length(found.published if found.refitted is None else found.refitted)
        if value is None or not math.isfinite(value):
            fault = f"{self.id} gives an impossible mixing length here"
            raise PackedbedError("; ".join([fault, *self.doubts]))
        ends = [self._length(getattr(found, end)) for end in _ENDS]
        # The length falls as Pe rises, but rises with D.
        if self.source.basis.quantity != "dispersion_ratio":
            ends = [ends[1], ends[0], ends[3], ends[2]]
        return Lengths(value, self._length(self._published()), *ends)

    @cached_property
    def doubts(self) -> tuple[str, ...]:
        """Each way in which the user's column is unlike what was measured."""
        unlike = (*self._unlike_packing(), *self._narrower_column(), *self._unlike_fluids())
        return (*unlike, *(tuple(self._outside_region()) or self._beyond_runs_with_these_liquids()))

    @property
    def excess(self) -> float:
        """How far the inputs lie outside their ranges; 0 inside them."""
        model, values = self.source.model, self._own_region()
        spans = {v.name: region.range_of(model, v) for v in model.inputs}
        gaps = (apart(x, min(max(x, spans[name][0]), spans[name][1])) for name, x in values.items())
        return sum(gap for gap in gaps if gap > region.SLACK)

    @property
    def is_far_outside(self) -> bool:
        return self.excess > _FAR_OUTSIDE

    @property
    def is_of_measured_kind(self) -> bool:
        beds = self.source.beds or filter(None, [self.bed])
        return self.bed is None or any(bed.kind == self.packing.kind for bed in beds)

    @property
    def borrows_bed(self) -> bool:
        """Whether a ratio from other beds multiplies the single-phase Pe of this one."""
        return bool(self.bed and self.source.beds and self.bed not in self.source.beds)

    @property
    def column_diameter(self) -> float | None:
        """Of the widest column in which it was measured."""
        return max(
            filter(None, (row.get("column_diameter_m") for row in self.source.rows)), default=None
        )

    @property
    def is_in_known_range(self) -> bool:
        return not self.doubts and bool(self.source.model.data_range)

    @cached_property
    def single_phase_peclet(self) -> float | None:
        """Of one liquid alone in `bed`, on its nominal size: what a ratio is to multiply."""
        rows = [
            row
            for row in self.catalogue.peclet
            if self.bed and row["packing"] == self.bed.name and has_liquid_alone(row)
        ]
        own = [row for row in rows if row["phase"] == self.phase] or rows
        on_size = (
            x["peclet_single_phase"] * x["nominal_size_m"] / x["basis_diameter_m"] for x in own
        )
        return statistics.median(on_size) if own else None

    def _length(self, response: object) -> float | None:
        if not isinstance(response, float):
            return None
        quantity, diameter = self.source.basis.quantity, self.basis_diameter or math.nan
        if quantity == "dispersion_ratio":
            velocity = self.inputs.interstitial_velocity() or math.nan
            return response * self.operation.diffusivity_in(self.phase) / velocity
        factor = (self.single_phase_peclet or math.nan) if quantity == "peclet_ratio" else 1.0
        return diameter / (response * factor) if response > 0 else math.inf

    def _published(self) -> object:
        if (older := self.source.superseded) is None:
            return self.prediction.published
        value = published_value(older, {name: np.asarray(x) for name, x in self.values.items()})
        return float(value) if value is not None and value > 0 else None

    @property
    def _is_between_sizes(self) -> bool:
        sizes = [bed.size for bed in self.source.beds if bed.size and bed.kind == self.packing.kind]
        if not (sizes and self.size and self.source.basis.diameter_input):
            return False
        return min(sizes) <= self.size <= max(sizes)

    def _unlike_packing(self) -> Iterator[str]:
        packing, bed = self.packing, self.bed
        if self.source.later and self.source.later["spheres_only"] and packing.shape != "sphere":
            yield "it is for spheres"
        if bed is None:
            return
        if self.borrows_bed or not self.is_of_measured_kind:
            names = (x.name for x in self.source.beds or [bed])
            yield f"it was measured on other packings: {'; '.join(names)}"
        if packing.is_porous and not bed.is_porous:
            yield "the measured pieces were solid, and porous ones spread a solute further"
        if self.size_ratio > 1 and self.size and not self._is_between_sizes:
            carried = "single-phase Pe" if self.source.basis.quantity == "peclet_ratio" else "Pe"
            how = "equation" if self.source.basis.quantity == "dispersion_ratio" else carried
            yield f"this size was not measured: the {how} of {bed.name} is used for it"
        if packing.has_other_walls(bed):
            yield f"{packing.material} pieces may make a far more open bed than the measured ones"
        voids, measured = self.operation.void_fraction, bed.void_fraction
        if voids and measured and abs(voids / measured - 1) > _LIKE_VOIDS and self.size_ratio == 1:
            yield f"the void fraction is {number(voids)}, against a measured {number(measured)}"

    def _narrower_column(self) -> Iterator[str]:
        own, measured = self.operation.column_diameter, self.column_diameter
        if own and measured and self.size and self.bed and self.bed.size:
            pieces = measured / self.bed.size
            if own / self.size < min(NARROW_COLUMN, pieces / SAME_SIZE):
                yield f"it was measured in a column {pieces:.0f} pieces wide"

    def _unlike_fluids(self) -> Iterator[str]:
        systems, wetting = self.source.basis.systems, self.operation.wetting
        # A fluid that has properties but no name is called "liquid", and judged by those alone.
        named = " ".join([*systems, "liquid"]).lower()
        wets = {row.get("wetting") for row in self.source.rows} - {None}
        if wetting and wets and (wetting == self.phase) not in wets:
            yield "the other liquid wetted the packing in its runs"
        yield from self._unlike_temperature()
        for phase, stream in self.operation.streams.items() if systems else ():
            if phase != self.phase and stream.velocity == 0:
                continue
            ranges = self.catalogue.fluid_ranges(self.source, phase)
            if not ranges and stream.fluid.name.lower() not in " ".join(systems).lower():
                yield f"it was measured with {systems[0]}, whose {phase} phase may be unlike yours"
            elif phase in LIQUID_LIQUID and stream.fluid.name.lower() not in named:
                yield f"{stream.fluid.name} was not measured: its interfacial tension may differ"
            differences = [
                f"{name} {number(value)} {unit} against {interval(*ranges[quantity])}"
                for quantity, (factor, name, unit) in _LIKE_FLUID.items()
                if quantity in ranges
                for value in [getattr(stream.fluid, quantity)]
                if not ranges[quantity][0] / factor <= value <= ranges[quantity][1] * factor
            ]
            if differences:
                names = " or ".join(
                    dict.fromkeys(filter(None, (fluid_in(x, phase) for x in systems)))
                )
                measured = names if names and not self.operation.is_single_phase else "fluid"
                listed = ", ".join(differences)
                yield f"the {phase} phase is unlike the measured {measured}: {listed}"

    def _unlike_temperature(self) -> Iterator[str]:
        """Hot air can have the density and viscosity of another gas that was measured."""
        run = [row["temperature_k"] for row in self.source.rows if row.get("temperature_k")]
        own = self.operation.temperature
        if run and not min(run) - _LIKE_TEMPERATURE <= own <= max(run) + _LIKE_TEMPERATURE:
            yield f"it was measured at about {statistics.median(run) - 273.15:.0f} °C"

    def _outside_region(self) -> Iterator[str]:
        model = self.source.model
        warnings = self.inputs.place(model, self._own_region()).warnings
        yield from warnings
        if warnings and self.held_flow:
            yield "the lowest continuous flow is used: the mixing of drops levels off below it"
        if warnings and self._is_above_flows() and not any("flooding" in x for x in warnings):
            yield _FLOODING
        for phase in self.operation.streams:
            if not self.inputs.bounds_flow_of(phase):
                yield from self._outside_flows_run(phase)

    def _own_region(self) -> dict[str, float]:
        """The inputs, less those of a packing that is already known to be beyond the data."""
        is_resized = self.size_ratio > 1 and not self._is_between_sizes
        is_other = self.borrows_bed or not self.is_of_measured_kind
        known = [self.source.basis.diameter_input] if is_resized or is_other else []
        known += [v.name for v in self.source.model.inputs if is_other and is_sphericity(v)]
        return {name: value for name, value in self.values.items() if name not in known}

    def _is_above_flows(self) -> bool:
        """Whether two phases flow, and the region holds no point where neither flow is lower."""
        model, streams = self.source.model, self.operation.streams.values()
        if self.operation.is_single_phase or not all(stream.velocity for stream in streams):
            return False
        rising = {}
        for variable in model.inputs:
            if variable.name in self.values and flowing_phase(variable, self.phase):
                low, high = region.range_of(model, variable)
                start = max(self.values[variable.name], low)
                end = high if start < high < math.inf else start
                rising[variable.name] = np.linspace(start, end, _FLOW_STEPS)
        grid = dict(zip(rising, np.meshgrid(*rising.values()), strict=True))
        return not region.check(model, grid).inside.any()

    def _beyond_runs_with_these_liquids(self) -> Iterator[str]:
        """A fit may pool pairs of liquids, of which a viscous one was run only at low flows."""
        systems, streams = self.source.basis.systems, self.operation.streams
        if self.phase not in LIQUID_LIQUID or len(systems) < 2:
            return
        system = min(systems, key=lambda name: _viscosity_gap(name, self.operation))
        wanted = (self.source.model.report, self.phase, system)
        rows = [
            x for x in self.catalogue.peclet if (x["report"], x["phase"], x["system"]) == wanted
        ]
        for phase, stream in streams.items():
            column = "velocity_m_s" if phase == self.phase else "other_velocity_m_s"
            highest = max(filter(None, (row[column] for row in rows)), default=math.inf)
            if (stream.velocity or 0.0) > highest * (1 + region.SLACK):
                limit = f"{number(highest / stream.unit_velocity)} {stream.unit}"
                yield f"with {system}, the {phase} flow was run only up to {limit}"

    def _outside_flows_run(self, phase: str) -> Iterator[str]:
        """For a flow that is no input: the span of its rows, or of its report's other models."""
        stream = self.operation.streams[phase]
        column = "velocity_m_s" if phase == self.phase else "other_velocity_m_s"
        run = [row[column] for row in self.source.rows if row[column] is not None]
        run = run or self._span_in_report(phase)
        if not (run and stream.velocity is not None):
            return
        if not min(run) * (1 - region.SLACK) <= stream.velocity <= max(run) * (1 + region.SLACK):
            span = interval(min(run) / stream.unit_velocity, max(run) / stream.unit_velocity)
            yield f"the {phase} flow is outside the {span} {stream.unit} that its report ran"

    def _span_in_report(self, phase: str) -> list[float]:
        velocity, span = self.operation.streams[phase].velocity, []
        for other in self.catalogue.sources if velocity and self.bed else ():
            if (other.model.report, other.basis.phase) != (self.source.model.report, self.phase):
                continue
            for variable in other.model.inputs:
                if flowing_phase(variable, self.phase) == phase and (
                    value := self.inputs.value(variable)
                ):
                    ends = other.model.data_range.get(variable.name, ())
                    span += [end * (velocity or 0.0) / value for end in ends]
        return span


def has_liquid_alone(row: Mapping[str, object]) -> bool:
    """Whether a row of `peclet` gives the Pe of one liquid that fills its bed."""
    return row["phase"] in ("continuous", "dispersed") and bool(row.get("peclet_single_phase"))


def _viscosity_gap(system: str, operation: Operation) -> float:
    """How far the user's liquids are from those of a measured system."""
    return sum(
        abs(math.log(stream.fluid.viscosity_pa_s / built_in(name).viscosity_pa_s))
        if (name := fluid_in(system, phase))
        else math.inf
        for phase, stream in operation.streams.items()
    )


def apart(measured: float | None, wanted: float | None) -> float:
    """Close to the logarithm of their ratio, but finite if one is 0."""
    if measured is None or wanted is None or measured == wanted:
        return 0.0
    return 2 * abs(measured - wanted) / (measured + wanted)
