"""Turn a declared correlation into a fitted model: its primary fit and each variant."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.linalg import block_diag

from packedbed.errors import PackedbedError
from packedbed.presentation.values import counted
from packedbed.regression import region
from packedbed.regression.document import name_faults
from packedbed.regression.equation import parse
from packedbed.regression.lack_of_fit import Points, assess, assess_assembled
from packedbed.regression.least_squares.diagnostics import diagnose
from packedbed.regression.least_squares.rows import (
    check_possible,
    problem_for,
    records,
    split_complete,
)
from packedbed.regression.least_squares.solver import LeastSquares, Linearisation, solve
from packedbed.regression.model import Model
from packedbed.regression.results import PRIMARY, Fit, Ranges, Row, matrix
from packedbed.regression.spec import Correlation, Parameter, Scale, Variant


def estimate(
    model: Model, rows: Sequence[Row], start: Mapping[str, float], scale: Scale, how: Variant
) -> Fit:
    """Fit the equation to `rows`, with the weights, clusters and siblings that `how` names."""
    own, left_out = split_complete(model, rows, how.weights, how.cluster)
    groups = [own] + [
        split_complete(model, records(frame), how.weights, how.cluster)[0]
        for frame in how.siblings.values()
    ]
    together = [row for group in groups for row in group]
    group_of = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    check_possible(model, together, scale)
    problem = problem_for(model, together, scale, how.weights)
    if how.siblings:
        problem = _with_own_parameters(problem, model.equation, group_of, how.shared)
    degrees_of_freedom = _degrees_of_freedom(problem)
    solution = solve(problem, np.array([start[_original(name)] for name in problem.parameters]))
    linear = Linearisation(problem, solution)
    if how.cluster:
        keys = [row[how.cluster] for row in together]
        covariance, degrees_of_freedom = linear.clustered_covariance(
            list(zip(group_of, keys, strict=True))
        )
    else:
        covariance = linear.covariance()
    count = len(model.parameters)
    found = Fit(
        name=how.name,
        description=how.description,
        scale=scale,
        estimates=dict(zip(model.parameter_names, solution[:count].tolist(), strict=True)),
        covariance=matrix(covariance[:count, :count]),
        degrees_of_freedom=degrees_of_freedom,
        residual_sd=linear.residual_sd,
        points=len(together),
        left_out=left_out,
    )
    if how.name != PRIMARY:
        outlines = region.outlines(model.inputs, own)
        found = replace(found, data_range=region.ranges(model.inputs, own), region=outlines)
        found = replace(found, other_rows=_other_rows(model, together))
    roots = np.sqrt(problem.weights)
    # Only the weights' ratios have a meaning. At a mean of one, errors keep the response's size.
    size = np.sqrt(problem.weights.mean())
    jacobian = problem.jacobian(solution) / size
    points = Points(together, linear.residuals / size, jacobian, roots / size, group_of)
    return assess(model, found, points, how.cluster)


def _other_rows(model: Model, rows: Sequence[Row]) -> tuple[str, ...]:
    own = {(row["table"], row["row"]) for row in model.rows}
    keys = dict.fromkeys((row["table"], row["row"]) for row in rows)
    return tuple(f"{table}/{row}" for table, row in keys if (table, row) not in own)


def _degrees_of_freedom(problem: LeastSquares) -> int:
    points, count = len(problem.response), len(problem.parameters)
    if points <= count:
        raise PackedbedError(
            f"too few rows: {points} for {counted(count, 'parameter')}; "
            f"a fit with intervals needs at least {count + 1}"
        )
    return points - count


def _with_own_parameters(
    problem: LeastSquares, equation: str, group_of: np.ndarray, shared: Sequence[str]
) -> LeastSquares:
    """Give each sibling a copy of every unshared parameter, switched on by indicator columns."""
    if not shared or set(shared) - set(problem.parameters):
        raise PackedbedError(f"`shared` must name some of {', '.join(problem.parameters)}")
    separate = [name for name in problem.parameters if name not in shared]
    siblings = range(1, group_of.max() + 1)
    for name in separate:
        terms = [f"{name}*in__0", *(f"{name}__{i}*in__{i}" for i in siblings)]
        equation = re.sub(rf"\b{name}\b", f"({'+'.join(terms)})", equation)
    return replace(
        problem,
        equation=parse(equation),
        parameters=(*problem.parameters, *(f"{name}__{i}" for i in siblings for name in separate)),
        inputs={**problem.inputs, **{f"in__{i}": 1.0 * (group_of == i) for i in (0, *siblings)}},
    )


def _original(parameter: str) -> str:
    return re.sub(r"__\d+$", "", parameter)


_PRIMARY_FITS = {
    "log": Variant(PRIMARY, "Least squares on the logarithm of the response."),
    "linear": Variant(PRIMARY, "Least squares on the response."),
}


def fit(correlation: Correlation) -> Model:
    """The model of a correlation, with its variants and diagnostics."""
    try:
        model, rows = _unfitted(correlation), records(correlation.rows)
        if correlation.not_refittable:
            return _with_rows(model, rows, records(correlation.conditions))
        if correlation.parts:
            return assemble(model, [fit(part) for part in correlation.parts], rows)
        model = fit_rows(model, rows, correlation.scale)
        return replace(
            model,
            variants=tuple(_variant(model, how) for how in correlation.variants),
            supersedes=correlation.supersedes,
            forms_tried=correlation.forms_tried,
        )
    except PackedbedError as error:
        raise PackedbedError(f"model {correlation.id}: {error}") from None


def fit_rows(model: Model, rows: Sequence[Row], scale: Scale) -> Model:
    """A model's equation fitted to these rows alone, from its estimates if it has any."""
    start = model.fit.estimates if model.fit else {p.name: _start(p) for p in model.parameters}
    primary = estimate(model, rows, start, scale, _PRIMARY_FITS[scale])
    model = replace(model, not_refittable="", published_lack_of_fit=None, variants=(), parts=())
    # That one form beats another was shown on other rows.
    return _with_rows(replace(model, fit=primary, supersedes="", forms_tried=()), rows)


