"""Starting values for an equation of which nothing is known but its rows.

Thousands of guesses are scored at once, and the most promising go downhill together. The guesses
are seeded, so the same rows always give the same start.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from packedbed.regression.equation import linear_parameters, prefactors
from packedbed.regression.least_squares.solver import LeastSquares

_GUESSES = 3000
# The best guesses often share one valley, so as many again are followed whatever their score.
_FOLLOWED = 40
_STEPS = 120
# More rows than this do not change which valley is the deepest.
_MOST_ROWS = 200
# Sums of squares this close are one minimum, or its mirror image.
_SAME_DEPTH = 1e-7
_SETTLED_DAMPING = 1e6
# A relative step that is far above rounding, and too short for curvature to show.
_NUDGE = 1e-7


def find_start(problem: LeastSquares, hints: Mapping[str, float]) -> np.ndarray | None:
    """The lowest point found, trying `hints` too; None if no guess gives every row a value."""
    problem = _thinned(problem)
    with np.errstate(all="ignore"):
        guesses = _guesses(problem, hints)
        guesses, depths = _lower(problem, guesses, _with_linear_solved(problem, guesses))
        usable = np.flatnonzero(np.isfinite(depths))
        if not usable.size:
            return None
        best = usable[np.argsort(depths[usable], kind="stable")[:_FOLLOWED]]
        points, depths = _descend(problem, guesses[np.union1d(best, usable[:_FOLLOWED])])
        if (is_smooth := _is_smooth(problem, points)).any():
            points, depths = points[is_smooth], depths[is_smooth]
    # Of mirror images, such as ±b in (x/b)**2, take the one that a person would write.
    lowest = points[depths <= depths.min() * (1 + _SAME_DEPTH)]
    return min(lowest, key=lambda point: ((point < 0).sum(), *point))


def rows_without_value(problem: LeastSquares) -> np.ndarray:
    """The rows that no guess can fit, as L = 0 in k * L**n on the logarithmic scale."""
    with np.errstate(all="ignore"):
        residuals = problem.residuals(_guesses(problem, {})[:_MOST_ROWS])
    return np.flatnonzero(~np.isfinite(residuals).any(axis=0))


def redundant_parameters(problem: LeastSquares) -> list[str]:
    """The parameters that no rows could separate, as a and b in a * b * L."""
    generator, count = np.random.default_rng(0), len(problem.parameters)
    inputs = {name: generator.uniform(0.2, 3, 8 * count) for name in problem.inputs}
    ones = np.ones(8 * count)
    anywhere = replace(problem, inputs=inputs, response=ones, weights=ones, scale="linear")
    with np.errstate(all="ignore"):
        jacobians = anywhere.jacobian(generator.uniform(0.2, 2, (20, count)))
        jacobians = jacobians / np.linalg.norm(jacobians, axis=1, keepdims=True)
    jacobians = jacobians[np.isfinite(jacobians).all(axis=(1, 2))]
    if not len(jacobians):
        return []
    _, sizes, axes = np.linalg.svd(jacobians, full_matrices=False)
    clearest = sizes[:, -1].argmax()
    shares = np.abs(axes[clearest][sizes[clearest] < 1e-14]).max(axis=0, initial=0)
    return [name for name, share in zip(problem.parameters, shares, strict=True) if share > 1e-6]


def _thinned(problem: LeastSquares) -> LeastSquares:
    if len(problem.response) <= _MOST_ROWS:
        return problem
    ranks = np.linspace(0, len(problem.response) - 1, _MOST_ROWS).astype(int)
    rows = np.argsort(problem.response, kind="stable")[ranks]
    inputs = {name: values[rows] for name, values in problem.inputs.items()}
    return replace(
        problem, inputs=inputs, response=problem.response[rows], weights=problem.weights[rows]
    )


def _guesses(problem: LeastSquares, hints: Mapping[str, float]) -> np.ndarray:
    """A coefficient is near 1, or near the size that its units give it: a power of an input's."""
    generator, shape = np.random.default_rng(0), (_GUESSES, len(problem.parameters))
    sizes = [_size(values) for values in problem.inputs.values()] or [1.0]
    of_input = generator.choice(sizes, shape) ** generator.choice(
        [0, -1, 1, -2, 2, -3], shape, p=[0.42, 0.28, 0.18, 0.07, 0.03, 0.02]
    )
    of_response = _size(problem.response) ** generator.choice([0, 1, -1], shape, p=[0.8, 0.1, 0.1])
    signs = generator.choice([1, -1], shape, p=[0.7, 0.3])
    guesses = signs * of_input * of_response * 10 ** generator.normal(0, 0.6, shape)
    # A value inside the rows' range finds the place of a peak or a threshold.
    if problem.inputs:
        seen = generator.choice(np.concatenate([*problem.inputs.values()]), shape)
        guesses = np.where((generator.random(shape) < 0.08) & (seen != 0), seen, guesses)
    for place, name in enumerate(problem.parameters):
        if name in hints:
            guesses[::2, place] = hints[name]
    return guesses


