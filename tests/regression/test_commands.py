"""`predict` on the bundled release, as a command and from Python."""

import numpy as np
import pytest

import packedbed

FLOWS = ("L=5 kg/m^2/s", "G=500 lb/hr/ft^2")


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
        (["predict", "absent.json", *FLOWS], 1, "absent.json: cannot be read"),
    ],
)
def test_errors_print_no_result(command, arguments, status, message):
    outcome = command(*arguments)
    assert (outcome.status, outcome.out) == (status, "")
    assert message in outcome.err
