from dataclasses import replace

import numpy as np
import pytest

from packedbed.errors import UsageError
from packedbed.regression.least_squares.bootstrap import bootstrap
from packedbed.regression.least_squares.fitting import fit


def test_intervals_are_the_percentiles_of_a_plain_loop(liquid_law):
    liquid, response = liquid_law.rows.L.to_numpy(), np.log10(liquid_law.rows.P.to_numpy())
    samples = np.random.default_rng(7).integers(20, size=(1200, 20))
    slopes = [np.polyfit(liquid[rows], response[rows], 1)[0] for rows in samples]
    found = bootstrap(fit(liquid_law), 1200, seed=7, confidence=0.9)
    expected = np.quantile(slopes, [0.05, 0.95])
    assert [found.low["c"], found.high["c"]] == pytest.approx(expected, rel=1e-5)
    assert found.failed == 0


def test_the_seed_alone_decides_the_result(gas_model):
    first, again, other = (bootstrap(gas_model, 200, seed) for seed in (1, 1, 2))
    assert first == again
    assert first.low != other.low


def test_resamples_with_no_slope_are_counted_as_failed(liquid_law):
    rows = liquid_law.rows.iloc[[0, 5, 10, 1]]
    samples = np.random.default_rng(0).integers(4, size=(500, 4))
    one_flow = (np.ptp(rows.L.to_numpy()[samples], axis=1) == 0).sum()
    assert bootstrap(fit(replace(liquid_law, rows=rows)), 500).failed == one_flow > 100


@pytest.mark.parametrize("arguments", [(-5, 0), (10**9, 0), (2.5, 0), (100, -1)])
def test_impossible_settings_are_refused(gas_model, arguments):
    with pytest.raises(UsageError):
        bootstrap(gas_model, *arguments)
