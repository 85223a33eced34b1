"""A model's value at a user's inputs, with every reason to doubt it."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import InitVar, dataclass, replace
from typing import Any

import numpy as np

from packedbed.errors import PackedbedError, PackedbedWarning, UsageError, unknown_name
from packedbed.presentation.blocks import Block, Paragraph, Presentable, Table
from packedbed.presentation.values import interval, number
from packedbed.regression import intervals, region
from packedbed.regression.display.coefficients import heading, remarks
from packedbed.regression.results import (
    PRIMARY,
    ModelRecord,
    as_variant,
    misfit_text,
    published_value,
)
from packedbed.regression.spec import Variable, quantity_of
from packedbed.tabular.quantities import Quantity
from packedbed.tabular.units import convert, si_factor

Value = float | np.ndarray
Inputs = Mapping[str, np.ndarray]

_VALUES = ("published", "refitted", "low", "high", "prediction_low", "prediction_high")


@dataclass(frozen=True, repr=False)
class Prediction(Presentable):
    """Floats for single inputs, arrays for arrays, and None for what the model cannot give."""

    model: str
    response: str
    unit: str
    # As the equation took them, in `input_units`.
    inputs: dict[str, Value]
    input_units: dict[str, str]
    published: Value | None
    refitted: Value | None
    confidence: float
    # The confidence interval, for the mean response.
    low: Value | None
    high: Value | None
    # The prediction interval, for one new measurement like those that were fitted.
    prediction_low: Value | None
    prediction_high: Value | None
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    variant: str = PRIMARY
    # Whether the inputs are in the measured region; None if none of them has a known range.
    inside: bool | np.ndarray | None = None
    # Whether the equation's form fails its lack-of-fit test.
    lacks_fit: bool = False
    # The model and the inputs as they were typed, which only printing needs.
    _context: InitVar[tuple[ModelRecord, Mapping[str, Quantity]] | None] = None

    def __post_init__(self, _context: Any) -> None:
        object.__setattr__(self, "_context", _context)

    def warn(self) -> "Prediction":
        """Issue the warnings, as coming from the caller's caller."""
        for message in self.warnings:
            warnings.warn(message, PackedbedWarning, stacklevel=3)
        return self

    def to_frame(self) -> Any:
        """A DataFrame with a row for each point: its inputs, values, intervals and `inside`."""
        import pandas as pd

        columns = self._columns()
        return pd.DataFrame(columns).astype(dict.fromkeys(_VALUES, float))

    def _columns(self) -> dict[str, np.ndarray]:
        named = self.inputs | {name: getattr(self, name) for name in (*_VALUES, "inside")}
        arrays = np.broadcast_arrays(*map(np.asarray, named.values()))
        return {name: values.ravel() for name, values in zip(named, arrays, strict=True)}

    def _blocks(self) -> Iterator[Block]:
        model, typed = vars(self)["_context"] or (None, {})
        if model:
            yield from heading(model)
        if model and not any(map(np.ndim, self.inputs.values())):
            yield from self._one_point(model, typed)
        else:
            columns = {name: x for name, x in self._columns().items() if None not in x[:1]}
            yield Table(list(columns), zip(*columns.values(), strict=True), "  ")
        yield Paragraph()
        for note in (*self.notes, *(remarks(model) if model else ())):
            yield Paragraph(note, "  ", first="- ")

    def _one_point(self, model: ModelRecord, typed: Mapping[str, Quantity]) -> Iterator[Block]:
        for variable in model.inputs:
            if variable.name in typed:
                yield Paragraph(_input_line(model, variable, typed[variable.name]), "  ")
        yield Paragraph()
        yield Paragraph(model.response.describe())
        published, refitted, low, high, *of_one = (getattr(self, name) for name in _VALUES)
        level = f"{100 * self.confidence:g}%"
        lines = {
            "published": number(published),
            "refitted": number(refitted, low, high),
            f"{level} confidence interval, for the mean": interval(low, high),
            f"{level} prediction interval, for one measurement": interval(*of_one),
            "measured region": "outside" if self.inside is False else "",
            "form": model.lack_of_fit.phrase if self.lacks_fit else "",
        }
        yield Table(["", ""], [line for line in lines.items() if line[1]], "  ")


