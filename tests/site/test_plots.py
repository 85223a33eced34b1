"""The site's own plots, and their drawing as SVG."""

import math
import re

import numpy as np
import pytest

import packedbed
from packedbed.plotting.chart import Axis, Chart, Line
from packedbed.release.store import open_release
from packedbed.site.plots import svg
from packedbed.site.plots.overview import (
    later_correlations,
    peclet_charts,
    peclet_figure,
    score_charts,
)
from packedbed.site.plots.working import working_charts


@pytest.fixture(scope="module")
def later():
    return later_correlations(open_release())


def marks(chart):
    return {
        source[:3]: (x, y, disputed)
        for each in chart.points
        for source, x, y, disputed in zip(each.sources, each.x, each.y, each.disputed, strict=True)
    }


def line(chart, label):
    return next(each for each in chart.lines if each.label == label)


@pytest.mark.parametrize(("version", "flow"), [(None, "reynolds"), ("1.0.0", "velocity_m_s")])
def test_every_condition_is_drawn_in_its_fluids_panel(version, flow):
    peclet = packedbed.load("peclet", version).set_index(["report", "table", "row"], drop=False)
    gases, liquids = peclet_charts(peclet.reset_index(drop=True), [])
    for chart, rows in ((gases, peclet["phase"] == "gas"), (liquids, peclet["phase"] != "gas")):
        expected = peclet.loc[rows, [flow, "peclet_nominal", "disputed"]]
        assert marks(chart) == {place: tuple(rest) for place, *rest in expected.itertuples()}


def test_later_correlations_are_drawn_for_their_fluid_and_range(later):
    gases, liquids = peclet_charts(packedbed.load("peclet"), later)
    assert [each.label for each in liquids.lines] == ["Chung and Wen"]
    assert liquids.caption.endswith("void fraction 0.4")
    drawn = liquids.lines[0]
    assert drawn.y == pytest.approx((0.2 + 0.011 * drawn.x**0.48) / 0.4)
    assert len(gases.lines) == 3
    assert line(gases, "Edwards and Richardson").x.max() == pytest.approx(50)


def test_the_readmes_figure_has_the_same_points():
    drawn = [each for axes in peclet_figure(open_release()).axes for each in axes.lines]
    assert sum(len(each.get_xdata()) for each in drawn if each.get_marker() != "None") == 210


@pytest.mark.parametrize(
    ("lacks", "label"),
    [
        ([], "Reynolds"),
        (["reynolds"], "velocity"),
        (["reynolds", "velocity_m_s"], "mass flux"),
        (["reynolds", "velocity_m_s", "mass_flux_kg_m2_s"], "no flow is given"),
    ],
)
def test_one_row_is_drawn_whatever_flow_it_gives(later, lacks, label):
    row = packedbed.load("peclet").head(1).assign(**dict.fromkeys(lacks, np.nan))
    (chart,) = peclet_charts(row, later)
    assert label in chart.x.label
    assert len(list(svg.Panel(chart).markers(chart.points[0]))) == 1


def test_a_correlations_plot_has_the_points_of_its_scores(later):
    charts = score_charts(open_release(), {model.id: model for _, model in later})
    for name, scores in packedbed.load("scorecard").groupby("model"):
        ratios = [np.exp(np.log(each.y).mean()) for each in charts[name].points]
        assert ratios == pytest.approx(scores["ratio"].tolist())


def test_the_working_charts_give_the_reports_readings():
    names = ("naphthalene_jd_air", "naphthalene_jd_helium")
    charts = working_charts({name: packedbed.model(name) for name in names})
    assert all(panel.title.startswith("Redrawn") for own in charts.values() for panel in own)
    # The absorption report read N = 9.5 off its Fig. 4, at a slope of 0.938.
    closed = line(charts["slope"][0], "diffusion, closed ends")
    assert np.interp(0.938, closed.y, closed.x) == pytest.approx(9.5, rel=0.01)
    # Danckwerts' fraction left, at Pe 5 and 10 true units: q = 3.
    left = 12 * math.exp(2.5) / (16 * math.exp(7.5) - 4 * math.exp(-7.5))
    assert line(charts["transfer-units"][0], "column Pe 5").y[-1] == pytest.approx(-math.log(left))
    for family in charts["breakthrough"]:
        curve = line(family, "column Pe 50")
        assert np.trapezoid(1 - curve.y, curve.x) == pytest.approx(1, abs=1e-3)
    runs = packedbed.load("mass_transfer")[["reynolds_printed", "j_d_printed"]].to_numpy()
    drawn = sorted(mark[:2] for mark in marks(charts["j-factor"][0]).values())
    assert np.array(drawn) == pytest.approx(np.array(sorted(map(tuple, runs))))


@pytest.mark.parametrize(
    ("low", "high", "logarithmic"),
    [
        (0, 11000, False),
        (-3e-7, 1e-7, False),
        (296.21, 296.34, False),
        (0.052, 0.11, True),
        (0.03, 4000, True),
        (1e-30, 1e30, True),
    ],
)
def test_each_number_on_an_axis_stands_at_its_value(low, high, logarithmic):
    ends = np.array([low, high], dtype=float)
    panel = svg.Panel(Chart(Axis("x", logarithmic), Axis("y"), lines=[Line("", ends, ends, "")]))
    first, _, last, _ = map(float, re.findall(r"[\d.]+", panel.line(panel.chart.lines[0])))
    assert svg.LEFT < first < last < svg.RIGHT
    along = np.log if logarithmic else float
    assert 2 <= len(panel.x_ticks) <= 7
    for place, text in panel.x_ticks:
        share = (along(float(text)) - along(low)) / (along(high) - along(low))
        assert place == pytest.approx(first + share * (last - first), abs=0.2)


def test_a_line_breaks_where_it_has_no_value():
    broken = Line("", np.arange(6.0), np.array([1, 2, np.nan, -1, 3, 4]), "")
    path = svg.Panel(Chart(Axis("x"), Axis("y", True), lines=[broken])).line(broken)
    assert [len(stroke.split()) for stroke in path.split("M")] == [0, 2, 2]
