"""Fit a model again: its own equation or others, to some of its rows, to a user's, or to both."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from packedbed.errors import PackedbedError, UsageError
from packedbed.regression.filters import Filter
from packedbed.regression.least_squares.fitting import assemble, fit_rows
from packedbed.regression.model import Model
from packedbed.regression.refitting.forms.fitting import fit_unaided
from packedbed.regression.refitting.forms.ranking import Ranking, rank
from packedbed.regression.refitting.forms.typed import check_start, with_equation
from packedbed.regression.refitting.measurements.table import Measurements
from packedbed.regression.results import Row
from packedbed.regression.spec import PecletBasis, Scale

_SUFFIX = "_refit"


@dataclass(frozen=True)
class Plan:
    """What to fit to which rows. Without `equations` it is the model's own."""

    where: Sequence[str] = ()
    own: Measurements | None = None
    pool: bool = False
    equations: Sequence[str] = ()
    start: Mapping[str, float] = field(default_factory=dict)
    scale: Scale | None = None


def refitted(model: Model, plan: Plan) -> tuple[Model, Ranking | None]:
    """A new model, whose assumptions record what it was fitted to; of several, the first ranked."""
    model, origin = _starting_point(model, plan)
    selection = f", where {' and '.join(plan.where)}" if plan.where else ""
    if model.parts and not plan.equations:
        fitted, failed = [_from_parts(model, plan)], dict[str, str]()
    else:
        rows = [*model.rows, *(plan.own.rows if plan.own else ())]
        fitted, failed = _fit_each(model, rows, plan)
        selection += f" ({len(fitted[0].rows)} of {len(rows)} rows)" if plan.where else ""
    assumptions = (*model.assumptions, f"Refitted to {origin}{selection}.")
    name = model.id.removesuffix(_SUFFIX) + _SUFFIX
    fitted = [
        replace(new, id=name, assumptions=assumptions, basis=_basis(new, plan)) for new in fitted
    ]
    if len(fitted) + len(failed) == 1:
        return fitted[0], None
    ranking = rank(fitted, failed)
    return ranking.forms[0].model, ranking


def own_form_error(released: Model, new: Model) -> float | None:
    """The leave-one-out error of the released equation on the new model's rows, if it has one."""
    with suppress(PackedbedError):
        rival = _fit_own_form(released, new.rows, new.scale)
        if len(rival.rows) == len(new.rows):
            return rival.diagnostics.leave_one_out_error
    return None


def _starting_point(model: Model, plan: Plan) -> tuple[Model, str]:
    """The model with the rows that it brings, and what it will have been fitted to."""
    if plan.own and not plan.pool:
        return _form_only(model, plan.own, bool(plan.equations)), plan.own.source
    advice = "Its equation can be fitted to your own measurements alone, with --data."
    if model.not_refittable:
        raise PackedbedError(f"{model.id} cannot be refitted. {model.not_refittable} {advice}")
    if model.parts and plan.pool and not plan.equations:
        raise PackedbedError(
            f"{model.id} is assembled from separate fits, and has no rows to pool with. {advice}"
        )
    return model, f"the rows of {model.id}" + (f" and {plan.own.source}" if plan.own else "")


def _basis(new: Model, plan: Plan) -> PecletBasis | None:
    """The packings and fluids that are left in the fit. Nothing says which a user's are."""
    if plan.own and not plan.own.keeps_basis:
        return None
    if new.basis is None or not (plan.own or plan.where):
        return new.basis
    rows = [] if plan.own else [row for piece in new.parts or [new] for row in piece.rows]
    packings, systems = ({row.get(name) for row in rows} for name in ("packing", "system"))
    return replace(
        new.basis,
        packings=tuple(name for name in new.basis.packings if name in packings),
        systems=tuple(name for name in new.basis.systems if name in systems),
    )


def _form_only(model: Model, own: Measurements, is_another: bool) -> Model:
    """The equation without the report's rows and ranges, which say nothing of a user's own."""
    form = "An equation in the terms of" if is_another else "The form of"
    return replace(
        model,
        title=f"{form} {model.id}, fitted to {own.source}",
        rows=(),
        parts=(),
        inputs=tuple(replace(v, stated_range=None, open_range=None) for v in own.inputs),
        assumptions=tuple(f"In {model.id}: {assumption}" for assumption in model.assumptions),
    )


def _fit_each(model: Model, rows: Sequence[Row], plan: Plan) -> tuple[list[Model], dict[str, str]]:
    """The equations that could be fitted, all to the same rows, and why the others could not."""
    columns = {name for row in rows for name in row}
    forms = [with_equation(model, text, plan.start, columns) for text in plan.equations]
    check_start(plan.start, forms)
    chosen = Filter(plan.where, rows, (model.response, *model.inputs))
    kept = _kept(rows, chosen, min(len(form.parameters) for form in forms or [model]))
    if not forms:
        return [_fit_own_form(model, kept, plan.scale or model.scale)], {}
    needed = {variable.name for form in forms for variable in form.required_inputs}
    if len(forms) > 1:
        kept = [row for row in kept if all(row.get(name) is not None for name in needed)]
    fitted, failed = [], {}
    for form in forms:
        try:
            fitted.append(fit_unaided(form, kept, plan.scale or model.scale))
        except PackedbedError as error:
            if isinstance(error, UsageError) or len(forms) == 1:
                raise
            failed[form.equation] = str(error)
    if not fitted:
        causes = (f"{equation}: {cause}" for equation, cause in failed.items())
        raise PackedbedError("\n  ".join(["none of the equations could be fitted:", *causes]))
    return fitted, failed


def _fit_own_form(model: Model, rows: Sequence[Row], scale: Scale) -> Model:
    try:
        return fit_rows(model, rows, scale)
    except PackedbedError as error:
        # Another column's coefficients can lie too far from the report's to be reached from them.
        with suppress(PackedbedError):
            return fit_unaided(model, rows, scale)
        raise error from None


def _kept(rows: Sequence[Row], chosen: Filter, parameters: int) -> list[Row]:
    kept = chosen.apply(rows)
    if len(kept) <= parameters and len(kept) < len(rows):
        raise PackedbedError(
            f"too few rows: the filter keeps {len(kept)} of {len(rows)}, and a fit with intervals "
            f"needs at least {parameters + 1}. {chosen.describe(rows)}"
        )
    return kept


def _from_parts(model: Model, plan: Plan) -> Model:
    if plan.scale:
        raise UsageError(f"{model.id} is assembled from separate fits, each on its own scale")
    variables = [v for part in model.parts for v in (part.response, *part.inputs)]
    chosen = Filter(plan.where, [row for part in model.parts for row in part.rows], variables)
    parts = []
    for part in model.parts:
        try:
            parts.append(fit_rows(part, _kept(part.rows, chosen, len(part.parameters)), part.scale))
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
