"""The irrigated paper against its printed tables and independent calculation."""

import numpy as np
import pytest
from scipy import stats

from packedbed.errors import FaultsError
from packedbed.paths import BUNDLED_REPORTS
from packedbed.regression.model import Model
from packedbed.reports.irrigated import REPORT
from packedbed.reports.stages import analyse
from packedbed.transcription.folder import read_transcription


@pytest.fixture(scope="module")
def analysis():
    return analyse(REPORT, read_transcription(BUNDLED_REPORTS / "irrigated"))


@pytest.fixture(scope="module")
def models(analysis):
    return {name: Model.from_document(content) for name, content in analysis.own.models.items()}


def test_each_run_gives_two_conditions(analysis):
    peclet = analysis.shared["peclet"].set_index("row")
    assert len(peclet) == 16
    row = peclet.loc["W-4/tracer"]
    assert row["peclet_printed"] == pytest.approx(2 * 0.25 / 12 / 0.0261)
    assert row["peclet_recomputed"] == pytest.approx(2 * 0.25 / 12 / (3 * 0.00869))
    assert row["mixing_length_m"] == pytest.approx(0.0261 * 0.3048 / 2)
    assert row["mass_flux_kg_m2_s"] == pytest.approx(20.2 * 0.45359237 / 0.3048**2 / 3600)


def test_end_corrections_come_close_to_the_printed_ones(analysis):
    rows = analysis.shared["recomputed"]
    rows = rows[rows["quantity"].str.endswith("corrected_variance")]
    assert len(rows) == 16
    # The corrections themselves are 6 to 33%.
    assert list(rows["recomputed"]) == pytest.approx(list(rows["printed"]), rel=0.015)


def test_table_3_gives_the_second_row_of_table_4(models):
    fit = models["irrigated_eq12"].fit
    assert fit.points == 8
    assert fit.estimates == pytest.approx({"Pe0": 1.500, "M": 0.0079}, rel=0.015)


def test_table_4_gives_eq_13_when_its_gas_column_is_read_as_a_flux(models):
    published = {"a": 2.4, "n": -0.20, "b": 0.013, "c": 0.088}
    assert models["irrigated_eq13"].fit.estimates == pytest.approx(published, rel=0.03)


def test_eq_13_predicts_from_flows_anywhere_in_table_4(models):
    prediction = models["irrigated_eq13"].predict(D="0.375 in", Dt="4 in", L=6000, G=120)
    size = 0.375 / 12
    gas, liquid = size * 120 / 0.0445, size * 6000 / 2.153
    expected = 2.4 * gas**-0.20 * 10 ** (-(0.013 - 0.088 * 0.375 / 4) * liquid)
    assert prediction.published == pytest.approx(expected, rel=1e-3)


def test_equations_without_printed_data_are_not_refitted(models):
    unfitted = {name for name, model in models.items() if model.fit is None}
    assert unfitted == {"irrigated_eq8", "irrigated_eq11", "irrigated_eq15"}


def test_depth_claim_is_a_paired_t_interval(analysis):
    shallow = [(0.0256, 0.0261), (0.0415, 0.0440), (0.0501, 0.0498), (0.0647, 0.0624)]
    deep = [(0.0260, 0.0264), (0.0415, 0.0445), (0.0549, 0.0472), (0.0680, 0.0585)]
    paired = stats.ttest_rel(np.log(deep).mean(axis=1), np.log(shallow).mean(axis=1))
    claim = analysis.shared["claims"].set_index("id").loc["no_depth_effect"]
    assert (claim["low"], claim["high"]) == pytest.approx(tuple(paired.confidence_interval()))
    assert claim["verdict"] == "supported"


@pytest.mark.parametrize(
    ("table", "old", "new", "row"),
    [
        ("3", "0.01330", "0.02330", "W-2"),
        ("4", "1.500", "2.500", "2"),
        ("equations", "eq14_factor,0.81", "eq14_factor,0.91", "eq14_factor"),
    ],
)
def test_a_typo_stops_the_build_at_its_row(source, table, old, new, row):
    path = source / "irrigated" / f"{table}.csv"
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    with pytest.raises(FaultsError) as caught:
        analyse(REPORT, read_transcription(path.parent))
    assert (table, row) in {(fault.table, fault.row) for fault in caught.value.faults}
