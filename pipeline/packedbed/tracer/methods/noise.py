"""95% margins that allow for correlated residuals.

Every estimate is, to first order, a weighted sum of the readings; the weights are its
*influence*. Given a model of the noise, the variance of that sum follows.

The noise is first-order autoregressive. A fit soaks up slow noise, so the residuals' own
correlation is too low. The restricted likelihood corrects that, and since a short record pins
the correlation down poorly, the margin is averaged over all values in proportion to it.

A measured inlet has noise too, which the bed smooths and the fit then largely absorbs. So it does
not show in the residuals, and is added apart.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft
from scipy.optimize import brentq
from scipy.special import stdtr, stdtrit

from packedbed.physics.mixing.response import Floats
from packedbed.tracer.curves.curve import run_means
from packedbed.tracer.methods.fit import CurveFit

_UPPER_TAIL = 0.975
_GRID_POINTS = 40
# Slow wander under fast noise hardly shows from one reading to the next, but does in the means
# of runs of readings. This many runs still resolve the response.
_RUNS_ACROSS_RESPONSE = 30
# Noise is taken to forget itself within a sixth of the response, or else 20 readings. Anything
# slower cannot be told from a wrong model or a drift, and is left to the warnings.
_MEMORY_RUNS = 5
_MEMORY_READINGS = 20


@dataclass(frozen=True, eq=False)
class _Autoregression:
    """The plausible correlations, each with its probability and the noise variance it implies."""

    correlations: Floats
    probabilities: Floats
    variances: Floats
    size: int
    degrees_of_freedom: int

    @cached_property
    def _by_lag(self) -> Floats:
        return self.correlations[:, None] ** np.arange(self.size)

    def margin(self, influence: Floats) -> float:
        spectrum = rfft(influence, length := next_fast_len(2 * influence.size, real=True))
        lagged = irfft(np.abs(spectrum) ** 2, length)[: influence.size]
        sums = 2 * self._by_lag @ lagged - lagged[0]
        errors = np.sqrt(self.variances * np.maximum(sums, 0))
        if not errors.min() > 0:
            return 0.0

        def excess(ratio: float) -> float:
            covered = stdtr(self.degrees_of_freedom, ratio * errors.max() / errors)
            return self.probabilities @ covered - _UPPER_TAIL

        widest = 2 * stdtrit(self.degrees_of_freedom, _UPPER_TAIL)
        return errors.max() * brentq(excess, 0, widest, xtol=1e-5)


class Noise:
    """The noise of a record, judged from the residuals and the Jacobian of a fit to it."""

    def __init__(
        self,
        residuals: Floats,
        jacobian: Floats,
        points_across: int,
        inlet_errors: Sequence[Floats] = (),
    ) -> None:
        self._squares, self._inlet_errors = residuals**2, inlet_errors
        run = max(points_across // _RUNS_ACROSS_RESPONSE, 1)
        self._fine = _autoregression(residuals, jacobian, max(_MEMORY_RUNS * run, _MEMORY_READINGS))
        self._runs = np.arange(0, residuals.size, run)
        self._coarse = None
        if self._runs.size < residuals.size:
            means = run_means(residuals, self._runs), run_means(jacobian, self._runs)
            self._coarse = _autoregression(*means, _MEMORY_RUNS)

    @classmethod
    def of(cls, fit: CurveFit) -> "Noise":
        return cls(fit.residuals, fit.design, int(fit.across.sum()), fit.inlet_errors)

    @property
    def correlation(self) -> float:
        """Between one reading's error and the next."""
        return float(self._fine.probabilities @ self._fine.correlations)

    def margin(self, influence: Floats) -> float:
        """Half the width of the 95% interval of an estimate with this influence."""
        margin = self._outlet_margin(influence)
        if shifts := [error @ influence for error in self._inlet_errors]:
            spread = np.sqrt(np.mean(np.square(shifts)))
            margin = float(np.hypot(margin, stdtrit(len(shifts), _UPPER_TAIL) * spread))
        return margin

    def _outlet_margin(self, influence: Floats) -> float:
        margin = self._fine.margin(influence)
        if margin == 0:
            return 0.0
        if self._coarse:
            margin = max(margin, self._coarse.margin(np.add.reduceat(influence, self._runs)))
        # Noise often grows with the signal, so it is largest just where the influence is.
        local = np.average(self._squares, weights=influence**2) / self._squares.mean()
        return float(margin * max(local, 1) ** 0.5)


def _autoregression(residuals: Floats, jacobian: Floats, memory: int) -> _Autoregression:
    correlations = np.tanh(np.linspace(0, np.arctanh(np.exp(-1 / memory)), _GRID_POINTS))
    basis = np.linalg.qr(jacobian)[0]
    degrees_of_freedom = residuals.size - basis.shape[1]
    left = residuals - basis @ (basis.T @ residuals)
    scale = np.linalg.norm(left)
    if scale == 0:
        return _Autoregression(np.zeros(1), np.ones(1), np.zeros(1), left.size, degrees_of_freedom)
    columns = np.column_stack([basis, left / scale])
    # Cross-products of the whitened columns, x[i] - rho·x[i-1], for every rho at once.
    rho = correlations[:, None, None]
    lagged, inner = columns[1:].T @ columns[:-1], columns[1:-1].T @ columns[1:-1]
    products = columns.T @ columns - rho * (lagged + lagged.T) + rho**2 * inner
    diagonal = np.linalg.cholesky(products).diagonal(axis1=1, axis2=2)
    squares, stationary = diagonal[:, -1] ** 2, 1 - correlations**2
    log_likelihood = (np.log(stationary) - degrees_of_freedom * np.log(squares)) / 2
    log_likelihood -= np.log(diagonal[:, :-1]).sum(axis=1)
    # The prior is uniform in arcsin(rho), as Jeffreys' is; the grid is uniform in artanh(rho).
    weights = np.exp(log_likelihood - log_likelihood.max()) * np.sqrt(stationary)
    kept = weights > 1e-3 * weights.max()
    variances = scale**2 * squares / degrees_of_freedom / stationary
    probabilities = weights[kept] / weights[kept].sum()
    return _Autoregression(
        correlations[kept], probabilities, variances[kept], left.size, degrees_of_freedom
    )
