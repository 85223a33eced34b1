"""The absorption report against its printed examples and independent calculation."""

import numpy as np
import pytest
from scipy.optimize import curve_fit

from packedbed.errors import FaultsError
from packedbed.paths import BUNDLED_REPORTS
from packedbed.reports.absorption import REPORT
from packedbed.reports.stages import analyse
from packedbed.transcription.folder import read_transcription


@pytest.fixture(scope="module")
def analysis():
    return analyse(REPORT, read_transcription(BUNDLED_REPORTS / "absorption"))


@pytest.fixture(scope="module")
def peclet(analysis):
    return analysis.shared["peclet"].set_index(["table", "row"])


@pytest.fixture(scope="module")
def claims(analysis):
    return analysis.shared["claims"].set_index("id")


def edited(source, table, old, new):
    path = source / "absorption" / f"{table}.csv"
    text = path.read_text(encoding="utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), encoding="utf-8")
    return analyse(REPORT, read_transcription(path.parent))


def test_every_placed_condition_is_in_peclet(peclet):
    counts = peclet.groupby("table").size().to_dict()
    assert counts == {"IV": 19, "V": 15, "VI": 24, "VII": 18, "VIII": 14}


def test_gas_peclet_comes_from_the_replicates_not_the_misprinted_mean(peclet):
    row = peclet.loc["IV", "18"]
    replicates = np.array([65, 47, 65, 52]) * 0.237 / 60
    assert row["peclet_printed"] == 0.21
    assert row["peclet_recomputed"] == pytest.approx(replicates.mean())
    assert row["standard_error"] == pytest.approx(replicates.std(ddof=1) / 2)


def test_parenthesised_replicates_stay_out(peclet):
    row = peclet.loc["VI", "21"]
    assert row["replicates"] == 2
    assert row["peclet_recomputed"] == pytest.approx(37 * 0.749 / 60)


def test_a_row_with_lost_replicates_is_not_recomputed(peclet):
    assert list(peclet.index[peclet["peclet_recomputed"].isna()]) == [
        ("VIII", "10"),
        ("VIII", "12"),
    ]


def test_flows_are_in_si_although_table_vi_prints_gas_first(peclet):
    row = peclet.loc["VI", "11"]
    lb_hr_ft2 = 0.45359237 / 3600 / 0.3048**2
    assert row["mass_flux_kg_m2_s"] == pytest.approx(300 * lb_hr_ft2)
    assert row["other_mass_flux_kg_m2_s"] == pytest.approx(5000 * lb_hr_ft2)
    # The eddy-diffusivity example gives 3.47 and 0.0700 ft³/s through π ft² at these flows.
    assert row["velocity_m_s"] == pytest.approx(3.47 / np.pi * 0.3048, rel=0.005)
    assert row["other_velocity_m_s"] == pytest.approx(0.0700 / np.pi * 0.3048, rel=0.005)


@pytest.mark.parametrize(
    ("table", "row", "printed", "tolerance"),
    [
        ("run-83", "slope", 2.02, 0.006),
        ("run-83", "peclet", 0.32, 0.005),
        ("run-84", "red_slope", 0.710, 0.001),
        ("run-84", "black_slope", 0.938, 0.002),
        ("run-84", "black_column_peclet", 9.5, 0.01),
        ("run-84", "red_peclet", 0.0576, 0.05),  # read from a chart
    ],
)
def test_raw_traces_give_the_worked_examples(analysis, table, row, printed, tolerance):
    values = analysis.shared["recomputed"].set_index(["table", "row", "quantity"])["recomputed"]
    assert values[table, row, "value"] == pytest.approx(printed, rel=tolerance)


def test_eq_28_asks_for_more_transfer_units_than_a_stirred_bed(analysis):
    rows = analysis.shared["recomputed"].set_index(["table", "row", "quantity"])
    true = rows.loc["III", "1", "true_ntu"]
    assert 0.627 < true["recomputed"] < np.expm1(0.627) < true["printed"]


def test_refits_match_curve_fit_and_polyfit(analysis):
    gas, liquid = (analysis.own.tables[f"absorption_{label}"] for label in ("v", "vii"))
    expected, _ = curve_fit(
        lambda x, a, b, c: np.log10(a - b * x[1]) - c * x[0],
        gas[["liquid_flux", "gas_flux"]].to_numpy().T,
        np.log10(gas["peclet"]),
        p0=[0.665, 3.83e-4, 3.85e-5],
    )
    slope, intercept = np.polyfit(liquid["liquid_flux"], np.log10(liquid["peclet"]), 1)
    estimates = analysis.shared["coefficients"].query("variant == 'primary'").groupby("model")
    estimates = estimates["estimate"].apply(list)
    assert estimates["absorption_eq12"] == pytest.approx(expected, rel=1e-4)
    assert estimates["absorption_eq14"] == pytest.approx([10**intercept, slope], rel=1e-6)


def test_eq_16_ships_as_published(analysis):
    rows = analysis.shared["coefficients"].query("model == 'absorption_eq16'")
    assert list(rows["published"]) == [0.051, 4.93e-5]
    assert set(rows["verdict"]) == {"not_refittable"}


def test_the_sampler_claim_pairs_the_halves_of_full_rows(analysis, claims):
    cells = analysis.shared["cells"]
    traces = cells[cells["table"].isin(["VII", "VIII"]) & cells["column"].str.contains("replicate")]
    ratios = []
    for _, row in traces.groupby(["table", "row"]):
        kept = row["value"].mask(row["text"].str.startswith("("))
        if len(row) == 12:
            ratios.append(kept.iloc[6:].mean() / kept.iloc[:6].mean())
    assert claims.loc["sampler_depths_agree", "statistic"] == pytest.approx(np.log(ratios).mean())


@pytest.mark.parametrize(
    ("table", "old", "new", "place"),
    [
        ("IV", ",145,94,", ",245,94,", "table IV, row 2, column column_peclet"),
        ("I", "29.8", "39.8", "table I, row 2, column equivalent_diameter"),
        ("II", "19.8", "29.8", "table II, row 2, column column_peclet_gas"),
        ("equations", "eq28_factor,0.96", "eq28_factor,0.86", "table III, row 1, column true_ntu"),
        ("run-84", "black_angle,58", "black_angle,68", "table run-84, row black_tangent"),
    ],
)
def test_a_typo_stops_the_build(source, table, old, new, place):
    with pytest.raises(FaultsError, match=place):
        edited(source, table, old, new)


def test_a_reading_that_is_lost_leaves_a_gap(source):
    recomputed = edited(source, "run-84", "black_angle,58", "black_angle,?").shared["recomputed"]
    assert recomputed.query("row == 'black_column_peclet'")["recomputed"].isna().all()
