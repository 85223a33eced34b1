"""The panels, grid and legend of a model's plot.

The site draws every model in every build, and Matplotlib spends most of its time on making ticks,
of five artists each, and on measuring text in order to place it. So a panel's grid is one line,
its numbers are plain text, and every place is fixed.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from packedbed.plotting import STYLE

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
    for row, column in np.ndindex(rows, columns):
        left = _LEFT + column * (across + _GAP)
        bottom = _BOTTOM + sum(below + _GAP for below in heights[row + 1 :])
        place = (left / width, bottom / height, across / width, heights[row] / height)
        panels[row, column] = figure.add_axes(place)
    return panels


def set_scales(panels: np.ndarray, xs: Sequence[Scale], ys: Sequence[Scale]) -> None:
    """Give each column its x axis and each row its y axis, labelled along the outer edges."""
    for (row, column), axes in np.ndenumerate(panels):
        _draw_grid(axes, xs[column], ys[row])
        across, up = axes.bbox.size / axes.figure.dpi
        if row == len(ys) - 1:
            axes.set_xlabel(xs[column].label, fontsize=_FONT)
            axes.xaxis.set_label_coords(0.5, -_X_LABEL / up)
            for tick in xs[column].ticks:
                _number(axes, "x", tick, (tick, -_NUMBER / up), ha="center", va="top")
        if column == 0:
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
