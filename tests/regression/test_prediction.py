import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pint
import pytest
import statsmodels.formula.api as smf
from matplotlib.figure import Figure

import packedbed
from packedbed.cli import main
from packedbed.errors import PackedbedError, PackedbedWarning, UsageError
from packedbed.regression.least_squares.fitting import fit
from packedbed.regression.spec import Parameter, Variable, Variant, magnitude

# One kg/m²/s in lb/hr/ft², from the definitions of the pound and the foot.
SI_FLUX = 3600 * 0.3048**2 / 0.45359237

pytestmark = pytest.mark.filterwarnings("error")


def test_intervals_are_those_of_a_regression_of_logs(liquid_law):
    found = fit(liquid_law).predict(L=[1000, 9000], confidence=0.9)
    regression = smf.ols("np.log(P) ~ L", liquid_law.rows).fit()
    expected = np.exp(
        regression.get_prediction(pd.DataFrame({"L": [1000, 9000]})).summary_frame(alpha=0.1)
    )
    ours = [found.refitted, found.low, found.high, found.prediction_low, found.prediction_high]
    assert np.transpose(ours) == pytest.approx(expected.drop(columns="mean_se").to_numpy())


def test_every_way_of_giving_an_input_agrees(gas_model):
    quantity = pint.UnitRegistry().Quantity([5.0, 5.0], "kg/m^2/s")
    ways = ["5 kg/m^2/s", "5kg/(m²·s)", "1/2 g/cm**2/s", 5 * SI_FLUX, quantity, list(quantity)]
    ways += [["5 kg/m^2/s", 5 * SI_FLUX], pd.Series(["5 kg/m^2/s"]), pd.Series([5 * SI_FLUX])]
    for liquid in ways:
        published = gas_model.predict(L=liquid, G="500 lb/hr/ft^2").published
        assert published == pytest.approx(0.6 * 10 ** (-4e-5 * 5 * SI_FLUX))


def test_temperatures_are_converted_with_their_offset():
    assert magnitude(Variable("t", "degC", ""), ["77 °F", "298.15 K"])[0] == pytest.approx(25)


def test_a_bare_number_is_said_to_be_in_the_models_unit(gas_model):
    found = gas_model.predict(L="4000 lb/hr/ft^2", G=500)
    assert found.notes == ("G came without a unit and is taken in lb/hr/ft^2.",)
    assert type(found.refitted) is float


def test_a_bare_number_beside_metric_units_is_warned_of(gas_model):
    with pytest.warns(PackedbedWarning, match="^L came without a unit .* G is in kg/m2s"):
        gas_model.predict(L=5, G="0.7 kg/m2s")
    assert gas_model.predict(L=0, G="0.7 kg/m2s").warnings == ()


def test_inches_do_not_make_a_bare_flux_suspect():
    rings = packedbed.model("irrigated_eq12")
    assert rings.predict(D="1/4 in", L=1600).warnings == ()
    with pytest.warns(PackedbedWarning, match="^L came without a unit .* D is in mm"):
        rings.predict(D="6.35 mm", L=1600)


def test_a_variant_predicts_with_its_own_fit_and_range(liquid_law):
    slow = liquid_law.rows.query("L <= 5000")
    model = fit(replace(liquid_law, variants=(Variant("slow", "Low flows only.", rows=slow),)))
    found = model.predict(L=1000, variant="slow")
    line = smf.ols("np.log(P) ~ L", slow).fit()
    assert found.refitted == pytest.approx(np.exp(line.params @ [1, 1000]))
    assert (found.variant, found.notes[-1]) == ("slow", "Variant slow: Low flows only.")
    assert model.predict(L=8000).inside
    with pytest.warns(PackedbedWarning, match="0 to 5000"):
        model.predict(L=8000, variant="slow")
    with pytest.raises(UsageError, match=r"unknown variant 'slwo'\. Did you mean slow"):
        model.predict(L=1000, variant="slwo")


def test_the_two_diameters_of_lynch_and_wilkes_line_are_a_variant_apart(capsys):
    # Run 9 has j_D = 0.0965 at Re = 296 as printed, which is 373 on Table IV's sphere.
    assert (
        main(["predict", "naphthalene_jd_air", "Re=373", "--variant=sphere_diameter", "--json"])
        == 0
    )
    found = json.loads(capsys.readouterr().out)
    assert found["published"] == pytest.approx(0.626 * 373**-0.322)
    assert found["refitted"] == pytest.approx(0.0965, rel=0.03)