def _size(values: np.ndarray) -> float:
    return float(np.abs(values).mean()) or 1.0


def _depths(problem: LeastSquares, points: np.ndarray) -> np.ndarray:
    squares = (problem.residuals(points) ** 2).sum(axis=-1)
    return np.where(np.isfinite(squares) & np.isfinite(points).all(axis=-1), squares, np.inf)


def _is_smooth(problem: LeastSquares, points: np.ndarray) -> np.ndarray:
    """Whether the equation moves as its derivatives say, at each point.

    Far out, 1 - exp(-x/b) is a staircase of rounding errors, which may fit better than the curve.
    """
    nudge = points * _NUDGE * np.linspace(1, 2, points.shape[-1])
    expected = (problem.jacobian(points) @ nudge[..., None])[..., 0]
    moved = problem.residuals(points) - problem.residuals(points + nudge)
    return np.abs(moved - expected).max(axis=-1) <= 0.01 * np.abs(expected).max(axis=-1)


def _lower(problem: LeastSquares, *trials: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each point, the best of its trials, and the sum of squares there."""
    stacked = np.stack(trials)
    depths = _depths(problem, stacked)
    return stacked[depths.argmin(axis=0), np.arange(stacked.shape[1])], depths.min(axis=0)


def _with_linear_solved(problem: LeastSquares, points: np.ndarray) -> np.ndarray:
    """Parameters that enter linearly need no guessing: given the rest, they are a regression."""
    names = linear_parameters(problem.equation, problem.parameters)
    if not names:
        return points
    # Relative errors stand in for logarithmic ones, which are not linear in anything.
    weights = problem.weights / problem.response**2 if problem.scale == "log" else problem.weights
    plain = replace(problem, scale="linear", weights=weights)
    places, solved = [problem.parameters.index(name) for name in names], points.copy()
    solved[:, places] = 0.0
    slopes = plain.jacobian(solved)[..., places]
    solved[:, places] = _damped_step(slopes, plain.residuals(solved), np.zeros(len(points)))
    return solved


def _descend(problem: LeastSquares, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Levenberg-Marquardt from every point at once."""
    scaling = np.isin(problem.parameters, [*prefactors(problem.equation, problem.parameters)])
    depths, damping = _depths(problem, points), np.full(len(points), 1e-2)
    for _ in range(_STEPS):
        moving = np.flatnonzero(damping < _SETTLED_DAMPING)
        if not moving.size:
            break
        at = points[moving]
        step = _damped_step(problem.jacobian(at), problem.residuals(at), damping[moving])
        # The valley of a * x**b is curved in a, but straight in its logarithm.
        curved = np.where(scaling, at * np.exp(step / at), at + step)
        solved = _with_linear_solved(problem, at + step)
        points[moving], reached = _lower(problem, at, at + step, curved, solved)
        gained = reached < depths[moving] * (1 - _SAME_DEPTH / 100)
        depths[moving] = reached
        damping[moving] = np.where(gained, damping[moving] / 5, damping[moving] * 20 + 1e-12)
    return points, depths


def _damped_step(jacobian: np.ndarray, residuals: np.ndarray, damping: np.ndarray) -> np.ndarray:
    lengths = np.linalg.norm(jacobian, axis=1)
    lengths[lengths == 0] = 1.0
    scaled = np.nan_to_num(jacobian / lengths[:, None], posinf=0.0, neginf=0.0)
    ridge = (damping + 1e-13)[:, None, None] * np.eye(jacobian.shape[-1])
    transposed = scaled.swapaxes(1, 2)
    pull = transposed @ residuals[..., None]
    return np.linalg.solve(transposed @ scaled + ridge, pull)[..., 0] / lengths
