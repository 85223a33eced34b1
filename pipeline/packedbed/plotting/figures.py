"""Draw charts with Matplotlib."""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatter, MaxNLocator

from packedbed.plotting import GREY, STYLE, new_axes
from packedbed.plotting.chart import HOLLOW_MEANS, Chart

_LEGEND_FONT = 9
# In letters: two longer labels do not fit side by side over a panel.
_LONG_LABEL = 30


def figure_of(charts: Sequence[Chart]) -> Figure:
    """The charts side by side, each under its legend and over its residuals."""
    heights = (3, 1) if any(chart.residuals for chart in charts) else (3,)
    with mpl.rc_context(STYLE):
        figure = Figure(figsize=(6 * len(charts), 2.8 + 1.1 * sum(heights)), layout="constrained")
        panels = figure.subplots(
            len(heights), len(charts), sharex="col", squeeze=False, height_ratios=heights
        )
        for chart, (above, *below) in zip(charts, panels.T, strict=True):
            entries = _draw(chart, above)
            place = {"loc": "lower left", "bbox_to_anchor": (0, 1.07), "borderaxespad": 0}
            columns = 1 if max(map(len, entries), default=0) > _LONG_LABEL else 2
            above.legend(entries.values(), entries, fontsize=_LEGEND_FONT, ncols=columns, **place)
            if chart.residuals:
                _draw(chart.residuals, below[0])
                above.set_xlabel("")
    return figure


def draw(chart: Chart, axes: Axes | None) -> Axes:
    """A chart without its residuals, on a user's axes or on new ones."""
    axes = axes or new_axes()
    with mpl.rc_context(STYLE):
        _draw(chart, axes)
        axes.legend(fontsize=_LEGEND_FONT)
    return axes


def set_scales(axes: Axes, x_logarithmic: bool, y_logarithmic: bool) -> None:
    """The usual numbers on a logarithmic axis need math text, which STYLE turns off."""
    axes.set_xscale("log" if x_logarithmic else "linear")
    axes.set_yscale("log" if y_logarithmic else "linear")
    # Minor ticks get numbers on an axis of up to so many decades. Upright, more of them fit.
    for axis, decades in ((axes.xaxis, 1), (axes.yaxis, 2)):
        if axis.get_scale() == "log":
            axis.set_major_formatter(_PlainLogFormatter())
            axis.set_minor_formatter(_PlainLogFormatter(minor_thresholds=(decades, 0.4)))


class _PlainLogFormatter(LogFormatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return super().__call__(x, pos) and f"{x:g}"


def _draw(chart: Chart, axes: Axes) -> dict[str, Any]:
    """Returns what the legend is to show, by label."""
    drawn: list[Any] = []
    if chart.level is not None:
        axes.axhline(chart.level, color=GREY, linewidth=1)
    for line in chart.lines:
        drawn += axes.plot(line.x, line.y, ls=line.dashes, color=line.colour, label=line.label)
    for band in chart.bands:
        tint: dict[str, Any] = {"color": band.colour, "linewidth": 0, "zorder": 0}
        drawn.append(axes.fill_between(band.x, band.low, band.high, label=band.label, **tint))
    for points in chart.points:
        look: dict[str, Any] = {"color": points.colour, "marker": points.marker, "ms": 5, "ls": ""}
        sound, disputed = ~points.disputed, points.disputed
        drawn += axes.plot(points.x[sound], points.y[sound], label=points.label, **look)
        axes.plot(points.x[disputed], points.y[disputed], markerfacecolor="none", **look)
    if chart.has_disputed:
        drawn += axes.plot([], [], "o", color=GREY, markerfacecolor="none", label=HOLLOW_MEANS)
    _label(chart, axes)
    return {artist.get_label(): artist for artist in drawn}


def _label(chart: Chart, axes: Axes) -> None:
    axes.set(xlabel=chart.x.label, ylabel=chart.y.label)
    set_scales(axes, chart.x.logarithmic, chart.y.logarithmic)
    if chart.x.counts:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    heading = "; ".join(filter(None, (chart.title, chart.caption)))
    axes.set_title(heading, fontsize=_LEGEND_FONT)
