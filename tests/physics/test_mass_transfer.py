import math

import pytest
from scipy.integrate import solve_ivp

from packedbed.physics import mass_transfer

ATM = 101325.0


@pytest.mark.parametrize("ntu", [1e-6, 0.447, 5.0])
def test_transfer_units_invert_the_plug_flow_balance(ntu):
    saturated = 1.2e-5
    balance = solve_ivp(lambda z, y: saturated - y, (0, ntu), [0.0], rtol=1e-11, atol=1e-25)
    assert mass_transfer.transfer_units(balance.y[0, -1], saturated) == pytest.approx(ntu)


@pytest.mark.parametrize("outlet", [1.0, 1.5, math.nan])
def test_no_bed_gives_a_saturated_outlet(outlet):
    assert math.isnan(mass_transfer.transfer_units(outlet, 1.0))


@pytest.mark.parametrize(("gas_attraction", "printed"), [(1.377e6, 0.0147), (3.418e4, -0.0041)])
def test_van_der_waals_slopes_are_those_of_eqs_32_and_33(gas_attraction, printed):
    to_si = 1e-12 * ATM
    slope = mass_transfer.van_der_waals_slope(
        39.82e6 * to_si, 193.9e-6, gas_attraction * to_si, 296.7
    )
    assert slope * ATM == pytest.approx(printed, abs=5e-5)


def test_poynting_slope_is_that_of_eq_32():
    assert mass_transfer.poynting_slope(112.0e-6, 296.7) * ATM == pytest.approx(0.0046, abs=5e-5)
