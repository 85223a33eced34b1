"""Short tables, whose moments must be those of a hand calculation."""

import numpy as np
import pytest
from pytest import approx

TIMES = np.arange(0, 40, 5)
PULSE = np.array([0, 3, 5, 5, 4, 2, 1, 0])


@pytest.mark.parametrize("signal", [PULSE, 35 + PULSE, 35 - PULSE])
def test_eight_points(reduce, signal):
    # Sums of C, tC and t²C are 20, 300 and 5450: mean 15, variance 47.5.
    result = reduce(TIMES, signal, method="moments")
    assert (result.mean_time, result.moments.variance) == approx((15, 47.5 / 225))
    peclet = result.peclet
    assert 2 / peclet - 2 / peclet**2 * (1 - np.exp(-peclet)) == approx(47.5 / 225)
    assert "cut short" not in str(result.warnings)


@pytest.mark.parametrize(
    ("time", "signal"),
    [
        (TIMES[1:-1], PULSE[1:-1]),
        ([0, 1, 2, 3, 4, 5, 6, 8, 10, 13, 16], [0, 0.8, 4.5, 8, 9.5, 8.2, 6, 3, 1.4, 0.4, 0]),
        ([1, 2, 4, 6, 9, 14, 20, 30, 45, 65], [10, 55, 90, 85, 71, 50, 32, 15, 5, 1]),
        ([0, 140, 170, 200, 230, 260, 290, 320, 350, 400], [0, 0, 1, 3, 8, 10, 6, 3, 1, 0]),
    ],
)
def test_pulse_moments_are_trapezoid_sums(reduce, time, signal):
    time, signal = np.array(time), np.array(signal)
    area, first, second = (np.trapezoid(time**power * signal, time) for power in range(3))
    result = reduce(time, signal, method="moments")
    assert (result.input, result.baseline) == ("pulse", 0)
    assert result.mean_time == approx(first / area)
    assert result.moments.variance == approx(second * area / first**2 - 1)


@pytest.mark.parametrize(("start", "height"), [(0, 1), (0, 100), (1, -1), (420, 300)])
def test_a_step_table_ends_at_its_last_reading(reduce, start, height):
    # The rises, placed at 2.5, 7.5, ..., have mean 15 and variance 53.75.
    passed = np.array([0, 0.075, 0.275, 0.525, 0.75, 0.9, 0.975, 1])
    result = reduce(TIMES, start + height * passed, method="moments")
    assert (result.mean_time, result.moments.variance) == approx((15, 53.75 / 225))


@pytest.mark.parametrize("kind", ["pulse", "step", "washout"])
@pytest.mark.parametrize("size", [8, 11, 15])
def test_a_rounded_table_gives_no_warning(curve, reduce, kind, size):
    time, signal = curve(kind, 30, np.linspace(15, 135, size))
    result = reduce(time, signal.round(2))
    assert (result.input, result.peclet, result.warnings) == (kind, approx(30, rel=0.03), [])
    assert all(estimate.low < 30 < estimate.high for estimate in result.methods.values())
