from dataclasses import replace

import numpy as np
import pytest
from matplotlib.text import Text

import packedbed
from packedbed.errors import PackedbedError
from packedbed.regression.display.plot import plot_model, plot_views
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
    assert plot_views(model) == []
    with pytest.raises(PackedbedError, match="neither data nor a stated range"):
        plot_model(model)


def test_each_number_stands_where_the_axes_put_that_value(gas_model):
    figure = plot_views(gas_model)[0]
    upper, lower = figure.axes
    at = {
        text.get_text(): text.get_transform().transform(text.get_position())
        for text in figure.artists
        if isinstance(text, Text)
    }
    assert at["5000"][0] == pytest.approx(upper.transData.transform((5000, 0.4))[0])
    assert at["0.4"][1] == pytest.approx(upper.transData.transform((5000, 0.4))[1])
    assert lower.get_xlim() == upper.get_xlim()


@pytest.mark.parametrize("name", ["beads_dispersion", "naphthalene_pressure_re", "irrigated_eq13"])
def test_the_longest_labels_and_legends_stay_on_the_page(name):
    for figure in plot_views(packedbed.model(name)):
        drawn, page = figure.get_tightbbox(), figure.bbox_inches
        assert (drawn.min >= page.min).all()
        assert (drawn.max <= page.max).all()
