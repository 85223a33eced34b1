"""A seeded sweep over input, Pe, sampling, noise and baseline: no warning means no mistake."""

from contextlib import suppress

import numpy as np
import pytest

from packedbed.errors import PackedbedError
from packedbed.physics.mixing import closed, stagnant

KINDS = ("pulse", "step", "washout")


def sampled(random, passed, sizes):
    """Times from the injection or from the first trace of tracer, evenly spaced or not."""
    fine = np.linspace(0, 12, 3000)
    size, shares = random.choice(sizes), passed(fine)
    first = np.interp(random.choice([0.001, 0.004, 0.02]), shares, fine)
    last = np.interp(random.choice([0.996, 0.9999, 0.99999]), shares, fine)
    time, step = np.linspace(first * (size < 30), last, size, retstep=True)
    return 60 * (time + random.choice([0, 0.4]) * step * random.uniform(-1, 1, size) * (time > 0))


def test_a_result_without_a_warning_is_right(curve, reduce):
    quiet = []
    for seed in range(210):
        random = np.random.default_rng(seed)
        kind, peclet = KINDS[seed % 3], np.exp(random.uniform(np.log(1.5), np.log(500)))
        time = sampled(random, lambda x, pe=peclet: closed.step(x, pe), [9, 14, 25, 60, 200])
        rho = random.choice([0, 0.7]) * (time.size > 30)
        noise = random.choice([0.002, 0.01, 0.03])
        _, signal = curve(kind, peclet, time, noise=noise, rho=rho, seed=seed)
        offset, drift = random.choice([0, 0, 0.01, 40]), random.choice([0, 0, 0, 0, 0.02, -0.1])
        with suppress(PackedbedError):
            result = reduce(time, signal + offset + drift * time / time[-1])
            if not result.warnings:
                quiet.append((seed, result.input == kind, result.low <= peclet <= result.high))
    assert [seed for seed, has_its_shape, _ in quiet if not has_its_shape] == []
    assert np.mean([holds for *_, holds in quiet]) >= 0.9
    # Warning of everything would pass too.
    assert len(quiet) > 85


@pytest.mark.parametrize("kind", ["step", "washout"])
def test_a_sparse_step_that_tails_is_never_a_pulse(reduce, kind):
    for seed in range(20):
        random = np.random.default_rng(seed)
        truth = random.uniform(10, 150), random.uniform(0.75, 1), random.uniform(0.5, 3)
        time = sampled(random, lambda x, truth=truth: stagnant.step(x, *truth), [8, 10, 14, 26])
        passed = stagnant.step(time / 60, *truth) + random.normal(0, 0.004, time.size)
        signal = passed if kind == "step" else 1 - passed
        assert reduce(time, signal.round(3)).input == kind, seed
