from dataclasses import replace

import numpy as np
import pytest

from packedbed.errors import PackedbedError
from packedbed.regression.fitting import fit
from packedbed.regression.plot import can_plot, plot_model
from packedbed.regression.spec import Parameter


def line(axes, label):
    return next(line for line in axes.lines if line.get_label() == label).get_data()


def test_one_input_shows_the_measurements_themselves(liquid_law):
    upper, lower = plot_model(fit(liquid_law)).axes
    assert line(upper, "measured")[1] == pytest.approx(liquid_law.rows.P.to_numpy())
    x, published = line(upper, "published")
    assert published == pytest.approx(0.5 * 10 ** (-4e-5 * x))
    assert (lower.get_xlabel(), upper.get_ylabel()) == ("L (lb/hr/ft^2)", "P (dimensionless)")
    assert len(upper.collections) == 2


def test_points_moved_to_the_held_input_say_so_and_lie_on_an_exact_law(gas_law):
    exact = gas_law.rows.eval("P = (0.8 - 4e-4*G) * 10**(-4e-5*L)")
    along_liquid = plot_model(fit(replace(gas_law, rows=exact))).axes[0]
    x, y = line(along_liquid, "measured")
    assert along_liquid.get_title() == "points adjusted to\nG = 500 lb/hr/ft^2"
    assert y == pytest.approx(0.6 * 10 ** (-4e-5 * x))


def test_inputs_that_enter_as_one_group_are_drawn_against_it(gas_law):
    parameters = (Parameter("a"), Parameter("b", 0.0))
    upper, lower = plot_model(
        fit(replace(gas_law, equation="a * exp(b * (L/G))", parameters=parameters))
    ).axes
    assert lower.get_xlabel() == "L/G (L in lb/hr/ft^2, G in lb/hr/ft^2)"
    assert line(upper, "measured")[0] == pytest.approx(gas_law.rows.eval("L / G").to_numpy())


def test_a_constant_is_drawn_row_by_row(assembled_law):
    constant = assembled_law.parts[1]
    upper, _ = plot_model(fit(constant)).axes
    assert line(upper, "refitted")[1] == pytest.approx(np.mean(constant.rows.M))


def test_a_model_with_no_data_and_no_range_cannot_be_drawn(gas_law):
    model = fit(replace(gas_law, rows=None, not_refittable="Not printed."))
    assert not can_plot(model)
    with pytest.raises(PackedbedError, match="neither data nor a stated range"):
        plot_model(model)
