"""What a plot shows, apart from how it is drawn: by Matplotlib, or into a page of the site."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

HOLLOW_MEANS = "hollow: disputed"


class Axis(NamedTuple):
    label: str
    logarithmic: bool = False
    # Whether only whole numbers have a meaning on it.
    counts: bool = False


@dataclass(frozen=True)
class Line:
    label: str
    x: np.ndarray
    y: np.ndarray
    colour: str
    dashes: str = "-"
    # The id of the model that it shows, where that is not plain from its surroundings.
    model: str = ""


@dataclass(frozen=True)
class Band:
    label: str
    x: np.ndarray
    low: np.ndarray
    high: np.ndarray
    colour: str


class Source(NamedTuple):
    """The printed row behind a point, and its condition in words."""

    report: str
    table: str
    row: str
    condition: str


@dataclass(frozen=True)
class Points:
    label: str
    x: np.ndarray
    y: np.ndarray
    colour: str
    marker: str
    disputed: np.ndarray
    sources: Sequence[Source]


@dataclass(frozen=True)
class Chart:
    """One panel. Later bands lie over earlier ones, then come the lines, then the points."""

    x: Axis
    y: Axis
    title: str = ""
    caption: str = ""
    bands: Sequence[Band] = ()
    lines: Sequence[Line] = ()
    points: Sequence[Points] = ()
    # A value of y at which points and equation agree, such as a residual of 0.
    level: float | None = None
    # A lower panel on the same x axis.
    residuals: "Chart | None" = None

    @property
    def has_disputed(self) -> bool:
        return any(points.disputed.any() for points in self.points)

    def x_values(self) -> np.ndarray:
        return _finite([each.x for part in (self.bands, self.lines, self.points) for each in part])

    def y_values(self) -> np.ndarray:
        ends = [end for band in self.bands for end in (band.low, band.high)]
        level = np.array([self.level], dtype=float)
        return _finite([level, *ends, *(e.y for part in (self.lines, self.points) for e in part)])


def _finite(arrays: list[np.ndarray]) -> np.ndarray:
    values = np.concatenate([np.empty(0), *arrays])
    return values[np.isfinite(values)]
