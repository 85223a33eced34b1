"""Fit a model's equation again: to some of its rows, to a user's own, or to both."""

from collections.abc import Sequence
from dataclasses import replace

from packedbed.errors import PackedbedError
from packedbed.regression.filters import Filter
from packedbed.regression.least_squares.fitting import assemble, fit_rows
from packedbed.regression.measurements import Measurements
from packedbed.regression.model import Model
from packedbed.regression.results import Row

_SUFFIX = "_refit"


def refitted(
    model: Model, where: Sequence[str], own: Measurements | None = None, pool: bool = False
) -> Model:
    """A new model, whose assumptions record what it was fitted to."""
    if own is not None and not pool:
        model, origin = _form_only(model, own.source), own.source
    else:
        _check_has_rows(model, pool)
        origin = f"the rows of {model.id}" + (f" and {own.source}" if own else "")
    selection = f", where {' and '.join(where)}" if where else ""
    if model.parts:
        new = _from_parts(model, where)
    else:
        rows = [*model.rows, *(own.rows if own else ())]
        new = _from_rows(model, rows, Filter(where, rows, (model.response, *model.inputs)))
        selection += f" ({len(new.rows)} of {len(rows)} rows)" if where else ""
    return replace(
        new,
        id=model.id.removesuffix(_SUFFIX) + _SUFFIX,
        assumptions=(*model.assumptions, f"Refitted to {origin}{selection}."),
    )


def _from_rows(model: Model, rows: Sequence[Row], chosen: Filter) -> Model:
    kept = chosen.apply(rows)
    if len(kept) <= len(model.parameters) and len(kept) < len(rows):
        raise PackedbedError(
            f"too few rows: the filter keeps {len(kept)} of {len(rows)}, and a fit with intervals "
            f"needs at least {len(model.parameters) + 1}. {chosen.describe(rows)}"
        )
    return fit_rows(model, kept, model.scale)


def _form_only(model: Model, source: str) -> Model:
    """The equation without the report's rows and ranges, which say nothing of a user's own."""
    return replace(
        model,
        title=f"The form of {model.id}, fitted to {source}",
        rows=(),
        parts=(),
        inputs=tuple(replace(variable, stated_range=None) for variable in model.inputs),
        assumptions=tuple(f"In {model.id}: {assumption}" for assumption in model.assumptions),
    )


def _check_has_rows(model: Model, pool: bool) -> None:
    advice = "Its equation can be fitted to your own measurements alone, with --data."
    if model.not_refittable:
        raise PackedbedError(f"{model.id} cannot be refitted. {model.not_refittable} {advice}")
    if model.parts and pool:
        raise PackedbedError(
            f"{model.id} is assembled from separate fits, and has no rows to pool with. {advice}"
        )


def _from_parts(model: Model, where: Sequence[str]) -> Model:
    variables = [v for part in model.parts for v in (part.response, *part.inputs)]
    chosen = Filter(where, [row for part in model.parts for row in part.rows], variables)
    parts = []
    for part in model.parts:
        try:
            parts.append(_from_rows(part, part.rows, chosen))
        except PackedbedError as error:
            raise PackedbedError(f"part {part.id}: {error}") from None
    # The stated range of an input no longer holds once a filter has narrowed it.
    narrowed = {
        name
        for old, new in zip(model.parts, parts, strict=True)
        for name, ends in old.data_range.items()
        if new.data_range.get(name) != ends
    }
    inputs = [replace(v, stated_range=None) if v.name in narrowed else v for v in model.inputs]
    return assemble(replace(model, inputs=tuple(inputs)), parts, model.rows)
