"""The 95% intervals, in seeded simulations."""

import numpy as np
import pytest
from scipy.optimize import curve_fit

from packedbed.physics.mixing import closed

RUNS = 100


@pytest.mark.parametrize("kind", ["pulse", "step"])
def test_intervals_allow_for_correlated_residuals(curve, reduce, kind):
    results = [reduce(*curve(kind, 20, noise=0.02, rho=0.8, seed=seed)) for seed in range(RUNS)]
    for method in ("fit", "moments", "slope"):
        estimates = [result.methods[method] for result in results]
        assert sum(x.low < 20 < x.high for x in estimates) >= 0.9 * RUNS, method
    # Coverage is not bought with width, nor with warnings.
    peclet, low, high = np.log([(x.peclet, x.low, x.high) for x in results]).T
    assert np.median(high - low) < 1.5 * 2 * 1.96 * peclet.std()
    assert sum(bool(result.warnings) for result in results) <= 0.05 * RUNS
    assert np.median([x.residual_correlation for x in results]) == pytest.approx(0.8, abs=0.03)


def test_white_noise_gives_the_textbook_interval(curve, reduce):
    def model(time, peclet, tau, start, height):
        return start + height * closed.step(time / tau, peclet)

    time, signal = curve("step", 20, noise=0.01)
    estimates, covariance = curve_fit(model, time, signal, p0=(20, 60, 0, 1))
    result = reduce(time, signal)
    assert result.peclet == pytest.approx(estimates[0], rel=1e-5)
    assert 0.95 < (result.high - result.low) / (2 * 1.96 * covariance[0, 0] ** 0.5) < 1.4
