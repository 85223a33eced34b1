"""Draw each curve with its fit, and the residuals beneath."""

import math
from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure, SubFigure

from packedbed.errors import UsageError
from packedbed.plotting import COLOURS, GREY, PLOT_SUFFIXES, STYLE, save_figure
from packedbed.tracer.result import Reduction

_PANEL_INCHES = (7.5, 5.5)
_MOST_POINTS = 4000
_MOST_PANELS = 36


def check_plot(path: Path, panels: int) -> None:
    """Refuse a plot that could not be drawn."""
    if path.suffix.lower() not in PLOT_SUFFIXES:
        raise UsageError(f"{path}: a plot's name must end in {', '.join(PLOT_SUFFIXES)}")
    if panels > _MOST_PANELS:
        raise UsageError(f"one plot holds {_MOST_PANELS} curves at most, not {panels}")


def plot_reductions(results: dict[str, Reduction], path: Path) -> None:
    """One panel for each result, under its title."""
    columns = math.ceil(math.sqrt(len(results)))
    rows = math.ceil(len(results) / columns)
    with mpl.rc_context(STYLE):
        size = (columns * _PANEL_INCHES[0], rows * _PANEL_INCHES[1])
        figure = Figure(figsize=size, layout="constrained")
        panels = figure.subfigures(rows, columns, squeeze=False).flat
        for panel, (title, result) in zip(panels, results.items(), strict=False):
            _draw(panel, title, result)
        save_figure(figure, path)


def _draw(panel: SubFigure, title: str, result: Reduction) -> None:
    upper, lower = panel.subplots(2, sharex=True, height_ratios=(3, 1))
    trace, fit = result.trace, result.methods["fit"]
    assert fit, "every reduction rests on a fit"
    shown = slice(None, None, math.ceil(trace.time.size / _MOST_POINTS))
    time, signal = trace.time[shown], trace.signal[shown]
    dots = {"color": COLOURS[0], "markersize": 3.5 if time.size > 50 else 6, "linestyle": ""}
    upper.plot(time, signal, marker="o", markeredgewidth=0, label="readings", **dots)
    summary = f"{result.model} model, fit: Pe {fit.peclet:.4g} ({fit.low:.4g} to {fit.high:.4g})"
    fine = np.union1d(time, np.linspace(time[0], time[-1], 600))
    upper.plot(fine, trace.model(fine), color=COLOURS[1], label=summary)
    upper.axhline(result.baseline, color=GREY, linestyle=":", linewidth=1, label="baseline")
    upper.set(ylabel="signal")
    panel.suptitle(f"{Path(title).name}: {result.input}" if title else result.input)
    upper.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, fontsize="small", borderpad=0)
    lower.axhline(0, color=GREY, linewidth=1)
    lower.plot(time, signal - trace.fitted[shown], marker="o", markeredgewidth=0, **dots)
    unit = f" ({result.time_unit})" if result.time_unit else ""
    lower.set(xlabel=f"time since the injection{unit}", ylabel="residual")
