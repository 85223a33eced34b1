"""`refit` and `predict` on the bundled release, as commands and from Python."""

import numpy as np
import pandas as pd
import pytest

import packedbed

FLOWS = ("L=5 kg/m^2/s", "G=500 lb/hr/ft^2")
SI_FLUX = 3600 * 0.3048**2 / 0.45359237
# Exactly P = 0.04·10^(5e-5·L), with L in lb/hr/ft².
OWN = pd.DataFrame({"L (kg/m^2/s)": [2.5, 5.0, 7.5, 10.0, 12.5]})
OWN["P"] = 0.04 * 10 ** (5e-5 * SI_FLUX * OWN["L (kg/m^2/s)"])


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    OWN.to_csv("own.csv", index=False)


def estimates(outcome):
    return [row["estimate"] for row in outcome.json["coefficients"]]


def test_predict_gives_the_published_equation_and_its_twin_agrees(command):
    found = command("predict", "absorption_eq14", "--json", "L=5000").json
    assert found["published"] == pytest.approx(0.033 * 10 ** (4.93e-5 * 5000))
    assert found["high"] == packedbed.predict("absorption_eq14", L=5000).high


def test_predict_prints_both_intervals_and_warns_by_name(command):
    status, out, err = command(
        "predict", "absorption_eq11", FLOWS[0], "G=1200", "--confidence", 0.9
    )
    assert status == 0
    assert "90% confidence interval" in out
    assert "90% prediction interval" in out
    assert "G came without a unit" in out
    assert err.startswith("warning: G = 1200 lb/hr/ft^2 is outside")


def test_a_range_is_shown_in_the_unit_that_was_typed(command):
    coldest, warmest = packedbed.model("naphthalene_eq16").data_range["t"]
    out = command("predict", "naphthalene_eq16", "t=77 F").out
    assert f"77 F = 25 degC (range {1.8 * coldest + 32:.5g} to {1.8 * warmest + 32:.5g} F)" in out


def test_a_masked_input_gives_no_number():
    with pytest.raises(packedbed.PackedbedError, match="finite"):
        packedbed.predict("absorption_eq14", L=np.ma.array([3000, 4000], mask=[False, True]))


def test_a_plain_refit_repeats_the_release(command):
    released = packedbed.load("coefficients").query("model == 'absorption_eq11'")
    found = pd.DataFrame(command("refit", "absorption_eq11", "--json").json["coefficients"])
    for name in ("published", "estimate", "low", "high"):
        assert list(found[name]) == pytest.approx(
            list(released.query("variant == 'primary'")[name])
        )


def test_a_filtered_refit_is_the_regression_of_those_rows(command):
    rows = pd.DataFrame(packedbed.model("extraction_wetting").rows).query("shape != 'sphere'")
    slope, intercept = np.polyfit(np.log(rows.Uc * rows.Ud), np.log(rows.ratio), 1)
    found = command("refit", "extraction_wetting", "--where", "shape != sphere", "--json")
    assert estimates(found) == pytest.approx([np.exp(intercept), slope])
    assert found.json["points"] == len(rows) < 14


def test_own_data_are_converted_and_can_fit_an_equation_that_has_none(command):
    found = command("refit", "absorption_eq16", "--data", "own.csv", "--json")
    assert estimates(found) == pytest.approx([0.04, 5e-5])
    assert found.json["coefficients"][0]["released"] is None
    twin = packedbed.refit("absorption_eq16", data=OWN).coefficients
    assert list(twin["estimate"]) == pytest.approx([0.04, 5e-5])


def test_a_header_in_capitals_gives_the_same_fit(command):
    OWN.rename(columns=str.upper).to_csv("capitals.csv", index=False)
    found = command("refit", "absorption_eq16", "--data", "capitals.csv", "--json")
    assert estimates(found) == pytest.approx([0.04, 5e-5])


def test_an_empty_column_is_named(command):
    OWN.assign(P=np.nan).to_csv("empty.csv", index=False)
    found = command("refit", "absorption_eq16", "--data", "empty.csv")
    assert found.status == 1
    assert "empty.csv: no row has values for all of P, L; there is none for P" in found.err


def test_headings_that_differ_only_in_case_keep_to_their_own_variables():
    kelvins = np.array([290.0, 295.0, 300.0])
    own = pd.DataFrame({"T (K)": kelvins, "p (mmHg)": 10 ** (11.5 - 3729.3 / (kelvins + 0.01))})
    fitted = packedbed.refit("naphthalene_eq16", data=own).model
    assert fitted.fit.estimates["A"] == pytest.approx(11.5)
    with pytest.raises(packedbed.PackedbedError, match="no column of its own for p"):
        packedbed.refit("naphthalene_eq16", data=own.rename(columns={"p (mmHg)": "P (atm)"}))


