"""A tail is told from a drift, and is never passed over in silence."""

import numpy as np
import pytest
from pytest import approx

from packedbed.physics.mixing import closed, stagnant


def tailing(truth, time, noise, duration=None, kind="pulse"):
    signal = getattr(stagnant, "step" if duration else kind)(time, *truth)
    if duration:
        signal -= stagnant.step(time - duration, *truth)
    return time, signal / signal.max() + np.random.default_rng(0).normal(0, noise, time.size)


@pytest.mark.parametrize(
    ("truth", "time", "duration"),
    [
        ((27, 0.87, 0.39), np.linspace(0.44, 1.9, 200), None),
        ((115, 0.62, 0.71), np.linspace(0.46, 2.2, 200), None),
        ((10, 0.69, 0.15), np.linspace(0, 4.5, 200), 1.5),
    ],
)
def test_a_tail_that_is_cut_short_is_no_drift(reduce, truth, time, duration):
    readings = tailing(truth, time, 0.002, duration)
    said = str(reduce(*readings, duration=duration).warnings)
    assert "--model stagnant" in said
    assert "subtracted" not in said
    found = reduce(*readings, duration=duration, model="stagnant")
    assert found.peclet == approx(truth[0], rel=0.05)


@pytest.mark.parametrize(
    ("truth", "end", "noise", "duration"),
    [
        ((150, 0.66, 0.58), 3.5, 0.002, None),
        ((62, 0.62, 0.61), 5.7, 0.01, None),
        ((20, 0.42, 0.25), 11, 0.01, 2.3),
    ],
)
def test_a_tail_behind_a_peak_of_few_readings_is_named(reduce, truth, end, noise, duration):
    readings = tailing(truth, np.linspace(0, end, 60), noise, duration)
    assert "--model stagnant" in str(reduce(*readings, duration=duration).warnings)


@pytest.mark.parametrize(
    ("truth", "time"),
    [((148, 0.61, 1.11), np.linspace(0.47, 5, 200)), ((130, 0.64, 0.75), np.linspace(0.48, 4, 60))],
)
def test_a_zone_is_found_in_a_step_that_starts_at_its_foot(reduce, truth, time):
    found = reduce(*tailing(truth, time, 0.002, kind="step"), model="stagnant")
    assert found.stagnant.moving_share == approx(truth[1], rel=0.02)


@pytest.mark.parametrize("bend", [0.15, 0.3, 0.6])
def test_a_bent_baseline_is_not_called_straight(reduce, bend):
    time = np.linspace(0, 4, 200)
    signal = closed.pulse(time, 60) / closed.pulse(time, 60).max()
    signal += bend * (time / 4) ** 2 + np.random.default_rng(0).normal(0, 0.002, time.size)
    result = reduce(time, signal)
    assert "A curved line was fitted" in result.warnings[0]
    assert result.low < 60 < result.high
