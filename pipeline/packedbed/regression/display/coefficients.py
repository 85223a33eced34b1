"""The rows that a model gives to the `coefficients` table."""

from typing import Any

from packedbed.regression import intervals
from packedbed.regression.intervals import DEFAULT_CONFIDENCE, ParameterEstimate
from packedbed.regression.model import Model
from packedbed.regression.results import PRIMARY, Fit
from packedbed.regression.spec import Parameter


def coefficient_rows(model: Model, confidence: float = DEFAULT_CONFIDENCE) -> list[dict[str, Any]]:
    """One row for each parameter of the primary fit, and then of each variant."""
    if model.fit is None:
        return [_row(model, parameter, None, None) for parameter in model.parameters]
    rows = []
    for fit in (model.fit, *model.variants):
        found = intervals.estimates(model, fit, confidence)
        rows += [_row(model, p, fit, found[p.name]) for p in model.parameters]
    return rows


def verdict(published: float | None, estimate: ParameterEstimate | None) -> str:
    """Where the published value lies against the refitted interval."""
    if estimate is None:
        return "not_refittable"
    if published is None:
        return "new"
    return "inside" if estimate.low <= published <= estimate.high else "outside"


def _row(
    model: Model, parameter: Parameter, fit: Fit | None, estimate: ParameterEstimate | None
) -> dict[str, Any]:
    return {
        "model": model.id,
        "report": model.report,
        "equation": model.label,
        "variant": fit.name if fit else PRIMARY,
        "parameter": parameter.name,
        "unit": parameter.unit or None,
        "published": parameter.published,
        "estimate": estimate and estimate.value,
        "standard_error": estimate and estimate.standard_error,
        "low": estimate and estimate.low,
        "high": estimate and estimate.high,
        "verdict": verdict(parameter.published, estimate),
        "weakly_determined": estimate and estimate.weakly_determined,
        "points": fit and fit.points,
        "degrees_of_freedom": estimate and estimate.degrees_of_freedom,
        "note": fit.description if fit else model.not_refittable,
    }
