"""Student-t intervals for the parameters of a fit, and for the curve that it gives."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import stdtrit

from packedbed.errors import UsageError
from packedbed.regression.equation import parse, prefactors
from packedbed.regression.results import Fit, ModelRecord

DEFAULT_CONFIDENCE = 0.95
# A parameter is weakly determined if its 95% interval is wider than this share of it, either way.
WEAK_SHARE = 0.5


@dataclass(frozen=True)
class ParameterEstimate:
    """One parameter of one fit."""

    value: float
    standard_error: float
    low: float
    high: float
    degrees_of_freedom: int
    weakly_determined: bool


@dataclass(frozen=True)
class FittedCurve:
    """The refitted equation at some inputs. `low` and `high` bound the mean response."""

    value: np.ndarray
    # Of the mean response, on the fitting scale.
    standard_error: np.ndarray
    low: np.ndarray
    high: np.ndarray
    # For one new measurement; None where the scatter about the equation is unknown.
    prediction_low: np.ndarray | None
    prediction_high: np.ndarray | None


def check_confidence(confidence: float) -> None:
    if not (isinstance(confidence, int | float) and 0 < confidence < 1):
        raise UsageError(f"confidence must be between 0 and 1, such as 0.95, not {confidence!r}")


def estimates(
    model: ModelRecord, fit: Fit, confidence: float = DEFAULT_CONFIDENCE
) -> dict[str, ParameterEstimate]:
    """Each parameter with its interval, for the model's primary fit or one of its variants."""
    if model.parts:
        found: dict[str, ParameterEstimate] = {}
        for part in model.parts:
            assert part.fit
            found |= estimates(part, part.fit, confidence)
        return {name: found[name] for name in model.parameter_names}
    logged = prefactors(parse(model.equation), fit.estimates) if fit.scale == "log" else set()
    errors = np.sqrt(np.diag(fit.covariance))
    return {
        name: _estimate(fit.estimates[name], error, fit, confidence, name in logged)
        for name, error in zip(model.parameter_names, errors.tolist(), strict=True)
    }


def _estimate(
    value: float, error: float, fit: Fit, confidence: float, logged: bool
) -> ParameterEstimate:
    degrees_of_freedom = fit.degrees_of_freedom
    half = _t(degrees_of_freedom, confidence) * error
    if logged and value > 0:
        # A prefactor's interval is symmetric in its logarithm, as in a regression of logs.
        low, high = np.nan_to_num(_around(value, half / value, logarithmic=True))
    else:
        low, high = _around(value, half, logarithmic=False)
    weak = _t(degrees_of_freedom, DEFAULT_CONFIDENCE) * error > WEAK_SHARE * abs(value)
    return ParameterEstimate(value, error, float(low), float(high), degrees_of_freedom, bool(weak))


def curve(
    model: ModelRecord, inputs: Mapping[str, Any], confidence: float = DEFAULT_CONFIDENCE
) -> FittedCurve:
    """The refitted value and its intervals, by the delta method on the fitting scale."""
    fit = model.fit
    assert fit and fit.band, "the model has not been refitted"
    equation, values = parse(model.equation), {**model.constants, **inputs, **fit.estimates}
    value, logarithmic, band = equation(values), fit.scale == "log", fit.band
    t = _t(band.degrees_of_freedom, confidence)
    with np.errstate(all="ignore"):
        gradient = equation.gradient(values, model.parameter_names)
        if logarithmic:
            gradient = gradient / np.where(value > 0, value, np.nan)[..., None]
        variance = (gradient * (gradient @ np.array(band.covariance))).sum(axis=-1)
        error = np.hypot(np.sqrt(np.maximum(variance, 0)), band.misfit_sd)
        low, high = _possible(model, _around(value, t * error, logarithmic))
        if band.scatter_sd is None:
            return FittedCurve(value, error, low, high, None, None)
        ends = _around(value, t * np.hypot(error, band.scatter_sd), logarithmic)
    return FittedCurve(value, error, low, high, *_possible(model, ends))


def _around(value: Any, half: Any, logarithmic: bool) -> tuple[Any, Any]:
    if not logarithmic:
        return value - half, value + half
    with np.errstate(over="ignore"):
        return value * np.exp(-half), value * np.exp(half)


def _possible(model: ModelRecord, ends: tuple[Any, Any]) -> tuple[np.ndarray, np.ndarray]:
    lowest, highest = model.response.limits
    return np.clip(ends[0], lowest, highest), np.clip(ends[1], lowest, highest)


def _t(degrees_of_freedom: Any, confidence: float) -> Any:
    return stdtrit(degrees_of_freedom, (1 + confidence) / 2)
