import csv
import math

import numpy as np
import pytest
from scipy import stats

from packedbed.auditing.report_audit import audit_report
from packedbed.paths import BUNDLED_REPORTS
from packedbed.regression.model import Model
from packedbed.reports.naphthalene import REPORT
from packedbed.reports.stages import analyse, result_tables
from packedbed.tabular.schema import load_schema
from packedbed.tabular.validation import table_faults
from packedbed.transcription.folder import read_transcription

MM_HG = 133.322


@pytest.fixture(scope="module")
def analysis():
    return analyse(REPORT, read_transcription(BUNDLED_REPORTS / "naphthalene"))


@pytest.fixture(scope="module")
def transfer(analysis):
    return analysis.shared["mass_transfer"].set_index("row")


@pytest.fixture(scope="module")
def air_runs(analysis):
    return analysis.own.tables["naphthalene_iii"].iloc[:22]


@pytest.fixture
def edited(source):
    """The transcription with some cells of one row rewritten."""

    def edit(table, row, **cells):
        path = source / "naphthalene" / f"{table}.csv"
        lines = list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, lines[0])
            writer.writeheader()
            writer.writerows(line | cells if line["row"] == row else line for line in lines)
        return read_transcription(path.parent)

    return edit


def primary(analysis, model, parameter):
    rows = analysis.shared["coefficients"].set_index(["model", "variant", "parameter"])
    return rows.loc[f"naphthalene_{model}", "primary", parameter]


@pytest.mark.parametrize(
    ("name", "air", "helium"), [("mass_transfer", 22, 4), ("solubility", 30, 13)]
)
def test_every_run_is_one_valid_row(analysis, name, air, helium):
    frame = analysis.shared[name]
    assert frame["gas"].value_counts().to_dict() == {"air": air, "helium": helium}
    assert not list(table_faults(name, frame, load_schema(name), {}))


def test_run_4_follows_appendix_b(transfer):
    run = transfer.loc["4"]
    area = math.pi / 4 * (1.929 * 0.0254) ** 2
    assert run["mass_flux_kg_m2_s"] == pytest.approx(0.04209 * 29 * 0.4536 / 60 / area, rel=1e-3)
    assert run["ntu_recomputed"] == pytest.approx(0.447, abs=1e-3)
    assert run["htu_m"] == pytest.approx(0.0254 / 0.447, rel=2e-3)
    # The printed j_D carries three roundings to three digits: of NTU, of a·HTU and its own.
    assert run["j_d_recomputed"] == pytest.approx(0.0538, rel=0.5 / 447 + 0.5 / 354 + 0.5 / 538)
    assert run["pressure_pa"] == pytest.approx(8638 * MM_HG, rel=1e-5)


def test_helium_velocity_is_the_metered_flow_compressed_to_the_bed(transfer):
    flow = 9.387 * 0.3048**3 / 60 * 756.1 / 28746 * (23.87 + 273.16) / (23.03 + 273.16)
    area = math.pi / 4 * (1.929 * 0.0254) ** 2
    assert transfer.loc["1-H", "velocity_m_s"] == pytest.approx(flow / area)


def test_j_d_departs_from_the_printed_only_in_runs_with_a_finding(analysis, transfer):
    error = (transfer["j_d_recomputed"] / transfer["j_d_printed"] - 1).abs()
    findings = analysis.shared["findings"]
    assert set(error[error > 0.01].index) <= set(findings.loc[findings["table"] == "III", "row"])
    assert (error < 0.03).all()


def test_realigned_solubility_runs_close_within_the_slide_rule(analysis):
    runs = analysis.shared["solubility"].set_index("row")
    lost_duration = ["4", "5"]
    assert runs.loc[lost_duration, "solubility_recomputed_pa"].isna().all()
    assert runs.loc[lost_duration, "recomputed_from"].str.contains("no legible duration").all()
    rest = runs.drop(lost_duration)
    np.testing.assert_allclose(
        rest["solubility_recomputed_pa"], rest["solubility_printed_pa"], rtol=0.005
    )


