"""The three methods on curves whose answer is known."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import packedbed
from packedbed.errors import PackedbedError, UsageError
from packedbed.physics.mixing.models import MODELS

KINDS = ["pulse", "step", "washout"]


def peclets(result):
    return [estimate.peclet for estimate in result.methods.values()]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("model", MODELS)
def test_every_method_recovers_every_model_from_every_input(curve, reduce, model, kind):
    result = reduce(*curve(kind, 12, model=model), model=model)
    assert (result.input, result.model, result.method) == (kind, model, "fit")
    assert result.peclet == approx(12, rel=1e-5)
    assert peclets(result) == approx([12] * 3, rel=0.01)
    assert result.mean_time == approx(70 if model == "open" else 60, rel=1e-5)
    assert result.warnings == []


@pytest.mark.parametrize("kind", ["pulse", "step"])
@pytest.mark.parametrize("peclet", [0.1, 2, 200, 2000, 1e5])
def test_the_fit_needs_no_starting_value_at_any_peclet_number(curve, reduce, kind, peclet):
    time = np.linspace(0, 60 * (1 + 10 * min(2 / peclet, 1) ** 0.5), 3000)
    result = reduce(*curve(kind, peclet, time))
    assert (result.peclet, result.input, result.warnings) == (approx(peclet, rel=1e-3), kind, [])


def test_moments_and_slope_are_those_of_a_gamma_distribution(reduce):
    time, five_tanks = np.linspace(0, 400, 801), stats.gamma(5, scale=12)
    result = reduce(time, five_tanks.pdf(time), model="tanks", method="moments")
    assert (result.peclet, result.tanks, result.mean_time) == approx((10, 5, 60), rel=1e-4)
    assert result.moments.skewness == approx(2 / 25, rel=1e-4)
    assert result.moments.standardised_skewness == approx(five_tanks.stats("s"), rel=1e-4)
    assert not result.moments.non_uniform_flow
    median = five_tanks.median()
    assert result.midpoint_slope == approx(median * five_tanks.pdf(median), rel=2e-3)


def test_a_slow_side_stream_is_non_uniform_flow(reduce):
    time = np.linspace(0, 300, 601)
    signal = 0.9 * stats.gamma(40, scale=1.5).pdf(time) + 0.1 * stats.gamma(60, scale=2.5).pdf(time)
    result = reduce(time, signal)
    assert result.moments.non_uniform_flow
    assert "non-uniform" in str(result.warnings)
    assert "poor fit" in str(result.warnings)


def test_methods_that_disagree_say_so(reduce):
    # A 4% side stream hardly moves the fit, but adds 0.04·0.96·90² to a variance of 100.
    time, main, side = np.linspace(0, 300, 601), stats.gamma(40, scale=1.5), stats.norm(150, 18)
    result = reduce(time, 0.96 * main.pdf(time) + 0.04 * side.pdf(time), model="tanks")
    mean = 0.96 * 60 + 0.04 * 150
    variance = 0.96 * main.var() + 0.04 * side.var() + 0.04 * 0.96 * 90**2
    assert result.peclet == approx(80, rel=0.03)
    assert result.methods["moments"].peclet == approx(2 * mean**2 / variance, rel=0.01)
    assert "the methods disagree" in str(result.warnings)


def test_unevenly_spaced_unnormalised_samples(curve, reduce):
    time, signal = curve("pulse", 8, np.r_[0, np.geomspace(4, 400, 40)])
    mean = np.trapezoid(time * signal, time) / np.trapezoid(signal, time)
    variance = np.trapezoid((time / mean - 1) ** 2 * signal, time) / np.trapezoid(signal, time)
    result = reduce(time, 37 * signal)
    assert result.peclet == approx(8)
    assert (result.methods["moments"].mean_time, result.moments.variance) == approx(
        (mean, variance)
    )


@pytest.mark.parametrize("kind", KINDS)
def test_the_scale_offset_and_sign_of_the_signal_and_the_unit_of_time_do_not_matter(
    curve, reduce, kind
):
    time, signal = curve(kind, 20, noise=0.01)
    expected = approx(peclets(reduce(time, signal)), rel=1e-5)
    for changed in (signal * 1e6, signal * 1e-12, signal / signal.max(), 450 - 300 * signal):
        assert peclets(reduce(time, changed)) == expected
    assert peclets(reduce(time / 86400, signal)) == expected


def test_repeated_times_are_averaged_and_gaps_left_out(curve, reduce):
    time, signal = curve("pulse", 20)
    signal[150] = np.nan
    result = reduce(np.repeat(time, 2), np.repeat(signal, 2) + np.tile([0.05, -0.05], time.size))
    assert (result.peclet, result.points, result.warnings) == (approx(20), 299, [])
    assert "299 repeated times" in str(result.notes)


def test_a_long_record_is_averaged_without_changing_its_answer(curve, reduce):
    result = reduce(*curve("pulse", 20, np.linspace(0, 250, 100_000)))
    assert peclets(result) == approx([20] * 3, rel=5e-3)
    assert result.peclet == approx(20, rel=1e-4)


def test_dates_and_durations_count_in_seconds(curve, reduce):
    time, signal = curve("pulse", 20, np.arange(-30.0, 240))
    durations = pd.to_timedelta(time, "s")
    dates = pd.Timestamp("2026-03-01 23:59") + durations
    for result in reduce(durations, signal), reduce(dates, signal, start="2026-03-01 23:59"):
        assert (result.peclet, result.mean_time, result.time_unit) == (approx(20), approx(60), "s")
    assert "injection is taken at the first" in reduce(dates, signal).warnings[0]


def test_warnings_are_also_issued(curve):
    with pytest.warns(packedbed.PackedbedWarning, match="tail is cut short"):
        packedbed.reduce_curve(*curve("pulse", 20, reach=1))


@pytest.mark.parametrize(
    ("time", "signal", "cause"),
    [
        (range(50), [3] * 50, "flat"),
        (range(50), [0] * 25 + [1] * 25, "flat but for jumps"),
        (range(50), range(50), "only drifts"),
        (range(4), [0, 2, 3, 1], "too few points"),
        ([], [], "too few points"),
        (range(9), [np.nan] * 9, "too few points"),
        (range(9), range(8), "9 times but 8 readings"),
        (range(9), list("abcdefghi"), "must hold numbers"),
    ],
)
def test_what_is_no_curve_is_an_error(reduce, time, signal, cause):
    with pytest.raises(PackedbedError, match=cause):
        reduce(time, signal)


@pytest.mark.parametrize(("size", "rho"), [(6, 0), (12, 0), (40, 0), (300, 0), (300, 0.8)])
def test_noise_alone_is_an_error(curve, reduce, size, rho):
    for seed in range(5):
        time, noise = curve("step", 1e5, np.linspace(0, 1, size), noise=0.01, rho=rho, seed=seed)
        with pytest.raises(PackedbedError, match="flat but for noise"):
            reduce(time, 5 + noise)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"modle": "open"}, "Did you mean model"),
        ({"method": "moment"}, "Did you mean moments"),
        ({"baseline": np.nan}, "finite"),
        ({"dead_time": -1}, "negative"),
        ({"start": 5, "stop": 2}, "after the injection"),
        ({"packing_size": "25mm"}, "needs --bed-length"),
        ({"bed_length": 1, "packing_size": 25}, "bare number is in metres"),
        ({"end_variance": 4}, "needs --end-mean"),
    ],
)
def test_impossible_keywords_are_refused(curve, reduce, keywords, cause):
    with pytest.raises(UsageError, match=cause):
        reduce(*curve("pulse", 20), **keywords)
