"""A sixth study, added with data files alone."""

import math

import pandas as pd
import pytest

import packedbed
from packedbed.release.store import open_release
from packedbed.reports.stages import analyse
from packedbed.reports.study import open_study


@pytest.fixture
def study(tmp_path):
    packedbed.init(tmp_path / "reports", study="mine", alone=True)
    return tmp_path / "reports" / "mine"


def analysed(study):
    return analyse(*open_study(study, open_release().model_document))


def rewrite(study, old, new):
    path = study / "report.toml"
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def with_columns(study, columns, table):
    settings = (study / "report.toml").read_text().partition("[columns]")[0]
    (study / "report.toml").write_text(f"{settings}[columns]\n{columns}")
    (study / "measurements.csv").write_text(table)


@pytest.mark.filterwarnings("ignore:.*bundled transcriptions")
def test_a_study_alone_joins_the_release(study, tmp_path):
    source, out = tmp_path / "only-mine", tmp_path / "out"
    source.mkdir()
    study.rename(source / "mine")
    assert "+" in packedbed.build(source, out, site=False).version
    peclet = packedbed.load("peclet", source=out)
    assert len(peclet) == 210 + 12
    mine = peclet[peclet["report"] == "mine"].reset_index()
    given = pd.read_csv(source / "mine" / "measurements.csv")
    column = 1.2 / mine["mixing_length_m"]
    variance = [2 / pe - 2 / pe**2 * (1 - math.exp(-pe)) for pe in column]
    assert variance == pytest.approx(given["variance"].tolist())
    assert mine["mass_flux_kg_m2_s"].tolist() == pytest.approx((given["mass_flux"] / 3600).tolist())
    fitted = packedbed.load("coefficients", source=out).query("model == 'mine_peclet'")
    # The example was drawn, with 4% noise, from (1.6 - 6e-4 G) 10^(-3e-5 L).
    for name, true in {"a": 1.6, "b": 6e-4, "c": 3e-5}.items():
        row = fitted.set_index("parameter").loc[name]
        assert row["low"] < true < row["high"]
    told = packedbed.explain("mine", "measurements", 2, source=out)
    assert told.models == ["mine_peclet"]
    assert [cell["text"] for cell in told.cells] == ["3000", "0", "0.0210"]
    assert told.to_frame().set_index("quantity").loc["column_peclet", "value"] == pytest.approx(
        column[1]
    )
    assert "language model" not in repr(told)
    (notices,) = out.rglob("README.md")
    assert "Synthetic: drawn from an equation" in notices.read_text("utf-8")


def test_the_example_is_not_in_the_release():
    assert not packedbed.load("peclet")["packing"].str.contains("synthetic").any()


def test_slopes_with_a_bed_length_in_each_row(study):
    with_columns(study, 'slope = ""\nbed_length = "in"', "row,slope,bed_length\na,0.710,30\n")
    (recomputed,) = analysed(study).shared["peclet"]["peclet_recomputed"]
    assert recomputed == pytest.approx(4.78 * 16 / 762, rel=2e-3)


@pytest.mark.parametrize("size", ["16mm", "1.6 cm", "2/125 m"])
def test_a_length_may_be_written_in_any_usual_way(study, size):
    rewrite(study, "16 mm", size)
    assert analysed(study).shared["peclet"]["nominal_size_m"][0] == pytest.approx(0.016)


def test_a_stated_peclet_number_is_audited(study):
    columns = 'column_peclet = ""\npeclet = ""'
    with_columns(study, columns, "row,column_peclet,peclet\n1,75.0,1.00\n2,75.0,1.50\n")
    with pytest.raises(packedbed.PackedbedError, match=r"(?s)1 fault.*row 2, column peclet"):
        analysed(study)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"16 mm"', '"16 kg"', "nominal_size.*cannot be converted"),
        ('"16 mm"', "16", "nominal_size.*number and its unit"),
        ('"kg/m^2/hr"', '"m/s"', "columns.mass_flux.*cannot be converted"),
        ('phase = "gas"', 'phase = "vapour"', "'vapour' is not one of"),
        ('mixing_model = "closed"', "", "mixing_model is needed"),
        ('bed_length = "120 cm"', "", "bed_length is needed"),
        ("absorption_eq12", "absorption_12", "Did you mean absorption_eq12"),
        ('G = "mass_flux", ', "", "needs a column for G"),
        ('G = "mass_flux"', 'G = "mas_flux"', "Did you mean mass_flux"),
    ],
)
def test_wrong_settings_are_explained(study, old, new, message):
    rewrite(study, old, new)
    with pytest.raises(packedbed.PackedbedError, match=f"report mine.*{message}"):
        analysed(study)


def test_an_impossible_variance_names_its_row(study, edit):
    edit(study / "measurements.csv", "3", variance="1.5")
    with pytest.raises(packedbed.PackedbedError, match="row 3, column variance: no Péclet number"):
        analysed(study)


@pytest.mark.parametrize(
    ("line", "column"), [("b,,30", "slope"), ("b,0.7,", "bed_length")], ids=["reading", "length"]
)
def test_an_empty_cell_that_pe_needs_is_named(study, line, column):
    rewrite(study, 'bed_length = "120 cm"', "")
    with_columns(
        study, 'slope = ""\nbed_length = "in"', f"row,slope,bed_length\na,0.7,30\n{line}\n"
    )
    with pytest.raises(packedbed.PackedbedError, match=f"row b, column {column}: is empty"):
        analysed(study)


def test_a_lost_reading_keeps_its_row_without_pe(study, edit):
    edit(study / "measurements.csv", "3", variance="?")
    rows = analysed(study).shared["peclet"].set_index("row")
    assert list(rows.index[rows["peclet_recomputed"].isna()]) == ["3"]


def test_init_overwrites_nothing(command, study):
    (study / "measurements.csv").write_text("mine")
    assert command("init", study.parent, "--study", "mine").status == 1
    assert command("init", study.parent, "--study", "../up").status == 2
    assert (study / "measurements.csv").read_text() == "mine"
