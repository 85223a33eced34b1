"""A model's plots: its data, the published and refitted curves, their bands, and the residuals."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from packedbed.errors import PackedbedError
from packedbed.plotting import COLOURS, MARKERS, POINT_COLOURS
from packedbed.plotting.chart import Axis, Band, Chart, Line, Points, Source
from packedbed.regression.display.views import (
    Shown,
    View,
    axis_label,
    is_wide,
    typeset_unit,
    views,
)
from packedbed.regression.equation import parse
from packedbed.regression.intervals import DEFAULT_CONFIDENCE, curve
from packedbed.regression.results import ModelRecord, Row, column, published_value

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Solid tints of the refitted curve's blue, so that the legend shows what the panel shows.
_BANDS = {"prediction": "#E5F1F7", "confidence": "#ACD1E6"}
# Points are told apart by the first of these columns that splits them into a few groups.
_GROUPINGS = ("packing", "shape", "system", "table")
_MOST_VIEWS = 2


def plot_model(model: ModelRecord, confidence: float = DEFAULT_CONFIDENCE) -> Figure:
    """One panel for each of up to two inputs, with the residuals below."""
    from packedbed.plotting.figures import figure_of

    return figure_of(_at_least_one(model, confidence, si=False))


def draw_model(model: ModelRecord, axes: Axes | None, confidence: float, si: bool) -> Axes:
    """The first of those panels, on a user's axes or on new ones."""
    from packedbed.plotting.figures import draw

    return draw(_at_least_one(model, confidence, si)[0], axes)


def _at_least_one(model: ModelRecord, confidence: float, si: bool) -> list[Chart]:
    if charts := model_charts(model, confidence, si):
        return charts
    raise PackedbedError(f"{model.id} has neither data nor a stated range to plot")


def model_charts(
    model: ModelRecord, confidence: float = DEFAULT_CONFIDENCE, si: bool = False
) -> list[Chart]:
    """What those panels show, in the model's own units or in SI. There may be none."""
    sources = [_source(model, row, si) for row in model.rows]
    return [_chart(view, confidence, sources) for view in views(model, si)[:_MOST_VIEWS]]


def _chart(view: View, confidence: float, sources: list[Source]) -> Chart:
    model, response = view.model, Shown.of(view.model.response, view.si)
    x, y = Axis(view.label, view.is_logarithmic, view.counts_rows), axis_label(response.variable)
    chart = Chart(x, Axis(y), caption=view.caption, **_curves(view, response, confidence))
    if model.rows:
        adjusted, residuals = _adjusted(view)
        in_logs = model.scale == "log"
        unit = "%" if in_logs else typeset_unit(response.variable.unit)
        misses = _points(view, residuals * (1 if in_logs else response.scale), sources)
        below = Chart(x, Axis(f"residual ({unit})"), points=misses, level=0)
        chart = replace(chart, points=_points(view, response(adjusted), sources), residuals=below)
    values = chart.y_values()
    return replace(chart, y=Axis(y, bool(values.size) and is_wide(values)))


def _curves(view: View, response: Shown, confidence: float) -> dict[str, Any]:
    model, inputs, x = view.model, view.inputs(view.grid), view.shown(view.grid)
    lines, bands = [], []

    def shown(values: np.ndarray) -> np.ndarray:
        return np.broadcast_to(response(values), x.shape)

    if model.fit:
        fitted = curve(model, inputs, confidence)
        lines.append(Line("refitted", x, shown(fitted.value), COLOURS[0]))
        for name, low, high in (
            ("prediction", fitted.prediction_low, fitted.prediction_high),
            ("confidence", fitted.low, fitted.high),
        ):
            if low is not None and high is not None:
                label = f"{100 * confidence:g}% {name}"
                bands.append(Band(label, x, shown(low), shown(high), _BANDS[name]))
    if (published := published_value(model, inputs)) is not None:
        lines.append(Line("published", x, shown(published), COLOURS[1], "--"))
    return {"lines": lines, "bands": bands}


def _adjusted(view: View) -> tuple[np.ndarray, np.ndarray]:
    """Each row as it would be at the held inputs, keeping its own residual; and that residual."""
    model = view.model
    equation = parse(model.equation)
    known = {**model.constants, **(model.fit.estimates if model.fit else model.published or {})}
    actual = {name: column(model.rows, name) for name in view.held} | {view.name: view.x}
    fitted, on_curve = equation(known | actual), equation(known | view.inputs(view.x))
    measured = column(model.rows, model.response.name)
    with np.errstate(all="ignore"):
        if model.scale == "log":
            return on_curve * measured / fitted, 100 * (measured / fitted - 1)
        return on_curve + measured - fitted, measured - fitted


def _points(view: View, y: np.ndarray, sources: list[Source]) -> list[Points]:
    x, rows = view.shown(view.x), view.model.rows
    disputed = np.array([bool(row.get("disputed")) for row in rows])
    return [
        Points(name, x[own], y[own], colour, marker, disputed[own], [sources[i] for i in own])
        for (name, own), colour, marker in zip(_groups(rows), POINT_COLOURS, MARKERS, strict=False)
    ]


def _groups(rows: tuple[Row, ...]) -> Iterator[tuple[str, np.ndarray]]:
    """The name of each group of points, and the places of its rows."""
    # A user's own rows have no packing or system, so pooled rows split by table.
    for grouping in _GROUPINGS:
        names = [row.get(grouping) for row in rows]
        distinct = dict.fromkeys(names)
        if None not in distinct and 1 < len(distinct) <= len(POINT_COLOURS):
            prefix = "table " if grouping == "table" else ""
            for name in distinct:
                yield f"{prefix}{name}", np.flatnonzero([each == name for each in names])
            return
    yield "measured", np.arange(len(rows))


def _source(model: ModelRecord, row: Row, si: bool) -> Source:
    measured = [
        Shown.of(variable, si).equated(value)
        for variable in (model.response, *model.inputs)
        if isinstance(value := row.get(variable.name), int | float)
    ]
    return Source(model.report, str(row["table"]), str(row["row"]), ", ".join(measured))
