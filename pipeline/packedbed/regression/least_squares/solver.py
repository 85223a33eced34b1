"""Least squares, for one set of rows or thousands of resamples, and the estimates' covariance."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.optimize import least_squares
from statsmodels.regression.linear_model import OLS, RegressionResults
from statsmodels.stats.sandwich_covariance import cov_cluster

from packedbed.errors import PackedbedError
from packedbed.regression.equation import Equation
from packedbed.regression.spec import Scale

# Convergence is judged by the share of the residual vector that a further step could remove.
# The search aims for TIGHT, so that every machine gets the same digits; short of LOOSE it failed.
TIGHT, LOOSE = 1e-12, 1e-6
_MAX_STEPS = 100
_MAX_DAMPING = 1e8
_ROUNDING = 8 * np.finfo(float).eps
# Below this eigenvalue of the scaled normal matrix, the rows cannot tell the parameters apart.
_SINGULAR = 1e-13

_ALL = slice(None)


@dataclass(frozen=True)
class LeastSquares:
    """An equation and the rows to fit it to.

    Methods take one vector of estimates, or a stack of them with a stack of row numbers.
    """

    equation: Equation
    parameters: tuple[str, ...]
    constants: Mapping[str, float]
    inputs: Mapping[str, np.ndarray]
    response: np.ndarray
    weights: np.ndarray
    scale: Scale

    def residuals(self, estimates: np.ndarray, rows: Any = _ALL) -> np.ndarray:
        """Observed less fitted, weighted and on the fitting scale."""
        observed, fitted = self.response[rows], self.equation(self._values(estimates, rows))
        with np.errstate(all="ignore"):
            residuals = np.log(observed / fitted) if self.scale == "log" else observed - fitted
            return residuals * np.sqrt(self.weights[rows])

    def jacobian(self, estimates: np.ndarray, rows: Any = _ALL) -> np.ndarray:
        """How the weighted fitted values, on the fitting scale, move with each parameter."""
        values = self._values(estimates, rows)
        with np.errstate(all="ignore"):
            factor = np.sqrt(self.weights[rows])
            if self.scale == "log":
                factor = factor / self.equation(values)
            return self.equation.gradient(values, self.parameters) * factor[..., None]

    def _values(self, estimates: np.ndarray, rows: Any) -> dict[str, Any]:
        values = {name: estimates[..., i, None] for i, name in enumerate(self.parameters)}
        inputs = {name: column[rows] for name, column in self.inputs.items()}
        return {**self.constants, **inputs, **values}


def solve(problem: LeastSquares, start: np.ndarray) -> np.ndarray:
    """The least-squares estimates, or an error: never the point at which a search gave up."""
    if problem.scale == "log" and not np.isfinite(problem.residuals(start)).all():
        # The start predicts a negative value somewhere, which only an unlogged search can leave.
        start = _search(replace(problem, scale="linear"), start)
    every_row = np.arange(len(problem.response))[None]
    found = _search(problem, start)
    estimates = refine(problem, found, every_row, TIGHT)[0]
    if np.isnan(estimates).any():
        raise PackedbedError(f"the fit did not converge: {_why_not(problem, found)}")
    return estimates


def refine(problem: LeastSquares, start: np.ndarray, samples: np.ndarray, aim: float) -> np.ndarray:
    """Fit each row of `samples` (row numbers) from one nearby start; NaN where that fails.

    SciPy fits one sample at a time, and stops when the sum of squares no longer changes, at
    about eight digits. This damped Gauss-Newton iteration does neither.
    """
    estimates = np.tile(start, (len(samples), 1))
    converged = np.full_like(estimates, np.nan)
    damping = np.zeros(len(samples))
    active = np.arange(len(samples))
    for _ in range(_MAX_STEPS):
        with np.errstate(all="ignore"):
            stepped, offset = _step(problem, estimates[active], samples[active], damping[active])
        converged[active[offset <= LOOSE]] = estimates[active[offset <= LOOSE]]
        moved = (stepped != estimates[active]).any(axis=1)
        damping[active] = np.where(moved, damping[active] / 4, damping[active] * 10 + 1e-6)
        estimates[active] = stepped
        active = active[(offset > aim) & (damping[active] < _MAX_DAMPING)]
        if not active.size:
            break
    return converged


def _step(
    problem: LeastSquares, estimates: np.ndarray, rows: np.ndarray, damping: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Better estimates, and how far the given ones are from the optimum (NaN if there is none)."""
    residuals, jacobian = problem.residuals(estimates, rows), problem.jacobian(estimates, rows)
    lengths, eigenvalues, axes = _decompose(jacobian)
    pull = ((residuals[:, None] @ jacobian / lengths[:, None]) @ axes)[:, 0]
    step = (axes @ (pull / (eigenvalues + damping[:, None]))[..., None])[..., 0] / lengths
    size = np.linalg.norm(residuals, axis=1)
    noise = _ROUNDING * (np.abs(lengths * estimates).sum(axis=1) + size + _log_noise(problem))
    removable = np.sqrt((pull**2 / eigenvalues).sum(axis=1))
    offset = np.maximum(removable - noise, 0) / (size + noise)
    offset[eigenvalues[:, 0] < _SINGULAR] = np.nan
    better = np.linalg.norm(problem.residuals(estimates + step, rows), axis=1) <= size + noise
    return np.where(better[:, None], estimates + step, estimates), offset


