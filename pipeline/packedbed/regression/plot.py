"""Draw a model: its data, the published and refitted curves, their bands, and the residuals."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, LogLocator, MaxNLocator, NullLocator

from packedbed.errors import PackedbedError
from packedbed.plotting import COLOURS, GREY, MARKERS, STYLE
from packedbed.regression.equation import parse
from packedbed.regression.intervals import DEFAULT_CONFIDENCE, curve
from packedbed.regression.model import Model
from packedbed.regression.prediction import published_value
from packedbed.regression.results import column
from packedbed.regression.views import View, axis_label, is_wide, views

_REFITTED, _PUBLISHED = COLOURS[:2]
_POINT_COLOURS = (COLOURS[-1], *COLOURS[2:-1])
# Points are told apart by the first of these columns that splits them into a few groups.
_GROUPINGS = ("packing", "system", "table")
_MOST_VIEWS = 2
# In inches. Fixed margins are several times faster than Matplotlib's layout engines.
_LEFT, _RIGHT, _BOTTOM, _TOP, _LEGEND_LINE, _CAPTION_LINE = 0.95, 0.3, 0.6, 0.2, 0.24, 0.15


def can_plot(model: Model) -> bool:
    """Whether the model has data or a stated range to draw over."""
    return bool(views(model))


def plot_model(model: Model, confidence: float = DEFAULT_CONFIDENCE) -> Figure:
    """One panel for each of up to two inputs, with the residuals below."""
    shown = views(model)[:_MOST_VIEWS]
    if not shown:
        raise PackedbedError(f"{model.id} has neither data nor a stated range to plot")
    with mpl.rc_context(STYLE):
        heights = [3, 1.2] if model.rows else [3]
        figure = Figure(figsize=(4.4 + 2.2 * len(shown), sum(heights) + 1.7))
        panels = figure.subplots(
            len(heights),
            len(shown),
            sharex="col",
            sharey="row",
            squeeze=False,
            height_ratios=heights,
        )
        responses = [
            _draw_curves(axes, view, confidence)
            for axes, view in zip(panels[0], shown, strict=True)
        ]
        for axes, view in zip(panels.T, shown, strict=True):
            if model.rows:
                responses.append(_draw_rows(axes[0], axes[1], view))
            _label_view(axes[0], axes[-1], view)
        _label_responses(panels[:, 0], model, np.concatenate(responses))
        _lay_out(figure, panels[0, 0])
    return figure


def _draw_curves(axes: Axes, view: View, confidence: float) -> np.ndarray:
    """Draw the curves and bands, and return the values that must be in sight."""
    x, drawn = view.grid, []
    if view.model.fit:
        fitted = curve(view.model, view.inputs(x), confidence)
        drawn.append(np.broadcast_to(fitted.value, x.shape))
        axes.plot(x, drawn[-1], color=_REFITTED, label="refitted", zorder=3)
        bands = {
            "confidence": (fitted.low, fitted.high, 0.25),
            "prediction": (fitted.prediction_low, fitted.prediction_high, 0.1),
        }
        for name, (low, high, alpha) in bands.items():
            if low is not None and high is not None:
                label = f"{100 * confidence:g}% {name} band"
                axes.fill_between(x, low, high, color=_REFITTED, alpha=alpha, lw=0, label=label)
                drawn += [np.ravel(low), np.ravel(high)]
    published = published_value(view.model, view.inputs(x))
    if published is not None:
        drawn.append(np.broadcast_to(published, x.shape))
        axes.plot(x, drawn[-1], color=_PUBLISHED, linestyle="--", label="published", zorder=3)
    return np.concatenate(drawn)


def _draw_rows(upper: Axes, lower: Axes, view: View) -> np.ndarray:
    """Draw each row as it would be at the held inputs: the curve there, with its own residual."""
    model = view.model
    equation = parse(model.equation)
    known = {**model.constants, **(model.fit.estimates if model.fit else model.published or {})}
    actual = {name: column(model.rows, name) for name in view.held} | {view.name: view.x}
    fitted, on_curve = equation(known | actual), equation(known | view.inputs(view.x))
    measured = column(model.rows, model.response.name)
    with np.errstate(all="ignore"):
        if _is_logarithmic(model):
            y, residuals = on_curve * measured / fitted, 100 * (measured / fitted - 1)
        else:
            y, residuals = on_curve + measured - fitted, measured - fitted
    for (name, rows), colour, marker in zip(
        _groups(model).items(), _POINT_COLOURS, MARKERS, strict=False
    ):
        look: dict[str, Any] = {
            "color": colour,
            "marker": marker,
            "ms": 5,
            "ls": "none",
            "zorder": 4,
        }
        upper.plot(view.x[rows], y[rows], label=name, **look)
        lower.plot(view.x[rows], residuals[rows], **look)
    lower.axhline(0, color=GREY, linewidth=1)
    return y


def _groups(model: Model) -> dict[str, np.ndarray]:
    # A user's own rows have no packing or system, so pooled rows split by table.
    for grouping in _GROUPINGS:
        names = [row.get(grouping) for row in model.rows]
        distinct = dict.fromkeys(names)
        if None not in distinct and 1 < len(distinct) <= len(_POINT_COLOURS):
            prefix = "table " if grouping == "table" else ""
            return {f"{prefix}{name}": np.array([n == name for n in names]) for name in distinct}
    return {"measured": np.full(len(model.rows), True)}


def _is_logarithmic(model: Model) -> bool:
    return model.fit is None or model.fit.scale == "log"


def _label_view(upper: Axes, lowest: Axes, view: View) -> None:
    lowest.set_xlabel(view.label)
    if is_wide(view.ends):
        lowest.set_xscale("log")
    _ticks(lowest.xaxis, 4, view.counts_rows)
    if view.caption:
        upper.set_title(view.caption, fontsize=9, color=GREY, y=1.0, pad=3)


def _label_responses(panels: np.ndarray, model: Model, responses: np.ndarray) -> None:
    panels[0].set_ylabel(axis_label(model.response))
    if is_wide(responses[np.isfinite(responses)]):
        panels[0].set_yscale("log")
    _ticks(panels[0].yaxis, 5)
    if model.rows:
        unit = "%" if _is_logarithmic(model) else model.response.unit or "dimensionless"
        panels[1].set_ylabel(f"residual ({unit})")
        _ticks(panels[1].yaxis, 3)
    panels[0].figure.align_ylabels(panels)


def _ticks(axis: Axis, most: int, whole: bool = False) -> None:
    """A few ticks with plain labels: each tick costs time, and typeset labels far more."""
    low, high = axis.get_view_interval()
    if axis.get_scale() == "log":
        locator: Any = LogLocator(subs=(1, 3) if high < 300 * low else (1,), numticks=most + 2)
    else:
        locator = MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=3)
    axis.set_major_locator(
        FixedLocator([x for x in locator.tick_values(low, high) if low <= x <= high])
    )
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter("{x:g}")


def _lay_out(figure: Figure, first: Axes) -> None:
    handles, labels = first.get_legend_handles_labels()
    columns = 2 if max(map(len, labels)) > 22 else 3
    figure.legend(handles, labels, loc="upper center", ncols=columns, fontsize=10)
    width, height = figure.get_size_inches()
    top = _TOP + _LEGEND_LINE * -(-len(labels) // columns)
    top += _CAPTION_LINE * len(first.get_title().splitlines())
    figure.subplots_adjust(
        _LEFT / width, _BOTTOM / height, 1 - _RIGHT / width, 1 - top / height, 0.1, 0.1
    )
