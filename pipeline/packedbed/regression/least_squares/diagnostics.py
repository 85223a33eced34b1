"""How well a model predicts rows it has not seen, and which rows it leans on."""

import numpy as np
from statsmodels.stats.outliers_influence import OLSInfluence

from packedbed.regression import intervals
from packedbed.regression.least_squares.rows import problem_for
from packedbed.regression.least_squares.solver import TIGHT, LeastSquares, Linearisation, refine
from packedbed.regression.results import Diagnostics, InfluentialRow, ModelRecord

# Refitting without every row in turn costs the square of the rows. So only the most influential
# are refitted; for the rest, which barely move the fit, the linearised result stands.
_MOST_REFITS = 64
# Residuals below this share of the response are rounding, and say nothing about influence.
_EXACT_FIT = 1e-10


def diagnose(model: ModelRecord) -> Diagnostics:
    """The diagnostics of a model whose fit and rows are in place."""
    fit = model.fit
    found = intervals.estimates(model, fit) if fit else {}
    weak = tuple(name for name, estimate in found.items() if estimate.weakly_determined)
    if not model.rows:
        return Diagnostics(weakly_determined=weak)
    problem = problem_for(model, model.rows, model.scale)
    published = _error(problem, model.published)
    if fit is None or model.parts:
        fitted = _error(problem, fit.estimates if fit else None)
        return Diagnostics(fitted, None, published, weakly_determined=weak)
    solution = np.array([fit.estimates[name] for name in model.parameter_names])
    linear = Linearisation(problem, solution)
    leverage, distances = _influence(problem, linear)
    influential = tuple(
        InfluentialRow(str(row["table"]), str(row["row"]), distance)
        for row, distance in zip(model.rows, distances.tolist(), strict=True)
        if distance > 4 / len(model.rows)
    )
    unseen = _leave_one_out(problem, solution, linear.residuals, leverage, distances)
    return Diagnostics(_rms(linear.residuals), _rms(unseen), published, influential, weak)


def leave_one_out_residuals(model: ModelRecord, groups: np.ndarray | None = None) -> np.ndarray:
    """Each row's residual from a fit without it, or without all of its group; NaN if none fits."""
    assert model.fit
    problem = problem_for(model, model.rows, model.scale)
    solution = np.array([model.fit.estimates[name] for name in model.parameter_names])
    if groups is None or len(set(groups.tolist())) == len(groups):
        linear = Linearisation(problem, solution)
        return _leave_one_out(problem, solution, linear.residuals, *_influence(problem, linear))
    unseen = np.full(len(groups), np.nan)
    for group in np.unique(groups):
        left_out, kept = np.flatnonzero(groups == group), np.flatnonzero(groups != group)
        if len(kept) >= len(solution):
            estimates = refine(problem, solution, kept[None], TIGHT)[0]
            unseen[left_out] = problem.residuals(estimates, left_out)
    return unseen


def _influence(problem: LeastSquares, linear: Linearisation) -> tuple[np.ndarray, np.ndarray]:
    """Each row's leverage and Cook's distance; the distance is zero where it has no meaning."""
    with np.errstate(all="ignore"):
        influence = OLSInfluence(linear.regression)
        leverage, distances = influence.hat_matrix_diag, influence.cooks_distance[0]
    size = 1.0 if problem.scale == "log" else np.abs(problem.response).max()
    scattered = np.abs(linear.residuals).max() > _EXACT_FIT * size
    return leverage, np.where(scattered & (leverage < 1 - 1e-9), distances, 0.0)


def _leave_one_out(
    problem: LeastSquares,
    solution: np.ndarray,
    residuals: np.ndarray,
    leverage: np.ndarray,
    distances: np.ndarray,
) -> np.ndarray:
    """Each row's residual from the fit to the others; NaN where the others cannot be fitted."""
    with np.errstate(all="ignore"):
        unseen = residuals / (1 - leverage)
    refitted = np.argsort(-distances, kind="stable")[:_MOST_REFITS, None]
    others = np.arange(len(residuals) - 1)
    estimates = refine(problem, solution, others + (others >= refitted), TIGHT)
    unseen[refitted] = problem.residuals(estimates, refitted)
    return unseen


def _error(problem: LeastSquares, coefficients: dict[str, float] | None) -> float | None:
    if coefficients is None:
        return None
    return _rms(problem.residuals(np.array([coefficients[name] for name in problem.parameters])))


def _rms(residuals: np.ndarray) -> float | None:
    return float(np.sqrt(np.mean(residuals**2))) if np.isfinite(residuals).all() else None