def predict(
    model: ModelRecord, given: Mapping[str, Any], confidence: float, variant: str = PRIMARY
) -> Prediction:
    """The prediction, with its warnings recorded but not issued."""
    intervals.check_confidence(confidence)
    model = as_variant(model, variant)
    typed = _read_inputs(model, given)
    inputs = {name: np.asarray(quantity.value) for name, quantity in typed.items()}
    place = region.check(model, inputs)
    doubts = [*place.warnings, *_mixed_units(typed)]
    published = published_value(model, inputs)
    curve = intervals.curve(model, inputs, confidence) if model.fit else None
    if published is not None and (fault := _impossible(model, "published", published, inputs)):
        # Within each input's range the refitted equation stands on its own.
        if curve is None or region.check(replace(model, region=()), inputs).warnings:
            raise PackedbedError("; ".join([fault, *doubts]))
        published, doubts = None, [fault, *doubts]
    if curve and (fault := _impossible(model, "refitted", curve.value, inputs)):
        raise PackedbedError("; ".join([fault, *doubts]))
    shape = place.inside.shape
    is_bounded = not inputs or any(_has_range(model, v) for v in model.inputs if v.name in inputs)
    return Prediction(
        model=model.id,
        response=model.response.name,
        unit=model.response.unit,
        inputs={name: values if values.ndim else float(values) for name, values in inputs.items()},
        input_units={v.name: v.unit for v in model.inputs if v.name in inputs},
        published=_shaped(published, shape),
        refitted=_shaped(curve and curve.value, shape),
        confidence=confidence,
        low=_shaped(curve and curve.low, shape),
        high=_shaped(curve and curve.high, shape),
        prediction_low=_shaped(curve and curve.prediction_low, shape),
        prediction_high=_shaped(curve and curve.prediction_high, shape),
        warnings=tuple(filter(None, [*doubts, model.lack_of_fit_warning])),
        notes=(*(note for one in typed.values() for note in one.notes), *notes(model)),
        variant=variant,
        inside=(place.inside if shape else bool(place.inside)) if is_bounded else None,
        lacks_fit=model.lack_of_fit.found,
        _context=(model, typed),
    )


