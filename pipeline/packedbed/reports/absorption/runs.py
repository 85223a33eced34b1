"""Which table holds which packing and phase, the conditions in it, and the three raw traces."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from packedbed.auditing.comparison import or_gap
from packedbed.errors import Fault, FaultsError
from packedbed.physics.mixing.midpoint import peclet_from_slope, random_walk_shortcut
from packedbed.reports import common
from packedbed.reports.absorption import formulas
from packedbed.reports.common import mean
from packedbed.reports.shape import Result
from packedbed.tabular.cell import Cell
from packedbed.transcription.tables import Row, Transcription

SYSTEM = "air and water"
FLUX_UNIT = "lb/hr/ft^2"


class Bed(NamedTuple):
    """A packing, under its name in Table I."""

    packing: str
    shape: str
    nominal_inches: float


SADDLES = Bed("1-in. Berl saddles", "saddle", 1.0)
SMALL_RINGS = Bed("1-in. Raschig rings", "ring", 1.0)
LARGE_RINGS = Bed("2-in. Raschig rings", "ring", 2.0)


class Series(NamedTuple):
    """One phase in one packing: a table of the appendix and the equation drawn through it."""

    table: str
    equation: str
    phase: str
    bed: Bed


GAS = (
    Series("IV", "11", "gas", SADDLES),
    Series("V", "12", "gas", SMALL_RINGS),
    Series("VI", "13", "gas", LARGE_RINGS),
)
LIQUID = (Series("VII", "14", "liquid", SADDLES), Series("VIII", "15", "liquid", SMALL_RINGS))
SCRAMBLED = Series("IX", "16", "liquid", LARGE_RINGS)


@dataclass(frozen=True)
class Condition:
    """One row of Tables IV to VIII. `to_packing_peclet` scales a replicate to P."""

    series: Series
    row: Row
    replicates: list[Cell]
    to_packing_peclet: float

    @property
    def kept(self) -> list[Cell]:
        """The replicates in the authors' mean, lost ones included."""
        return [cell for cell in self.replicates if not cell.parenthesised]

    @property
    def printed_mean(self) -> Cell:
        return self.row["column_peclet" if self.series.phase == "gas" else "peclet"]

    def peclets(self, cells: list[Cell]) -> list[float]:
        return [cell.value * self.to_packing_peclet for cell in cells]

    def mean_peclet(self, cells: list[Cell]) -> float:
        """NaN if any of them is lost: the mean of the rest would be a different number."""
        return mean(*self.peclets(cells))


def conditions(transcription: Transcription, *all_series: Series) -> Iterator[Condition]:
    distance = transcription.quantity("constants", "sampler_distance").to("in")
    for series in all_series:
        diameter = packing_row(transcription, series.bed)["equivalent_diameter"].to("in")
        scale = 1.0 if series.phase == "liquid" else diameter / distance if distance else math.nan
        for row in transcription[series.table]:
            yield Condition(series, row, row.cells("replicate_"), scale)


def packing_row(transcription: Transcription, bed: Bed) -> Row:
    for row in transcription["I"]:
        if row["packing"].reading == bed.packing:
            return row
    raise FaultsError([Fault(f"no row is for {bed.packing}", transcription.report, "I")])


def coefficients(transcription: Transcription, equation: str) -> dict[str, Cell]:
    """The printed coefficients of one of Eqs. 11 to 16, by their letters."""
    letters = "abc" if equation in {series.equation for series in GAS} else "ac"
    return {name: transcription.quantity("equations", f"eq{equation}_{name}") for name in letters}


# The constant that holds each pen's distance from the injection.
PEN_DISTANCES = {"red": "near_sampler_distance", "black": "sampler_distance"}

_CHART = "angle, half time and step height on the chart"


def traces(transcription: Transcription) -> Iterator[Result]:
    diameter = packing_row(transcription, SMALL_RINGS)["equivalent_diameter"].value
    yield from _gas_trace(transcription, diameter)
    for pen in PEN_DISTANCES:
        yield from _liquid_trace(transcription, pen, diameter)


def _gas_trace(transcription: Transcription, diameter: float) -> Iterator[Result]:
    cell = partial(transcription.quantity, "run-83")
    factor = or_gap(formulas.angle_factor, cell("ordinate").value, cell("pen_radius").value)
    slope = or_gap(
        formulas.midpoint_slope,
        formulas.tangent(cell("angle").value, factor),
        cell("apparent_half_time").value - cell("dead_time").value,
        cell("step_height").value,
    )
    column_peclet = random_walk_shortcut(slope)
    peclet = or_gap(formulas.packing_peclet, column_peclet, diameter, cell("distance").value)
    yield common.recomputed(cell("slope"), slope, _CHART)
    yield common.recomputed(cell("column_peclet"), column_peclet, f"{_CHART}, by Eq. 3")
    yield common.recomputed(cell("peclet"), peclet, f"{_CHART}, by Eq. 3")
    yield common.unprinted(
        transcription["run-83"]["column_peclet"],
        "exact_random_walk",
        "dimensionless",
        or_gap(partial(peclet_from_slope, "random-walk"), slope),
        f"{_CHART}, by the exact random walk",
    )


def _liquid_trace(transcription: Transcription, pen: str, diameter: float) -> Iterator[Result]:
    cell = partial(transcription.quantity, "run-84")
    slope = or_gap(
        formulas.midpoint_slope,
        formulas.tangent(cell(f"{pen}_angle").value),
        cell(f"{pen}_apparent_half_time").value - cell("dead_time").value,
        cell(f"{pen}_step_height").value,
    )
    column_peclet = or_gap(partial(peclet_from_slope, "closed"), slope)
    distance = transcription.quantity("constants", PEN_DISTANCES[pen]).value
    peclet = or_gap(formulas.packing_peclet, column_peclet, diameter, distance)
    source = f"{_CHART}, by closed-closed diffusion"
    yield common.recomputed(cell(f"{pen}_slope"), slope, _CHART)
    yield common.recomputed(cell(f"{pen}_column_peclet"), column_peclet, source)
    yield common.recomputed(cell(f"{pen}_peclet"), peclet, source)
