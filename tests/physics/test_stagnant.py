import mpmath
import numpy as np
import pytest

from packedbed.errors import PackedbedError
from packedbed.physics.mixing import closed, stagnant

THETA = np.geomspace(1e-4, 50, 700)


@pytest.mark.parametrize(
    ("zone", "theta", "step", "pulse"),
    [
        ((5, 0.7, 0.5), 0.5, 0.294136212, 1.0553683),
        ((20, 0.8, 1), 1, 0.590081014, 0.93621027),
        ((80, 0.8, 1), 0.8, 0.294089512, 1.91344142),
        ((80, 0.8, 1), 2, 0.985273473, 0.0511562398),
        ((400, 0.9, 3), 0.95, 0.349810605, 3.90030582),
    ],
)
def test_values_from_inversion_at_sixty_digits(zone, theta, step, pulse):
    assert stagnant.step(theta, *zone) == pytest.approx(step, rel=1e-7)
    assert stagnant.pulse(theta, *zone) == pytest.approx(pulse, rel=1e-7)


@pytest.mark.parametrize("peclet", [0.01, 0.5, 8, 200, 1e4, 1e6])
@pytest.mark.parametrize(("share", "exchange", "speed"), [(1, 1, 1), (0.3, 1e-13, 1 / 0.3)])
def test_without_exchange_the_moving_fluid_is_a_closed_vessel(peclet, share, exchange, speed):
    theta = np.concatenate([THETA, share * (1 + np.linspace(-0.7, 4, 50) / np.sqrt(peclet + 1))])
    zone = peclet, share, exchange
    pulse = speed * closed.pulse(speed * theta, peclet)
    assert stagnant.pulse(theta, *zone) == pytest.approx(pulse, abs=1e-8 * pulse.max())
    assert stagnant.step(theta, *zone) == pytest.approx(
        closed.step(speed * theta, peclet), abs=1e-8
    )


@pytest.mark.parametrize("zone", [(0.2, 0.1, 0.05), (3, 0.5, 40), (30, 0.05, 2)])
def test_against_talbots_contour_at_high_precision(zone):
    peclet, share, exchange = map(mpmath.mpf, zone)

    def transfer(s):
        shifted = share * s + (1 - share) * s * exchange / (exchange + (1 - share) * s)
        a = mpmath.sqrt(1 + 4 * shifted / peclet)
        half = mpmath.exp(a * peclet / 2)
        return 4 * a * mpmath.exp(peclet / 2) / ((1 + a) ** 2 * half - (1 - a) ** 2 / half)

    for theta in (0.04, 0.26, 1.0, 6.0):
        with mpmath.workdps(40):
            exact = float(mpmath.invertlaplace(transfer, theta, method="talbot"))
        assert stagnant.pulse(theta, *zone) == pytest.approx(exact, abs=1e-8)


@pytest.mark.parametrize("zone", [(5, 0.7, 0.5), (2000, 0.6, 4)])
def test_the_curve_has_the_stated_moments(zone):
    theta = np.linspace(0, 30, 20001)
    pulse = stagnant.pulse(theta, *zone)
    area, mean, square = (np.trapezoid(pulse * theta**power, theta) for power in range(3))
    assert (area, mean) == pytest.approx((1, stagnant.mean(*zone)), rel=1e-6)
    assert square - 1 == pytest.approx(stagnant.variance(*zone), rel=1e-5)


def test_any_time_has_a_response():
    steps = stagnant.step([-1, 0, 1e-300, np.inf, np.nan], 20, 0.8, 1)
    assert steps == pytest.approx([0, 0, 0, 1, np.nan], abs=1e-9, nan_ok=True)


@pytest.mark.parametrize("zone", [(0, 0.5, 1), (5, 0, 1), (5, 1.2, 1), (5, 0.5, 0)])
def test_an_impossible_zone_is_refused(zone):
    with pytest.raises(PackedbedError, match="must be"):
        stagnant.step(1, *zone)
