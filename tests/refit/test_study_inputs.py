"""What a study says of itself, of its columns and of its equation."""

import json

import numpy as np
import pytest

import packedbed
from packedbed.regression.model import Model
from packedbed.release.store import open_release
from packedbed.reports.stages import analyse
from packedbed.reports.study import open_study

SETTINGS = """title = "Synthetic runs in 16 mm rings"
authors = ["Example laboratory"]
year = 2026
published_in = "Synthetic example"
summary = "Six made-up runs at three flows."

[study]
phase = "liquid"
system = "air and water"
packing = "16-mm rings"
shape = "ring"
nominal_size = "16 mm"
bed_length = "1 m"
void_fraction = 0.93
mixing_model = "closed"

[columns]
mass_flux = "kg/m^2/s"
column_peclet = "dimensionless"

[correlation]
like = "absorption_eq15"
inputs = { L = "mass_flux" }
"""
FLUX = np.array([3.0, 3, 6, 6, 12, 12])
COLUMN_PE = np.array([16.14, 12.9, 17.12, 18.25, 29.15, 24.56])
LINES = [f"r{i},{x:g},{y}" for i, (x, y) in enumerate(zip(FLUX, COLUMN_PE, strict=True))]
HEADER = "row,mass_flux,column_peclet"
SI_FLUX = 3600 * 0.3048**2 / 0.45359237


@pytest.fixture
def study(tmp_path):
    def analysed(*changes, header=HEADER, lines=LINES):
        settings, folder = SETTINGS, tmp_path / "mine"
        for old, new in zip(changes[::2], changes[1::2], strict=True):
            assert old in settings
            settings = settings.replace(old, new)
        folder.mkdir(exist_ok=True)
        (folder / "report.toml").write_text(settings, "utf-8")
        (folder / "measurements.csv").write_text("\n".join([header, *lines]), "utf-8")
        return analyse(*open_study(folder, open_release().model_document))

    return analysed


def assert_is_the_study(analysis):
    rows = analysis.shared["peclet"]
    assert list(rows["mass_flux_kg_m2_s"]) == pytest.approx(FLUX)
    assert list(rows["mixing_length_m"]) == pytest.approx(1 / COLUMN_PE, rel=1e-5)


@pytest.mark.parametrize(
    ("changes", "header"),
    [
        (('"kg/m^2/s"', '"kg/m2s"'), HEADER),
        (('"1 m"', '"1,0 m"', "0.93", '"93%"'), HEADER),
        ((), "row,mass_flux (kg/m2s),column_peclet [-]"),
        (
            ('mass_flux = "kg/m^2/s"\ncolumn_peclet = "dimensionless"', ""),
            "row,mass_flux_kg_m2_s,Column Peclet",
        ),
        (('"kg/m^2/s"', '{ heading = "L" }'), "row,L (kg/m2s),column_peclet"),
        (('"kg/m^2/s"', '{ heading = "Water", unit = "kg/m2s" }'), "row,Water,column_peclet"),
    ],
)
def test_every_ordinary_way_to_say_it_gives_the_same_rows(study, changes, header):
    analysis = study(*changes, header=header)
    assert_is_the_study(analysis)
    assert set(analysis.own.tables["mine_measurements"]) == set(HEADER.split(","))


@pytest.mark.parametrize(
    ("changes", "header", "message"),
    [
        ((), "row,mass_flux (kg/m2/h),column_peclet", "column mass_flux.*kg/m2/h"),
        (("0.93", "93"), HEADER, r'report.toml.*study.void_fraction.*write "93%"'),
        (('"16 mm"', '"16 m"'), HEADER, "report.toml.*study.nominal_size.*at most 1 m"),
        (('"kg/m^2/s"', '{ heading = "L" }'), "row,L,column_peclet", "columns.mass_flux.*no unit"),
        (
            ('mass_flux = "kg/m^2/s"', 'velocity = "m3/m2/h"', '"mass_flux"', '"velocity"'),
            "row,velocity,column_peclet",
            "report.toml.*correlation.inputs.L.*study.density",
        ),
        (('"mass_flux" }', '"other_mass_flux" }'), HEADER, "inputs.L in report.toml: no row has"),
        (("inputs", 'equation = "k * l**n"\ninputs'), HEADER, "correlation.equation.*mean L?"),
        (("inputs", 'equation = "k * G**n"\ninputs'), HEADER, "needs a column for G"),
        (("inputs", 'equation = "a.real"\ninputs'), HEADER, "correlation.equation.*only numbers"),
        (('like = "absorption_eq15"', ""), HEADER, "give `like`"),
        (("year", 'doi = "soon"\nyear'), HEADER, "doi.*not a DOI"),
    ],
)
def test_a_slip_is_one_fault_that_names_its_place(study, changes, header, message):
    with pytest.raises(packedbed.PackedbedError, match=f"^1 fault:\n.*{message}"):
        study(*changes, header=header)


