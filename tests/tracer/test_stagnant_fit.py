"""Fitting a stagnant zone. The model itself is checked in tests/physics/test_stagnant.py."""

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import expm

from packedbed.errors import PackedbedError, UsageError
from packedbed.physics.mixing import stagnant

TIME = np.linspace(0, 240, 121)


def drawn(kind, *parameters, noise=0.0, seed=0):
    signal = getattr(stagnant, kind)(TIME / 60, *parameters)
    return TIME, signal / signal.max() + np.random.default_rng(seed).normal(0, noise, TIME.size)


def parameters(result):
    return result.peclet, result.stagnant.moving_share, result.stagnant.exchange_number


def test_a_column_of_cells_with_side_pockets(reduce):
    # Central differences on the two balances, with closed ends: no transform is involved.
    cells, peclet, share, exchange = 150, 20, 0.7, 0.8
    down, up = cells**2 / peclet + cells / 2, cells**2 / peclet - cells / 2
    moves = down * np.eye(cells, k=-1) + up * np.eye(cells, k=1)
    moves -= np.diag(moves.sum(axis=0) + cells * (np.arange(cells) == cells - 1))
    swap = exchange * np.eye(cells)
    rates = np.block([[moves - swap, swap], [swap, -swap]])
    advance = expm(rates / np.repeat([share, 1 - share], cells)[:, None] * TIME[1] / 60)
    state, outlet = np.ones(2 * cells), []
    for _ in TIME:
        outlet.append(state[cells - 1])
        state = advance @ state
    result = reduce(TIME, outlet, model="stagnant", bed_length="3 m", time_unit="s")
    assert (result.input, result.mean_time) == ("washout", approx(60, rel=1e-3))
    assert parameters(result) == approx((peclet, share, exchange), rel=0.005)
    assert result.bed.velocity_m_s == approx(3 / (share * 60), rel=0.005)


@pytest.mark.parametrize("truth", [(5, 0.7, 0.5), (400, 0.9, 3), (150, 0.73, 5), (100, 0.6, 0.4)])
def test_no_starting_values_are_needed(reduce, truth):
    assert parameters(reduce(*drawn("pulse", *truth), model="stagnant")) == approx(truth, rel=1e-3)


def test_a_long_injection_into_a_stagnant_zone(reduce):
    signal = stagnant.step(TIME / 60, 80, 0.8, 1) - stagnant.step(TIME / 60 - 1, 80, 0.8, 1)
    result = reduce(TIME, signal, model="stagnant", duration=60)
    assert parameters(result) == approx((80, 0.8, 1), rel=1e-3)


def test_the_three_intervals_hold_the_truth(reduce):
    truth, runs = (60, 0.8, 1), 20
    results = [
        reduce(*drawn("pulse", *truth, noise=0.005, seed=seed), model="stagnant")
        for seed in range(runs)
    ]
    zones = [vars(result.stagnant) for result in results]
    lows = [
        [x.low, z["moving_share_low"], z["exchange_number_low"]]
        for x, z in zip(results, zones, strict=True)
    ]
    highs = [
        [x.high, z["moving_share_high"], z["exchange_number_high"]]
        for x, z in zip(results, zones, strict=True)
    ]
    assert all(zone["determined"] for zone in zones)
    assert ((np.less(lows, truth) & np.greater(highs, truth)).sum(axis=0) >= 17).all()
    scatter = np.std([parameters(result) for result in results], axis=0)
    assert (np.median(np.subtract(highs, lows), axis=0) < 1.7 * 2 * 1.96 * scatter).all()


@pytest.mark.parametrize("truth", [(30, 1, 1), (60, 0.6, 30), (10, 0.9, 3)])
def test_what_the_data_do_not_determine_is_said(reduce, truth):
    result = reduce(*drawn("step", *truth, noise=0.005), model="stagnant")
    assert not result.stagnant.determined
    assert "do not determine" in result.warnings[0]
    assert result.low < truth[0] < result.high
    assert "not determined" in str(result)
    assert result.to_frame()["moving_share"].isna().all()


def test_a_poor_fit_says_which_model_fits_better(curve, reduce):
    tailing = reduce(*drawn("pulse", 80, 0.8, 1, noise=0.002))
    assert "--model stagnant fits better" in str(tailing.warnings)
    best = tailing.better_models[0]
    assert (best.model, best.peclet) == ("stagnant", approx(80, rel=0.05))
    assert "--drift" not in str(tailing.warnings)
    of_tanks = reduce(*curve("pulse", 6, model="tanks", noise=0.002))
    assert "--model tanks fits better, with Pe 6" in str(of_tanks.warnings).replace("5.99", "6")


def test_what_cannot_settle_three_parameters_is_refused(reduce):
    time, signal = drawn("pulse", 20, 0.8, 1)
    with pytest.raises(UsageError, match="has three"):
        reduce(time, signal, model="stagnant", method="moments")
    with pytest.raises(PackedbedError, match="too few points"):
        reduce(time[::15], signal[::15], model="stagnant")
    with pytest.raises(PackedbedError, match="flat but for noise"):
        reduce(time, np.random.default_rng(0).normal(size=time.size), model="stagnant")
