"""Draw each curve with its fit and residuals, and a refused record as it was read."""

import math
from collections.abc import Sequence
from itertools import cycle
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from packedbed.physics.mixing.response import Floats
from packedbed.plotting import COLOURS, GREY, STYLE, new_axes, save_figure
from packedbed.presentation.values import estimate
from packedbed.tracer.result import RawRecord, Reduction, Refusal

_PANEL_INCHES = (7.5, 5.5)
_MOST_POINTS = 4000
_MOST_COLUMNS = 6


def save_plot(outcomes: Sequence[Reduction | Refusal], path: Path) -> None:
    """One panel for each curve, under its title."""
    columns = math.ceil(math.sqrt(len(outcomes)))
    rows = math.ceil(len(outcomes) / columns)
    with mpl.rc_context(STYLE):
        size = (columns * _PANEL_INCHES[0], rows * _PANEL_INCHES[1])
        figure = Figure(figsize=size, layout="constrained")
        panels = figure.subfigures(rows, columns, squeeze=False).flat
        for panel, outcome in zip(panels, outcomes, strict=False):
            if isinstance(outcome, Reduction):
                verdict = outcome.input
                _draw_fit(panel, outcome)
            else:
                verdict = "not reduced"
                _draw_record(panel, outcome.record or RawRecord(np.empty(0), "", {}))
            panel.suptitle(": ".join(filter(None, [outcome.origin.short, verdict])))
        save_figure(figure, path)


def plot_on(axes: Axes | None, results: Sequence[Reduction]) -> Axes:
    """Readings and fits on one pair of axes."""
    style: Any = STYLE if axes is None else {"text.parse_math": False}
    axes = axes or new_axes()
    with mpl.rc_context(style):
        for result, colour in zip(results, cycle(COLOURS)):
            if len(results) == 1:
                _draw_curve(axes, result)
            else:
                _dots(axes, result.trace.time, result.trace.signal, colour)
                _line(axes, result, colour, f"{result.origin.short}: Pe {result.peclet:.3g}")
            axes.set(xlabel=_time_label(result), ylabel=result.origin.signal_column or "signal")
        axes.legend(fontsize="small")
    return axes


def _draw_fit(panel: SubFigure, result: Reduction) -> None:
    upper, lower = panel.subplots(2, sharex=True, height_ratios=(3, 1))
    _draw_curve(upper, result)
    upper.set(ylabel=result.origin.signal_column or "signal")
    upper.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, fontsize="small", borderpad=0)
    lower.axhline(0, color=GREY, linewidth=1)
    _dots(lower, result.trace.time, result.trace.signal - result.trace.fitted, COLOURS[0])
    lower.set(xlabel=_time_label(result), ylabel="residual")


def _draw_curve(axes: Axes, result: Reduction) -> None:
    fit = result.methods["fit"]
    assert fit, "every reduction rests on a fit"
    _dots(axes, result.trace.time, result.trace.signal, COLOURS[0], "readings")
    peclet = estimate(fit.peclet, fit.low, fit.high)
    _line(axes, result, COLOURS[1], f"{result.model} model, fit: Pe {peclet}")
    axes.axhline(result.baseline, color=GREY, linestyle=":", linewidth=1, label="baseline")


def _draw_record(panel: SubFigure, record: RawRecord) -> None:
    signals = list(record.signals.items())[:_MOST_COLUMNS]
    if not signals:
        return
    stack = panel.subplots(len(signals), sharex=True, squeeze=False)[:, 0]
    for axes, (name, values) in zip(stack, signals, strict=True):
        _dots(axes, record.time, values, COLOURS[0])
        axes.set_title(name, loc="left", fontsize="small")
    stack[-1].set(xlabel=record.time_label)


def _dots(axes: Axes, time: Floats, values: Floats, colour: str, label: str = "") -> None:
    shown = slice(None, None, math.ceil(time.size / _MOST_POINTS) or 1)
    size = 3.5 if time.size > 50 else 6
    axes.plot(time[shown], values[shown], "o", color=colour, ms=size, mew=0, label=label)


def _line(axes: Axes, result: Reduction, colour: str, label: str) -> None:
    time = result.trace.time
    fine = np.linspace(time[0], time[-1], 600)
    fine = np.union1d(fine, time[:: math.ceil(time.size / _MOST_POINTS)])
    axes.plot(fine, result.trace.model(fine), color=colour, label=label)


def _time_label(result: Reduction) -> str:
    return "time since the injection" + (f" ({result.time_unit})" if result.time_unit else "")
