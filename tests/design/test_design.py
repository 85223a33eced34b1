"""`design` against the absorption report's tables, closed forms and `predict`."""

import math
import re
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import packedbed
from packedbed import PackedbedError, PackedbedWarning, UsageError

FLOWS = {"L": "5 kg/m^2/s", "G": "500 lb/hr/ft^2"}
RINGS = {"packing": "1-in-rings", **FLOWS, "x_phase": "gas", "extraction_factor": 0.5}
ABSORBER = {
    "packing": "25 mm Raschig rings",
    "gas": "0.5 m/s",
    "liquid": "10 m3/m2/h",
    "x_phase": "gas",
    "true_htu": "0.3 m",
    "remaining": 0.01,
}
STIRRED = {"peclet_x": 1e-8, "peclet_y": 1e-8, "extraction_factor": 1}


def as_arguments(message):
    return re.sub(r"--([a-z-]+)", lambda flag: flag[1].replace("-", "_"), message)


def words(**options):
    """The command line for these Python arguments."""
    flows = [f"{name}={options.pop(name)}" for name in FLOWS if name in options]
    return ["design", *flows, *(f"--{k.replace('_', '-')}={v}" for k, v in options.items())]


@pytest.mark.filterwarnings("ignore:.*lack of fit")
@pytest.mark.parametrize(
    ("name", "packing", "gas", "liquid"),
    [
        ("1-in-saddles", "1-in. Berl saddles", 11, 14),
        ("1_in_raschig_rings", "1-in. Raschig rings", 12, 15),
        ("1inrings", "1-in. Raschig rings", 12, 15),
        ("2 inch ring", "2-in. Raschig rings", 13, 16),
    ],
)
def test_the_first_release_gives_each_packing_its_published_forms(name, packing, gas, liquid):
    result = packedbed.design(**RINGS | {"packing": name}, height=2, true_ntu=5, version="1.0.0")
    assert result.packing == packing
    assert (result.x.model, result.y.model) == (f"absorption_eq{gas}", f"absorption_eq{liquid}")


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
        packedbed.predict(x.model, **FLOWS, confidence=0.9) for x in (result.x, result.y)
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
        ({"L": 1000}, "absorption_eq15_linear: L = 1000 .* outside the range"),
        ({"L": 8000, "G": 900}, "G = 900 .* above the 500 that the data reach at L = 8000"),
    ],
)
def test_flows_beyond_the_data_warn_by_name(flows, message):
    with pytest.warns(PackedbedWarning) as caught:
        packedbed.design(**RINGS | flows, height="2 m", true_ntu=5)
    assert re.search(message, str(caught[-1].message))
    assert not any("without a unit" in str(warning.message) for warning in caught)


def test_a_bare_flow_beside_a_metric_one_warns():
    with pytest.warns(PackedbedWarning, match="G came without a unit and is taken in lb/hr/ft"):
        packedbed.design(**RINGS | {"G": 500}, height="2 m", true_ntu=5)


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
        (
            RINGS | {"true_ntu": 1, "height": 1, "packing": "1-in Intalox saddles"},
            UsageError,
            "1-in. Berl saddles",
        ),
        (RINGS | {"true_ntu": 1, "x_phase": "liqid"}, UsageError, "Did you mean liquid"),
        (RINGS | {"true_ntu": 1, "x_phase": "dispersed"}, UsageError, "phases that flow"),
        (RINGS | {"true_ntu": 1, "gas": "1 m/s"}, UsageError, "G or --gas, not both"),
        (RINGS | {"true_ntu": 1, "henry": "1 atm"}, UsageError, "not both"),
        (ABSORBER | {"henry": 0.76}, UsageError, "says which constant it is"),
        (ABSORBER | {"henry": "1 atm", "liquid_density": "870 kg/m3"}, UsageError, "molar mass"),
        (ABSORBER | {"henry": "1 atm", "gas_density": "24 kg/m3"}, UsageError, "no gas has"),
        (RINGS | {"apparent_htu": "1 m"}, UsageError, "needs either the height or a separation"),
        (RINGS | {"apparent_htu": 1, "true_htu": 1, "height": 1}, UsageError, "not both"),
        (RINGS | {"measured_height": 1, "remaining": 0.1}, UsageError, "give both"),
    ],
)
def test_bad_input_is_explained(command, arguments, error, message):
    with pytest.raises(error, match=message) as raised:
        packedbed.design(**arguments)
    outcome = command(*words(**arguments))
    assert outcome.status == (2 if error is UsageError else 1)
    assert outcome.out == ""
    assert as_arguments(outcome.err) == as_arguments(f"error: {raised.value}\n")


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
    assert command(*words(**arguments)).out == f"{result}\n"


