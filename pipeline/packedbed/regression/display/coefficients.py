"""A model's coefficients: as rows of the `coefficients` table, and as it prints."""

from collections.abc import Iterator
from typing import Any

from packedbed.presentation.blocks import Block, Paragraph, Table
from packedbed.presentation.values import counted, given, interval, number
from packedbed.regression import intervals, region
from packedbed.regression.intervals import DEFAULT_CONFIDENCE, ParameterEstimate
from packedbed.regression.results import PRIMARY, Fit, ModelRecord
from packedbed.regression.spec import Parameter


def coefficient_rows(
    model: ModelRecord, confidence: float = DEFAULT_CONFIDENCE
) -> list[dict[str, Any]]:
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
    model: ModelRecord, parameter: Parameter, fit: Fit | None, estimate: ParameterEstimate | None
) -> dict[str, Any]:
    tested = (fit and fit.lack_of_fit) or model.lack_of_fit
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
        "lack_of_fit": tested.verdict,
        "lack_of_fit_p": tested.p_value,
        "lack_of_fit_test": tested.test,
    }


def heading(model: ModelRecord) -> Iterator[Block]:
    """A model's name and equation."""
    constants = "".join(f", {name} = {value:g}" for name, value in model.constants.items())
    yield Paragraph(f"{model.id}: {model.title}")
    yield Paragraph(f"{model.response.name} = {model.equation}{constants}", "  ")


def remarks(model: ModelRecord) -> list[str]:
    """What to read before relying on a model."""
    return [*filter(None, (model.published_note, *model.assumptions))]


def summary(model: ModelRecord) -> Iterator[Block]:
    """A model as it prints: variables, primary coefficients, lack of fit and assumptions."""
    yield from heading(model)
    yield Paragraph(model.response.describe(), "  ")
    for variable in model.inputs:
        span = region.range_text(variable, *region.range_of(model, variable))
        yield Paragraph(
            f"{variable.name} ({variable.description}): {span or 'no known range'}", "  "
        )
    yield Paragraph()
    yield _coefficient_table([row for row in coefficient_rows(model) if row["variant"] == PRIMARY])
    yield Paragraph()
    tested = model.lack_of_fit
    fitted = f"{counted(model.fit.points, 'row')}. {model.fit.description}" if model.fit else ""
    yield Paragraph(fitted or model.not_refittable)
    yield Paragraph(f"{tested.phrase.capitalize()}: {tested.test}.")
    if model.variants:
        yield Paragraph(f"Variants: {', '.join(fit.name for fit in model.variants)}.")
    yield Paragraph()
    yield from (Paragraph(remark, "  ", first="- ") for remark in remarks(model))


def _coefficient_table(rows: list[dict[str, Any]]) -> Table:
    cells = {
        "": [row["parameter"] for row in rows],
        "published": [given(row["published"]) for row in rows],
        "refitted": [number(row["estimate"], row["low"], row["high"]) for row in rows],
        f"{DEFAULT_CONFIDENCE:.0%} interval": [interval(row["low"], row["high"]) for row in rows],
        "verdict": [row["verdict"] for row in rows],
        "unit": [row["unit"] for row in rows],
    }
    filled = {name: texts for name, texts in cells.items() if any(texts)}
    return Table(list(filled), list(zip(*filled.values(), strict=True)), "  ")
