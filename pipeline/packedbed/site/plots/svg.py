"""Lay a chart out as SVG, for the template `chart.html` to write into a page.

Matplotlib takes longer over the site's plots than the whole pipeline over the data, and its points
cannot be followed. Labels and legends are the page's own text, so nothing here measures any.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from packedbed.plotting.chart import Axis, Band, Chart, Line, Points, Source
from packedbed.presentation.values import given

# In the drawing's own units, which are about pixels.
WIDTH, LEFT, RIGHT = 440, 58, 422
_TOP, _HEIGHT, _RESIDUAL_HEIGHT, _NUMBERS_HEIGHT = 8, 270, 90, 24
_MOST_TICKS = 7
# Each end of an axis lies this share of its span beyond the values.
_MARGIN = 0.05
# Matplotlib's markers as paths from their middle, and its line styles as dashes.
SHAPES = {
    "o": "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0z",
    "s": "m-3.5-3.5h7v7h-7z",
    "^": "m0-5l4.5 8h-9z",
    "D": "m0-5l5 5l-5 5l-5-5z",
    "v": "m0 5l4.5-8h-9z",
    "P": "m-1.5-4.5h3v3h3v3h-3v3h-3v-3h-3v-3h3z",
    "X": "m0-2l2.5-2.5l2 2l-2.5 2.5l2.5 2.5l-2 2l-2.5-2.5l-2.5 2.5l-2-2l2.5-2.5l-2.5-2.5l2-2z",
}
DASHES = {"-": "none", "--": "7 4", "-.": "9 3 2 3", ":": "2 3"}


@dataclass(frozen=True)
class Scale:
    """Places values between two edges of the drawing. `low` and `high` may be logarithms."""

    axis: Axis
    low: float
    high: float
    edges: tuple[float, float]

    @classmethod
    def spanning(cls, axis: Axis, values: np.ndarray, edges: tuple[float, float]) -> "Scale":
        values = np.log10(values[values > 0]) if axis.logarithmic else values
        low, high = (values.min(), values.max()) if values.size else (0.0, 0.0)
        size = max(abs(low), abs(high))
        margin = _MARGIN * (high - low) if high - low > 1e-6 * size else 0.5 * size or 1.0
        return cls(axis, low - margin, high + margin, edges)

    def __call__(self, values: Any) -> np.ndarray:
        with np.errstate(all="ignore"):
            along = np.asarray(values, dtype=float)
            along = np.log10(along) if self.axis.logarithmic else along
            share = (along - self.low) / (self.high - self.low)
        return (self.edges[0] + share * (self.edges[1] - self.edges[0])).round(1)

    def ticks(self, most: int = _MOST_TICKS) -> list[tuple[float, str]]:
        """The place and the number of each grid line."""
        if self.axis.logarithmic:
            values = _logarithmic_ticks(self.low, self.high, most)
        else:
            values = _even_ticks(self.low, self.high, most, self.axis.counts)
        return list(zip(self(values).tolist(), map(given, values), strict=True))


def _even_ticks(low: float, high: float, most: int, counts: bool = False) -> list[float]:
    """The finest round steps that fit.

    >>> _even_ticks(-30, 11500, 7)
    [0, 2000, 4000, 6000, 8000, 10000]
    """
    least = max((high - low) / (most - 1), float(counts))
    power = 10 ** math.floor(math.log10(least))
    step = next(size * power for size in (1, 2, 5, 10) if size * power >= least)
    return [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _logarithmic_ticks(low: float, high: float, most: int) -> list[float]:
    decades = range(math.floor(low), min(math.ceil(high), 308))
    for steps in ((1, 2, 5), (1, 3), (1,)):
        ticks = [s * 10.0**d for d in decades for s in steps if low <= math.log10(s) + d <= high]
        if len(ticks) <= most:
            break
    if len(ticks) < 3 and high - low < 1:
        return _even_ticks(10**low, 10**high, most)
    return ticks[:: math.ceil(len(ticks) / most) or 1]


class Marker(NamedTuple):
    path: str
    disputed: bool
    source: Source


class Panel:
    """A chart's marks as paths. One that lies under another takes that one's x scale."""

    def __init__(self, chart: Chart, above: "Panel | None" = None) -> None:
        values = chart.y_values()
        self.chart, self.top = chart, _TOP
        self.bottom = _TOP + (_RESIDUAL_HEIGHT if above else _HEIGHT)
        self.height = self.bottom + _NUMBERS_HEIGHT
        self.x: Scale = (
            above.x if above else Scale.spanning(chart.x, chart.x_values(), (LEFT, RIGHT))
        )
        # Residuals have 0 in the middle.
        shown = np.append(values, -values) if above else values
        self.y = Scale.spanning(chart.y, shown, (self.bottom, self.top))
        self.x_ticks, self.y_ticks = self.x.ticks(), self.y.ticks(6 if above else _MOST_TICKS + 1)

    def line(self, line: Line) -> str:
        """The pen lifts where the line has no value."""
        places = zip(self.x(line.x).tolist(), self.y(line.y).tolist(), strict=True)
        strokes = " ".join(f"{x},{y}" if math.isfinite(x + y) else "|" for x, y in places)
        return "".join(f"M{stroke.strip()}" for stroke in strokes.split("|") if stroke.strip())

    def band(self, band: Band) -> str:
        x, low, high = self.x(band.x), self.y(band.low), self.y(band.high)
        known = np.isfinite(x + low + high)
        around = np.concatenate([np.c_[x, low][known], np.c_[x, high][known][::-1]])
        return " ".join(f"{x},{y}" for x, y in around.tolist())

    def markers(self, points: Points) -> Iterator[Marker]:
        places = self.x(points.x).tolist(), self.y(points.y).tolist()
        for x, y, disputed, source in zip(*places, points.disputed, points.sources, strict=True):
            if math.isfinite(x + y):
                yield Marker(f"M{x},{y}{SHAPES[points.marker]}", disputed, source)
