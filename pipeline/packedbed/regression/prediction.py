"""A model's value at a user's inputs, with every reason to doubt it."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from packedbed.errors import PackedbedError, PackedbedWarning, UsageError, unknown_name
from packedbed.regression import intervals
from packedbed.regression.equation import parse
from packedbed.regression.quantities import quantity_of
from packedbed.regression.results import column
from packedbed.regression.spec import Variable

if TYPE_CHECKING:
    from packedbed.regression.model import Model

Value = float | np.ndarray
Inputs = Mapping[str, np.ndarray]

# An end of the range must still be inside it after a trip through other units.
_RANGE_SLACK = 1e-9


@dataclass(frozen=True)
class Prediction:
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

    def warn(self) -> Prediction:
        """Issue the warnings, as coming from the caller's caller."""
        for message in self.warnings:
            warnings.warn(message, PackedbedWarning, stacklevel=3)
        return self


def predict(model: Model, given: Mapping[str, Any], confidence: float) -> Prediction:
    """The prediction, with its warnings recorded but not issued."""
    intervals.check_confidence(confidence)
    inputs, assumed = _read_inputs(model, given)
    variables = [variable for variable in model.inputs if variable.name in inputs]
    doubts = [text for v in variables for text in _extrapolation(model, v, inputs[v.name])]
    published = published_value(model, inputs)
    curve = intervals.curve(model, inputs, confidence) if model.fit else None
    if published is not None and (fault := _impossible(model, "published", published, inputs)):
        # Within the data's range the refitted equation stands on its own.
        if doubts or curve is None:
            raise PackedbedError("; ".join([fault, *doubts]))
        published, doubts = None, [fault]
    if curve and (fault := _impossible(model, "refitted", curve.value, inputs)):
        raise PackedbedError("; ".join([fault, *doubts]))
    shape = np.broadcast_shapes(*(values.shape for values in inputs.values()))
    return Prediction(
        model=model.id,
        response=model.response.name,
        unit=model.response.unit,
        inputs={name: values if values.ndim else float(values) for name, values in inputs.items()},
        input_units={variable.name: variable.unit for variable in variables},
        published=_shaped(published, shape),
        refitted=_shaped(curve and curve.value, shape),
        confidence=confidence,
        low=_shaped(curve and curve.low, shape),
        high=_shaped(curve and curve.high, shape),
        prediction_low=_shaped(curve and curve.prediction_low, shape),
        prediction_high=_shaped(curve and curve.prediction_high, shape),
        warnings=tuple(doubts),
        notes=(*_notes(model, assumed), *([] if doubts else _unmeasured_combination(model, curve))),
    )


def published_value(model: Model, inputs: Inputs) -> np.ndarray | None:
    """The equation with its published coefficients, if it has them all."""
    if model.published is None:
        return None
    return parse(model.equation)({**model.constants, **inputs, **model.published})


def _read_inputs(model: Model, given: Mapping[str, Any]) -> tuple[Inputs, list[str]]:
    """The inputs in the model's units, and what was assumed in reading them."""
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
    return inputs, [note for quantity in read.values() for note in quantity.notes]


def _extrapolation(model: Model, variable: Variable, values: np.ndarray) -> Iterator[str]:
    if variable.name not in model.data_range:
        return
    low, high = model.data_range[variable.name]
    slack = _RANGE_SLACK * max(abs(low), abs(high))
    outside = values[(values < low - slack) | (values > high + slack)]
    if outside.size:
        share = f" ({outside.size} of {values.size} values)" if values.size > 1 else ""
        yield (
            f"{variable.name} = {variable.show(outside.min(), outside.max())}{share} is outside "
            f"the range of the data, {variable.show(low, high)}"
        )


def _impossible(model: Model, which: str, values: np.ndarray, inputs: Inputs) -> str:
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


def _notes(model: Model, assumed: list[str]) -> Iterator[str]:
    yield from assumed
    unbounded = [v.name for v in model.required_inputs if v.name not in model.data_range]
    if unbounded:
        yield f"No range is known for {', '.join(unbounded)}, so extrapolation goes unnoticed."
    if model.not_refittable:
        yield f"As published, without intervals. {model.not_refittable}"
    elif model.parts:
        yield (
            "There is no prediction interval: the equation is assembled from separate fits, "
            "so the scatter of single measurements about it is unknown."
        )
    if weak := model.diagnostics.weakly_determined:
        yield f"The data determine {' and '.join(weak)} only weakly."


def _unmeasured_combination(model: Model, curve: intervals.FittedCurve | None) -> Iterator[str]:
    """Inputs can each be in range and together lie beyond the data, as at flooding."""
    if curve is None or model.parts or not model.rows:
        return
    measured = {v.name: column(model.rows, v.name) for v in model.required_inputs}
    least_certain = intervals.curve(model, measured).standard_error.max()
    if (curve.standard_error > least_certain * (1 + _RANGE_SLACK)).any():
        yield (
            "Each input is within its range, but together they lie where the fit is less certain "
            "than at any measured point."
        )


def _shaped(values: Any, shape: tuple[int, ...]) -> Value | None:
    if values is None:
        return None
    return np.broadcast_to(values, shape).copy() if shape else float(values)