def test_a_prediction_and_a_model_print_and_give_frames(gas_model):
    found = gas_model.predict(L=np.array([[0], [4000]]), G=[400, 600, 800])
    frame = found.to_frame()
    assert frame.loc[5, ["L", "G", "published"]].tolist() == pytest.approx(
        [4000, 800, 0.48 * 10**-0.16]
    )
    assert "0.3321" in repr(found)
    assert "published 0.64 " in " ".join(repr(gas_model.predict(L=0, G=400)).split())
    rows = gas_model.to_frame()
    assert rows["residual"].to_numpy() == pytest.approx(np.log(rows["P"] / rows["refitted"]))
    assert "No lack of fit found" in repr(gas_model)
    assert "&lt;b&gt;" in replace(gas_model, title="<b>")._repr_html_()


def test_a_model_plots_on_the_users_axes(gas_model):
    axes = Figure().subplots()
    assert gas_model.plot(axes) is axes
    assert sum(len(line.get_xdata()) for line in axes.lines if line.get_linestyle() == "None") == 20
    assert {"published", "refitted", "95% confidence"} <= set(axes.get_legend_handles_labels()[1])


def test_arrays_broadcast(gas_model):
    found = gas_model.predict(L=np.array([[0], [4000]]), G=[400, 600, 800])
    assert found.low.shape == (2, 3)
    assert found.low[1, 2] == pytest.approx(gas_model.predict(L=4000, G=800).low)


def test_an_input_outside_the_range_is_named_even_if_the_equation_lacks_it(liquid_law):
    with pytest.warns(PackedbedWarning, match=r"^G = 2000 lb/hr/ft.2 \(1 of 2 values\) is outside"):
        fit(liquid_law).predict(L=5000, G=[500, 2000])


def test_the_end_of_the_range_is_inside_it_in_any_unit(gas_model):
    assert gas_model.predict(L=f"{11000 / SI_FLUX} kg/m^2/s", G="300 lb/hr/ft^2").warnings == ()


def test_an_assembled_model_has_no_prediction_interval(assembled_law):
    model = fit(replace(assembled_law, rows=None))
    # The rows fall linearly with G, which the intercept's power law cannot follow.
    with pytest.warns(PackedbedWarning, match="lack of fit.* in intercept, for curvature"):
        dry = model.predict(L=0, G=500)
    line = smf.ols("np.log(P) ~ np.log(G)", assembled_law.parts[0].rows).fit()
    expected = np.exp(line.get_prediction(pd.DataFrame({"G": [500]})).conf_int()[0])
    assert dry.low < expected[0] < dry.refitted < expected[1] < dry.high
    assert dry.prediction_low is None
    assert "no prediction interval" in " ".join(dry.notes)


def test_a_published_only_model_uses_its_stated_range(liquid_law):
    liquid = replace(liquid_law.inputs[0], stated_range=(2000, 11000))
    model = fit(replace(liquid_law, inputs=(liquid,), rows=None, not_refittable="Not printed."))
    with pytest.warns(PackedbedWarning, match="2000 to 11000"):
        found = model.predict(L=0)
    assert (found.published, found.refitted, found.low) == (0.5, None, None)


def test_a_published_equation_that_fails_inside_the_range_leaves_the_refit(gas_law):
    parameters = (Parameter("a", 0.3), *gas_law.parameters[1:])
    with pytest.warns(PackedbedWarning, match="published equation gives P = -0.1 "):
        found = fit(replace(gas_law, parameters=parameters)).predict(L=0, G=1000)
    assert found.published is None
    assert found.refitted == pytest.approx(0.4, rel=0.1)


@pytest.mark.parametrize(
    ("inputs", "kind", "message"),
    [
        ({"G": [500, 3000]}, PackedbedError, "P = -0.4 at L = 0 .*impossible; G = 3000"),
        ({"G": -5}, PackedbedError, "G = -5 lb/hr/ft.2 is impossible"),
        ({"G": "5 m/s"}, UsageError, "G: m/s .* cannot be converted"),
        ({"G": "5 florps"}, UsageError, "not a known unit"),
        ({"G": "1,500 lb/hr-ft2"}, UsageError, "may mean 1.500 or 1500"),
        ({"G": "1 5 lb/hr/ft^2"}, UsageError, "not a number with a unit"),
        ({"G": np.nan}, UsageError, "finite"),
        ({"G": None}, UsageError, "finite"),
        ({"G": 1j}, UsageError, "expected a number"),
        ({"g": 500}, UsageError, "Did you mean G"),
        ({}, UsageError, r"needs G \(gas mass flux, lb/hr/ft.2\)"),
        ({"L": [1, 2], "G": [1, 2, 3]}, UsageError, "shapes do not match"),
        ({"G": 500, "confidence": 95}, UsageError, "such as 0.95"),
    ],
)
def test_bad_input_is_an_error(gas_model, inputs, kind, message):
    with pytest.raises(PackedbedError, match=message) as caught:
        gas_model.predict(**{"L": 0, **inputs})
    assert type(caught.value) is kind
