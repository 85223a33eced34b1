"""Fit an equation that comes with no starting values."""

from collections.abc import Sequence
from dataclasses import replace

from packedbed.errors import PackedbedError, UsageError
from packedbed.regression.equation import denominators, parse
from packedbed.regression.least_squares.fitting import fit_rows
from packedbed.regression.least_squares.rows import check_possible, problem_for, split_complete
from packedbed.regression.least_squares.solver import LeastSquares
from packedbed.regression.model import Model
from packedbed.regression.refitting.forms import starts
from packedbed.regression.refitting.forms.typed import with_equation
from packedbed.regression.results import Row, column
from packedbed.regression.spec import Parameter, Scale


def fit_form(model: Model, equation: str, rows: Sequence[Row] | None = None) -> Model:
    """Another equation in a model's inputs, fitted on its scale to its rows or to these."""
    rows = model.rows if rows is None else rows
    return fit_unaided(with_equation(model, equation), rows, model.scale)


def fit_unaided(form: Model, rows: Sequence[Row], scale: Scale) -> Model:
    """The fit from the best start that a search can find."""
    started = replace(form, fit=None, parameters=with_starts(form, rows, scale))
    return fit_rows(started, rows, scale)


def with_starts(form: Model, rows: Sequence[Row], scale: Scale) -> tuple[Parameter, ...]:
    """The form's parameters, each with a start. Any that they have already are tried too."""
    rows = split_complete(form, rows)[0]
    if len(rows) <= len(form.parameters):
        # The fit itself says that they are too few.
        return form.parameters
    check_possible(form, rows, scale)
    problem = problem_for(form, rows, scale)
    if redundant := starts.redundant_parameters(problem):
        inputs = ", ".join(variable.name for variable in form.inputs) or "none"
        raise UsageError(
            f"in {form.equation!r}, no rows could tell {' and '.join(redundant)} apart. "
            f"Every name but the inputs ({inputs}) is a parameter."
        )
    hints = {p.name: p.start for p in form.parameters if p.start is not None}
    found = starts.find_start(problem, hints)
    if found is None:
        raise PackedbedError(_why_no_start(form, rows, problem))
    return tuple(replace(p, start=x) for p, x in zip(form.parameters, found.tolist(), strict=True))


def denominators_through_zero(model: Model) -> list[str]:
    """Those that change sign among the rows: a fit can gain by hiding a pole between two."""
    assert model.fit
    values = {variable.name: column(model.rows, variable.name) for variable in model.inputs}
    known = {**model.constants, **model.fit.estimates, **values}
    below = {text: parse(text)(known) for text in denominators(parse(model.equation))}
    return [text for text, value in below.items() if (value < 0).any() and (value > 0).any()]


def _why_no_start(form: Model, rows: Sequence[Row], problem: LeastSquares) -> str:
    value = "positive value" if problem.scale == "log" else "value"
    barred = [rows[place] for place in starts.rows_without_value(problem)]
    if not 0 < len(barred) < len(rows):
        return f"no parameters were found for which {form.equation!r} has a {value} at every row"
    first = barred[0]
    at = ", ".join(f"{v.name} = {v.show(float(first[v.name] or 0))}" for v in form.required_inputs)
    return (
        f"{form.equation!r} has no {value} at {len(barred)} of the rows, such as "
        f"{first['table']} row {first['row']} ({at}). Change it, or leave them out with --where."
    )
