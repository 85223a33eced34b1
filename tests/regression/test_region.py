from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.spatial import Delaunay

import packedbed
from packedbed.errors import PackedbedWarning
from packedbed.regression import region
from packedbed.regression.least_squares.fitting import fit
from packedbed.regression.results import column
from packedbed.release.store import open_release

pytestmark = pytest.mark.filterwarnings("ignore::packedbed.PackedbedWarning")

QUARTER_INCH = {"D": "1/4 in", "Dt": "4 in"}


@pytest.mark.parametrize(
    ("name", "version", "inputs", "reach"),
    [
        # Table VIII stops at G = 300 for L = 11000, and Table VI at G = 900.
        ("absorption_eq15", None, {"L": 11000, "G": 900}, 300),
        ("absorption_eq15", "1.0.0", {"L": 11000, "G": 900}, 300),
        ("absorption_eq16", None, {"L": 11000, "G": 1100}, 900),
        # Table 4's group at the highest gas flow ends at L = 5050, where the column flooded.
        ("irrigated_eq13", None, QUARTER_INCH | {"L": 6200, "G": 198}, 133),
        ("irrigated_eq11", None, QUARTER_INCH | {"L": 6200, "G": 198}, 133),
        ("irrigated_eq13", "1.0.0", QUARTER_INCH | {"L": 6200, "G": 198}, 182.5),
        ("irrigated_eq13", None, {"D": "1/2 in", "Dt": "4 in", "L": 900, "G": 170}, 126),
    ],
)
def test_inputs_that_were_never_run_together(name, version, inputs, reach):
    with pytest.warns(PackedbedWarning, match=f"above the {reach} that .* never run together"):
        assert packedbed.predict(name, version=version, **inputs).inside is False


@pytest.mark.parametrize("version", [None, "1.0.0"])
def test_every_fitted_row_is_inside_its_model(version):
    for name in open_release(version).model_ids:
        model = packedbed.model(name, version)
        if model.rows and not model.parts:
            place = region.check(model, {v.name: column(model.rows, v.name) for v in model.inputs})
            assert (name, place.warnings, place.inside.all()) == (name, (), True)


def test_every_group_of_the_irrigated_runs_is_inside_the_assembled_model():
    model = packedbed.model("irrigated_eq13")
    for _, group in packedbed.load("irrigated_4").iterrows():
        flows = (group[[f"{f}_flux_low", f"{f}_flux_high"]] for f in ("liquid", "gas"))
        for liquid, gas in product(*flows):
            assert region.check(
                model, {"D": group["nominal_size"] / 12, "L": liquid, "G": gas}
            ).inside


def test_the_outline_is_the_convex_hull(gas_law):
    generator = np.random.default_rng(0)
    run, tried = (generator.uniform([0, 300], [11000, 1100], (count, 2)) for count in (20, 2000))
    model = fit(replace(gas_law, rows=gas_law.rows.assign(L=run[:, 0], G=run[:, 1])))
    inside = region.check(model, {"L": tried[:, 0], "G": tried[:, 1]}).inside
    hull = Delaunay(run)
    assert inside[hull.find_simplex(tried) >= 0].all()
    nudged = [hull.find_simplex(tried * step) >= 0 for step in product([0.99, 1.01], repeat=2)]
    assert not inside[~np.any(nudged, axis=0)].any()


def test_inputs_that_only_moved_together_span_a_line(liquid_law):
    rows = liquid_law.rows.assign(G=300 + 0.05 * liquid_law.rows["L"])
    found = fit(replace(liquid_law, rows=rows)).predict(L=4000, G=[400, 500, 600])
    assert found.inside.tolist() == [False, True, False]


def test_rows_that_lack_an_input_say_nothing_of_it(liquid_law):
    rows = liquid_law.rows.assign(
        G=liquid_law.rows["G"].where(liquid_law.rows.eval("0 < L * G < 5e6"))
    )
    found = fit(replace(liquid_law, rows=rows)).predict(L=0, G=500)
    assert "no row there has a value of G" in found.warnings[0]


def test_a_refit_has_the_region_of_its_own_rows():
    corner = QUARTER_INCH | {"L": 6000, "G": 120}
    assert packedbed.predict("irrigated_eq13", **corner).inside
    assert (
        not packedbed.refit("irrigated_eq13", where="row not in 4, 5")
        .model.predict(**corner)
        .inside
    )


def test_an_end_that_is_rounded_to_three_digits_is_inside():
    # The runs "at 31.0 atm" reach 30.993, and those at 25 °C reach 30.96.
    assert packedbed.predict("naphthalene_eq19", t=25, P=31).warnings == ()
    assert not packedbed.predict("naphthalene_eq19", t=25, P=31.5).inside


def test_a_range_with_one_end_or_none(liquid_law):
    def published(**stated):
        inputs = (replace(liquid_law.inputs[0], **stated),)
        return fit(replace(liquid_law, inputs=inputs, rows=None, not_refittable="Not printed."))

    found = published(open_range=(100, None)).predict(L=[10, 20_000])
    assert found.inside.tolist() == [False, True]
    assert found.warnings[0].endswith("100 lb/hr/ft^2 or more")
    assert published().predict(L=10).inside is None


@pytest.mark.parametrize("version", [None, "1.0.0"])
def test_an_interval_stops_at_the_physical_bound(version):
    found = packedbed.predict(
        "extraction_continuous", version=version, dp=0.0625, psi=1, Uc=76, Ud=9
    )
    assert found.refitted < found.high <= found.prediction_high == 1