def assemble(model: Model, parts: Sequence[Model], rows: Sequence[Row]) -> Model:
    """A model whose parameters come from separate fits, taken to be independent of each other."""
    model = replace(model, fit=join_fits(model, parts), parts=tuple(parts))
    model = _with_rows(model, rows, [row for part in parts for row in part.rows])
    return replace(model, fit=assess_assembled(model))


def join_fits(model: Model, parts: Sequence[Model]) -> Fit:
    """The parts' estimates and covariances, in the order of the whole model's parameters."""
    fits = [part.fit for part in parts if part.fit]
    names = [name for part in parts if part.fit for name in part.parameter_names]
    if sorted(names) != sorted(model.parameter_names):
        raise PackedbedError("each parameter must be estimated by exactly one part")
    order = [names.index(name) for name in model.parameter_names]
    covariance = block_diag(*(own.covariance for own in fits))[np.ix_(order, order)]
    values = {name: value for own in fits for name, value in own.estimates.items()}
    return Fit(
        name=PRIMARY,
        description=f"Assembled from the fits of {' and '.join(part.id for part in parts)}.",
        scale="log",
        estimates={name: values[name] for name in model.parameter_names},
        covariance=matrix(covariance),
        degrees_of_freedom=min(own.degrees_of_freedom for own in fits),
        residual_sd=None,
        points=max(own.points for own in fits),
    )


def _unfitted(correlation: Correlation) -> Model:
    model = Model(
        id=correlation.id,
        report=correlation.report,
        label=correlation.label,
        title=correlation.title,
        equation=correlation.equation,
        response=correlation.response,
        inputs=tuple(correlation.inputs),
        parameters=tuple(correlation.parameters),
        constants={name: float(value) for name, value in correlation.constants.items()},
        assumptions=tuple(correlation.assumptions),
        published_note=correlation.published_note,
        printed_at=correlation.printed_at,
        not_refittable=correlation.not_refittable,
        published_lack_of_fit=correlation.published_lack_of_fit,
        basis=correlation.basis,
        data_range={},
        fit=None,
        rows=(),
    )
    faults = list(name_faults(model))
    if model.not_refittable and model.published is None:
        faults.append("it can be neither refitted nor given as published: a coefficient is missing")
    if faults:
        raise PackedbedError("; ".join(faults))
    return model


def _start(parameter: Parameter) -> float:
    return next(x for x in (parameter.start, parameter.published, 1.0) if x is not None)


def _variant(model: Model, how: Variant) -> Fit:
    assert model.fit
    rows = model.rows if how.rows is None else records(how.rows)
    try:
        return estimate(model, rows, model.fit.estimates, how.scale or model.fit.scale, how)
    except PackedbedError as error:
        raise PackedbedError(f"variant {how.name}: {error}") from None


def _with_rows(model: Model, rows: Sequence[Row], conditions: Sequence[Row] = ()) -> Model:
    """The model with the rows that it can use, its region, and its diagnostics on them.

    The region is that of the rows, unless other `conditions` show what was run.
    """
    model = replace(model, rows=tuple(split_complete(model, rows)[0]))
    return replace(
        model,
        data_range=_data_range(model, conditions),
        region=region.outlines(model.inputs, conditions or model.rows),
        diagnostics=diagnose(model),
    )


def _data_range(model: Model, conditions: Sequence[Row]) -> Ranges:
    stated = {
        v.name: (float(v.stated_range[0]), float(v.stated_range[1]))
        for v in model.inputs
        if v.stated_range
    }
    own = region.ranges(model.inputs, model.rows)
    if model.parts:
        # Its rows are a sample of the measurements, and its parts' rows may only summarise them.
        found = own | region.ranges(model.inputs, conditions) | stated
    else:
        found = region.ranges(model.inputs, conditions) | stated | own
    return {v.name: found[v.name] for v in model.inputs if v.name in found}
