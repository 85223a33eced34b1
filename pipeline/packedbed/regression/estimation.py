"""One fit of a model's equation: the primary fit, or a variant of it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from packedbed.errors import PackedbedError
from packedbed.regression.covariance import Linearisation
from packedbed.regression.equation import parse
from packedbed.regression.model import Model
from packedbed.regression.results import Fit, Row
from packedbed.regression.rows import check_possible, problem_for, records, split_complete
from packedbed.regression.solver import Problem, solve
from packedbed.regression.spec import Scale, Variant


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
    freedom = _freedom(problem)
    solution = solve(problem, np.array([start[_original(name)] for name in problem.parameters]))
    linear = Linearisation(problem, solution)
    if how.cluster:
        keys = [row[how.cluster] for row in together]
        covariance, freedom = linear.clustered_covariance(list(zip(group_of, keys, strict=True)))
    else:
        covariance = linear.covariance()
    count = len(model.parameters)
    return Fit(
        name=how.name,
        description=how.description,
        scale=scale,
        estimates=dict(zip(model.parameter_names, solution[:count].tolist(), strict=True)),
        covariance=tuple(map(tuple, covariance[:count, :count].tolist())),
        degrees_of_freedom=freedom,
        residual_sd=linear.residual_sd,
        points=len(together),
        left_out=left_out,
    )


def _freedom(problem: Problem) -> int:
    points, count = len(problem.response), len(problem.parameters)
    if points <= count:
        raise PackedbedError(
            f"too few rows: {points} for {count} parameter{'s' * (count > 1)}; "
            f"a fit with intervals needs at least {count + 1}"
        )
    return points - count


def _with_own_parameters(
    problem: Problem, equation: str, group_of: np.ndarray, shared: Sequence[str]
) -> Problem:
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
