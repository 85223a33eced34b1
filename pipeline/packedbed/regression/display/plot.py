"""Draw a model: its data, the published and refitted curves, their bands, and the residuals."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from packedbed.errors import PackedbedError
from packedbed.plotting import COLOURS, GREY, MARKERS, STYLE
from packedbed.regression.display.views import View, axis_label, is_wide, typeset_unit, views
from packedbed.regression.equation import parse
from packedbed.regression.intervals import DEFAULT_CONFIDENCE, curve
from packedbed.regression.prediction import published_value
from packedbed.regression.results import ModelRecord, column

# The site draws every model in every build, and Matplotlib spends most of its time on making ticks,
# of five artists each, and on measuring text in order to place it. So a panel's grid is one line,
# its numbers are plain text, and every place is fixed.

# A legend entry: its words, and the arguments of `Axes.plot` that make its sample.
Entry = tuple[str, dict[str, Any]]

# In inches.
_LEFT, _RIGHT, _BOTTOM, _TOP, _GAP = 1.2, 0.25, 0.9, 0.15, 0.25
_HEIGHTS = (3.1, 1.2)
_NUMBER, _X_LABEL, _Y_LABEL = 0.06, 0.28, 0.62
_LEGEND_LINE, _CAPTION_LINE, _SAMPLE = 0.22, 0.16, 0.22
_FONT = 10


@dataclass(frozen=True)
class Scale:
    """One axis, which a whole row or column of panels shares."""

    label: str
    logarithmic: bool
    limits: tuple[float, float]
    ticks: list[float]


def scale_for(
    label: str, values: np.ndarray, logarithmic: bool, most_ticks: int, whole: bool = False
) -> Scale:
    """An axis that shows all the finite values; `whole` keeps its ticks to whole numbers."""
    low, high = _limits(values[np.isfinite(values)], logarithmic)
    if logarithmic:
        locator: Any = LogLocator(subs=(1, 3) if high < 300 * low else (1,), numticks=8)
    else:
        locator = MaxNLocator(most_ticks, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=3)
    ticks = [tick + 0.0 for tick in locator.tick_values(low, high) if low <= tick <= high]
    return Scale(label, logarithmic, (low, high), ticks)


def _limits(values: np.ndarray, logarithmic: bool) -> tuple[float, float]:
    low, high = (values.min(), values.max()) if values.size else (0.0, 0.0)
    if logarithmic:
        stretch = (high / low) ** 0.05
        return low / stretch, high * stretch
    size = max(abs(low), abs(high))
    margin = 0.05 * (high - low) if high - low > 1e-9 * size else 0.5 * size or 1.0
    return low - margin, high + margin


def make_panels(
    columns: int, rows: int, legend: Sequence[Sequence[Entry]], caption_lines: int
) -> np.ndarray:
    """A figure's axes, by row and column, under a legend and room for their captions."""
    width, heights = 1.8 + 3.6 * columns, _HEIGHTS[:rows]
    lines = [line for entries in legend for line in _flow(entries, width)]
    top = _TOP + _LEGEND_LINE * len(lines) + _CAPTION_LINE * caption_lines
    height = _BOTTOM + sum(heights) + _GAP * (rows - 1) + top
    figure = Figure(figsize=(width, height))
    for number, line in enumerate(lines):
        for left, entry in line:
            _draw_entry(figure, entry, left, height - _TOP - _LEGEND_LINE * number)
    across = (width - _LEFT - _RIGHT - _GAP * (columns - 1)) / columns
    panels = np.empty((rows, columns), dtype=object)
    for row, panel in np.ndindex(rows, columns):
        left = _LEFT + panel * (across + _GAP)
        bottom = _BOTTOM + sum(below + _GAP for below in heights[row + 1 :])
        place = (left / width, bottom / height, across / width, heights[row] / height)
        panels[row, panel] = figure.add_axes(place)
    return panels


def set_scales(panels: np.ndarray, xs: Sequence[Scale], ys: Sequence[Scale]) -> None:
    """Give each column its x axis and each row its y axis, labelled along the outer edges."""
    for (row, panel), axes in np.ndenumerate(panels):
        _draw_grid(axes, xs[panel], ys[row])
        across, up = axes.bbox.size / axes.figure.dpi
        if row == len(ys) - 1:
            axes.set_xlabel(xs[panel].label, fontsize=_FONT)
            axes.xaxis.set_label_coords(0.5, -_X_LABEL / up)
            for tick in xs[panel].ticks:
                _number(axes, "x", tick, (tick, -_NUMBER / up), ha="center", va="top")
        if panel == 0:
            axes.set_ylabel(ys[row].label, fontsize=_FONT)
            axes.yaxis.set_label_coords(-_Y_LABEL / across, 0.5)
            for tick in ys[row].ticks:
                _number(axes, "y", tick, (-_NUMBER / across, tick), ha="right", va="center")


