"""Curves as instruments record them: the right answer in silence, or a warning that says why."""

import re

import numpy as np
import pytest
from pytest import approx

from packedbed.errors import PackedbedError

each_kind = pytest.mark.parametrize("kind", ["pulse", "step", "washout"])
WITH_LEAD = np.arange(-300, 300, 0.5)

HARMLESS = {
    "as it is": lambda time, signal: signal,
    "whole counts": lambda time, signal: np.round(400 + 30 * signal),
    "noise that grows with the signal": lambda time, signal: (
        signal * np.random.default_rng(1).normal(1, 0.01, time.size)
    ),
    "a probe that starts dry": lambda time, signal: np.where(time < -250, 0, 2 + signal),
    "a warm-up": lambda time, signal: 2 + signal - 0.3 * np.exp(-(time + 300) / 20),
    "an earlier run": lambda time, signal: signal + np.exp(-(((time + 200) / 20) ** 2)),
}


@each_kind
@pytest.mark.parametrize("change", HARMLESS)
def test_an_ordinary_record_gives_its_answer_and_no_warning(curve, reduce, kind, change):
    time, signal = curve(kind, 15, WITH_LEAD, noise=0.003)
    result = reduce(time, HARMLESS[change](time, signal))
    assert (result.input, result.peclet, result.warnings) == (kind, approx(15, rel=0.03), [])


@each_kind
@pytest.mark.parametrize("reach", [1, 2])
def test_a_cut_tail_warns_and_spoils_only_the_moments(curve, reduce, kind, reach):
    result = reduce(*curve(kind, 8, reach=reach, noise=0.002))
    [warning] = result.warnings
    assert "tail is cut short" in warning
    assert (result.input, result.peclet) == (kind, approx(8, rel=0.03))
    moments = result.methods["moments"]
    assert moments.peclet > 1.2 * 8
    assert moments.low < 8


def test_a_known_final_level_serves_a_step_that_barely_starts(curve, reduce):
    time, signal = curve("step", 8, reach=-0.5, noise=0.002)
    with pytest.raises(PackedbedError, match="--final"):
        reduce(time, signal)
    assert reduce(time, signal, final=1).peclet == approx(8, rel=0.03)


def test_a_washout_takes_its_levels_in_either_order(curve, reduce):
    time, signal = curve("washout", 8, noise=0.002)
    for levels in {"baseline": 1, "final": 0}, {"baseline": 0, "final": 1}, {"baseline": 0}:
        result = reduce(time, signal, **levels)
        assert (result.peclet, result.final, result.warnings) == (approx(8, rel=0.02), 0, [])


@pytest.mark.parametrize("kind", ["pulse", "step"])
def test_a_baseline_offset_of_one_percent_is_removed_with_a_warning(curve, reduce, kind):
    time, signal = curve(kind, 20)
    result = reduce(time, signal + 0.01)
    assert result.methods["moments"].peclet == approx(20, rel=0.005)
    assert "baseline offset of 1.0%" in result.warnings[0]
    assert reduce(time, signal + 0.01, baseline=0.01).warnings == []
    assert "off the given baseline" in str(reduce(time, signal + 0.01, baseline=0).warnings)


@each_kind
@pytest.mark.parametrize("drift", [2e-4, -2e-4])
def test_a_drift_is_named_with_the_flag_that_removes_it(curve, reduce, kind, drift):
    time, signal = curve(kind, 15, np.arange(-60.0, 300), noise=0.002)
    signal += 5 + drift * time
    [suggested] = re.findall(r"--drift=(\S+)", str(reduce(time, signal).warnings))
    assert float(suggested) == approx(drift, rel=0.1)
    result = reduce(time, signal, drift=drift)
    assert (result.peclet, result.warnings) == (approx(15, rel=0.02), [])


def test_a_baseline_that_does_not_return(curve, reduce):
    time, signal = curve("pulse", 20, noise=0.001)
    assert "does not return" in str(reduce(time, signal + 0.02 * (time > 60)).warnings)


@each_kind
@pytest.mark.parametrize("limit", [0.7, 0.95])
def test_a_saturated_detector(curve, reduce, kind, limit):
    time, signal = curve(kind, 15, noise=0.003)
    assert "saturated" in str(reduce(time, signal.clip(max=limit)).warnings)


@each_kind
def test_a_logger_that_was_started_early(curve, reduce, kind):
    time, signal = curve(kind, 15, WITH_LEAD, noise=0.003)
    said = str(reduce(time + 300, signal).warnings)
    [start] = re.findall(r"time zero came before the injection[^(]*\(--start (\S+)", said)
    assert float(start) == approx(300, abs=2)
    for cure in {"start": 300}, {"dead_time": 300}:
        result = reduce(time + 300, signal, **cure)
        assert (result.peclet, result.warnings) == (approx(15, rel=0.02), [])


def test_a_stopwatch_that_was_started_late(curve, reduce):
    time, signal = curve("step", 60, np.arange(20.0, 150), noise=0.001)
    assert "time zero came after the injection (--start -" in str(
        reduce(time - 20, signal).warnings
    )


@each_kind
def test_a_record_that_starts_after_the_injection_keeps_its_zero(curve, reduce, kind):
    result = reduce(*curve(kind, 60, np.arange(25.0, 150)))
    assert (result.peclet, result.mean_time, result.warnings) == (approx(60), approx(60), [])
    result = reduce(*curve(kind, 8, np.arange(30.0, 300), noise=0.001))
    assert (result.input, result.peclet) == (kind, approx(8, rel=0.03))
    assert "starts late" in str(result.warnings)


