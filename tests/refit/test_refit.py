"""`refit` on the bundled release, as a command and from Python."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import packedbed

pytestmark = pytest.mark.filterwarnings("ignore::packedbed.PackedbedWarning")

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
    assert "already in" not in first.err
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
    assert out.splitlines()[5].split()[:3] == ["published", "released", "new"]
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
        (["refit", "extraction_nonwetting", "--where", "shape != sphere"], 1, "shape sphere (10)"),
        (["refit", "absorption_eq12", "--where", "G < 0.8"], 1, "have G 300 to 1100 lb/hr/ft^2"),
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


def test_an_equation_of_ones_own_is_fitted_saved_and_set_beside_the_published_form(command):
    rows = pd.DataFrame(packedbed.model("absorption_eq15").rows)
    slope, intercept = np.polyfit(np.log(rows.L), np.log(rows.P), 1)
    found = command(
        "refit", "absorption_eq15", "--equation", "a * L^c", "--save", "mine.json", "--json"
    )
    assert estimates(found) == pytest.approx([np.exp(intercept), slope])
    # The published form has an a and a c too, which mean something else.
    assert {(row["published"], row["released"]) for row in found.json["coefficients"]} == {
        (None, None)
    }
    assert (found.json["ranking"], found.json["units"]["L"]) == (None, "lb/hr/ft^2")
    assert "leave-one-out error of 0.224" in found.json["notes"][0]
    predicted = packedbed.predict("mine.json", L="5000 lb/hr/ft^2").refitted
    assert predicted == pytest.approx(np.exp(intercept) * 5000**slope)


def test_several_equations_are_ranked_on_the_rows_that_all_can_use(command):
    own = OWN.assign(**{"G (kg/m^2/s)": [0.3, 0.9, None, 0.5, 0.7]})
    own["P"] *= [1.02, 0.99, 1.0, 0.97, 1.01]
    forms = ["k * L**n", "k*L**n", "a * G**b", "a + b*L + c*G + d*L*G"]
    with pytest.warns(packedbed.PackedbedWarning) as said:
        result = packedbed.refit("absorption_eq14", equation=forms, data=own)
    assert "missing value: row 3" in str(said[0].message)
    assert [len(form.model.rows) for form in result.ranking.forms] == [4, 4]
    assert result.model.equation == "k * L**n"
    assert "too few for AICc" in result.ranking.conclusion
    assert "d*L*G is not ranked: too few rows" in " ".join(repr(result).split())


def test_a_column_of_ones_own_becomes_an_input_only_when_named(command):
    heat = np.array([280.0, 330, 290, 320, 300])
    OWN.assign(**{"P": OWN["P"] * (heat / 300) ** 2, "T (K)": heat}).to_csv("hot.csv", index=False)
    typed = ["refit", "absorption_eq14", "--data", "hot.csv", "--json"]
    typed += ["--equation", "a * 10**(c*L) * (T/300)**m"]
    assert "--column T=T" in command(*typed).err
    found = command(*typed, "--column", "T=T")
    assert estimates(found) == pytest.approx([0.04, 5e-5, 2])
    assert found.json["units"]["T"] == "K"
    assert "cannot be pooled" in command(*typed, "--column", "T=T", "--pool").err


def test_absolute_errors_give_the_straight_line_of_the_values():
    rows = pd.DataFrame(packedbed.model("absorption_eq15").rows)
    with pytest.warns(packedbed.PackedbedWarning, match="being no input of .*: slope, base"):
        result = packedbed.refit("absorption_eq15", equation="slope*L + base", scale="linear")
    assert list(result.to_frame()["estimate"]) == pytest.approx(np.polyfit(rows.L, rows.P, 1))


def test_a_pole_between_the_rows_is_reported():
    own = pd.DataFrame({"L (lb/hr/ft^2)": [1.0, 2, 3, 5, 6, 7]})
    own["P"] = 2 + 1 / (own.iloc[:, 0] - 4)
    with pytest.warns(packedbed.PackedbedWarning, match="infinite between its rows, where L - c"):
        packedbed.refit("absorption_eq14", equation="a + b / (L - c)", data=own)


def test_disputed_rows_can_be_left_out(command):
    model = packedbed.model("absorption_eq14")
    assert {type(row["disputed"]) for row in model.rows} == {bool}
    for doubted in (0, 3):
        rows = tuple(row | {"disputed": i < doubted} for i, row in enumerate(model.rows))
        for where in ("disputed == false", "disputed != Yes"):
            found = packedbed.refit(replace(model, rows=rows), where=where).model
            assert found.rows == rows[doubted:]
    first = ["--where", "disputed == false", "--version", "1.0.0"]
    assert "release 1.1.0 on" in command("refit", "extraction_continuous", *first).err


def test_coefficients_print_with_the_digits_that_tell_them_apart(command):
    result = packedbed.refit("naphthalene_eq19")
    out = command("refit", "naphthalene_eq19").out
    assert out == f"{result!r}\n"
    (line,) = (line.split() for line in out.splitlines() if line.startswith("  A "))
    published, _, new, low, _, high = line[1:7]
    assert len({published, new, low, high}) == 4
    assert float(new) == pytest.approx(result.model.fit.estimates["A"], abs=1e-4)


def test_a_users_points_are_drawn_beside_the_reports(command, tmp_path):
    axes = packedbed.refit("absorption_eq14", data=OWN).plot(Figure().subplots())
    drawn = {line.get_label(): line.get_ydata() for line in axes.lines}
    assert drawn["data"] == pytest.approx(OWN["P"].to_numpy())
    historical = [row["P"] for row in packedbed.model("absorption_eq14").rows]
    assert drawn["rows of absorption, not fitted here"] == pytest.approx(historical)
    command("refit", "absorption_eq14", "--data", "own.csv", "--pool", "--plot", "both.svg")
    drawing = (tmp_path / "both.svg").read_text("utf-8")
    assert ">own.csv<" in drawing
    assert ">rows of absorption<" in drawing


def test_a_users_text_stays_text_in_a_notebook():
    own = OWN.rename(columns={"P": "<b>Pe</b>"})
    page = packedbed.refit("absorption_eq14", data=own, columns={"P": 2})._repr_html_()
    assert "&lt;b&gt;Pe" in page
    assert "<b>" not in page


def test_a_refit_claims_only_the_packings_that_it_was_fitted_to():
    rings = packedbed.refit("extraction_wetting", where="shape != sphere")
    assert set(rings.model.basis.packings) == {row["packing"] for row in rings.model.rows}
    assert len(rings.model.basis.packings) < len(rings.released.basis.packings)
    assert packedbed.refit("absorption_eq14", data=OWN).model.basis.packings == ()