def _read_inputs(model: ModelRecord, given: Mapping[str, Any]) -> dict[str, Quantity]:
    """The inputs in the model's units."""
    known = {variable.name: variable for variable in model.inputs}
    for name in given:
        if not known:
            raise UsageError(f"{model.id} is a constant and takes no input, but {name} was given")
        if name not in known:
            raise unknown_name("input", name, known)
    missing = [v.describe() for v in model.required_inputs if v.name not in given]
    if missing:
        raise UsageError(
            f"{model.id} needs {' and '.join(missing)}. Any unit of the same kind will do."
        )
    read = {name: quantity_of(known[name], value) for name, value in given.items()}
    inputs = {name: np.asarray(quantity.value) for name, quantity in read.items()}
    try:
        np.broadcast_shapes(*(values.shape for values in inputs.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {values.shape}" for name, values in inputs.items())
        raise UsageError(f"the inputs' shapes do not match: {shapes}") from None
    for name, values in inputs.items():
        wrong = values[~known[name].is_possible(values)]
        if wrong.size:
            raise PackedbedError(f"{name} = {known[name].why_impossible(wrong[0])}")
    return read


def _mixed_units(typed: Mapping[str, Quantity]) -> Iterator[str]:
    """Whoever gives one input in metric units, or its like in others, may mean a bare one so."""
    converted = {
        name: one
        for name, one in typed.items()
        if one.unit and not one.bare and not np.isclose(convert(1.0, one.typed_unit, one.unit), 1)
    }
    for name, one in typed.items():
        beside = [
            f"{other} is in {its.typed_unit}"
            for other, its in converted.items()
            if its.unit == one.unit or _is_metric(its.typed_unit)
        ]
        if beside and one.bare and one.unit and np.any(one.value):
            yield (
                f"{name} came without a unit and is taken in {one.unit}, "
                f"though {beside[0]}: give {name} its unit"
            )


def _is_metric(unit: str) -> bool:
    """Whether it is a power of ten of the SI unit, with or without a minute or an hour in it."""
    powers = np.log10(si_factor(unit) * np.array([1, 60, 3600]))
    return bool(np.isclose(powers, powers.round(), 0, 1e-9).any())


def _has_range(model: ModelRecord, variable: Variable) -> bool:
    return bool(np.isfinite(region.range_of(model, variable)).any())


def _input_line(model: ModelRecord, variable: Variable, given: Quantity) -> str:
    """An input as typed and as the equation takes it, with its range in the unit that was typed."""
    typed = replace(variable, unit=given.typed_unit or variable.unit)
    words = [variable.name, typed.show(given.typed_value), variable.show(given.value)]
    zero, one = (convert(x, typed.unit, variable.unit) for x in (0.0, 1.0))
    low, high = ((end - zero) / (one - zero) for end in region.range_of(model, variable))
    span = region.range_text(typed, low, high)
    return " = ".join(dict.fromkeys(words)) + (span and f" (range {span})")


def _impossible(model: ModelRecord, which: str, values: np.ndarray, inputs: Inputs) -> str:
    """What is wrong with the first impossible value, or nothing."""
    response = model.response
    values, *columns = np.broadcast_arrays(values, *inputs.values())
    wrong = ~(np.isfinite(values) & response.is_possible(values))
    if model.scale == "log":
        wrong |= values <= 0
    if not wrong.any():
        return ""
    at = {name: given[wrong][0] for name, given in zip(inputs, columns, strict=True)}
    place = ", ".join(f"{v.name} = {v.show(at[v.name])}" for v in model.required_inputs)
    result = f"{response.name} = {response.show(values[wrong][0])}"
    return f"the {which} equation gives {result}{place and ' at '}{place}, which is impossible"


def notes(model: ModelRecord) -> Iterator[str]:
    """What to bear in mind about any prediction of this model."""
    if unbounded := [v.name for v in model.required_inputs if not _has_range(model, v)]:
        yield f"No range is known for {', '.join(unbounded)}, so extrapolation goes unnoticed."
    if model.fit is None:
        yield f"As published, without intervals. {model.not_refittable}"
        return
    if model.fit.name != PRIMARY:
        yield f"Variant {model.fit.name}: {model.fit.description}"
    if model.fit.band and model.fit.band.scatter_sd is None:
        cause = "is assembled from separate fits" if model.parts else "was fitted with weights"
        yield (
            f"There is no prediction interval: the equation {cause}, "
            "so the scatter of single measurements about it is unknown."
        )
    if not model.lack_of_fit.found and (misfit := misfit_text(model)):
        yield (
            "Lack of fit is not shown, but repeated conditions leave it open: the intervals allow "
            f"for a departure of about {misfit} from the form."
        )
    if model.lack_of_fit.verdict == "untested":
        yield f"The form is not tested for lack of fit: {model.lack_of_fit.test}."
    found = intervals.estimates(model, model.fit)
    if weak := [name for name, estimate in found.items() if estimate.weakly_determined]:
        yield f"The data determine {' and '.join(weak)} only weakly."


def _shaped(values: Any, shape: tuple[int, ...]) -> Value | None:
    if values is None:
        return None
    return np.broadcast_to(values, shape).copy() if shape else float(values)