def test_design_and_estimate_choose_alike():
    result = packedbed.design(**ABSORBER, extraction_factor=0.5)
    found = packedbed.estimate(
        ABSORBER["packing"], gas=ABSORBER["gas"], liquid=ABSORBER["liquid"]
    ).phases
    for phase in (result.x, result.y):
        own = found[phase.phase]
        assert (phase.model, phase.mixing_length_m) == (own.model, own.mixing_length_m)
    assert result.height_ratio == pytest.approx(result.value / result.piston_flow.height_m)


def test_a_form_that_lacks_fit_is_named():
    with pytest.warns(PackedbedWarning, match="absorption_eq14.* shows lack of fit"):
        result = packedbed.design(**RINGS | {"packing": "1-in-saddles"}, height=2, true_ntu=5)
    assert (result.x.lacks_fit, result.y.lacks_fit) == (False, True)
    assert "(lacks fit)" in str(result)
    assert "for one column" not in str(result)


# One solute, y = 0.76 x, with 55,409 mol/m³ of water and 41.57 mol/m³ of air, at 20 °C and 1 atm.
@pytest.mark.parametrize(
    "equilibrium",
    [
        {"equilibrium_slope": 0.76},
        {"henry": "0.76 atm"},
        {"henry": "577.6 mmHg"},
        {"henry": "1.3898 Pa m3/mol"},
        {"henry": "1.3716e-5 atm m3/mol"},
        {"henry": "72.91 M/atm"},
        {"henry": "0.7195 mol/(m3 Pa)"},
        {"henry": "72.08 mol/kg/bar"},
        {"henry": "1.3158 1/atm"},
        {"distribution_coefficient": 5.702e-4},
    ],
)
def test_every_form_of_the_equilibrium_gives_m_g_over_l(equilibrium):
    expected = 0.76 * (0.5 * 41.57) / (10 / 3600 * 55409)
    on_gas = packedbed.design(**ABSORBER, **equilibrium)
    assert on_gas.extraction_factor == pytest.approx(expected, rel=1e-3)
    other = ABSORBER | {"x_phase": "liquid", "remaining": 0.95}
    on_liquid = packedbed.design(**other, **equilibrium)
    assert on_liquid.extraction_factor == pytest.approx(1 / expected, rel=1e-3)


@pytest.mark.filterwarnings("ignore::packedbed.PackedbedWarning")
def test_pressure_lowers_the_slope_that_henrys_constant_gives():
    molar = ABSORBER | {"gas": "20 mol/m2/s", "liquid": "150 mol/m2/s", "henry": "0.76 atm"}
    result = packedbed.design(**molar, pressure="4 atm")
    assert result.extraction_factor == pytest.approx(0.76 / 4 * 20 / 150)


def test_an_apparent_htu_is_corrected_at_its_own_height_and_carried_to_another():
    # The first row of the absorption report's Table II, whose apparent NTU is 3.51.
    table = RINGS | {"L": 4500, "G": 385, "extraction_factor": 0.0984, "apparent_htu": "0.605 ft"}
    measured = packedbed.design(**table, height="25.5 in")
    assert measured.exact.apparent_ntu == pytest.approx(3.51, abs=0.005)
    same = packedbed.design(**table, measured_height="25.5 in", remaining=measured.exact.remaining)
    assert (same.solved_for, same.value) == ("height_m", pytest.approx(25.5 * 0.0254))
    taller = packedbed.design(**table, measured_height="25.5 in", remaining=1e-4)
    by_true_htu = table | {"apparent_htu": None, "true_htu": measured.exact.true_htu_m}
    assert taller.value == pytest.approx(packedbed.design(**by_true_htu, remaining=1e-4).value)
    assert taller.low < taller.value < taller.high
    as_handbooks_do = packedbed.design(**table, apparent_ntu=10)
    assert as_handbooks_do.exact.height_m == pytest.approx(6.05 * 0.3048)