def test_rows_that_are_pooled_twice_are_reported(command):
    pool = ["--data", "own.csv", "--pool"]
    first = command("refit", "absorption_eq14", *pool, "--save", "pooled.json")
    assert first.err == ""
    assert "dp = 0.237 in." in " ".join(first.out.split())
    assert "5 of the 5 rows of own.csv are already in" in command("refit", "pooled.json", *pool).err


def test_a_bootstrap_of_a_handful_of_rows_is_not_to_be_trusted(command):
    assert "only 4 rows" in command("refit", "naphthalene_jd_helium", "--bootstrap", 200).err


def test_pooling_fits_both_sets_and_filters_each_by_its_own_columns():
    own = OWN.assign(Site=["north"] * 4 + ["south"])
    pooled = packedbed.refit(
        "absorption_eq14", data=own, pool=True, where=["Site == north", "L < 11000"]
    ).model
    rows = pd.DataFrame(pooled.rows)
    released = [row for row in packedbed.model("absorption_eq14").rows if row["L"] < 11000]
    assert rows["table"].value_counts().to_dict() == {"VII": len(released), "data": 4}
    assert pooled.fit.estimates["c"] == pytest.approx(np.polyfit(rows.L, np.log10(rows.P), 1)[0])


def test_other_headings_gaps_and_missing_units_are_reported(command, tmp_path):
    lines = ["Pilot column", "flux;Pe", "2000;0,05", "4000;0,06", "5000;", "8000;0,09", "9000;0,1"]
    (tmp_path / "pilot.csv").write_text("\n".join(lines), "utf-16")
    assert "--column L=" in command("refit", "absorption_eq14", "--data", "pilot.csv").err
    mapping = ["--column", "L=flux", "--column", "P=2"]
    found = command("refit", "absorption_eq14", "--data", "pilot.csv", *mapping, "--json")
    assert found.json["points"] == 4
    for warning in ("skipped line 1", "missing value: row 5", "L has no unit in its heading"):
        assert warning in found.err


def test_a_saved_model_predicts_and_knows_its_own_range(command, tmp_path):
    outputs = ["--save", "mine.json", "--plot", "mine.svg"]
    status, out, err = command(
        "refit", "absorption_eq11", "--where", "G < 800", "--bootstrap", 200, *outputs
    )
    assert status == 0
    assert out.splitlines()[4].split()[:3] == ["published", "released", "new"]
    assert "bootstrap" in err
    assert "L (lb/hr/ft²)" in (tmp_path / "mine.svg").read_text("utf-8")
    assert "300 to 700" in command("predict", "mine.json", FLOWS[0], "G=900").err


def test_an_assembled_model_is_refitted_part_by_part():
    where = "D < 0.4 in"
    with pytest.warns(packedbed.PackedbedWarning, match="determine c only weakly"):
        whole = packedbed.refit("irrigated_eq13", where=where).model
    part = packedbed.refit("irrigated_eq13_intercept", where=where).model
    assert whole.fit.estimates["n"] == pytest.approx(part.fit.estimates["n"])
    assert whole.data_range["D"][1] == pytest.approx(0.375 / 12)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["predict", "absorption_eq11", "L=0", "G=3000"], 1, "impossible"),
        (["predict", "absorption_eq11", "L=5 m", "G=500"], 2, "cannot be converted"),
        (["predict", "absorbtion_eq11", *FLOWS], 2, "Did you mean absorption_eq11"),
        (["predict", "absorption_eq11", "L=5", "kg/m^2/s"], 2, "expected a name and a value"),
        (["predict", "absorption_eq11", *FLOWS, "G=600"], 2, "G is given twice"),
        (["predict", "gas, 1-in. rings"], 2, "Did you mean:\n  absorption_eq12: Gas-phase"),
        (["predict", "naphthalene_eq9", "Sc=2", "Re_modified=0"], 1, "impossible"),
        (["refit", "extraction_nonwetting", "--where", "shape != sphere"], 1, "shape sphere (10)"),
        (["refit", "absorption_eq12", "--where", "G < 0.8"], 1, "have G 300 to 1100 lb/hr/ft^2"),
        (["predict", "absent.json", *FLOWS], 1, "absent.json: cannot be read"),
        (["refit", "absorption_eq11", "--where", "L > 10000"], 1, "too few rows"),
        (["refit", "absorption_eq16"], 1, "cannot be refitted"),
        (["refit", "absorption_eq14", "--pool"], 2, "give --data"),
        (["refit", "absorption_eq14", "--confidence", "95"], 2, "such as 0.95"),
        (["refit", "absorption_eq14", "--save", "m.pickle"], 2, "must end in .json"),
        (["refit", "absorption_eq14", "--data", "own.csv", "--save", "own.csv"], 2, "already an"),
        (["refit", "absorption_eq14", "--data", "own.csv", "--column", "P=1"], 2, "of its own"),
    ],
)
def test_errors_print_no_result_and_write_nothing(command, tmp_path, arguments, status, message):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    outcome = command(*arguments)
    assert (outcome.status, outcome.out) == (status, "")
    assert message in outcome.err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
