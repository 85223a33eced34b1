"""The models that complete a report, and the forms that supersede one."""

import numpy as np
import pytest

import packedbed
from packedbed.regression.lack_of_fit import conditions
from packedbed.regression.least_squares.diagnostics import leave_one_out_residuals
from packedbed.regression.refitting.forms.fitting import fit_form
from packedbed.release.store import open_release

pytestmark = pytest.mark.filterwarnings("ignore::packedbed.PackedbedWarning")

RUN = {"D": 1 / 48, "Dt": 1 / 3, "L": 3340, "G": 24}
BETTER = [name for name in open_release().model_ids if packedbed.model(name).supersedes]


def unseen_error(model):
    return np.sqrt(np.mean(leave_one_out_residuals(model, conditions(model, model.rows)) ** 2))


@pytest.mark.parametrize("name", BETTER)
def test_a_better_form_is_the_best_of_those_tried_on_conditions_left_out(name):
    better = packedbed.model(name)
    old = packedbed.model(better.supersedes)
    others = [fit_form(better, form) for form in better.forms_tried if form != better.equation]
    assert len(others) == len(better.forms_tried) - 1
    assert all(unseen_error(better) < unseen_error(other) for other in others)
    # The superseded form, on the same rows, with the same conditions left out.
    groups = conditions(old, better.rows)
    new_errors, old_errors = (
        leave_one_out_residuals(model, groups)
        for model in (better, fit_form(old, old.equation, better.rows))
    )
    assert np.linalg.norm(new_errors) < 0.85 * np.linalg.norm(old_errors)
    assert better.basis == old.basis
    assert name in old.assumptions[-1]


def test_a_refit_does_not_inherit_the_claim_to_be_better():
    assert "absorption_eq15_linear" in BETTER
    assert packedbed.refit("absorption_eq15_linear", where="G <= 300").model.supersedes == ""


def test_eqs_13a_and_14_follow_from_eq_13():
    peclet, height, ratio = (packedbed.predict(f"irrigated_eq{n}", **RUN) for n in (13, "13a", 14))
    for found, factor in ((height, 2 * RUN["D"]), (ratio, 1.94)):
        expected = [factor / x for x in (peclet.refitted, peclet.high, peclet.low)]
        assert [found.refitted, found.low, found.high] == pytest.approx(expected)
        # The printed factors are rounded to two digits.
        assert found.published == pytest.approx(factor / peclet.published, rel=0.005)
    # Run W-2 has a corrected HMU of 0.0501 ft.
    assert height.low < 0.0501 < height.high


def test_eq_15_is_eq_11_over_eq_14():
    porosity, height, area = (packedbed.predict(f"irrigated_eq{n}", **RUN) for n in (11, 14, 15))
    assert area.published == pytest.approx(porosity.published / height.published, rel=0.002)
    assert all("corrected" in packedbed.model(f"irrigated_eq{n}").title for n in ("13a", 14, 15))


def test_solubility_in_air_meets_each_of_the_reports_isobars():
    for equation, pressure in ((17, 11.3), (18, 21.5), (19, 31.0), (20, 37.8)):
        line = packedbed.predict(f"naphthalene_eq{equation}", t=24).published
        found = packedbed.predict("naphthalene_solubility_air", t=24, P=pressure)
        assert found.warnings == ()
        assert found.prediction_low < line < found.prediction_high