def test_a_lost_outlet_temperature_comes_from_its_printed_reciprocal(analysis):
    run = analysis.shared["solubility"].set_index("row").loc["10"]
    assert run["temperature_k"] == pytest.approx(1 / 0.0033712, abs=0.02)


def test_a_stand_in_is_named(transfer):
    assert "stands in for the lost meter temperature" in transfer.loc["20", "recomputed_from"]
    assert "stands in" not in transfer.loc["4", "recomputed_from"]


def test_recomputed_j_d_ignores_the_printed_results(edited, transfer):
    wrong = edited("III", "2", solubility="0.3", ntu=".9", area_htu="10", j_d=".5")
    again = result_tables(REPORT, wrong)["mass_transfer"].set_index("row")
    assert again.loc["2", "j_d_recomputed"] == transfer.loc["2", "j_d_recomputed"]


@pytest.mark.parametrize("column", ["weight_loss", "bed_pressure", "outlet_temperature"])
def test_a_lost_reading_leaves_j_d_empty_and_no_false_finding(edited, column):
    transcription = edited("III", "2", **{column: "?"})
    run = result_tables(REPORT, transcription)["mass_transfer"].set_index("row").loc["2"]
    assert math.isnan(run["j_d_recomputed"])
    assert run["recomputed_from"] == f"none: no legible {column.replace('_', ' ')}"
    assert not audit_report(transcription, REPORT.checks(transcription)).faults


@pytest.mark.parametrize(
    ("table", "row", "cells"),
    [
        ("I", "1", {"weight_loss": ".0770"}),
        ("II", "4-H", {"outlet_temperature": "35.40"}),
        ("III", "2", {"meter_flow": "26.29"}),
        ("III", "2", {"weight_loss": ".9214"}),
        ("III", "4-H", {"reynolds": "223"}),
        ("IV", "specific_area", {"value": "289.7"}),
        ("constants", "attraction_air", {"value": "2.377e6"}),
        ("equations", "eq18_intercept", {"value": "11.681"}),
    ],
)
def test_a_typo_is_caught(edited, table, row, cells):
    transcription = edited(table, row, **cells)
    assert audit_report(transcription, REPORT.checks(transcription)).faults


def test_air_fit_is_the_straight_line_through_the_logarithms(analysis, air_runs):
    line = stats.linregress(np.log(air_runs["reynolds"]), np.log(air_runs["j_d"]))
    exponent = primary(analysis, "jd_air", "b")
    assert exponent["estimate"] == pytest.approx(line.slope)
    assert exponent["high"] == pytest.approx(line.slope + stats.t.ppf(0.975, 20) * line.stderr)


@pytest.mark.parametrize(
    ("model", "claim", "group"),
    [
        ("pressure_re", "no_pressure_effect", "reynolds"),
        ("pressure_inertia", "pressure_exponent", "inertia_group"),
    ],
)
def test_pressure_exponents_match_linear_least_squares(analysis, air_runs, model, claim, group):
    design = np.log(air_runs[["bed_pressure", group]]).assign(one=1.0)
    expected = np.linalg.lstsq(design, np.log(air_runs["j_d"]), rcond=None)[0][0]
    assert primary(analysis, model, "c")["estimate"] == pytest.approx(expected)
    claims = analysis.shared["claims"].set_index("id")
    assert claims.loc[claim, "statistic"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("model", "printed"), [("eq17", 11.547), ("eq18", 11.631), ("eq19", 11.714), ("eq20", 11.773)]
)
def test_solubility_lines_follow_from_table_i(analysis, model, printed):
    intercept = primary(analysis, model, "A")
    assert intercept["published"] == printed
    assert intercept["estimate"] == pytest.approx(printed, abs=0.005)


def test_lynch_and_wilke_ship_as_published_and_agree_on_the_modified_reynolds_number(analysis):
    assert primary(analysis, "eq9", "a")["verdict"] == "not_refittable"
    area_htu, j_d = (
        Model.from_document(analysis.own.models[f"naphthalene_{name}"]) for name in ("eq9", "eq11")
    )
    height = area_htu.predict(Sc=2.56, Re_modified=1000 / (1 - 0.41)).published
    assert j_d.predict(Re=1000).published == pytest.approx(2.56**0.666 / height, rel=0.005)