def _log_noise(problem: LeastSquares) -> float:
    # A logarithm near zero still carries the rounding of a ratio near one.
    return float(np.sqrt(problem.weights.sum())) if problem.scale == "log" else 0.0


def _decompose(jacobian: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The lengths of the columns, and the eigensystem of the normal matrix scaled by them."""
    with np.errstate(all="ignore"):
        normal = jacobian.swapaxes(-1, -2) @ jacobian
        lengths = np.sqrt(np.diagonal(normal, axis1=-2, axis2=-1))
        scaled = normal / (lengths[..., None] * lengths[..., None, :])
    eigenvalues, axes = np.linalg.eigh(np.nan_to_num(scaled, posinf=0.0, neginf=0.0))
    return lengths, eigenvalues, axes


def _search(problem: LeastSquares, start: np.ndarray) -> np.ndarray:
    try:
        with np.errstate(all="ignore"):
            return least_squares(
                problem.residuals, start, lambda at: -problem.jacobian(at), x_scale="jac"
            ).x
    except ValueError:
        raise PackedbedError(
            "the fit did not converge: no usable starting values were found for these rows"
        ) from None


def _why_not(problem: LeastSquares, estimates: np.ndarray) -> str:
    _, eigenvalues, axes = _decompose(problem.jacobian(estimates))
    if eigenvalues[0] >= _SINGULAR:
        return "the search found no minimum from its starting values"
    shares = np.abs(axes[:, eigenvalues < _SINGULAR]).max(axis=1)
    loose = [name for name, share in zip(problem.parameters, shares, strict=True) if share > 1e-3]
    fixed = [name for name, column in problem.inputs.items() if np.ptp(column) == 0]
    hint = f" (every row has the same {' and '.join(fixed)})" if fixed else ""
    return f"these rows do not determine {' and '.join(loose)}{hint}"


class Linearisation:
    """The regression of a fit's residuals on its Jacobian, which shares the fit's covariance."""

    def __init__(self, problem: LeastSquares, estimates: np.ndarray) -> None:
        jacobian = problem.jacobian(estimates)
        # Parameters differ by many powers of ten; columns of length one keep their digits.
        lengths = np.linalg.norm(jacobian, axis=0)
        self._scales = np.outer(lengths, lengths)
        self._design = jacobian / lengths
        self.residuals = problem.residuals(estimates)
        self.regression: RegressionResults = OLS(self.residuals, self._design, hasconst=False).fit()

    @property
    def residual_sd(self) -> float:
        return float(np.sqrt(self.regression.scale))

    def covariance(self) -> np.ndarray:
        """For independent errors of one size."""
        return self._unscaled(self.regression.cov_params())

    def clustered_covariance(self, clusters: Sequence[Hashable]) -> tuple[np.ndarray, int]:
        """For errors that are independent only between clusters, with its degrees of freedom.

        The plain sandwich is too small with few clusters, since each pulls the fit toward
        itself. So each cluster is given its residuals from the fit to the others (CR3).
        """
        members: dict[Hashable, list[int]] = {}
        for row, cluster in enumerate(clusters):
            members.setdefault(cluster, []).append(row)
        degrees_of_freedom = len(members) - self._design.shape[1]
        if degrees_of_freedom < 1:
            raise PackedbedError(f"{len(members)} clusters are too few to estimate the errors")
        bread = self.regression.normalized_cov_params
        basis = np.linalg.qr(self._design).Q
        enlarged, groups = self.residuals.copy(), np.empty(len(clusters), dtype=int)
        for group, rows in enumerate(members.values()):
            axes, pulls, _ = np.linalg.svd(basis[rows], full_matrices=False)
            gain = 1 / np.maximum(1 - pulls**2, 1e-6) - 1
            enlarged[rows] += axes @ (gain * (self.residuals[rows] @ axes))
            groups[rows] = group
        scores = self._design * enlarged[:, None]
        return self._unscaled(
            cov_cluster((scores, bread), groups, use_correction=False)
        ), degrees_of_freedom

    def _unscaled(self, covariance: np.ndarray) -> np.ndarray:
        return np.atleast_2d(covariance + covariance.T) / 2 / self._scales
