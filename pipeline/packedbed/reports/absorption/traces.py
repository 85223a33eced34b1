"""The three traces of runs 83 and 84, from the angle on the chart to the Péclet number."""

from collections.abc import Iterator
from functools import partial

from packedbed.auditing.comparison import or_gap
from packedbed.physics.mixing.midpoint import peclet_from_slope, random_walk_shortcut
from packedbed.reports import common
from packedbed.reports.absorption import formulas
from packedbed.reports.absorption.conditions import SMALL_RINGS, packing_row
from packedbed.reports.shape import Result
from packedbed.transcription.tables import Transcription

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
