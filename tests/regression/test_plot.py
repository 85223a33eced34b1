from dataclasses import replace

import numpy as np
import pytest

import packedbed
from packedbed.errors import PackedbedError
from packedbed.regression.display.plot import model_charts, plot_model
from packedbed.regression.least_squares.fitting import fit
from packedbed.regression.spec import Parameter


def line(axes, label):
    return next(line for line in axes.lines if line.get_label() == label).get_data()


def points(axes):
    """The x and y of the rings, which are every second row."""
    return line(axes, "ring")


def test_one_input_shows_the_measurements_themselves(liquid_law):
    upper, lower = plot_model(fit(liquid_law)).axes
    assert points(upper)[1] == pytest.approx(liquid_law.rows.P.to_numpy()[1::2])
    x, published = line(upper, "published")
    assert published == pytest.approx(0.5 * 10 ** (-4e-5 * x))
    assert lower.get_xlabel() == "liquid mass flux, L (lb/hr/ft²)"
    assert upper.get_ylabel() == "Péclet number, P (dimensionless)"
    assert len(upper.collections) == 2


def test_points_moved_to_the_held_input_say_so_and_lie_on_an_exact_law(gas_law):
    exact = gas_law.rows.eval("P = (0.8 - 4e-4*G) * 10**(-4e-5*L)")
    along_liquid = plot_model(fit(replace(gas_law, rows=exact))).axes[0]
    x, y = points(along_liquid)
    assert along_liquid.get_title() == "points adjusted to G = 500 lb/hr/ft²"
    assert y == pytest.approx(0.6 * 10 ** (-4e-5 * x))


def test_inputs_that_enter_as_one_group_are_drawn_against_it(gas_law):
    parameters = (Parameter("a"), Parameter("b", 0.0))
    upper, lower = plot_model(
        fit(replace(gas_law, equation="a * exp(b * (L/G))", parameters=parameters))
    ).axes
    assert lower.get_xlabel() == "L/G (L in lb/hr/ft², G in lb/hr/ft²)"
    assert points(upper)[0] == pytest.approx(gas_law.rows.eval("L / G").to_numpy()[1::2])


def test_a_constant_is_drawn_row_by_row(assembled_law):
    constant = assembled_law.parts[1]
    upper, _ = plot_model(fit(constant)).axes
    assert line(upper, "refitted")[1] == pytest.approx(np.mean(constant.rows.M))


def test_a_model_with_no_data_and_no_range_cannot_be_drawn(gas_law):
    model = fit(replace(gas_law, rows=None, not_refittable="Not printed."))
    assert model_charts(model) == []
    with pytest.raises(PackedbedError, match="neither data nor a stated range"):
        plot_model(model)


def test_disputed_rows_are_hollow(liquid_law):
    rows = liquid_law.rows.assign(disputed=lambda rows: rows.index == 1)
    upper, _ = plot_model(fit(replace(liquid_law, rows=rows))).axes
    hollow = [each for each in upper.lines if each.get_markerfacecolor() == "none"]
    assert [y for each in hollow for y in each.get_ydata()] == pytest.approx([rows.P[1]])


def test_in_si_a_plot_has_the_si_tables_values():
    rows = packedbed.load("solubility").set_index(["table", "row"])
    (points,) = model_charts(packedbed.model("naphthalene_eq17"), si=True)[0].points
    own = rows.loc[[source[1:3] for source in points.sources]]
    assert points.x == pytest.approx(own["temperature_k"].tolist(), abs=0.011)
    assert points.y == pytest.approx(own["solubility_printed_pa"].tolist())


def test_in_si_a_group_is_worked_out_in_si(gas_law):
    parameters = (Parameter("a"), Parameter("b", 0.0))
    law = replace(gas_law, equation="a * exp(b * (L/G**2))", parameters=parameters)
    (chart,) = model_charts(fit(law), si=True)
    assert chart.x.label == "L/G² (L in kg/m²/s, G in kg/m²/s)"
    expected = gas_law.rows.eval("L / G**2") * 3600 * 0.3048**2 / 0.45359237
    assert chart.points[1].x == pytest.approx(expected.to_numpy()[1::2])


def test_a_group_with_a_constant_in_the_reports_units_is_not_shown_in_si():
    model = packedbed.model("irrigated_eq12_power")
    assert "mu_w" in model_charts(model)[0].x.label
    assert model_charts(model, si=True)[0].x.label.endswith("L (kg/m²/s)")


@pytest.mark.parametrize("name", ["beads_dispersion", "irrigated_eq13"])
def test_the_longest_labels_and_legends_stay_on_the_page(name):
    figure = plot_model(packedbed.model(name))
    figure.draw_without_rendering()
    drawn, page = figure.get_tightbbox(), figure.bbox_inches
    assert (drawn.min >= page.min).all()
    assert (drawn.max <= page.max).all()


def test_a_logarithmic_axis_has_plain_numbers():
    figure = plot_model(packedbed.model("beads_dispersion"))
    figure.draw_without_rendering()
    lower = figure.axes[-1]
    assert lower.get_xscale() == "log"
    assert {"0.1", "1"} <= {label.get_text() for label in lower.get_xticklabels()}
