import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq, curve_fit
from scipy.special import i0

from packedbed.errors import FaultsError
from packedbed.paths import BUNDLED_REPORTS
from packedbed.reports.extraction import REPORT
from packedbed.reports.stages import analyse, result_tables
from packedbed.transcription.folder import read_transcription


@pytest.fixture(scope="module")
def report():
    return read_transcription(BUNDLED_REPORTS / "extraction")


@pytest.fixture(scope="module")
def shared(report):
    return analyse(REPORT, report).shared


@pytest.fixture(scope="module")
def peclet(shared):
    return shared["peclet"].set_index(["table", "row"])


@pytest.fixture(scope="module")
def value(shared):
    return shared["recomputed"].set_index(["table", "row", "quantity"])["recomputed"]


@pytest.fixture(scope="module")
def correlations(report, shared):
    return {item.id: item for item in REPORT.correlations(report, shared)}


def edited(source, table, old, new):
    path = source / "extraction" / f"{table}.csv"
    text = path.read_text(encoding="utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), encoding="utf-8")
    return read_transcription(path.parent)


def test_every_condition_is_present_and_names_what_it_was_recomputed_from(peclet):
    assert peclet["phase"].value_counts().to_dict() == {
        "continuous": 30,
        "dispersed": 32,
        "single": 2,
    }
    assert peclet["recomputed_from"].value_counts().to_dict() == {
        "slopes": 48,
        "printed mean slope": 2,
        "none: slopes and their mean are lost": 14,
    }
    lost = peclet["recomputed_from"].str.startswith("none")
    assert list(peclet["peclet_recomputed"].isna()) == list(lost)


def test_slopes_reproduce_the_printed_peclet_numbers(peclet):
    known = peclet.dropna(subset="peclet_recomputed")
    gap = (known["peclet_recomputed"] / known["peclet_printed"] - 1).abs()
    assert list(gap[gap > 0.02].index) == [("I-5", "4")]


def test_a_partial_list_of_slopes_is_never_averaged(peclet):
    condition = peclet.loc["II-1", "2"]
    assert condition["peclet_recomputed"] == pytest.approx(0.146, abs=5e-4)
    assert condition["replicates"] == 4
    assert math.isnan(condition["standard_error"])


def test_the_recomputed_value_does_not_follow_the_printed_one(source, peclet):
    changed = edited(source, "II-2", ",0.168,", ",0.999,")
    table = result_tables(REPORT, changed)["peclet"].set_index(["table", "row"])
    assert table.loc[("II-2", "1"), "peclet_printed"] == 0.999
    assert table["peclet_recomputed"].equals(peclet["peclet_recomputed"])


@pytest.mark.parametrize(
    ("place", "system", "traced", "other", "density"),
    [
        (("I-1", "1"), "kerosene in water", 31.8, 3.74, 998),
        (("I-4", "3"), "water in mineral oil", 3.1, 5.6, 998),
        (("II-5", "3"), "kerosene in water", 9.53, 38.1, 820),
        (("I-6", "2"), "water", 11.2, 0, 998),
    ],
)
def test_flows_belong_to_the_traced_phase(peclet, place, system, traced, other, density):
    row = peclet.loc[place]
    in_feet_an_hour = [row[name] * 3600 / 0.3048 for name in ("velocity_m_s", "other_velocity_m_s")]
    assert row["system"] == system
    assert in_feet_an_hour == pytest.approx([traced, other], rel=0.01)
    assert row["mass_flux_kg_m2_s"] / row["velocity_m_s"] == pytest.approx(density, rel=1e-3)


def test_the_exact_column_peclet_number_gives_back_the_measured_slope(value):
    n = value["I-5", "4", "column_peclet_exact"]

    def rate(time):
        return math.exp(-n - time) * i0(2 * math.sqrt(n * time))

    midpoint = brentq(lambda time: quad(rate, 0, time)[0] - 0.5, 0.1, 10)
    assert midpoint * rate(midpoint) == pytest.approx(np.mean([0.4, 0.455, 0.5, 0.385, 0.365]))


def test_the_flow_group_differs_from_print_only_by_the_sphericity(value):
    assert value["I-1", "3", "flow_group"] * 0.54 / 0.50 == pytest.approx(0.0094, rel=0.005)


def test_holdup_follows_the_filling_time_and_is_never_negative(shared, value):
    holdup = shared["holdup"].set_index(["table", "row", "kind"])
    assert value["I-9", "1", "continuous_holdup"] == pytest.approx(88.65, rel=0.005)
    assert holdup.loc[("I-7", "1", "total"), "holdup_recomputed"] == pytest.approx(0.1088)
    assert value["I-9", "2", "total_holdup"] < 0
    assert math.isnan(holdup.loc[("I-9", "2", "total"), "holdup_recomputed"])


def test_a_misprinted_mean_is_one_finding(shared):
    at_row = shared["findings"].query("table == 'II-6' and row == '3'")
    assert list(at_row["column"]) == ["mean_slope"]
    assert at_row["recomputed"].item() == pytest.approx((0.88 + 0.90 + 0.84 + 0.92) / 4)


@pytest.mark.parametrize(
    ("table", "old", "new"),
    [
        ("I-1", "69,1.150", "69,2.150"),
        ("II-2", "6a,,,,,0.69", "6a,,,,,0.99"),
        ("II-3", "0.60,0.975", "0.60,0.875"),
        ("I-4", "3,0.15,", "3,0,"),
        ("I-10", "12.0", "22.0"),
        ("V", "0.870", "0.970"),
        ("constants", "ii_4,0.476", "ii_4,0.576"),
    ],
)
def test_a_typo_stops_the_build(source, table, old, new):
    with pytest.raises(FaultsError, match="is printed, but"):
        analyse(REPORT, edited(source, table, old, new))


def test_a_run_below_the_last_condition_is_refused(source):
    changed = edited(source, "II-4", "0.585,0.0165\n", "0.585,0.0165\n2f,,,,628-6,0.85,,,,\n")
    with pytest.raises(FaultsError, match=r"row 2f.*no condition follows"):
        analyse(REPORT, changed)


def test_models_leave_out_only_the_conditions_without_continuous_flow(correlations):
    sizes = {name: len(item.rows) for name, item in correlations.items()}
    assert sizes == {
        "extraction_continuous": 30,
        "extraction_nonwetting": 14 - 4,
        "extraction_wetting": 18 - 4,
    }
    assert "4 conditions with Uc = 0" in correlations["extraction_wetting"].assumptions[-1]
    rings = correlations["extraction_continuous"].rows.query("shape != 'sphere'")
    assert list(rings["ratio"]) == [0.903, 0.457, 0.210, 0.680]


def test_the_continuous_fit_matches_an_independent_one(correlations, shared):
    rows = correlations["extraction_continuous"].rows
    group = rows["dp"] * rows["Ud"] / rows["psi"] / rows["Uc"] ** 2
    expected, _ = curve_fit(
        lambda x, a, b: -np.log1p(a * x**b), group, np.log(rows["ratio"]), p0=(50, 0.5)
    )
    fitted = shared["coefficients"].query(
        "model == 'extraction_continuous' and variant == 'primary'"
    )
    assert list(fitted["estimate"]) == pytest.approx(expected, rel=1e-4)
    assert set(fitted["verdict"]) == {"new"}


def test_the_nonwetting_exponents_match_a_fit_to_table_ii_8(shared):
    bed = [1, 1, 0, 0, 0, 0, 0, 0, 0, 0]
    continuous = [1.0, 2.0, 0.3, 0.3, 0.6, 0.6, 1.0, 1.0, 2.0, 2.0]
    dispersed = [0.25, 0.25, 0.25, 1.21, 0.25, 1.21, 0.25, 1.21, 0.25, 0.46]
    ratio = [0.343, 0.212, 0.761, 1.025, 0.508, 0.725, 0.376, 0.598, 0.177, 0.289]
    design = np.column_stack([np.log(continuous), np.log(dispersed), bed, np.ones(10)])
    expected = np.linalg.lstsq(design, np.log(ratio), rcond=None)[0][:2]
    names = ["nonwetting_falls_with_continuous_flow", "nonwetting_rises_with_dispersed_flow"]
    tested = shared["claims"].set_index("id").loc[names]
    assert list(tested["statistic"]) == pytest.approx(expected)
    assert set(tested["verdict"]) == {"supported"}


@pytest.mark.parametrize(
    ("table", "row", "disputed"),
    [
        ("I-5", "4", True),  # 0.422² is printed as 0.180: a slip of 1% that moves Pe by 4%
        ("II-5", "2", True),  # a height of 25.88 in. among heights of 26.88
        ("I-1", "1", False),  # only a rounded sphericity
        ("II-2", "1", False),  # only the ± beside the ratio
    ],
)
def test_a_row_is_disputed_when_one_of_its_numbers_may_be_wrong(peclet, table, row, disputed):
    assert peclet.loc[(table, row), "disputed"] == disputed


def test_slopes_printed_alike_give_no_standard_error(peclet):
    assert peclet.loc[("I-6", "1"), "replicates"] == 2
    assert math.isnan(peclet.loc[("I-6", "1"), "standard_error"])


def test_a_timed_holdup_names_the_table_whose_flow_it_uses(shared):
    (origin,) = shared["holdup"].query("table == 'I-9' and row == '4'")["recomputed_from"]
    assert "Table I-1's flow" in origin
