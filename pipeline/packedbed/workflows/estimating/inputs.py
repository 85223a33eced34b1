"""A correlation's inputs, found in a user's column by what each is said to be."""

import math
import re
from dataclasses import dataclass, replace

from packedbed.errors import UsageError
from packedbed.regression import region
from packedbed.regression.model import Model
from packedbed.regression.results import Outline
from packedbed.regression.spec import Variable
from packedbed.tabular.units import convert, kind_of
from packedbed.workflows.estimating.catalogue import Source
from packedbed.workflows.estimating.operation import OTHER_PHASE, SYMBOLS, Operation, flag

_FLOW_UNITS = {
    "velocity": "m/s",
    "mass flux": "kg/m^2/s",
    "volume flow": "m^3/s",
    "mass flow": "kg/s",
}
_PHASE_WORDS = {
    "other": r"\bother\b",
    "continuous": r"\bcontinuous\b",
    "dispersed": r"\bdispersed\b",
    "gas": r"\b(gas|air)\b",
    "liquid": r"\b(liquid|water)\b",
}
_OWN_FLOW = re.compile(r"((superficial|interstitial|mass|volume) )?(velocity|flux|flow( rate)?)")


class MissingInputError(UsageError):
    """A correlation needs something that the user's column does not give."""


@dataclass(frozen=True)
class Inputs:
    """The inputs of `source` for one phase, in a bed of pieces of this `size`."""

    source: Source
    operation: Operation
    phase: str
    size: float | None
    sphericity: float | None

    def values(self) -> dict[str, float]:
        """In the model's units. An input that only bounds the range is left out if unknown."""
        model, found = self.source.model, {}
        for variable in model.inputs:
            if (value := self.value(variable)) is not None:
                found[variable.name] = value
            elif variable in model.required_inputs:
                raise MissingInputError(f"{model.id} needs {self._wanted(variable)}")
        return found

    def value(self, variable: Variable) -> float | None:
        words, kind = variable.description.lower(), kind_of(variable.unit)
        if kind in _FLOW_UNITS:
            value, unit = self._flow(variable, words, kind), _FLOW_UNITS[kind]
        elif kind == "length":
            value, unit = self._length(variable, words), "m"
        elif kind == "pure number":
            value, unit = self._group(variable, words), ""
        else:
            value, unit = self._property(words, kind)
        return None if value is None else convert(value, unit, variable.unit)

    def interstitial_velocity(self) -> float | None:
        """Known without a holdup only for a phase that fills the bed."""
        velocity, voids = self.operation.streams[self.phase].velocity, self.operation.void_fraction
        return velocity / voids if velocity and voids and self.operation.is_single_phase else None

    def bounds_flow_of(self, phase: str) -> bool:
        """Whether some input follows that phase's flow, so that the model's region covers it."""
        return any(
            flowing_phase(variable, self.phase) == phase
            or (phase == self.phase and "reynolds" in variable.description.lower())
            for variable in self.source.model.inputs
        )

    def place(self, model: Model, values: dict[str, float]) -> region.Placement:
        """The one test of the measured region, with each flow in the words that were typed."""
        restated = {v.name: self._as_typed(v) for v in model.inputs}
        if len({variable.name for variable, _ in restated.values()}) < len(restated):
            return region.check(model, values)
        names = {name: variable.name for name, (variable, _) in restated.items()}
        scales = {name: scale for name, (_, scale) in restated.items()}

        def scaled(outline: Outline) -> Outline:
            x, y = outline.inputs
            corners = tuple((a * scales[x], b * scales[y]) for a, b in outline.corners)
            return Outline((names[x], names[y]), corners)

        as_typed = replace(
            model,
            inputs=tuple(variable for variable, _ in restated.values()),
            data_range={
                names[name]: (low * scales[name], high * scales[name])
                for name, (low, high) in model.data_range.items()
                if name in names
            },
            region=tuple(map(scaled, model.region)),
        )
        return region.check(as_typed, {names[x]: value * scales[x] for x, value in values.items()})

    def _as_typed(self, variable: Variable) -> tuple[Variable, float]:
        """The variable in the user's words, and how many of the user's unit make one of its own."""
        stream = self.operation.streams.get(flowing_phase(variable, self.phase))
        if variable.open_range:
            return variable, 1.0
        if is_sphericity(variable):
            return replace(variable, name="sphericity"), 1.0
        if kind_of(variable.unit) == "length":
            name = "size" if variable.name == self.source.basis.diameter_input else variable.name
            return replace(variable, name=name, unit="mm"), convert(1.0, variable.unit, "mm")
        if not stream or stream.velocity is None:
            return variable, 1.0
        one_unit = {
            flowing_phase(variable, self.phase): replace(stream, velocity=stream.unit_velocity)
        }
        operation = replace(self.operation, streams={**self.operation.streams, **one_unit})
        if not (value := replace(self, operation=operation).value(variable)):
            return variable, 1.0
        label = stream.label.removeprefix("--") + (" flow" if stream.label.startswith("--") else "")
        return replace(variable, name=label, unit=stream.unit), 1 / value

    def _flow(self, variable: Variable, words: str, kind: str) -> float | None:
        phase = flowing_phase(variable, self.phase)
        if phase not in self.operation.streams:
            return 0.0 if phase == OTHER_PHASE[self.phase] else None
        stream = self.operation.streams[phase]
        if "interstitial" in words:
            return self.interstitial_velocity() if phase == self.phase else None
        # A total flow stands for a flux only in the column where it was measured.
        diameter = self._measured("column_diameter_m")
        area = 1.0 if kind in ("velocity", "mass flux") else diameter and math.pi / 4 * diameter**2
        if stream.velocity is None or not area:
            return None
        return stream.velocity * area * (stream.fluid.density_kg_m3 if "mass" in kind else 1.0)

    def _length(self, variable: Variable, words: str) -> float | None:
        if variable.name == self.source.basis.diameter_input or re.search(
            "nominal|particle", words
        ):
            return self.size
        if "column diameter" not in words:
            return None
        # Where only one column was used, its diameter is a constant of the equation.
        low, high = region.range_of(self.source.model, variable)
        return convert(low, variable.unit, "m") if low == high else self.operation.column_diameter

    def _group(self, variable: Variable, words: str) -> float | None:
        operation, stream = self.operation, self.operation.streams[self.phase]
        kinematic = stream.fluid.viscosity_pa_s / stream.fluid.density_kg_m3
        if "reynolds" in words and self.size and stream.velocity is not None:
            return stream.velocity * self.size / kinematic
        if "schmidt" in words:
            return kinematic / operation.diffusivity_in(self.phase)
        if "void fraction" in words:
            return operation.void_fraction
        if "column diameter over" in words and operation.column_diameter and self.size:
            return operation.column_diameter / self.size
        return self.sphericity if is_sphericity(variable) else None

    def _property(self, words: str, kind: str | None) -> tuple[float | None, str]:
        operation, fluid = self.operation, self.operation.streams[self.phase].fluid
        known = {
            "diffusivity": (operation.diffusivity_in(self.phase), "m^2/s"),
            "temperature": (operation.temperature, "K"),
            "pressure": (operation.pressure, "Pa"),
            "density": (fluid.density_kg_m3, "kg/m^3"),
            "viscosity": (fluid.viscosity_pa_s, "Pa*s"),
        }
        is_plain = kind is not None and words in (kind, f"molecular {kind}")
        return known[kind] if is_plain and kind in known else (None, "")

    def _measured(self, column: str) -> float | None:
        values = {row.get(column) for row in self.source.rows}
        return values.pop() if len(values) == 1 else None

    def _wanted(self, variable: Variable) -> str:
        words, phase = variable.description.lower(), flowing_phase(variable, self.phase)
        if phase in self.operation.streams and self.operation.streams[phase].velocity is None:
            symbol = f" or {SYMBOLS[phase]}" if phase in SYMBOLS else ""
            return f"the {phase} flow: give {flag(phase)}{symbol}"
        if re.search("void fraction|interstitial", words) and not self.operation.void_fraction:
            return "the bed's void fraction: give --void-fraction"
        return f"{variable.describe()}, which the column's description does not give"


def is_sphericity(variable: Variable) -> bool:
    return "sphericity" in variable.description.lower()


def flowing_phase(variable: Variable, own: str) -> str:
    """The phase whose flow an input is, in a model used for the phase `own`; else empty.

    >>> flowing_phase(Variable("L", "lb/hr/ft^2", "water mass flux"), "gas")
    'liquid'
    """
    if kind_of(variable.unit) not in _FLOW_UNITS:
        return ""
    words = variable.description.lower()
    named = next((name for name, word in _PHASE_WORDS.items() if re.search(word, words)), "")
    if named == "other":
        return OTHER_PHASE[own]
    if named == "liquid" and own != "gas":
        return own
    return named or (own if _OWN_FLOW.fullmatch(words) else "")
