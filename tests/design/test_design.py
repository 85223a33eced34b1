"""`design` against the absorption report's tables, closed forms and `predict`."""

import math
import re

import pytest

import packedbed
from packedbed import PackedbedError, PackedbedWarning, UsageError
from packedbed.workflows.sizing.mixing import PACKINGS

FLOWS = {"L": "5 kg/m^2/s", "G": "500 lb/hr/ft^2"}
RINGS = {"packing": "1-in-rings", **FLOWS, "x_phase": "gas", "extraction_factor": 0.5}
STIRRED = {"peclet_x": 1e-8, "peclet_y": 1e-8, "extraction_factor": 1}


def words(**options):
    """The command line for these Python arguments."""
    flows = [f"{name}={options.pop(name)}" for name in FLOWS if name in options]
    return ["design", *flows, *(f"--{k.replace('_', '-')}={v}" for k, v in options.items())]


def test_each_packing_is_paired_with_its_own_models():
    for packing in PACKINGS:
        for phase in ("gas", "liquid"):
            title = packedbed.model(getattr(packing, phase)).title
            assert title.lower().startswith(phase)
            assert title.endswith(packing.name)


def test_table_ii_from_its_flows():
    table = {"L": 4500, "G": 385, "extraction_factor": 0.0984, "height": "25.5 in"}
    result = packedbed.design(**RINGS | table, apparent_ntu=3.51)
    direct = packedbed.design(
        extraction_factor=0.0984, peclet_x=23.6, peclet_y=4.30, apparent_ntu=3.51
    )
    assert result.published.true_ntu == pytest.approx(direct.value, rel=0.002)
    assert direct.approximate.true_ntu == pytest.approx(4.82, rel=0.01)
    assert result.exact.apparent_htu_m == pytest.approx(0.605 * 0.3048, rel=0.002)


def test_table_iii_has_no_band_and_says_why():
    result = packedbed.design(
        "2-in. Raschig rings",
        L="2000 lb/hr/ft^2",
        x_phase="liquid",
        extraction_factor=0,
        height="6.1 in",
        apparent_ntu=0.627,
    )
    assert result.x.column_peclet == pytest.approx(0.519, rel=0.005)
    assert result.approximate.true_ntu == pytest.approx(0.956, rel=0.002)
    assert (result.y, result.low, result.prediction_high) == (None, None, None)
    assert any("absorption_eq16 cannot be refitted" in note for note in result.notes)


def test_an_unrefittable_phase_costs_the_band_only_where_it_matters():
    large = RINGS | {"packing": "2-in-rings", "height": "2 m", "true_ntu": 5}
    assert packedbed.design(**large).low is None
    assert packedbed.design(**large | {"extraction_factor": 0}).low < 5


def test_the_band_is_the_answer_at_the_ends_of_the_predicted_intervals():
    result = packedbed.design(**RINGS, height="37.6 in", true_ntu=5, confidence=0.9)
    gas, liquid = (
        packedbed.predict(f"absorption_eq{n}", **FLOWS, confidence=0.9) for n in (12, 15)
    )
    for end in ("low", "high", "prediction_low", "prediction_high"):
        # 37.6 in. is 100 equivalent diameters.
        peclets = {"peclet_x": 100 * getattr(gas, end), "peclet_y": 100 * getattr(liquid, end)}
        expected = packedbed.design(extraction_factor=0.5, true_ntu=5, **peclets).value
        assert getattr(result, end) == pytest.approx(expected)


@pytest.mark.parametrize("factor", [0, 0.5, 1, 1.05])
def test_the_height_found_gives_the_separation(factor):
    column = RINGS | {"extraction_factor": factor, "true_htu": "1 ft"}
    sized = packedbed.design(**column, remaining="10%")
    assert sized.piston_flow.height_m < sized.prediction_low < sized.low < sized.value < sized.high
    rated = packedbed.design(**column, height=f"{sized.value} m")
    assert rated.exact.remaining == pytest.approx(0.1)
    assert rated.x.column_peclet == pytest.approx(sized.x.column_peclet)
    assert rated.exact.true_htu_m == pytest.approx(0.3048)


def test_a_tall_column_adds_the_mixing_lengths_to_its_htu():
    lengths = {"mixing_length_x": "3 cm", "mixing_length_y": "10 cm", "true_htu": "50 cm"}
    result = packedbed.design(extraction_factor=1, apparent_ntu=1e5, **lengths)
    assert result.exact.apparent_htu_m == pytest.approx(0.63, rel=1e-4)


def test_counting_on_the_other_phase_gives_the_same_height():
    on_gas = packedbed.design(**RINGS, apparent_ntu=6, true_htu="0.3 m")
    other = RINGS | {"x_phase": "liquid", "extraction_factor": 2}
    on_liquid = packedbed.design(**other, apparent_ntu=3, true_htu="0.6 m")
    assert (on_liquid.value, on_liquid.high) == pytest.approx((on_gas.value, on_gas.high))


