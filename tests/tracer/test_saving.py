"""The table of `--out`, its replicates, and the saved curve."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import packedbed

TIME = np.arange(0.0, 300, 3)
# Each run's flow, Pe and mean time.
RUNS = [(2, 20, 60), (2, 24, 60), (2, 25, 60), (4, 40, 30), (4, 44, 30)]
BED = "--bed-length", "0.5m", "--packing-size", "10mm"


@pytest.fixture
def runs(write, curve):
    rows = [
        (number, flow, "=rings", time, value)
        for number, (flow, peclet, mean) in enumerate(RUNS, 1)
        for time, value in zip(TIME, curve("pulse", peclet, TIME * 60 / mean)[1], strict=True)
    ]
    return write("Run,L (kg/m2s),Method,time (s),c", *zip(*rows, strict=True))


def test_a_row_for_each_run_with_its_constant_columns(command, runs, tmp_path):
    assert command("reduce", runs, "--group", "Run", *BED, "--out", tmp_path / "pe.csv").status == 0
    table = pd.read_csv(tmp_path / "pe.csv")
    flow, peclet, mean = np.array(RUNS).T
    assert list(table["L (kg/m2s)"]) == list(flow)
    assert list(table["column_peclet"]) == approx(peclet, rel=1e-4)
    assert list(table["peclet"]) == approx(peclet / 50, rel=1e-4)
    assert list(table["dispersion (m^2/s)"]) == approx(0.25 / mean / peclet, rel=1e-4)
    assert set(table["basis_diameter (m)"]) == {0.01}
    # The user's column keeps clear of ours, and is no formula to a spreadsheet.
    assert (set(table["method"]), set(table["Method_given"])) == ({"fit"}, {"\t=rings"})
    frame = packedbed.reduce(runs, group="Run", bed_length=0.5, packing_size=0.01).to_frame()
    assert list(frame) == list(table)
    assert list(frame["peclet"]) == approx(list(table["peclet"]))


@pytest.mark.parametrize("request_", [["--pool-replicates"], ["--pool-by", "L"]])
def test_replicates_are_pooled_on_request(command, runs, tmp_path, request_):
    out = tmp_path / "pe.csv"
    outcome = command("reduce", runs, "--group", "Run", *BED, *request_, "--out", out)
    assert (outcome.status, outcome.err) == (0, "")
    table = pd.read_csv(out)
    assert (list(table["replicates"]), list(table["L (kg/m2s)"])) == ([3, 2], [2, 4])
    assert "Run" not in table
    first, error = table.iloc[0], stats.sem([20, 24, 25])
    assert (first["peclet"], first["standard_error"]) == approx((23 / 50, error / 50), rel=1e-3)
    # The second pair is closer than the first three, and takes the scatter of all five.
    scatter = ((2 * np.log([20, 24, 25]).var(ddof=1) + np.log([40, 44]).var(ddof=1)) / 3) ** 0.5
    reach = np.exp(stats.t.ppf(0.975, 3) * np.array([error / 23, scatter / 2**0.5]))
    assert list(table["column_peclet_low"]) == approx([23, 42] / reach, rel=1e-3)
    assert list(table["column_peclet_high"]) == approx([23, 42] * reach, rel=1e-3)


def test_pooling_runs_at_different_flows_warns(command, runs):
    assert "mean times differ" in command("reduce", runs, "--group", 1, "--pool-by", "Method").err
    assert "no runs were pooled" in command("reduce", runs, "--group", 1, "--pool-by", "Run").err
    assert command("reduce", runs, "--group", 1, "--pool-by", "flow").status == 2


def test_replicates_that_agree_by_chance_keep_their_own_doubt(write, curve):
    path = write("t,c", *curve("pulse", 20, noise=0.02))
    runs = packedbed.reduce([path, path], pool_replicates=True)
    [row] = runs.rows()
    own = np.log(runs[0].high / runs[0].low)
    assert np.log(row["column_peclet_high"] / row["column_peclet_low"]) == approx(own / 2**0.5)


@pytest.mark.parametrize("response", ["pdf", "cdf", "sf"])
def test_the_saved_curve_has_e_and_f(command, write, tmp_path, response):
    time, five_tanks = np.arange(0, 300, 0.5), stats.gamma(5, scale=12)
    path = write("t (s),c (mg/L)", time, 3 + 40 * getattr(five_tanks, response)(time))
    command("reduce", path, "--model", "tanks", "--save-curve", tmp_path / "curve.csv")
    saved = pd.read_csv(tmp_path / "curve.csv")
    assert list(saved["fitted (mg/L)"]) == approx(list(saved["signal (mg/L)"]))
    for name in "E (1/s)", "E_bed (1/s)":
        assert list(saved[name]) == approx(five_tanks.pdf(saved["time (s)"]), abs=2e-5)
    for name in "F", "F_bed":
        assert list(saved[name]) == approx(five_tanks.cdf(saved["time (s)"]), abs=2e-4)


def test_a_long_injection_is_not_saved_as_the_beds_distribution(reduce):
    bed = stats.gamma(10, scale=6)
    frame = reduce(
        TIME, bed.cdf(TIME) - bed.cdf(TIME - 90), model="tanks", duration=90
    ).trace.to_frame()
    assert "E" not in frame
    assert list(frame["E_bed"]) == approx(bed.pdf(TIME), abs=1e-6)


def test_no_output_replaces_an_input_or_another_output(command, runs, tmp_path):
    before, out = runs.read_bytes(), tmp_path / "pe.csv"
    for flags in ["--out", runs], ["--out", out, "--save-curve", out], ["--out", "pe.xlsx"]:
        assert command("reduce", runs, "--group", "Run", *flags).status == 2
    assert (runs.read_bytes(), out.exists()) == (before, False)