def table_v_design(row, **mixing):
    """Colburn and Welsh's column. The report names no packing, but its Pe fit 1/2-in. rings."""
    other = "dispersed" if row.phase == "continuous" else "continuous"
    water, alcohol = (row.phase, other) if row.liquid == "water" else (other, row.phase)
    flux = {row.phase: 1000, other: row.other_phase_flux}
    return packedbed.design(
        "1/2-in. Raschig rings",
        **{water: f"water at {flux[water]} lb/hr/ft2"},
        **{alcohol: f"isobutanol at {flux[alcohol]} lb/hr/ft2"},
        **{f"{alcohol}_density": "802 kg/m3", f"{alcohol}_viscosity": "4 cP"},
        x_phase=row.phase,
        extraction_factor=0,
        height="1.75 ft",
        apparent_htu=f"{row.apparent_htu} ft",
        **mixing,
    )


@pytest.mark.filterwarnings("ignore::packedbed.PackedbedWarning")
def test_extraction_table_v_from_its_two_flows():
    ratios, htus = {}, {}
    for row in packedbed.load("extraction_v").itertuples():
        # With the authors' own Pe, the difference is that of reading their Fig. 13.
        theirs = table_v_design(row, peclet_x=row.column_peclet)
        assert theirs.exact.true_htu_m / 0.3048 == pytest.approx(row.true_htu, rel=0.08)
        ours = table_v_design(row)
        assert ours.x.evidence == "extrapolated"
        # The bed is 42 rings high, and their single-phase Pe is 0.300.
        ratio = ours.x.column_peclet / (42 * 0.300)
        ratios.setdefault(ours.x.model, []).append(ratio / row.peclet_ratio)
        htus.setdefault(ours.x.model, []).append(ours.exact.true_htu_m / 0.3048 / row.true_htu)
    # The manual reports each agreement with the authors' chart, and the one disagreement.
    manual = (Path(__file__).parents[2] / "docs" / "reference" / "validation.md").read_text("utf-8")
    for model in ratios:
        spans = (f"{min(x[model]):.2f} to {max(x[model]):.2f}" for x in (ratios, htus))
        assert f"`{model}` | {' | '.join(spans)} |" in manual
    for model in ("extraction_continuous", "extraction_wetting"):
        assert htus[model] == pytest.approx([1] * len(htus[model]), abs=0.11)
    assert min(ratios["extraction_nonwetting"]) > 2


def test_table_v_for_drops_that_do_not_wet_is_far_below_its_own_reports_runs():
    table = packedbed.load("extraction_v").query("phase == 'dispersed' and liquid != 'water'")
    runs = packedbed.load("peclet").query("phase == 'dispersed' and system == 'kerosene in water'")
    ratios = runs.peclet_nominal / runs.peclet_single_phase
    # Water at 500 to 1500 lb/hr/ft² flows at 8 to 24 ft/hr.
    as_slow = ratios[runs.other_velocity_m_s < 24.1 * 0.3048 / 3600]
    assert (len(as_slow), round(as_slow.min(), 1), round(as_slow.max(), 1)) == (8, 0.5, 1.1)
    assert list(table.sort_values("other_phase_flux").peclet_ratio) == [0.17, 0.23, 0.27]
    assert runs.other_velocity_m_s[ratios <= 0.27].min() > 75 * 0.3048 / 3600


def test_the_plot_shows_both_phases_against_piston_flow(command, tmp_path):
    result = packedbed.design(**ABSORBER, extraction_factor=0.5)
    lines = {line.get_label(): line for line in result.plot(Figure().subplots()).lines}
    for label, column in (("with mixing", result.exact), ("piston flow", result.piston_flow)):
        gas, liquid = (lines[f"{name}, {label}"].get_xydata() for name in ("gas (x)", "liquid (y)"))
        assert gas[-1] == pytest.approx([column.height_m, 0.01])
        assert liquid[0] == pytest.approx([0, 0.5 * 0.99])
    outcome = command(*words(**ABSORBER, extraction_factor=0, plot=tmp_path / "bed.svg"))
    assert outcome.status == 0
    assert "gas (x), piston flow" in (tmp_path / "bed.svg").read_text("utf-8")
    assert result.to_frame().loc["exact", "height_m"] == result.value
