"""The plot of all Péclet numbers."""

from xml.etree import ElementTree

import numpy as np
import pytest

import packedbed
from packedbed.site.overview import peclet_figure, peclet_panels
from packedbed.site.pages.writer import Writer


def points(axes):
    """Every marker's place, which must be in sight."""
    xy = np.concatenate([line.get_xydata() for line in axes.lines if line.get_marker() != "None"])
    for values, (low, high) in zip(xy.T, (axes.get_xlim(), axes.get_ylim()), strict=True):
        assert ((low < values) & (values < high)).all()
    return sorted(map(tuple, xy))


def test_every_condition_is_drawn_in_its_phases_panel():
    peclet = packedbed.load("peclet")
    gases, liquids = peclet_figure(peclet).axes
    for axes, rows in ((gases, peclet["phase"] == "gas"), (liquids, peclet["phase"] != "gas")):
        expected = peclet.loc[rows, ["velocity_m_s", "peclet_nominal"]]
        assert points(axes) == sorted(expected.itertuples(index=False, name=None))
        assert axes.get_xlabel().endswith("(m/s)")
        hollow = [line for line in axes.lines if line.get_markerfacecolor() == "none"]
        assert sum(len(line.get_xdata()) for line in hollow) == peclet.loc[rows, "disputed"].sum()
    assert gases.get_ylim() == liquids.get_ylim()


def test_added_studies_are_drawn_whatever_flow_they_give(release, site):
    gases, liquids = (figure.axes[0] for figure in peclet_panels(release.table("peclet")))
    assert len(points(gases)) + len(points(liquids)) == 210 + 12 + 2
    assert gases.get_xlabel().endswith("(kg/m²/s)")
    assert [y for _, y in points(gases)[-2:]] == pytest.approx([0.9, 1.2])
    drawn = (site / "site/plots/overview-1.svg").read_text(encoding="utf-8")
    assert all(text in drawn for text in ("mine, gas (16 mm)", "flowless, gas (16 mm)", "given"))


@pytest.mark.parametrize("flow", [0.5, 0.0, np.nan])
def test_one_row_is_enough(flow):
    row = packedbed.load("peclet").head(1).assign(velocity_m_s=flow, mass_flux_kg_m2_s=flow)
    (axes,) = peclet_figure(row).axes
    assert len(points(axes)) == 1


def test_text_in_a_plot_stays_text(release, markup):
    writer = Writer(release)
    (image,) = writer.plots(
        "x", peclet_panels(release.table("peclet").head(3).assign(report=markup))
    )
    drawing = ElementTree.fromstring(writer.files[image.path])
    assert any(text.startswith(markup) for text in drawing.itertext())
    assert not [element for element in drawing.iter() if element.tag.endswith("script")]
