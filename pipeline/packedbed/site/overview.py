"""The plot of every measured Péclet number on one basis."""

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, LogLocator, NullLocator

from packedbed.plotting import COLOURS, GREY, MARKERS, STYLE

_FLOWS = {
    "velocity_m_s": "superficial velocity of the traced phase (m/s)",
    "mass_flux_kg_m2_s": "mass flux of the traced phase (kg/m²/s)",
}
# In inches: a panel, the margins around it, and a line of its legend.
_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM, _LINE = 3.9, 3.1, 0.8, 0.2, 0.4, 0.7, 0.215
# Rows without a flow stand in a strip beside the panel, as a share of its width.
_STRIP = 0.16


def peclet_figure(peclet: pd.DataFrame, *, stacked: bool = False) -> Figure:
    """`peclet_nominal` against the flow that most rows give, with gases and liquids apart.

    `stacked` puts the panels one above the other, for a narrow screen.
    """
    rows = peclet[peclet["peclet_nominal"] > 0]
    flow = max(_FLOWS, key=lambda name: (rows[name] > 0).sum())
    is_gas = rows["phase"] == "gas"
    panels = {"Gases": rows[is_gas], "Liquids": rows[~is_gas]}
    panels = {title: part for title, part in panels.items() if len(part)}
    reports = list(rows["report"].unique())
    lines = [len(part.groupby(["report", "phase"])) + 1 for part in panels.values()]
    with mpl.rc_context(STYLE):
        figure, all_axes = _lay_out(lines, stacked)
        for axes, (title, part) in zip(all_axes, panels.items(), strict=True):
            axes.set(xscale="log", yscale="log", xlabel=_FLOWS[flow])
            axes.set_ylabel("Pe on the nominal size (dimensionless)")
            axes.set_title(f"{title}: {len(part):,} conditions", loc="left", weight="bold", y=1)
            axes.set_ylim(_span(rows["peclet_nominal"]))
            axes.set_xlim(_span(part[flow]))
            _draw_panel(axes, part, flow, reports)
            _plain_ticks(axes.xaxis)
            _plain_ticks(axes.yaxis)
    return figure


def _lay_out(legend_lines: list[int], stacked: bool) -> tuple[Figure, list[Axes]]:
    wide = _LEFT + _WIDTH + _RIGHT
    tall = [_TOP + _HEIGHT + _BOTTOM + _LINE * lines + 0.1 for lines in legend_lines]
    width, height = (wide, sum(tall)) if stacked else (wide * len(tall), max(tall))
    figure = Figure(figsize=(width, height))
    corners = [(0, sum(tall[:i])) if stacked else (wide * i, 0) for i in range(len(tall))]
    size = (_WIDTH / width, _HEIGHT / height)
    return figure, [
        figure.add_axes(((left + _LEFT) / width, 1 - (top + _TOP + _HEIGHT) / height, *size))
        for left, top in corners
    ]


def _draw_panel(axes: Axes, rows: pd.DataFrame, flow: str, reports: list[str]) -> None:
    handles = []
    for index, (_, series) in enumerate(rows.groupby(["report", "phase"], sort=False)):
        colour = COLOURS[reports.index(series["report"].iloc[0]) % len(COLOURS)]
        look = {"color": colour, "marker": MARKERS[index % len(MARKERS)], "ms": 5, "ls": "none"}
        _draw_series(axes, series, flow, look)
        handles.append(Line2D([], [], label=_label(series), **look))  # type: ignore[arg-type]
    if rows["disputed"].any():
        label = "hollow: the row has a disputed number"
        handles.append(Line2D([], [], color=GREY, marker="o", mfc="none", ls="none", label=label))
    if not (rows[flow] > 0).all():
        _make_strip(axes)
    below = (-0.08, -(_BOTTOM - 0.1) / _HEIGHT)
    axes.legend(
        handles=handles, loc="upper left", bbox_to_anchor=below, fontsize=10, handletextpad=0.2
    )


def _draw_series(axes: Axes, series: pd.DataFrame, flow: str, look: dict) -> None:
    x, y = series[flow].to_numpy(float), series["peclet_nominal"].to_numpy(float)
    disputed = series["disputed"].fillna(False).to_numpy(bool)
    for chosen, fill in ((~disputed, {"alpha": 0.8, "mew": 0}), (disputed, {"mfc": "none"})):
        if (placed := chosen & (x > 0)).any():
            axes.plot(x[placed], y[placed], **look | fill)
        if (unplaced := chosen & ~(x > 0)).any():
            beside = {"transform": axes.get_yaxis_transform(), "clip_on": False}
            axes.plot(
                np.full(unplaced.sum(), 1 + _STRIP * 0.7), y[unplaced], **look | fill | beside
            )


def _make_strip(axes: Axes) -> None:
    left, bottom, width, height = axes.get_position().bounds
    axes.set_position((left, bottom, width / (1 + _STRIP), height))
    place = {"transform": axes.transAxes, "ha": "center", "va": "bottom"}
    axes.text(1 + _STRIP * 0.7, 0, "flow\nnot\ngiven", fontsize=9, color=GREY, **place)


def _label(series: pd.DataFrame) -> str:
    report, phase = series[["report", "phase"]].iloc[0]
    sizes = 1000 * series["nominal_size_m"].agg(["min", "max"])
    span = "–".join(dict.fromkeys(f"{float(f'{size:.2g}'):g}" for size in sizes))
    role = "" if phase in ("gas", "liquid") else f", {phase} phase"
    return f"{report}{role} ({span} mm)"


def _span(values: pd.Series) -> tuple[float, float]:
    known = values[values > 0]
    return (known.min() / 1.6, known.max() * 1.6) if len(known) else (0.1, 10)


def _plain_ticks(axis: Axis) -> None:
    low, high = axis.get_view_interval()
    steps = (1,) if high > 300 * low else (1, 3) if high > 20 * low else (1, 2, 5)
    ticks = LogLocator(subs=steps, numticks=8).tick_values(low, high)
    axis.set_major_locator(FixedLocator([tick for tick in ticks if low <= tick <= high]))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter("{x:g}")