def test_a_pulse_recorded_from_its_peak_could_be_a_washout(curve, reduce):
    time, signal = curve("pulse", 8, np.arange(55.0, 300), noise=0.005)
    assert "Say which it is with --input" in reduce(time, signal).warnings[0]


def test_times_that_look_like_a_clock(curve, reduce):
    time, signal = curve("pulse", 8)
    assert "clock readings" in reduce(time + 5000, signal).warnings[0]


@each_kind
def test_spikes_are_dropped_and_listed_even_at_the_ends(curve, reduce, kind):
    time, signal = curve(kind, 15, noise=0.003)
    signal[[0, 70, 299]] += [-1, 2, -1]
    result = reduce(time, signal)
    assert (result.input, result.peclet) == (kind, approx(15, rel=0.02))
    assert result.warnings[0].startswith("left out 3 spikes (time 0, ")


def test_spikes_can_be_kept(curve, reduce):
    time, signal = curve("pulse", 15, noise=0.003)
    signal[70] += 0.3
    assert reduce(time, signal, keep_spikes=True).points == 300


def test_two_runs_are_refused_until_one_is_marked(curve, reduce):
    time, first = curve("pulse", 15, np.arange(600.0), noise=0.003)
    signal = first + curve("pulse", 40, time - 300)[1]
    with pytest.raises(PackedbedError, match="--start and --stop"):
        reduce(time, signal)
    for marks, peclet in ({"stop": 300}, 15), ({"start": 300}, 40):
        result = reduce(time, signal, **marks)
        assert (result.peclet, result.warnings) == (approx(peclet, rel=0.02), [])


def test_a_bypass_ahead_of_a_well_fitted_peak(curve, reduce):
    time, signal = curve("pulse", 60, noise=0.003)
    result = reduce(time, signal + 0.3 * np.exp(-(((time - 12) / 2) ** 2)))
    assert "outside the fitted response" in str(result.warnings)


def test_a_shape_that_is_not_the_models(reduce):
    time = np.arange(200.0)
    assert "poor fit" in str(reduce(time, np.interp(time, [20, 90, 100], [0, 1, 0])).warnings)


@pytest.mark.parametrize("lead", [0, 10])
def test_one_stirred_tank_is_at_the_bound_of_the_closed_model(reduce, lead):
    time = np.arange(-lead, 500.0)
    signal = np.exp(-time / 60) * (time > 0)
    assert "at its bound" in str(reduce(time, signal).warnings)
    result = reduce(time, signal, model="tanks")
    assert (result.input, result.tanks, result.points) == ("pulse", approx(1, rel=1e-3), time.size)


BEFORE_THE_START = {
    "another fluid up to the injection": lambda time: np.full(time.size, -4.0),
    "a slightly different fluid": lambda time: np.full(time.size, 0.009),
    "a probe being handled": lambda time: np.random.default_rng(0).normal(0, 3, time.size),
    "an earlier run's tail": lambda time: -time / 20,
}


@each_kind
@pytest.mark.parametrize("before", BEFORE_THE_START)
def test_start_and_stop_really_cut_the_record(curve, reduce, kind, before):
    time, signal = curve(kind, 15, np.arange(-200.0, 400), noise=0.002)
    run = (time >= 0) & (time <= 280)
    alone = reduce(time[run], signal[run])
    signal[time < 0] += BEFORE_THE_START[before](time[time < 0])
    signal[time > 280] = -7
    result = reduce(time + 200, signal, start=200, stop=480)
    assert (result.input, result.warnings) == (kind, [])
    assert result.peclet == approx(alone.peclet, rel=1e-3)


DRIFTS = {
    "rising": lambda x: 0.4 * x,
    "steeply rising": lambda x: 5 * x,
    "steeply falling": lambda x: -3 * x,
    "settling": lambda x: 2 * np.exp(-2 * x),
}


@pytest.mark.parametrize("drift", DRIFTS)
@pytest.mark.parametrize("peclet", [8, 200])
def test_a_clear_pulse_on_a_drifting_baseline(curve, reduce, drift, peclet):
    time, signal = curve("pulse", peclet, np.arange(0, 400.0, 2), noise=0.005)
    result = reduce(time, 10 + signal + DRIFTS[drift](time / 400))
    assert (result.input, result.peclet) == ("pulse", approx(peclet, rel=0.05))
    assert "the baseline drifts" in result.warnings[0]


@pytest.mark.parametrize("kind", ["pulse", "step"])
def test_equal_readings_from_rounding_are_no_saturation(curve, reduce, kind):
    time, signal = curve(kind, 4, np.arange(0, 400.0), model="tanks")
    said = str(reduce(time, np.round(40 * signal)).warnings)
    assert "saturated" not in said


@pytest.mark.parametrize("kind", ["step", "washout"])
@pytest.mark.parametrize("peclet", [40, 300])
def test_spikes_do_not_turn_a_short_step_into_a_pulse(curve, reduce, kind, peclet):
    time, signal = curve(kind, peclet, np.linspace(0, 120, 45), noise=0.002)
    signal[[4, 38]] += 0.9
    result = reduce(time, signal)
    assert (result.input, result.peclet) == (kind, approx(peclet, rel=0.05))
    assert "left out 2 spikes" in result.warnings[0]
