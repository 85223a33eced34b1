"""Back-mixing against a many-digit solution, a collocation solver, limits and printed tables."""

import itertools
import math

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_bvp

from packedbed.errors import PackedbedError
from packedbed.physics.backmixing import approximate, exact, piston
from packedbed.physics.backmixing.solving import UnattainableError


def many_digit_apparent_ntu(ntu, factor, pe_x, pe_y):
    """The textbook route: four modes, four boundary conditions, then Eq. 7."""
    with mpmath.workdps(90 + int(ntu)):
        n, f, a, b = map(mpmath.mpf, (ntu, factor, pe_x, pe_y))
        f += mpmath.mpf("1e-30") * (factor == 1)
        cubic = [1, b - a, -(a * b + a * n + b * f * n), a * b * n * (f - 1)]
        companion = mpmath.matrix([[-c for c in cubic[1:]], [1, 0, 0], [0, 1, 0]])
        rates = [0, *(mpmath.re(r) for r in mpmath.eig(companion, right=False))]
        conditions, outlet = mpmath.zeros(4), []
        for i, rate in enumerate(rates):
            y = 1 + (rate - rate**2 / a) / n
            start, end = (mpmath.exp(-rate), 1) if rate > 0 else (1, mpmath.exp(rate))
            column = [
                (1 - rate / a) * start,
                y * rate * start,
                rate * end,
                y * (1 + rate / b) * end,
            ]
            conditions[:, i] = mpmath.matrix(column)
            outlet.append(end)
        remaining = mpmath.fdot(mpmath.lu_solve(conditions, [1, 0, 0, 0]), outlet)
        if f > 1:  # 1 − Λ(1 − X) is as small as exp(−Λ·NoxP): keep the test's NTU modest
            assert 1 - f * (1 - remaining) > mpmath.mpf(10) ** (20 - mpmath.mp.dps)
        return float(mpmath.log((1 - f * (1 - remaining)) / remaining) / (1 - f))


@pytest.mark.parametrize("factor", [1e-12, 0.1, 1 - 1e-10, 1, 1 + 1e-10, 2.5])
def test_two_phases_match_the_many_digit_solution(factor):
    for ntu, pe_x, pe_y in itertools.product([1e-3, 4, 60], [0.01, 7, 1e4], [0.01, 3, 1e4]):
        expected = many_digit_apparent_ntu(ntu, factor, pe_x, pe_y)
        assert exact.apparent_ntu(ntu, factor, pe_x, pe_y) == pytest.approx(expected, rel=1e-11)


def test_a_column_so_tall_that_the_remainder_underflows():
    expected = many_digit_apparent_ntu(1500, 0.1, 1e4, 1e4)
    assert expected * 0.9 > 750
    assert exact.apparent_ntu(1500, 0.1, 1e4, 1e4) == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize(
    "case", [(3, 0, 2, 5), (4.82, 0.0984, 23.6, 4.3), (2, 1, 5, 1), (2, 3, 1, 8)]
)
def test_two_phases_match_collocation_and_conserve_solute(case):
    ntu, factor, pe_x, pe_y = case

    def slopes(_, state):
        x, dx, y, dy = state
        return [dx, pe_x * (dx + ntu * (x - y)), dy, -pe_y * (dy + factor * ntu * (x - y))]

    def ends(start, end):
        return [start[0] - start[1] / pe_x - 1, start[3], end[1], end[2] + end[3] / pe_y]

    profile = solve_bvp(slopes, ends, np.linspace(0, 1, 200), np.zeros((4, 200)), tol=1e-7).y
    remaining = piston.remaining_after(exact.apparent_ntu(*case), factor)
    assert remaining == pytest.approx(profile[0, -1], rel=1e-6)
    assert profile[2, 0] == pytest.approx(factor * (1 - remaining), abs=1e-7)


@pytest.mark.parametrize("peclet", [0.01, 1, 50, 1e4])
@pytest.mark.parametrize("ntu", [1e-6, 2, 1e4])
def test_one_phase_matches_danckwerts_as_usually_written(ntu, peclet):
    with mpmath.workdps(50):
        q = mpmath.sqrt(1 + 4 * mpmath.mpf(ntu) / peclet)
        ends = (1 + q) ** 2 * mpmath.exp(q * peclet / 2) - (1 - q) ** 2 * mpmath.exp(
            -q * peclet / 2
        )
        expected = float(-mpmath.log(4 * q * mpmath.exp(peclet / 2) / ends))
    assert exact.one_phase_apparent_ntu(ntu, peclet) == pytest.approx(expected, rel=1e-12)
    assert exact.one_phase_true_ntu(expected, peclet) == pytest.approx(ntu, rel=1e-10)


def test_two_phases_tend_to_one_where_two_exponents_coincide():
    # At N = 4 and Pe_x = 4/3 the one-phase exponent is −1.737; Pe_y is set to meet it.
    pe_x = 4 / 3
    pe_y = pe_x * (math.sqrt(13) - 1) / 2
    assert exact.apparent_ntu(4, 1e-18, pe_x, pe_y) == pytest.approx(
        exact.one_phase_apparent_ntu(4, pe_x), rel=1e-12
    )


