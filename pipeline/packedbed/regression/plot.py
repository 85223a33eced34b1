"""Draw a model: its data, the published and refitted curves, their bands, and the residuals."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from packedbed.errors import PackedbedError
from packedbed.plotting import COLOURS, GREY, MARKERS, STYLE
from packedbed.regression.equation import parse
from packedbed.regression.intervals import DEFAULT_CONFIDENCE, curve
from packedbed.regression.model import Model
from packedbed.regression.plot_frame import Entry, Scale, make_panels, scale_for, set_scales
from packedbed.regression.prediction import published_value
from packedbed.regression.results import column
from packedbed.regression.views import View, axis_label, is_wide, typeset_unit, views

_REFITTED: dict[str, Any] = {"color": COLOURS[0], "zorder": 3}
_PUBLISHED: dict[str, Any] = {"color": COLOURS[1], "zorder": 3, "linestyle": "--"}
# Solid tints of the refitted curve's blue, so that the legend shows what the panel shows.
_BANDS = {"prediction": "#E5F1F7", "confidence": "#ACD1E6"}
_POINT_COLOURS = (COLOURS[-1], *COLOURS[2:-1])
# Points are told apart by the first of these columns that splits them into a few groups.
_GROUPINGS = ("packing", "shape", "system", "table")
_MOST_VIEWS = 2

# The look and the rows of each group of points, by name.
_Groups = dict[str, tuple[dict[str, Any], np.ndarray]]


def plot_model(model: Model, confidence: float = DEFAULT_CONFIDENCE) -> Figure:
    """One panel for each of up to two inputs, with the residuals below."""
    shown = views(model)[:_MOST_VIEWS]
    if not shown:
        raise PackedbedError(f"{model.id} has neither data nor a stated range to plot")
    return _figure(model, shown, confidence)


def plot_views(model: Model) -> list[Figure]:
    """The same panels as a figure each, to stack on a narrow screen. There may be none."""
    return [_figure(model, [view], DEFAULT_CONFIDENCE) for view in views(model)[:_MOST_VIEWS]]


def _figure(model: Model, shown: list[View], confidence: float) -> Figure:
    groups = _groups(model)
    legend = [_curve_entries(model, confidence), [(n, look) for n, (look, _) in groups.items()]]
    caption_lines = max(len(view.caption.splitlines()) for view in shown)
    xs = [
        scale_for(
            view.label, np.append(view.x, view.ends), view.is_logarithmic, 4, view.counts_rows
        )
        for view in shown
    ]
    with mpl.rc_context(STYLE):
        panels = make_panels(len(shown), 2 if model.rows else 1, legend, caption_lines)
        responses, residuals = [], np.zeros(1)
        for axes, view, x in zip(panels.T, shown, xs, strict=True):
            if view.caption:
                axes[0].set_title(view.caption, fontsize=9, color=GREY, y=1.0, pad=3)
            responses += _draw_curves(axes[0], view, confidence)
            if model.rows:
                y, residuals = _adjusted(view)
                _draw_rows(axes, view.x, y, residuals, groups)
                axes[1].plot(x.limits, [0, 0], color=GREY, linewidth=1)
                responses.append(y)
        set_scales(panels, xs, _y_scales(model, np.concatenate(responses), residuals))
    return panels[0, 0].figure


def _curve_entries(model: Model, confidence: float) -> list[Entry]:
    entries: list[Entry] = [("published", _PUBLISHED)] if model.published else []
    if model.fit:
        bands = ["confidence"] if model.fit.residual_sd is None else ["confidence", "prediction"]
        entries.append(("refitted", _REFITTED))
        entries += [(f"{100 * confidence:g}% {b}", {"color": _BANDS[b], "lw": 8}) for b in bands]
    return entries


def _draw_curves(axes: Axes, view: View, confidence: float) -> list[np.ndarray]:
    """Draw the curves and bands, and return the values that must be in sight."""
    x, drawn = view.grid, []
    if view.model.fit:
        fitted = curve(view.model, view.inputs(x), confidence)
        drawn.append(np.broadcast_to(fitted.value, x.shape))
        axes.plot(x, drawn[-1], label="refitted", **_REFITTED)
        for name, low, high in (
            ("prediction", fitted.prediction_low, fitted.prediction_high),
            ("confidence", fitted.low, fitted.high),
        ):
            if low is not None and high is not None:
                axes.fill_between(x, low, high, color=_BANDS[name], lw=0, zorder=0)
                drawn += [np.ravel(low), np.ravel(high)]
    published = published_value(view.model, view.inputs(x))
    if published is not None:
        drawn.append(np.broadcast_to(published, x.shape))
        axes.plot(x, drawn[-1], label="published", **_PUBLISHED)
    return drawn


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


def _draw_rows(
    axes: np.ndarray, x: np.ndarray, y: np.ndarray, residuals: np.ndarray, groups: _Groups
) -> None:
    for name, (look, rows) in groups.items():
        axes[0].plot(x[rows], y[rows], label=name, **look)
        axes[1].plot(x[rows], residuals[rows], **look)


def _groups(model: Model) -> _Groups:
    members = {"measured": np.full(len(model.rows), True)} if model.rows else {}
    # A user's own rows have no packing or system, so pooled rows split by table.
    for grouping in _GROUPINGS:
        names = [row.get(grouping) for row in model.rows]
        distinct = dict.fromkeys(names)
        if None not in distinct and 1 < len(distinct) <= len(_POINT_COLOURS):
            prefix = "table " if grouping == "table" else ""
            members = {f"{prefix}{name}": np.array([n == name for n in names]) for name in distinct}
            break
    return {
        name: ({"color": colour, "marker": marker, "ms": 5, "ls": "none", "zorder": 4}, rows)
        for (name, rows), colour, marker in zip(
            members.items(), _POINT_COLOURS, MARKERS, strict=False
        )
    }


def _y_scales(model: Model, responses: np.ndarray, residuals: np.ndarray) -> list[Scale]:
    logarithmic = is_wide(responses[np.isfinite(responses)])
    unit = "%" if model.scale == "log" else typeset_unit(model.response.unit)
    scales = [
        scale_for(axis_label(model.response), responses, logarithmic, 5),
        scale_for(f"residual ({unit})", np.append(residuals, -residuals), False, 3),
    ]
    return scales if model.rows else scales[:1]
