"""The beads report against its worked example and independent calculation."""

import numpy as np
import pytest
from scipy.optimize import curve_fit

from packedbed.errors import FaultsError
from packedbed.paths import BUNDLED_REPORTS
from packedbed.physics.gas_mixtures import wilke_viscosity
from packedbed.reports.beads import REPORT
from packedbed.reports.stages import analyse
from packedbed.transcription.folder import read_transcription


@pytest.fixture(scope="module")
def analysis():
    return analyse(REPORT, read_transcription(BUNDLED_REPORTS / "beads"))


@pytest.fixture(scope="module")
def recomputed(analysis):
    return analysis.shared["recomputed"].set_index(["row", "quantity"])["recomputed"]


def edited(source, table, old, new):
    path = source / "beads" / f"{table}.csv"
    text = path.read_text(encoding="utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), encoding="utf-8")
    return analyse(REPORT, read_transcription(path.parent))


@pytest.mark.parametrize(
    ("quantity", "printed"),
    [
        ("corrected_time", 6.93),
        ("column_peclet", 1601),
        ("peclet", 0.1641),
        ("reynolds", 0.0695),
        ("eddy_dispersion", 0.137),
        ("hydraulic_group", 0.0320),
        ("modified_peclet", 0.234),
    ],
)
def test_run_106_gives_the_worked_example(recomputed, quantity, printed):
    # Slide-rule error gathers along the chain, and E, a quarter of D, magnifies it fourfold.
    allowed = 0.006 * (4 if quantity in ("eddy_dispersion", "modified_peclet") else 1)
    assert recomputed["106", quantity] == pytest.approx(printed, rel=allowed)


def test_only_runs_with_a_full_response_get_a_recomputed_peclet(analysis):
    runs = analysis.shared["peclet"].groupby("system")["peclet_recomputed"].agg(["size", "count"])
    assert runs.T.to_dict("list") == {
        "helium-air": [7, 7],
        "air-ethylene": [23, 0],
        "nitrogen-ethylene": [10, 10],
    }


def test_run_101_follows_its_slope_and_not_its_printed_result(recomputed):
    s = 4 * np.pi * ((1.86 - 0.0557) * 200 / 23.5) ** 2
    assert recomputed["101", "peclet"] == pytest.approx(s * 0.00205 / 20, rel=1e-3)


def test_run_107_has_a_negative_eddy_dispersion(recomputed):
    assert recomputed["107", "eddy_dispersion"] < 0


def test_velocity_is_superficial_and_in_si(analysis):
    run = analysis.shared["peclet"].set_index("row").loc["106"]
    assert run["velocity_m_s"] == pytest.approx(62.7 * 0.3048 / 3600, rel=0.005)


def test_wilke_rule_gives_the_pure_gas_at_each_end():
    ends = [wilke_viscosity(y, (2.0, 3.0), (4.0, 29.0)) for y in (1.0, 0.0)]
    assert ends == pytest.approx([2.0, 3.0])


def test_fit_matches_one_made_from_the_printed_columns_alone(analysis):
    table = analysis.own.tables["beads_ii"].merge(analysis.own.tables["beads_i"], on="row")
    diffusivity = table["system"].map(
        {"helium-air": 0.425, "air-ethylene": 0.100, "nitrogen-ethylene": 0.0970}
    )
    velocity = table["gas_flow"] * 174.6 / 26.2 * 30.48 / 3600  # scaled from run 106, in cm/s
    x = (velocity * 0.0246 * 2.54 / diffusivity).to_numpy(float)
    y = np.log(x / table["peclet"].to_numpy(float))
    expected, _ = curve_fit(lambda x, gamma, beta: np.log(gamma + beta * x), x, y)
    found = analysis.own.models["beads_dispersion"]["fit"]["estimates"]
    assert [found["gamma"], found["beta"]] == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(
    ("table", "old", "new", "row"),
    [
        ("I", "4.95,143", "4.95,243", "253"),
        ("I", "5.02,104", "5.02,204", "162"),  # no full response, but the other runs imply it
        ("II", "8160,0.418", "8160,0.518", "254"),
    ],
)
def test_a_typo_stops_the_build_at_its_run(source, table, old, new, row):
    with pytest.raises(FaultsError) as caught:
        edited(source, table, old, new)
    assert row in {fault.row for fault in caught.value.faults}


def test_a_lost_flow_empties_the_recomputation_and_says_why(source):
    analysis = edited(source, "I", "40,72.9,", "40,?,")
    run = analysis.shared["peclet"].set_index("row").loc["253"]
    assert np.isnan(run["peclet_recomputed"])
    assert run["recomputed_from"] == "none: gas flow lost"
    assert analysis.own.models["beads_dispersion"]["fit"]["points"] == 39