def test_a_summary_row_is_skipped_and_reported(study):
    with pytest.warns(packedbed.PackedbedWarning, match="Average"):
        assert_is_the_study(study(lines=[*LINES, "Average,7,19.69"]))


def test_one_kind_of_pe_given_as_the_other_is_questioned(study):
    with pytest.warns(packedbed.PackedbedWarning, match="look like column Péclet numbers"):
        study("column_peclet", "peclet", header="row,mass_flux,peclet")
    with pytest.warns(packedbed.PackedbedWarning, match="call the column peclet"):
        study(lines=["a,3,0.26", "b,6,0.27", "c,12,0.47"])


def test_the_table_that_reduce_writes_is_read_as_it_is(study):
    header = (
        "row,run,L (kg/m2s),Flow rate (mL/min),input,mixing_model,replicates,column_peclet,"
        "column_peclet_low,bed_length (m),interstitial_velocity (m/s),basis_diameter (m),peclet"
    )
    lines = [
        f"{i},run {i},{x},{50 * x},pulse,closed,1,{2 * y},{1.8 * y},2,0.05,0.01,{y / 100:.6g}"
        for i, (x, y) in enumerate(zip(FLUX, COLUMN_PE, strict=True))
    ]
    analysis = study('"kg/m^2/s"', '{ heading = "L" }', header=header, lines=lines)
    assert_is_the_study(analysis)
    rows = analysis.shared["peclet"]
    assert list(rows["peclet_nominal"]) == pytest.approx(0.016 * COLUMN_PE)
    assert list(rows["dispersion_m2_s"]) == pytest.approx(0.05 / COLUMN_PE)
    assert analysis.own.schemas["mine_measurements"].by_name["flow_rate"].unit == "mL/min"
    assert analysis.own.models["mine_peclet"]["basis"]["diameter_m"] == 0.01
    with pytest.raises(packedbed.PackedbedError, match="is closed, but study"):
        study('"kg/m^2/s"', '{ heading = "L" }', "closed", "open", header=header, lines=lines)


def test_a_flow_under_no_name_of_ours_and_a_doubtful_curve_are_reported(study):
    listed = SETTINGS[SETTINGS.index("[columns]") :]
    with pytest.warns(packedbed.PackedbedWarning) as said:
        study(listed, "", header="row,L (kg/m2s),column_peclet,warnings", lines=["a,3,16,1"])
    flow, curve = (str(warning.message) for warning in said)
    assert 'mass_flux = { heading = "l" }' in flow
    assert "warned of the curves of row a" in curve


def test_stated_properties_fill_the_dimensionless_groups(study):
    fluid = 'density = "1 g/cm3"\nviscosity = "1 cP"\ndiffusivity = "2e-5 cm2/s"\n'
    analysis = study(
        *("[columns]", f'{fluid}phase_fraction = 0.1\ntemperature = "20 C"\n[columns]'),
        *('mass_flux = "kg/m^2/s"', 'velocity = "mm/s"'),
        header="row,velocity,column_peclet",
    )
    assert_is_the_study(analysis)
    first = analysis.shared["peclet"].iloc[0]
    speed = 0.003 / 0.093
    expected = {"reynolds": 48, "schmidt": 500, "temperature_k": 293.15}
    expected |= {"interstitial_velocity_m_s": speed, "dispersion_m2_s": speed / 16.14}
    assert first[list(expected)].to_dict() == pytest.approx(expected)


def test_a_name_of_ours_in_a_unit_of_another_kind_stays_the_studys_own(study):
    lines = [f"{line},-4" for line in LINES]
    found = study(
        "[columns]", '[columns]\npressure = "mm"', header=f"{HEADER},pressure", lines=lines
    )
    assert found.shared["peclet"]["pressure_pa"].isna().all()


@pytest.mark.parametrize(("like", "factor"), [("", 1), ('like = "absorption_eq15"', SI_FLUX)])
def test_a_study_names_its_own_equation(study, like, factor):
    analysis = study('like = "absorption_eq15"', f'{like}\nequation = "k * L^n"')
    model = Model.from_document(analysis.own.models["mine_peclet"])
    slope, intercept = np.polyfit(np.log(factor * FLUX), np.log(0.016 * COLUMN_PE), 1)
    assert model.fit.estimates == pytest.approx({"k": np.exp(intercept), "n": slope})
    expected = np.exp(intercept) * (6 * factor) ** slope
    assert model.predict(L="6 kg/m2s").refitted == pytest.approx(expected)


def test_a_study_carries_its_own_credits_and_none_of_ours(study):
    silent = study().own.reports["mine"]
    assert (silent["added_study"], silent["provenance"], silent["licence"]) == (True, "", "")
    stated = 'provenance = "Pulse runs."\nlicense = "MIT"\ndoi = "https://doi.org/10.1/x"\nyear'
    analysis = study("year", stated)
    own = analysis.own.reports["mine"]
    assert (own["provenance"], own["licence"], own["doi"]) == ("Pulse runs.", "MIT", "10.1/x")
    assert "transcribed" not in json.dumps([own, analysis.own.models])
