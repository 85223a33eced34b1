"""Draw a refit: the user's points beside the report's, and each equation that was fitted."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from packedbed.errors import PackedbedError
from packedbed.plotting import COLOURS, DASHES, GREY, STYLE
from packedbed.plotting.figures import set_scales
from packedbed.regression.display.views import axis_label, is_wide, typeset_unit
from packedbed.regression.equation import parse
from packedbed.regression.intervals import curve
from packedbed.regression.model import Model
from packedbed.regression.results import column
from packedbed.regression.spec import Variable

_POINTS = 80
_MOST_PANELS = 2
_LONGEST_LABEL = 60


class Comparison:
    """`forms` share their rows, and the first is the chosen one. `source` names a user's rows.

    `beside` is a model whose own rows and curve are shown too, though they were not fitted.
    """

    def __init__(
        self, forms: Sequence[Model], source: str, beside: Model | None, confidence: float
    ) -> None:
        self._forms, self._source, self._beside = forms, source, beside
        self._model, self._confidence = forms[0], confidence

    def figure(self) -> Figure:
        """A panel for each of up to two inputs, with the residuals below."""
        inputs = self._inputs()[:_MOST_PANELS]
        with mpl.rc_context(STYLE):
            figure = Figure(figsize=(2.2 + 4.4 * len(inputs), 6.6), layout="constrained")
            panels = figure.subplots(
                2, len(inputs), sharex="col", squeeze=False, height_ratios=(3, 1)
            )
            for (above, below), variable in zip(panels.T, inputs, strict=True):
                self._draw(above, variable)
                self._draw_residuals(below, variable)
                above.set_xlabel("")
            entries = panels[0, 0].get_legend_handles_labels()
            figure.legend(*entries, loc="outside upper left", fontsize=9, ncols=len(inputs))
        return figure

    def draw(self, axes: Axes) -> None:
        """The first panel alone."""
        with mpl.rc_context(STYLE):
            self._draw(axes, self._inputs()[0])
            axes.legend(fontsize=9)

    def _inputs(self) -> list[Variable]:
        """Those that vary, and of them those that an equation uses, if there are any."""
        used = {variable.name for form in self._forms for variable in form.required_inputs}
        ranges = self._model.data_range
        known = [v for v in self._model.inputs if v.name in ranges and self._model.rows]
        varied = [v for v in known if np.ptp(ranges[v.name]) > 0] or known
        if not varied:
            raise PackedbedError(f"{self._model.id} has no input to plot its rows against")
        return [variable for variable in varied if variable.name in used] or varied

    def _draw(self, axes: Axes, along: Variable) -> None:
        model, name = self._model, along.name
        held = _held(self._forms, name, {})
        captions = [_caption(model, held)]
        x, y = column(model.rows, name), _adjusted(model, name, held)
        self._draw_points(axes, x, y)
        if (beside := self._beside) and name in [v.name for v in beside.inputs]:
            ends = beside.data_range.get(name, model.data_range[name])
            theirs = _held([beside], name, held)
            if not theirs.items() <= held.items():
                captions.append(f"{beside.id} to {_caption(beside, theirs)}")
            shown = _draw_beside(axes, beside, name, _grid(ends), theirs)
            x, y = np.append(x, ends), np.append(y, shown)
        grid = _grid(model.data_range[name])
        self._draw_curves(axes, grid, {**held, name: grid})
        axes.set(xlabel=axis_label(along), ylabel=axis_label(model.response))
        set_scales(axes, is_wide(x[np.isfinite(x)]), is_wide(y[np.isfinite(y)]))
        if caption := ";\n".join(filter(None, captions)):
            axes.set_title(f"points adjusted to {caption}", fontsize=9, color=GREY)

    def _draw_points(self, axes: Axes, x: np.ndarray, y: np.ndarray) -> None:
        own = np.array([row["table"] == self._source for row in self._model.rows])
        looks: list[tuple[np.ndarray, dict[str, Any]]] = [
            (~own, {"label": f"rows of {self._model.report}", "marker": "s", "color": GREY}),
            (own, {"label": _label(self._source), "marker": "o", "color": COLOURS[-1]}),
        ]
        for rows, look in looks:
            if rows.any():
                axes.plot(x[rows], y[rows], linestyle="none", markersize=5, zorder=4, **look)

    def _draw_curves(self, axes: Axes, grid: np.ndarray, inputs: Mapping[str, Any]) -> None:
        for place, form in enumerate(self._forms):
            axes.plot(
                grid,
                np.broadcast_to(_value(form, inputs), grid.shape),
                DASHES[place % len(DASHES)],
                color=COLOURS[place % (len(COLOURS) - 1)],
                label=_label(f"{form.response.name} = {form.equation}"),
            )
        band = curve(self._model, inputs, self._confidence)
        label = f"{100 * self._confidence:g}% confidence"
        axes.fill_between(grid, band.low, band.high, color=COLOURS[0], alpha=0.2, lw=0, label=label)

    def _draw_residuals(self, axes: Axes, along: Variable) -> None:
        model = self._model
        measured, fitted = column(model.rows, model.response.name), _at_rows(model)
        in_logs = model.scale == "log"
        residuals = 100 * (measured / fitted - 1) if in_logs else measured - fitted
        self._draw_points(axes, column(model.rows, along.name), residuals)
        axes.axhline(0, color=GREY, linewidth=1)
        unit = "%" if in_logs else typeset_unit(model.response.unit)
        axes.set(xlabel=axis_label(along), ylabel=f"residual ({unit})")


def _draw_beside(
    axes: Axes, model: Model, name: str, grid: np.ndarray, held: Mapping[str, float]
) -> np.ndarray:
    values = np.broadcast_to(_value(model, {**held, name: grid}), grid.shape)
    axes.plot(grid, values, color=GREY, linewidth=1, label=_label(model.id))
    if model.rows:
        x, y = column(model.rows, name), _adjusted(model, name, held)
        label = f"rows of {model.report}, not fitted here"
        axes.plot(x, y, "s", color=GREY, markerfacecolor="none", markersize=5, label=label)
    return values


def _held(models: Sequence[Model], along: str, preferred: Mapping[str, float]) -> dict[str, float]:
    """A value for each other input: the preferred one, if that is no extrapolation."""
    held = {}
    for model in models:
        for name in (variable.name for variable in model.required_inputs if variable.name != along):
            low, high = model.data_range.get(name, (-np.inf, np.inf))
            values = column(model.rows, name) if model.rows else [(low + high) / 2]
            typical = float(np.quantile(values, 0.5, method="lower"))
            held[name] = preferred[name] if low <= preferred.get(name, np.nan) <= high else typical
    return held


def _adjusted(model: Model, along: str, held: Mapping[str, float]) -> np.ndarray:
    """Each row as it would be at the held inputs, keeping its own residual."""
    measured = column(model.rows, model.response.name)
    moved = _value(model, {**held, along: column(model.rows, along)})
    with np.errstate(all="ignore"):
        if model.scale == "log":
            return measured * moved / _at_rows(model)
        return measured + moved - _at_rows(model)


def _at_rows(model: Model) -> np.ndarray:
    return _value(model, {v.name: column(model.rows, v.name) for v in model.required_inputs})


def _value(model: Model, inputs: Mapping[str, Any]) -> np.ndarray:
    coefficients = model.fit.estimates if model.fit else model.published or {}
    return parse(model.equation)({**inputs, **model.constants, **coefficients})


def _grid(ends: tuple[float, float]) -> np.ndarray:
    return (np.geomspace if is_wide(ends) else np.linspace)(*ends, _POINTS)


def _caption(model: Model, held: Mapping[str, float]) -> str:
    return ", ".join(f"{v.name} = {v.show(held[v.name])}" for v in model.inputs if v.name in held)


def _label(text: str) -> str:
    # A legend leaves out a label that begins with an underscore.
    text = f" {text}" if text.startswith("_") else text
    return text if len(text) <= _LONGEST_LABEL else f"{text[:_LONGEST_LABEL]}…"
