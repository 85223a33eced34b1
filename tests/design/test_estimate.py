"""`estimate` against the reports' printed numbers, the measured rows and the later formulas."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import packedbed
from packedbed import PackedbedError, PackedbedWarning, UsageError, estimate
from packedbed.release.store import open_release
from packedbed.reports.stages import analyse
from packedbed.reports.study import open_study
from packedbed.workflows.estimating.catalogue import Catalogue
from packedbed.workflows.estimating.packing import read_packing

pytestmark = pytest.mark.filterwarnings("ignore::packedbed.PackedbedWarning")

RINGS = "25 mm Raschig rings"
FLOWS = {"gas": "0.5 m/s", "liquid": "10 m3/m2/h"}
INCH = 0.0254


def words(packing=RINGS, **options):
    flags = (f"--{name.replace('_', '-')}={value}" for name, value in options.items())
    return ["estimate", f"--packing={packing}", *flags]


@pytest.mark.parametrize(
    ("name", "kind", "millimetres"),
    [
        ('1" ceramic Raschig rings', "Raschig rings", 25.4),
        ("Raschig rings, 1 1/2 in.", "Raschig rings", 38.1),
        ("1-1/2-in. Berl saddles", "Berl saddles", 38.1),
        ("DN25 Raschig rings", "Raschig rings", 25),
        ("½ inch rings", "Raschig rings", 12.7),
        ("25x25x3 mm Raschig ring", "Raschig rings", 25),
        ("2,5 cm saddles", "Berl saddles", 25),
        ("500 µm alumina beads", "spheres", 0.5),
        ("2-3 mm sand", "granules", 2.5),
        ("4x8 mesh activated carbon", "granules", (4.75 + 2.36) / 2),
        ("25 mm Raschig Super-Ring", "raschig ring super", 25),
        ("1 in Intalox saddles", "intalox saddle", 25.4),
        ("50 mm stacked rings", "ring stacked", 50),
        ("25 mm hollow spheres", "spheres hollow", 25),
        ("25 mm Tri-Pack balls", "spheres tri pack", 25),
        ("25 mm (1 in.) unglazed porcelain Rasching rings", "Raschig rings", 25),
        ("one-half inch RR", "Raschig rings", 12.7),
        ("2.5e-2 m rings", "Raschig rings", 25),
        ("500 um to 1 mm beads", "spheres", 0.75),
        ("3 mm x 1 cm extrudates", "granules", 3),
    ],
)
def test_packings_as_people_name_them(name, kind, millimetres):
    packing = read_packing(name)
    assert (packing.kind, 1000 * packing.size) == (kind, pytest.approx(millimetres))


def test_the_headline_question(command):
    outcome = command(*words(**FLOWS), "--json")
    assert (outcome.status, outcome.err, outcome.json["warnings"]) == (0, "", [])
    gas, liquid = (outcome.json["phases"][name] for name in FLOWS)
    # Eqs. 12 and 15 as printed, at G = 444 and L = 2044 lb/hr/ft², on the 0.376-in. diameter.
    printed_gas = (0.665 - 3.83e-4 * 444) * 10 ** (-3.85e-5 * 2044)
    printed_liquid = 0.038 * 10 ** (4.93e-5 * 2044)
    for phase, peclet, velocity in ((gas, printed_gas, 0.5), (liquid, printed_liquid, 10 / 3600)):
        assert phase["low"] < 0.376 * INCH / peclet < phase["high"]
        assert phase["peclet"] == pytest.approx(INCH / phase["mixing_length_m"])
        assert phase["peclet_low"] < phase["peclet"] < phase["peclet_high"]
        superficial = velocity * phase["mixing_length_m"]
        assert phase["superficial_dispersion_m2_s"] == pytest.approx(superficial)
        assert (phase["evidence"], phase["dispersion_m2_s"]) == ("measured", None)
    assert packedbed.model(liquid["model"]).supersedes == "absorption_eq15"
    assert [liquid["nearest"][0][name] for name in ("table", "row")] == ["VIII", "3"]
    result = estimate(RINGS, **FLOWS)
    assert command(*words(**FLOWS)).out == f"{result}\n"
    assert result.to_frame().loc["gas", "mixing_length_m"] == gas["mixing_length_m"]


def test_it_answers_without_pandas_or_pint():
    code = (
        f"from packedbed.cli import main; import sys; main({words(**FLOWS)}); print(*sys.modules)"
    )
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert b"measured" in printed
    assert not {b"pandas", b"pint", b"matplotlib", b"scipy.stats"} & set(printed.split())


def at_its_own_conditions(row):
    if row.report == "beads":
        properties = {"gas_density": f"{row.density_kg_m3} kg/m3", "gas_viscosity": "0.015 cP"}
        diffusivity = f"{row.diffusivity_m2_s} m2/s"
        return {"gas": f"{row.velocity_m_s} m/s", "diffusivity": diffusivity, **properties}
    if row.report != "extraction":
        other = "gas" if row.phase == "liquid" else "liquid"
        fluxes = {row.phase: row.mass_flux_kg_m2_s, other: row.other_mass_flux_kg_m2_s}
        return {phase: f"{flux} kg/m2/s" for phase, flux in fluxes.items()}
    other = "continuous" if row.phase == "dispersed" else "dispersed"
    names = dict(zip(("dispersed", "continuous"), row.system.split(" in "), strict=True))
    velocities = {row.phase: row.velocity_m_s, other: row.other_velocity_m_s}
    return {phase: f"{names[phase]} at {u} m/s" for phase, u in velocities.items()}


def test_each_measured_row_is_found_again_from_its_packing_and_flows():
    rows = packedbed.load("peclet").query("report != 'extraction' or other_velocity_m_s > 0")
    held = {}
    for row in rows.itertuples():
        found = estimate(row.packing, **at_its_own_conditions(row)).phases[row.phase]
        # The dry-bed mean has no interval, and irrigated's rows with no liquid are of wet rings.
        if row.report == "irrigated" and not row.other_mass_flux_kg_m2_s:
            continue
        assert (found.evidence, found.model.split("_")[0]) == ("measured", row.report), found.doubts
        low, high = found.prediction_low or found.low, found.prediction_high or found.high
        held.setdefault((row.report, row.phase), []).append(low < row.mixing_length_m < high)
    assert sum(map(len, held.values())) > 190
    shares = {group: sum(inside) / len(inside) for group, inside in held.items()}
    assert min(shares.values()) >= 0.85, shares


@pytest.mark.parametrize(
    "flows",
    [
        {"gas": "0.6021 kg/m2s", "liquid": "2044.5 lb/hr-ft2"},
        {"gas": "air at 1.6404 ft/s", "liquid": "water, 4.090 gpm/ft2"},
        {"gas": "0.5487 Pa^0.5", "liquid": "554.1 kmol/m2/h"},
        {"gas": "1413.7 m3/h", "liquid": "7.84 t/h", "column_diameter": "1 m"},
        {"gas": "1317.3 Nm3/h", "liquid": "130.9 L/min", "column_diameter": "100 cm"},
        {"gas": "1317.3 nm3/h", "liquid": "7.854 m3/h of H2O", "column_diameter": "1 m"},
        {"gas": "1389.6 Sm3/h", "liquid": "10 m/h water", "column_diameter": "1 m"},
        {"gas": "832.1 acfm", "liquid": "H2O at 10 m/h", "column_diameter": "1 m"},
        {"gas": "21955 slpm", "liquid": "10 m/h", "column_diameter": "1 m"},
        {"gas": "21955 nl/min", "liquid": "10 m/h", "column_diameter": "1 m"},
        {"gas": "2.1955e7 sccm", "liquid": "10 m/h", "column_diameter": "1 m"},
        {"gas": "819.5 scfm", "liquid": "435.2 kmol/h", "column_diameter": "39.37 in"},
    ],
)
def test_a_flow_in_any_form(flows):
    phases = estimate("1-in. Raschig rings", **flows).phases
    assert [x.velocity_m_s for x in phases.values()] == pytest.approx([0.5, 10 / 3600], rel=1e-3)


def test_the_holdup_gives_d_as_in_the_reports_own_example():
    # Run 84: the liquid fills 1/16 of the bed, and the report's D lie from 100 to 200 cm²/s.
    run = {"gas": "300 lb/hr/ft2", "liquid": "5000 lb/hr/ft2"}
    gas, liquid = estimate(RINGS, **run, holdup=0.0625).phases.values()
    assert 0.01 < gas.dispersion_m2_s < 0.02
    assert 0.01 < liquid.dispersion_m2_s < 0.02
    assert (gas.share_of_bed, liquid.share_of_bed) == pytest.approx((0.682 - 0.0625, 0.0625))
    of_voids = estimate(RINGS, **run, holdup=f"{6.25 / 0.682}%", holdup_of="voids").phases
    assert of_voids["liquid"].dispersion_m2_s == pytest.approx(liquid.dispersion_m2_s)


def test_no_void_fraction_is_invented_for_an_unmeasured_bed():
    gas, liquid = estimate("38 mm Raschig rings", **FLOWS, holdup=0.05).phases.values()
    assert (gas.dispersion_m2_s, liquid.share_of_bed) == (None, 0.05)
    assert estimate("25 mm metal Raschig rings", gas="0.5 m/s").void_fraction is None


def test_another_size_keeps_its_pe_and_shows_the_size_on_its_other_side():
    flows = {"gas": "1 m/s", "liquid": "20 m3/m2/h"}
    between, large = (
        estimate(f"{x} Raschig rings", **flows).phases["gas"] for x in ("38 mm", "2 in")
    )
    assert (between.evidence, between.peclet) == ("extrapolated", pytest.approx(large.peclet))
    assert between.mixing_length_m == pytest.approx(large.mixing_length_m * 38 / 50.8)
    assert [x.model for x in between.alternatives if x.disagrees] == ["absorption_eq12"]


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"packing": "20 mm Raschig rings"}, "size was not measured"),
        ({"packing": "25 mm steel Raschig rings"}, "metal pieces"),
        ({"void_fraction": 0.9}, "void fraction is 0.9, against a measured 0.682"),
        ({"temperature": "70 C"}, "liquid phase is unlike the measured water: viscosity"),
        ({"pressure": "2 bar"}, "gas phase is unlike the measured air: density"),
        ({"liquid_viscosity": "10 cP"}, "viscosity 0.01 Pa·s"),
        ({"liquid_viscosity": "10 cSt", "liquid_density": "0.9 g/mL"}, "viscosity 0.009 Pa·s"),
        ({"column_diameter": "120 mm"}, "measured in a column 24 pieces wide"),
        ({"liquid": "5 m3/m2/h"}, r"liquid flow = 5 m3/m2/h is outside the range.* 9.78"),
        ({"gas": "0.9 m/s", "liquid": "45 m3/m2/h"}, "never run together.*may be flooding"),
    ],
)
def test_whatever_is_unlike_the_measurements_is_extrapolated_and_says_why(changes, why):
    with pytest.warns(PackedbedWarning) as caught:
        result = estimate(**{"packing": RINGS, **FLOWS, **changes})
    assert result.warnings == tuple(str(warning.message) for warning in caught)
    assert result.phases["liquid"].evidence == "extrapolated"
    assert re.search(why, " ".join(result.phases["liquid"].doubts))


def test_coarse_beads_follow_edwards_and_richardson():
    bed = {"void_fraction": 0.38, "diffusivity": "0.2 cm2/s"}
    gas = estimate("3 mm glass beads", gas="0.1 m/s", **bed).phases["gas"]
    flow = 0.1 / 0.38 * 0.003
    expected = 0.73 * 2e-5 + 0.5 * flow / (1 + 9.7 * 2e-5 / flow)
    assert (gas.model, gas.evidence) == ("literature_edwards_richardson", "literature")
    assert (gas.dispersion_m2_s, gas.low) == (pytest.approx(expected), None)


def test_what_had_to_be_assumed_warns_where_it_matters():
    slow, fast = (estimate("3 mm glass beads", gas=u).warnings for u in ("2 mm/s", "3 m/s"))
    assert any("void fraction is assumed: 0.4" in text for text in fast)
    assert [any("give --diffusivity" in text for text in x) for x in (slow, fast)] == [True, False]


def test_a_liquid_alone_fills_the_bed_and_beside_still_gas_it_trickles():
    full = estimate(RINGS, liquid="2 mm/s")
    reynolds = 0.002 * 0.025 * 998.2 / 1.0016e-3
    chung_wen = (0.20 + 0.011 * reynolds**0.48) / 0.682
    assert full.phases["liquid"].peclet == pytest.approx(chung_wen, rel=1e-4)
    assert "If it trickles" in full.warnings[0]
    assert "gives Pe = 0.384" in estimate("3/8 in spheres", liquid="1 mm/s").warnings[0]
    trickle = estimate(RINGS, liquid="3 mm/s", gas=0).phases
    assert [(name, x.evidence, x.dispersion_m2_s) for name, x in trickle.items()] == [
        ("liquid", "measured", None)
    ]


def test_fine_beads_show_the_later_correlations_beside_ours():
    result = estimate("20-40 mesh glass beads", gas="1 cm/s", diffusivity="0.1 cm2/s")
    gas = result.phases["gas"]
    later = next(x for x in gas.alternatives if x.model == "literature_edwards_richardson")
    assert (gas.evidence, later.disagrees) == ("measured", True)
    assert 3 < gas.mixing_length_m / later.mixing_length_m < 5
    assert later.model in str(result)
    fast = estimate("20-40 mesh glass beads", gas="50 cm/s").phases["gas"]
    assert fast.evidence == "literature"


def test_dry_small_rings_have_the_dry_mean_within_the_flows_of_their_report():
    inside, beyond = (estimate("10 mm rings", gas=u).phases["gas"] for u in ("0.1 m/s", "0.3 m/s"))
    assert (inside.model, inside.evidence) == ("irrigated_eq8", "measured")
    assert inside.peclet == pytest.approx(1.94)
    assert beyond.evidence == "extrapolated"


def test_drops_are_judged_by_whether_they_wet():
    def model(packing="3/4 in spheres", dispersed="1 mm/s", **more):
        found = estimate(packing, continuous="2 mm/s", dispersed=dispersed, **more)
        return found.phases["dispersed"].model

    assert model() == "extraction_nonwetting"
    assert model(dispersed="water at 1 mm/s") == model(wetting="dispersed") == "extraction_wetting"
    with pytest.raises(UsageError, match="which liquid wets"):
        model("3/4 in plastic spheres")


def test_drops_in_a_still_liquid_mix_as_those_runs_did_and_not_as_the_form_would():
    rows = packedbed.load("peclet").query("phase == 'dispersed' and other_velocity_m_s == 0")
    assert len(rows) == 8
    for row in rows.itertuples():
        flows = at_its_own_conditions(row)
        still = estimate(row.packing, **flows).phases["dispersed"]
        assert still.doubts[0].startswith("continuous flow = 0 m/s is outside")
        assert 1 / 1.55 < still.mixing_length_m / row.mixing_length_m < 1.55
        creeping = flows | {"continuous": flows["continuous"].replace("0.0 m/s", "1e-5 m/s")}
        assert estimate(row.packing, **creeping).phases["dispersed"].peclet == still.peclet


def test_flooding_is_not_suggested_where_both_flows_were_run_higher():
    def floods(continuous, dispersed):
        found = estimate("3/4 in spheres", continuous=continuous, dispersed=dispersed)
        return "flooding" in " ".join(found.phases["continuous"].doubts)

    assert (floods("0.1 mm/s", "2 mm/s"), floods("6 mm/s", "5 mm/s")) == (False, True)


def test_a_viscous_oil_is_measured_only_at_the_flows_that_it_was_run_at():
    def drops(oil):
        flows = {"continuous": f"{oil} at 2 mm/s", "dispersed": "water at 0.6 mm/s"}
        return estimate("1/2 in rings", **flows).phases["dispersed"]

    assert (drops("kerosene").evidence, drops("mineral oil").evidence) == (
        "measured",
        "extrapolated",
    )


def test_a_ratio_multiplies_the_single_phase_pe_of_the_users_own_bed():
    flows = {"continuous": "2 mm/s", "dispersed": "1 mm/s"}
    small, large = (
        estimate(f"{x} in spheres", **flows).phases["dispersed"] for x in ("3/8", "3/4")
    )
    # Tables I-6 and II-6.
    assert small.peclet / large.peclet == pytest.approx(0.384 / 0.356)
    assert (small.evidence, large.evidence) == ("extrapolated", "measured")


@pytest.mark.parametrize(
    ("packing", "given", "warning"),
    [
        ("3 mm beads", {"gas": "300 m/s"}, "outside that of every other"),
        ("3 mm beads", {"liquid": "1e-8 m/s"}, "less than molecular diffusion"),
        (RINGS, FLOWS | {"holdup": 0.6}, "88% of the voids"),
    ],
)
def test_an_answer_that_cannot_hold_warns(packing, given, warning):
    assert warning in " ".join(estimate(packing, **given).warnings)


def test_porous_beads_and_hot_air_were_not_measured():
    hot = estimate("0.6 mm beads", gas="1 cm/s", temperature="200 C").phases["gas"]
    assert hot.evidence != "measured"
    found = [estimate(f"0.6 mm {x} beads", gas="1 cm/s") for x in ("non-porous", "zeolite")]
    assert [x.phases["gas"].evidence == "measured" for x in found] == [True, False]


def test_the_packing_may_stand_first_but_stray_words_are_refused(command):
    flags = words(**FLOWS)[2:]
    assert command("estimate", RINGS, *flags) == command(*words(**FLOWS))
    stray = command("estimate", RINGS, "--gas", "0.5", "m/s")
    assert (stray.status, "in quotes" in stray.err) == (2, True)


def test_a_phase_that_nothing_covers_is_left_out_and_named():
    result = estimate("6 mm Raschig rings", gas="0.05 m/s", liquid="2 kg/m2s")
    assert (list(result.phases), list(result.not_covered)) == (["gas"], ["liquid"])
    assert "1-in. Raschig rings" in result.warnings[0]


@pytest.mark.parametrize(
    ("changes", "status", "message"),
    [
        ({"packing": "25 mm Pall rings"}, 1, "no correlation covers.*1-in. Raschig rings"),
        ({"packing": "Mellapak 250Y", "liquid": None}, 1, "no correlation covers.*nearest"),
        ({"packing": "3 mm glass beads"}, 1, "no correlation covers .* in gas-liquid flow"),
        ({"packing": "3 mm beads", "liquid": None, "version": "1.0.0"}, 1, "In release 1.0.0"),
        ({"packing": "Raschig rings"}, 2, "needs a size"),
        ({"packing": "glass beads", "liquid": None}, 2, "needs a size"),
        ({"packing": "3 mm pellets", "liquid": None}, 2, "give --void-fraction"),
        ({"packing": "25 m rings"}, 2, "size of a piece"),
        ({"packing": "10 cm column of 3 mm beads"}, 2, "sizes of 10 cm and 3 mm"),
        ({"packing": "Tyler 20-35 mesh beads"}, 2, "only US mesh"),
        ({"liquid_viscosity": "1 cSt"}, 2, "kinematic: give the density"),
        ({"packing": "25 mm"}, 2, "names no packing"),
        ({"gas": "5 kg/m3"}, 2, "is a density.*A flow is"),
        ({"gas": 0.5}, 2, "--gas needs a unit"),
        ({"gas": "100 m3/h"}, 2, "give --column-diameter"),
        ({"gas": "CO2 at 0.5 m/s"}, 2, "give --gas-density and --gas-viscosity"),
        ({"gas": "5 m/s"}, 1, "impossible.*may be flooding"),
        ({"gas": "-1 m/s"}, 1, "below 0"),
        ({"gas": 0, "liquid": 0}, 1, "nothing flows"),
        ({"gas": None, "liquid": None}, 2, "give a flow"),
        ({"dispersed": "1 mm/s"}, 2, "no mixture"),
        ({"gas": None, "gas_density": "1 kg/m3"}, 2, "of no use without --gas"),
        ({"temperature": 25}, 2, "needs a unit"),
        ({"temperature": "120 C"}, 1, "water is not built in as a liquid"),
        ({"void_fraction": 68}, 1, "a share below 1"),
        ({"holdup": 0.7}, 1, "leaves no room"),
        ({"holdup": 0.1, "gas": None}, 2, "needs two phases"),
        ({"model": "naphthalene_eq11"}, 2, "not a correlation of axial mixing"),
        ({"model": "extraction_wetting"}, 2, "does not describe gas-liquid flow"),
    ],
)
def test_bad_questions_are_explained(command, changes, status, message):
    given = {name: x for name, x in ({"packing": RINGS} | FLOWS | changes).items() if x is not None}
    with pytest.raises(PackedbedError, match=message) as raised:
        estimate(**given)
    assert command(*words(**given)) == (status, "", f"error: {raised.value}\n")


def test_a_saved_fit_to_a_users_file_is_evidence_for_any_packing(tmp_path):
    rows = "".join(
        f"{flux},{0.01 * flux**0.5 * (1 + 0.01 * (-1) ** flux)}\n" for flux in range(1, 9)
    )
    (tmp_path / "pall.csv").write_text(f"L (kg/m2s),P\n{rows}")
    own = {"data": tmp_path / "pall.csv", "basis_diameter": "25 mm", "equation": "k * L**n"}
    packedbed.refit("absorption_eq15", **own, save=tmp_path / "pall.json")
    result = estimate(
        "25 mm Pall rings", gas="1 m/s", liquid="4 kg/m2s", model=tmp_path / "pall.json"
    )
    assert result.phases["liquid"].mixing_length_m == pytest.approx(0.025 / 0.02, rel=0.01)
    assert list(result.not_covered) == ["gas"]


def test_a_fit_saved_in_format_1_is_on_the_diameter_of_its_form():
    path = Path(__file__).parents[1] / "contract" / "stored" / "pilot.json"
    row = json.loads(path.read_bytes())["rows"][1]
    flows = {"gas": f"{row['G']} lb/hr/ft2", "liquid": f"{row['L']} lb/hr/ft2"}
    result = estimate("25 mm Pall rings", **flows, model=path)
    assert result.phases["gas"].mixing_length_m == pytest.approx(0.376 * INCH / row["P"], rel=0.1)
    assert "taken to be on 9.55 mm" in " ".join(result.notes)


def test_a_named_model_is_extrapolated_to_a_packing_that_it_is_not_of():
    gas = estimate("25 mm Pall rings", **FLOWS, model="absorption_eq12").phases["gas"]
    assert (gas.evidence, gas.doubts) == (
        "extrapolated",
        ("it was measured on other packings: 1-in. Raschig rings",),
    )


@pytest.fixture
def added(monkeypatch):
    """Add models and rows to what the release holds, as a build with them would."""
    release = open_release()
    catalogue, read = Catalogue(release), release.model_document
    tables = {name: catalogue.rows(name) for name in ("peclet", "literature")}
    monkeypatch.setattr(catalogue, "rows", lambda name: tables.get(name, []))
    monkeypatch.setattr("packedbed.workflows.estimate.open_catalogue", lambda _: catalogue)

    def add(models, table, rows):
        release.model_titles |= dict.fromkeys(models, "")
        release.model_document = lambda id: models.get(id) or read(id)
        tables[table] += rows

    return add


def test_an_added_study_is_evidence(added, tmp_path):
    packedbed.init(tmp_path / "reports", study="mine")
    study = analyse(*open_study(tmp_path / "reports" / "mine", open_release().model_document))
    rows = json.loads(study.shared["peclet"].to_json(orient="records"))
    added(study.own.models, "peclet", rows)
    gas = estimate("16 mm Raschig rings", gas="3000 kg/m2/h", liquid="3 kg/m2s").phases["gas"]
    assert (gas.model, gas.evidence, gas.nearest[0].row) == ("mine_peclet", "measured", "5")
    # That row's variance is 0.0240, which is close to 2/Pe, in a bed of 1.2 m.
    assert gas.mixing_length_m == pytest.approx(1.2 * 0.0240 / 2, rel=0.1)


def test_a_ninth_later_correlation_needs_no_code(added):
    ninth = open_release().model_document("literature_chung_wen") | {"id": "literature_ninth"}
    ninth["data_range"] = {"Re": [1000, 1e5]}
    row = {"model": ninth["id"], "authors": "Ninth", "gives": "Pe", "fluid": "liquid"}
    added({ninth["id"]: ninth}, "literature", [row | {"spheres_only": False}])
    models = [
        estimate("20 mm spheres", liquid=u).phases["liquid"].model for u in ("1 cm/s", "1 m/s")
    ]
    assert models == ["literature_chung_wen", "literature_ninth"]
