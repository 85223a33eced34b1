"""The mixing models against published values, high-precision arithmetic and their own moments."""

import mpmath as mp
import numpy as np
import pytest
from scipy.integrate import simpson

from packedbed.errors import PackedbedError, UsageError
from packedbed.physics.mixing import closed, random_walk, semi_infinite
from packedbed.physics.mixing.midpoint import (
    gaussian_shortcut,
    midpoint_slope,
    midpoint_time,
    peclet_from_slope,
    random_walk_shortcut,
)
from packedbed.physics.mixing.models import (
    MODELS,
    mixing_model,
    peclet_from_variance,
    relative_variance,
)

PECLETS = [0.1, 2, 20, 150, 720, 2000, 1e5]


def closed_transfer(s, peclet):
    a = mp.sqrt(1 + 4 * s / peclet)
    ends = (1 + a) ** 2 - (1 - a) ** 2 * mp.exp(-a * peclet)
    return 4 * a * mp.exp((1 - a) * peclet / 2) / ends


def textbook_pulse(model, theta, peclet):
    """The formulas as they are usually printed, which overflow in double precision."""
    bell = mp.sqrt(peclet / (4 * mp.pi * theta)) * mp.exp(-peclet * (1 - theta) ** 2 / (4 * theta))
    if model == "random-walk":
        time = (peclet + 1) * theta
        return (peclet + 1) * mp.exp(-peclet - time) * mp.besseli(0, 2 * mp.sqrt(peclet * time))
    if model == "tanks":
        n = peclet / 2
        return n**n * theta ** (n - 1) * mp.exp(-n * theta) / mp.gamma(n)
    return {"open": bell, "semi-infinite": bell / theta}[model]


@pytest.mark.parametrize(
    ("peclet", "theta", "step", "pulse"),
    [
        (0.1, 0.5, 0.388342858, 0.621885247),
        (2, 1, 0.624144215, 0.506152328),
        (20, 1, 0.559889195, 1.29478185),
        (200, 0.9, 0.156654908, 2.68004656),
        (2000, 0.98, 0.266539648, 10.6048295),
    ],
)
def test_closed_matches_reference_values_where_a_series_alone_fails(peclet, theta, step, pulse):
    assert closed.step(theta, peclet) == pytest.approx(step, abs=1e-9)
    assert closed.pulse(theta, peclet) == pytest.approx(pulse, rel=5e-9)


@pytest.mark.parametrize("peclet", [0.01, 0.1, 1, 7, 15, 30, 60])
def test_closed_matches_laplace_inversion_on_both_sides_of_its_switch(peclet):
    for theta in (0.99 * peclet / 15, 1.01 * peclet / 15, 1.0):
        with mp.workdps(30):
            pulse = mp.invertlaplace(lambda s: closed_transfer(s, peclet), theta)
            step = mp.invertlaplace(lambda s: closed_transfer(s, peclet) / s, theta)
        assert closed.pulse(theta, peclet) == pytest.approx(float(pulse), abs=1e-11)
        assert closed.step(theta, peclet) == pytest.approx(float(step), abs=1e-11)


@pytest.mark.parametrize("peclet", [2000, 1e5])
def test_narrow_closed_curves_match_fourier_inversion(peclet):
    width = np.sqrt(2 / peclet)
    omega = np.linspace(0, 12 / width, 201)
    with mp.workdps(30):
        spectrum = np.array([complex(closed_transfer(mp.mpc(0, w), peclet)) for w in omega])
    for theta in 1 + width * np.array([-2, 0, 1.5]):
        pulse = np.trapezoid((spectrum * np.exp(1j * omega * theta)).real, omega) / np.pi
        assert closed.pulse(theta, peclet) == pytest.approx(pulse, rel=1e-10)


@pytest.mark.parametrize("model", [name for name in MODELS if name != "closed"])
@pytest.mark.parametrize("peclet", PECLETS)
def test_pulses_match_their_textbook_formulas(model, peclet):
    for theta in np.exp(np.array([-1, 0, 1]) / np.sqrt(peclet)):
        with mp.workdps(30):
            expected = float(textbook_pulse(model, mp.mpf(theta), mp.mpf(peclet)))
        assert MODELS[model].pulse(theta, peclet) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("peclet", PECLETS)