def _draw_grid(axes: Axes, x: Scale, y: Scale) -> None:
    for name, scale in (("x", x), ("y", y)):
        if scale.logarithmic:
            getattr(axes, f"set_{name}scale")("log")
        getattr(axes, f"set_{name}lim")(scale.limits)
        axis = getattr(axes, f"{name}axis")
        axis.set_major_locator(NullLocator())
        axis.set_minor_locator(NullLocator())
    strokes = [[(tick, end) for end in (*y.limits, np.nan)] for tick in x.ticks]
    strokes += [[(end, tick) for end in (*x.limits, np.nan)] for tick in y.ticks]
    along, up = np.reshape(strokes, (-1, 2)).T
    axes.add_artist(Line2D(along, up, color=STYLE["grid.color"], linewidth=0.8, zorder=0.5))


def _number(axes: Axes, name: str, tick: float, at: tuple[float, float], **align: Any) -> None:
    transform = getattr(axes, f"get_{name}axis_transform")()
    words = f"{tick:g}".replace("-", "−")
    axes.figure.add_artist(Text(*at, words, transform=transform, fontsize=_FONT, **align))


def _flow(entries: Sequence[Entry], width: float) -> Iterator[list[tuple[float, Entry]]]:
    """Lines of entries, each with its left edge."""
    line: list[tuple[float, Entry]] = []
    left = _GAP
    for entry in entries:
        needed = 2 * _SAMPLE + _width(entry[0])
        if line and left + needed > width:
            yield line
            line, left = [], _GAP
        line.append((left, entry))
        left += needed
    if line:
        yield line


@lru_cache(maxsize=256)
def _width(words: str) -> float:
    font = FontProperties(size=_FONT)
    return text_to_path.get_text_width_height_descent(words, font, ismath=False)[0] / 72


def _draw_entry(figure: Figure, entry: Entry, left: float, middle: float) -> None:
    words, look = entry
    inches = figure.dpi_scale_trans
    x = [left + _SAMPLE / 2] if "marker" in look else [left, left + _SAMPLE]
    figure.add_artist(Line2D(x, [middle] * len(x), transform=inches, solid_capstyle="butt", **look))
    figure.text(left + _SAMPLE + 0.07, middle, words, transform=inches, fontsize=_FONT, va="center")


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


def plot_model(model: ModelRecord, confidence: float = DEFAULT_CONFIDENCE) -> Figure:
    """One panel for each of up to two inputs, with the residuals below."""
    return _figure(model, _views(model), confidence)


def draw_model(model: ModelRecord, axes: Axes | None, confidence: float) -> Axes:
    """The first of those panels, on a user's axes or on new ones."""
    view = _views(model)[0]
    with mpl.rc_context(STYLE):
        if axes is None:
            from matplotlib import pyplot

            axes = pyplot.subplots(layout="constrained")[1]
        drawn = np.concatenate(_draw_curves(axes, view, confidence))
        for name, (look, rows) in _groups(model).items():
            axes.plot(view.x[rows], _adjusted(view)[0][rows], label=name, **look)
        axes.set(xlabel=view.label, ylabel=axis_label(model.response))
        axes.set_xscale("log" if view.is_logarithmic else "linear")
        axes.set_yscale("log" if is_wide(drawn[np.isfinite(drawn)]) else "linear")
        axes.set_title(view.caption, fontsize=9, color=GREY)
        axes.legend(fontsize=_FONT)
    return axes


def _views(model: ModelRecord) -> list[View]:
    if shown := views(model)[:_MOST_VIEWS]:
        return shown
    raise PackedbedError(f"{model.id} has neither data nor a stated range to plot")


def plot_views(model: ModelRecord) -> list[Figure]:
    """The same panels as a figure each, to stack on a narrow screen. There may be none."""
    return [_figure(model, [view], DEFAULT_CONFIDENCE) for view in views(model)[:_MOST_VIEWS]]


def _figure(model: ModelRecord, shown: list[View], confidence: float) -> Figure:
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


def _curve_entries(model: ModelRecord, confidence: float) -> list[Entry]:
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
                label = f"{100 * confidence:g}% {name}"
                axes.fill_between(x, low, high, color=_BANDS[name], lw=0, zorder=0, label=label)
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


def _groups(model: ModelRecord) -> _Groups:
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


def _y_scales(model: ModelRecord, responses: np.ndarray, residuals: np.ndarray) -> list[Scale]:
    logarithmic = is_wide(responses[np.isfinite(responses)])
    unit = "%" if model.scale == "log" else typeset_unit(model.response.unit)
    scales = [
        scale_for(axis_label(model.response), responses, logarithmic, 5),
        scale_for(f"residual ({unit})", np.append(residuals, -residuals), False, 3),
    ]
    return scales if model.rows else scales[:1]