def test_stirred_phases_both_ways():
    assert packedbed.design(**STIRRED, true_ntu=3).value == pytest.approx(3 / 4)
    assert packedbed.design(**STIRRED, apparent_ntu=0.75).value == pytest.approx(3)


def test_a_given_phase_replaces_its_correlation():
    result = packedbed.design(**RINGS, height="2 m", true_ntu=5, mixing_length_y="50 cm")
    assert (result.x.model, result.y.model, result.y.column_peclet) == ("absorption_eq12", None, 4)


@pytest.mark.parametrize(
    ("flows", "message"),
    [
        ({"L": 1000}, "absorption_eq15: L = 1000 .* outside the range"),
        ({"L": 8000, "G": 900}, "G = 900 .* above the 500 that the data reach at L = 8000"),
    ],
)
def test_flows_beyond_the_data_warn_by_name(flows, message):
    with pytest.warns(PackedbedWarning, match=message):
        packedbed.design(**RINGS | flows, height="2 m", true_ntu=5)


def test_a_band_that_reaches_the_unattainable_is_open(command):
    near_limit = RINGS | {"extraction_factor": 1, "height": "1 m", "apparent_ntu": 5}
    with pytest.warns(PackedbedWarning, match="no upper end"):
        assert packedbed.design(**near_limit).prediction_high == math.inf
    assert "to unattainable" in command(*words(**near_limit)).out
    assert command(*words(**near_limit), "--json").json["prediction_high"] is None


def test_the_exact_answer_stands_where_the_approximation_does_not():
    result = packedbed.design(extraction_factor=1e-4, peclet_x=2, peclet_y=2, true_ntu=1)
    assert result.approximate is None
    assert "φ > 0" in result.notes[0]


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (STIRRED | {"apparent_ntu": 2}, PackedbedError, "unattainable.*gives only 1"),
        (RINGS | {"extraction_factor": 2, "remaining": 0.1, "height": 1}, PackedbedError, "satur"),
        (RINGS | {"G": 3000, "true_ntu": 2, "height": 1}, PackedbedError, "impossible"),
        (STIRRED | {"true_ntu": -1}, PackedbedError, "true_ntu must be above 0"),
        (STIRRED | {"true_ntu": 1e300}, PackedbedError, "outside the limits"),
        (STIRRED | {"remaining": 5}, PackedbedError, "fraction below 1"),
        (STIRRED, UsageError, "too little is given"),
        (STIRRED | {"true_ntu": 1, "remaining": 0.6}, UsageError, "nothing is left to find"),
        (STIRRED | {"apparent_ntu": 1, "remaining": 0.6}, UsageError, "not both"),
        (STIRRED | {"true_htu": "1 m", "remaining": 0.6}, UsageError, "mixing_length_x instead"),
        (STIRRED | {"true_ntu": 1, "height": "2 kg"}, UsageError, "height: kg"),
        (STIRRED | {"true_ntu": 1, "L": 5}, UsageError, "only be used with a packing"),
        ({"extraction_factor": 1, "true_ntu": 1, "peclet_x": 3}, UsageError, "phase y's mixing"),
        ({"true_ntu": 1, "peclet_x": 3}, UsageError, "extraction_factor is needed"),
        (RINGS | {"true_ntu": 1}, UsageError, "height is needed"),
        (RINGS | {"true_ntu": 1, "packing": "1/2-in rings"}, UsageError, "1-in. Berl saddles"),
        (RINGS | {"true_ntu": 1, "x_phase": "liqid"}, UsageError, "Did you mean liquid"),
    ],
)
def test_bad_input_is_explained(command, arguments, error, message):
    with pytest.raises(error, match=message) as raised:
        packedbed.design(**arguments)
    outcome = command(*words(**arguments))
    assert outcome.status == (2 if error is UsageError else 1)
    assert outcome.out == ""
    as_arguments = re.sub(r"--([a-z-]+)", lambda flag: flag[1].replace("-", "_"), outcome.err)
    assert as_arguments == f"error: {raised.value}\n"


def test_the_command_names_its_flags(command):
    assert "error: --extraction-factor is needed" in command("design").err


@pytest.mark.parametrize("several", [{"true_ntu": [1, 2]}, {"L": [3000, 4000]}])
def test_arrays_are_refused(several):
    with pytest.raises(UsageError, match="one column at a time"):
        packedbed.design(**RINGS | {"height": 1, "true_ntu": 1} | several)


def test_the_command_prints_what_its_twin_returns(command):
    arguments = RINGS | {"true_htu": "0.3 m", "remaining": 0.01}
    result = packedbed.design(**arguments)
    printed = command(*words(**arguments), "--json").json
    assert (printed["solved_for"], printed["value"]) == ("height_m", result.value)
    assert printed["approximate"]["height_m"] == result.approximate.height_m
    assert command(*words(**arguments)).out.startswith(f"height, m: {result.value:.4g}\n")