def test_step_is_the_integral_of_a_pulse_with_the_stated_moments(model, peclet):
    mixing = MODELS[model]
    reach = 12 * np.sqrt(2 / peclet)
    log_theta = np.linspace(-reach if peclet > 100 else -30, min(reach, 9), 8001)
    theta = np.exp(log_theta)
    density = mixing.pulse(theta, peclet) * theta
    middle = 2 * (np.searchsorted(theta, 1) // 2)
    rise = np.diff(mixing.step(theta[[0, middle, -1]], peclet))
    parts = slice(middle + 1), slice(middle, None)
    assert rise == pytest.approx([simpson(density[p], x=log_theta[p]) for p in parts], abs=1e-8)
    mean = simpson(theta * density, x=log_theta)
    assert mean == pytest.approx(mixing.mean(peclet), rel=1e-7)
    square = simpson(theta**2 * density, x=log_theta)
    assert square - mean**2 == pytest.approx(mixing.variance(peclet), rel=1e-4)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("peclet", [0.01, *PECLETS, 1e6])
def test_responses_are_zero_at_the_injection_and_finite_ever_after(model, peclet):
    theta = np.r_[-1, 0, 5e-324, np.geomspace(1e-12, 1e12, 241), np.inf]
    step, pulse = MODELS[model].step(theta, peclet), MODELS[model].pulse(theta, peclet)
    assert step[:2].tolist() == pulse[:2].tolist() == [0, 0]
    assert np.isfinite(pulse).all()
    assert np.diff(step).min() > -1e-12
    assert step[-1] == pytest.approx(1)


def test_semi_infinite_step_is_right_where_exp_of_peclet_overflows():
    assert semi_infinite.step(1, 720) == pytest.approx(0.510505767, abs=1e-9)


def test_responses_keep_the_shape_of_their_times():
    assert isinstance(closed.step(1, 5), float)
    assert closed.pulse([[1, 2], [0, np.nan]], 5).shape == (2, 2)
    assert np.isnan(closed.step(np.nan, 5))


@pytest.mark.parametrize("peclet", [0, -1, np.nan, np.inf])
def test_an_impossible_peclet_number_is_refused(peclet):
    with pytest.raises(PackedbedError, match="positive and finite"):
        closed.step(1, peclet)


def test_an_unknown_model_is_refused_with_a_suggestion():
    with pytest.raises(UsageError, match="Did you mean closed"):
        mixing_model("close")


@pytest.mark.parametrize(("lengths", "time"), [(2, 2.498), (10, 10.497), (20, 20.501)])
def test_random_walk_midpoint_matches_the_extraction_report(lengths, time):
    assert (lengths + 1) * midpoint_time("random-walk", lengths) == pytest.approx(time, abs=0.03)
    assert random_walk.breakthrough(time, lengths) == pytest.approx(0.5, abs=0.005)


@pytest.mark.parametrize(("slope", "peclet"), [(0.710, 4.78), (0.938, 9.48)])
def test_closed_slopes_of_the_absorption_traces(slope, peclet):
    assert peclet_from_slope("closed", slope) == pytest.approx(peclet, abs=0.005)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("peclet", [0.1, 20, 1e5])
def test_slope_and_variance_invert_exactly(model, peclet):
    assert peclet_from_slope(model, midpoint_slope(model, peclet)) == pytest.approx(peclet)
    assert peclet_from_variance(model, relative_variance(model, peclet)) == pytest.approx(peclet)


def test_shortcuts_hold_in_long_beds():
    assert gaussian_shortcut(midpoint_slope("closed", 1e4)) == pytest.approx(1e4, rel=1e-3)
    # The extraction report gives its shortcut a largest error of 0.2%.
    error = 1 - random_walk_shortcut(midpoint_slope("random-walk", 20)) / 20
    assert round(100 * error, 1) == 0.2


def test_a_curve_broader_than_one_stirred_tank_has_no_closed_peclet_number():
    with pytest.raises(PackedbedError, match="a midpoint slope of"):
        peclet_from_slope("closed", 0.3)
    with pytest.raises(PackedbedError, match="a relative variance of"):
        peclet_from_variance("closed", 1.2)