@pytest.mark.parametrize("factor", [0.2, 1, 4])
def test_limits_of_no_mixing_and_of_instant_transfer(factor):
    assert exact.apparent_ntu(5, factor, 1e12, 1e12) == pytest.approx(5, rel=1e-9)
    limit = exact.apparent_ntu_limit(factor, 6, 2)
    assert exact.apparent_ntu(1e18, factor, 6, 2) == pytest.approx(limit, rel=1e-7)
    with pytest.raises(UnattainableError, match=f"gives only {limit:.4g}"):
        exact.true_ntu(1.001 * limit, factor, 6, 2)


def powers_of_ten(low, high):
    return st.floats(low, high).map(lambda exponent: 10**exponent)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    powers_of_ten(-4, 4),
    st.sampled_from([0, 1]) | powers_of_ten(-9, 3),
    powers_of_ten(-2, 4),
    powers_of_ten(-2, 4),
)
def test_mixing_only_loses_transfer_units_and_the_inverse_finds_them(ntu, factor, pe_x, pe_y):
    apparent = exact.apparent_ntu(ntu, factor, pe_x, pe_y)
    assert 0 < apparent < min(ntu, exact.apparent_ntu_limit(factor, pe_x, pe_y))
    assert exact.true_ntu(apparent, factor, pe_x, pe_y) == pytest.approx(ntu, rel=1e-6)


@settings(derandomize=True, deadline=None)
@given(powers_of_ten(-2, 2), powers_of_ten(-2, 2), powers_of_ten(-2, 3), powers_of_ten(-2, 3))
def test_less_mixing_in_either_phase_always_helps(ntu, factor, pe_x, pe_y):
    before = exact.apparent_ntu(ntu, factor, pe_x, pe_y)
    assert exact.apparent_ntu(ntu, factor, 2 * pe_x, pe_y) > before
    assert exact.apparent_ntu(ntu, factor, pe_x, 2 * pe_y) > before


def test_no_transfer_units_stay_none():
    assert exact.apparent_ntu(0, 0.5, 2, 3) == exact.true_ntu(0, 0.5, 2, 3) == 0


@pytest.mark.parametrize("factor", [0, 0.5, 1 - 1e-13, 1, 1.1])
def test_separation_and_piston_ntu_are_inverses(factor):
    ntu = piston.ntu_for_separation(0.2, factor)
    assert piston.remaining_after(ntu, factor) == pytest.approx(0.2, rel=1e-12)


def test_a_separation_beyond_saturation_is_refused():
    with pytest.raises(UnattainableError, match=r"saturates with 0\.5 left"):
        piston.ntu_for_separation(0.4, 2)


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ((-1, 1, 1, 1), "true_ntu"),
        ((1, math.nan, 1, 1), "extraction_factor"),
        ((1, 1, 0, 1), "peclet_x"),
        ((1, 1, 1, math.inf), "peclet_y"),
    ],
)
def test_impossible_arguments_are_named(arguments, name):
    with pytest.raises(PackedbedError, match=name):
        exact.apparent_ntu(*arguments)


@pytest.mark.parametrize(
    ("true", "factor", "pe_x", "printed"), [(4.82, 0.0984, 23.6, 3.51), (4.76, 0.153, 19.8, 3.28)]
)
def test_the_approximation_gives_absorption_table_ii(true, factor, pe_x, printed):
    apparent = approximate.apparent_ntu(true, factor, pe_x, 4.30)
    assert apparent == pytest.approx(printed, rel=0.015)
    assert approximate.true_ntu(apparent, factor, pe_x, 4.30) == pytest.approx(true)


def test_eq_28_gives_absorption_table_iii_both_ways():
    assert approximate.true_ntu(0.529, 0, 0.651, 1) == pytest.approx(0.739, abs=5e-4)
    assert approximate.apparent_ntu(0.739, 0, 0.651, 1) == pytest.approx(0.529, abs=5e-4)


def test_extraction_eq_10_meets_the_exact_limit():
    shortcut = approximate.apparent_ntu(1e12, 0.4, 6, 2, approximate.EXTRACTION)
    assert shortcut == pytest.approx(exact.apparent_ntu(1e18, 0.4, 6, 2), rel=1e-7)


def test_the_approximation_refuses_negative_phi():
    with pytest.raises(approximate.OutsideApproximationError, match="φ > 0"):
        approximate.apparent_ntu(1, 0.001, 2, 2)


@pytest.mark.parametrize("factor", [0, 0.4, 1, 2.5])
def test_profiles_match_collocation_and_tend_to_piston_flow(factor):
    ntu, pe_x, pe_y, z = 3, 9, 4, np.linspace(0, 1, 41)

    def slopes(_, state):
        x, dx, y, dy = state
        return [dx, pe_x * (dx + ntu * (x - y)), dy, -pe_y * (dy + factor * ntu * (x - y))]

    def ends(first, last):
        return [first[0] - first[1] / pe_x - 1, first[3], last[1], last[2] + last[3] / pe_y]

    x, _, y, _ = solve_bvp(slopes, ends, z, np.zeros((4, z.size)), tol=1e-7).sol(z)
    np.testing.assert_allclose(exact.profiles(z, ntu, factor, pe_x, pe_y), [x, y], atol=1e-7)
    unmixed = exact.profiles(z, ntu, factor, 1e8, 1e8)
    np.testing.assert_allclose(piston.profiles(z, ntu, factor), unmixed, atol=1e-6)
