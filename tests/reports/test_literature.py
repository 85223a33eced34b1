import math

import ht
import numpy as np
import pytest
from scipy import stats

import packedbed
from packedbed import paths
from packedbed.errors import FaultsError, PackedbedWarning
from packedbed.regression.least_squares.fitting import fit
from packedbed.reports.literature.correlations import correlations
from packedbed.reports.literature.scorecard import scorecard

pytestmark = pytest.mark.filterwarnings("ignore::packedbed.PackedbedWarning")

DISPERSION = [(1, 1), (10, 1), (1, 1000), (100, 1000)]
TRANSFER = [(100, 1), (1000, 2.5)]
# From a separate calculation, at a void fraction of 0.4.
CHECK_VALUES = {
    "edwards_richardson": (DISPERSION, [2.53512, 2.56785, 2.00658, 2.00007]),
    "gunn": (DISPERSION, [2.98647, 2.29038, 0.42313, 1.50651]),
    "chung_wen": (DISPERSION, [0.52750, 0.58305, 0.52750, 0.75080]),
    "ruthven": (DISPERSION, [1.28205, 1.89394, 1.99888, 1.99999]),
    "wakao_funazkri": (TRANSFER, [19.4338, 96.1975]),
    "gnielinski": (TRANSFER, [24.5808, 101.6328]),
    "dwivedi_upadhyay": (TRANSFER, [19.8066, 95.0756]),
    "petrovic_thodos": (TRANSFER, [17.0847, 101.4507]),
}
NINTH = """
[ninth]
authors = "Synthetic example"
published_in = "Nowhere"
gives = "Pe"
fluid = "gas"
equation = "a"
coefficients = { a = 0.5 }
maximum = { Re = 0.1 }
"""


def predict(name, reynolds, schmidt, void_fraction=0.4):
    inputs = {"Re": reynolds, "Sc": schmidt, "void_fraction": void_fraction}
    return packedbed.predict(f"literature_{name}", **inputs)


@pytest.mark.parametrize("name", CHECK_VALUES)
def test_check_values(name):
    places, expected = CHECK_VALUES[name]
    found = [predict(name, *place).published for place in places]
    assert found == pytest.approx(expected, rel=3e-6, abs=6e-6)
    assert "Confirmed second-hand" in packedbed.model(f"literature_{name}").published_note


def test_two_agree_with_their_heat_transfer_twins_in_ht():
    assert predict("wakao_funazkri", 420, 0.7).published == pytest.approx(
        ht.Nu_Wakao_Kagei(420, 0.7)
    )
    twin = ht.Nu_packed_bed_Gnielinski(dp=1, voidage=0.47, vs=420, rho=1, mu=1, Pr=0.7)
    assert predict("gnielinski", 420, 0.7, 0.47).published == pytest.approx(twin)


@pytest.mark.parametrize(
    ("name", "reynolds"), [("edwards_richardson", 60), ("dwivedi_upadhyay", 0.5)]
)
def test_a_range_is_enforced(name, reynolds):
    with pytest.warns(PackedbedWarning, match=f"Re = {reynolds} is outside"):
        predict(name, reynolds, 1)
    assert not predict(name, 10, 1).warnings


@pytest.mark.parametrize(
    ("name", "data_set", "points", "ratio"),
    [
        ("dwivedi_upadhyay", "air", 22, 1.03),
        ("edwards_richardson", "20-40 mesh glass beads", 40, 0.25),
    ],
)
def test_scores_match_a_separate_calculation(name, data_set, points, ratio):
    scores = packedbed.load("scorecard").set_index(["model", "data_set"])
    row = scores.loc[f"literature_{name}", data_set]
    assert (row["points"], round(row["ratio"], 2)) == (points, ratio)


def test_a_correlation_is_scored_only_on_its_own_fluid_flowing_alone():
    scores = packedbed.load("scorecard").groupby("model")
    assert set(scores.get_group("literature_chung_wen")["report"]) == {"extraction"}
    # Five dry runs of each of the three packings, and no irrigated one.
    ruthven = scores.get_group("literature_ruthven")
    assert ruthven.groupby("report")["points"].sum().to_dict() == {"absorption": 15, "beads": 40}
    assert ruthven["share_inside"].isna().all()


def test_a_ninth_needs_no_code(tmp_path, monkeypatch):
    monkeypatch.setattr(paths, "LITERATURE", tmp_path / "literature.toml")
    paths.LITERATURE.write_text(NINTH)
    peclet = packedbed.load("peclet")
    models = {item.id: fit(item) for item in correlations()}
    scores = scorecard(models, peclet, packedbed.load("mass_transfer")).set_index("data_set")
    rings = peclet.query("packing == '2-in. Raschig rings' and phase_fraction == 1")
    logs = np.log(rings["peclet_nominal"] / 0.5)
    row = scores.loc["2-in. Raschig rings"]
    ends = np.exp(stats.ttest_1samp(logs, 0).confidence_interval())
    assert [row["ratio"], row["low"], row["high"]] == pytest.approx([math.exp(logs.mean()), *ends])
    slow = (peclet.query("report == 'beads'")["reynolds"] <= 0.1).mean()
    assert scores.loc["20-40 mesh glass beads", "share_inside"] == pytest.approx(slow)

    paths.LITERATURE.write_text(NINTH.replace("Re =", "Reynolds ="))
    with pytest.raises(
        FaultsError, match=r"literature\.toml: ninth: .*Reynolds, which is no input"
    ):
        correlations()
