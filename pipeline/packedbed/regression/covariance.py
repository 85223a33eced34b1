"""The covariance of the estimates, from the equation linearised about them."""

from collections.abc import Hashable, Sequence

import numpy as np
from statsmodels.regression.linear_model import OLS, RegressionResults
from statsmodels.stats.sandwich_covariance import cov_cluster

from packedbed.errors import PackedbedError
from packedbed.regression.solver import Problem


class Linearisation:
    """The regression of a fit's residuals on its Jacobian, which shares the fit's covariance."""

    def __init__(self, problem: Problem, estimates: np.ndarray) -> None:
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
        freedom = len(members) - self._design.shape[1]
        if freedom < 1:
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
        return self._unscaled(cov_cluster((scores, bread), groups, use_correction=False)), freedom

    def _unscaled(self, covariance: np.ndarray) -> np.ndarray:
        return np.atleast_2d(covariance + covariance.T) / 2 / self._scales
