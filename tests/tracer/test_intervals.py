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


def textbook_margin(time, peclet, noise):
    """1.96 standard errors of log Pe in a pulse of height 1, given each reading's true noise."""

    def pulse(log_peclet, log_tau):
        return closed.pulse(time / np.exp(log_tau), np.exp(log_peclet))

    at, step = np.log([peclet, 60]), 1e-6
    slopes = [(pulse(*at + move) - pulse(*at)) / step for move in step * np.eye(2)]
    design = np.column_stack([*slopes, pulse(*at), np.ones_like(time)]) / pulse(*at).max()
    return 1.96 * np.linalg.norm(np.linalg.pinv(design)[0] * noise)


def median_margin(reduce, time, signal, noise):
    draws = np.random.default_rng(0).normal(size=(15, time.size))
    results = [reduce(time, signal + noise * draw) for draw in draws]
    return np.median([np.log(x.high / x.low) / 2 for x in results])


def test_the_intervals_are_of_95_percent(curve, reduce):
    # Few readings on the pulse and many beside it leave no doubt about the noise.
    time, signal = curve("pulse", 400, np.arange(0.0, 3000))
    ratio = median_margin(reduce, time, signal, 0.002) / textbook_margin(time, 400, 0.002)
    # 90% would give 0.84, and 99% would give 1.31.
    assert 0.97 < ratio < 1.15


def test_the_intervals_allow_for_noise_that_grows_with_the_signal(curve, reduce):
    time, signal = curve("pulse", 40, np.arange(0.0, 600))
    noise = 0.001 + 0.02 * signal
    ratio = median_margin(reduce, time, signal, noise) / textbook_margin(time, 40, noise)
    assert 0.9 < ratio < 1.8
