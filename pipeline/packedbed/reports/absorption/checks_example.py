"""The worked examples of the appendix, step by step."""

from collections.abc import Iterator
from functools import partial
from operator import sub, truediv

from packedbed.auditing.comparison import Check, Comparison, Role, same
from packedbed.physics.mixing.midpoint import gaussian_shortcut, peclet_from_slope
from packedbed.reports.absorption import formulas
from packedbed.reports.absorption.conditions import (
    GAS,
    LIQUID,
    SMALL_RINGS,
    coefficients,
    conditions,
    packing_row,
)
from packedbed.reports.absorption.traces import PEN_DISTANCES
from packedbed.tabular.cell import Cell
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Transcription

STEP = Check("example_step", "this step of the worked example", Role.WORKING)
REPEAT = Check("repeat", "the same quantity elsewhere in the report", Role.WORKING)
CHART = Check("chart", "the closed-closed diffusion model, which Fig. 4 plots,", Role.RESULT)
CORRELATION = Check("correlation", "the equation that the example cites", Role.RESULT)
LISTED = Check("listed", "the nearest replicate tabulated at these flows", Role.WORKING)

Checks = Iterator[Comparison | None]


def example_checks(transcription: Transcription) -> Checks:
    yield from _repeats(transcription)
    yield from _gas_trace(transcription)
    yield from _sampler(transcription)
    for pen in PEN_DISTANCES:
        yield from _liquid_trace(transcription, pen)
    yield _listed(transcription, "gas", transcription.quantity("run-83", "column_peclet"))
    yield _listed(transcription, "liquid", transcription.quantity("run-84", "red_peclet"))
    yield from _holdups(transcription)
    yield from _diffusivities(transcription)


def _repeats(transcription: Transcription) -> Checks:
    cell, eddy = transcription.quantity, partial(transcription.quantity, "eddy-diffusivity")
    diameter = _diameter(transcription)
    distance = cell("constants", "sampler_distance").exact()
    for label in ("run-83", "run-84"):
        for flux in ("liquid_flux", "gas_flux"):
            yield REPEAT.compare(cell(label, flux), same, eddy(flux))
    yield REPEAT.compare(cell("run-84", "sampler_liquid_flux"), same, eddy("liquid_flux"))
    for label in ("run-83", "eddy-diffusivity"):
        yield REPEAT.compare(cell(label, "equivalent_diameter"), same, diameter)
        yield REPEAT.compare(cell(label, "distance"), same, distance)
    in_cm = partial(convert, unit="in", to="cm")
    yield REPEAT.compare(eddy("equivalent_diameter_cm"), in_cm, diameter)
    yield REPEAT.compare(eddy("distance_cm"), in_cm, distance)
    yield REPEAT.compare(eddy("gas_holdup_used"), same, eddy("gas_holdup"))


def _gas_trace(transcription: Transcription) -> Checks:
    cell = partial(transcription.quantity, "run-83")
    for result, formula, *inputs in (
        ("half_time", sub, "apparent_half_time", "dead_time"),
        ("angle_factor", formulas.angle_factor, "ordinate", "pen_radius"),
        ("tangent", formulas.tangent, "angle", "angle_factor"),
        ("slope", formulas.midpoint_slope, "tangent", "half_time", "step_height"),
        ("peclet", formulas.packing_peclet, "column_peclet", "equivalent_diameter", "distance"),
    ):
        yield STEP.compare(cell(result), formula, *map(cell, inputs))
    yield STEP.compare(
        cell("column_peclet"),
        lambda slope, offset: gaussian_shortcut(slope) - offset,
        cell("slope"),
        transcription.quantity("equations", "eq3_offset"),
    )


def _sampler(transcription: Transcription) -> Checks:
    cell = partial(transcription.quantity, "run-84")
    yield STEP.compare(
        cell("sampler_area"),
        lambda inches: formulas.circle_area(convert(inches, "in", "ft")),
        cell("sampler_diameter").exact(),
    )
    yield STEP.compare(
        cell("sampler_flow"),
        lambda *inputs: convert(formulas.volume_flow(*inputs), "ft^3/s", "cm^3/s"),
        *map(cell, ("sampler_liquid_flux", "sampler_area", "water_density")),
    )
    volume = cell("sampler_volume").exact()
    yield STEP.compare(cell("dead_time_seconds"), truediv, volume, cell("sampler_flow"))


def _liquid_trace(transcription: Transcription, pen: str) -> Checks:
    def cell(name: str) -> Cell:
        return transcription.quantity("run-84", f"{pen}_{name}")

    dead_time = transcription.quantity("run-84", "dead_time")
    bed = _diameter(transcription), transcription.quantity("constants", PEN_DISTANCES[pen]).exact()
    chart = cell("tangent"), cell("half_time"), cell("step_height")
    yield STEP.compare(cell("half_time"), sub, cell("apparent_half_time"), dead_time)
    yield STEP.compare(cell("tangent"), formulas.tangent, cell("angle").exact())
    yield STEP.compare(cell("slope"), formulas.midpoint_slope, *chart)
    yield CHART.compare(cell("column_peclet"), partial(peclet_from_slope, "closed"), cell("slope"))
    yield STEP.compare(cell("peclet"), formulas.packing_peclet, cell("column_peclet"), *bed)


def _listed(transcription: Transcription, phase: str, result: Cell) -> Comparison | None:
    """An example's result should be one of the replicates tabulated at its flows."""
    (series,) = (s for s in (*GAS, *LIQUID) if (s.phase, s.bed) == (phase, SMALL_RINGS))
    eddy = partial(transcription.quantity, "eddy-diffusivity")
    replicates = [
        cell
        for condition in conditions(transcription, series)
        if all(
            condition.row[flux].value == eddy(flux).value for flux in ("liquid_flux", "gas_flux")
        )
        for cell in condition.replicates
        if cell.has_value
    ]
    nearest = min(replicates, key=lambda cell: abs(cell.value - result.value), default=None)
    return LISTED.compare(result, same, nearest) if nearest else None


def _holdups(transcription: Transcription) -> Checks:
    cell = partial(transcription.quantity, "eddy-diffusivity")
    column = transcription.quantity("constants", "column_diameter").exact()
    air_density = convert(formulas.AIR_DENSITY_KG_M3, "kg/m^3", "lb/ft^3")

    def flow(flux: float, diameter: float, density: float = air_density) -> float:
        return formulas.volume_flow(flux, formulas.circle_area(diameter), density)

    def gas_volume(diameter: float, inches: float, void_fraction: float, liquid: float) -> float:
        return formulas.circle_area(diameter) * convert(inches, "in", "ft") * void_fraction - liquid

    water_density = transcription.quantity("run-84", "water_density")
    voids = cell("distance").exact(), packing_row(transcription, SMALL_RINGS)["void_fraction"]
    yield STEP.compare(cell("liquid_flow"), flow, cell("liquid_flux"), column, water_density)
    yield STEP.compare(cell("gas_flow"), flow, cell("gas_flux"), column)
    yield STEP.compare(cell("gas_holdup"), gas_volume, column, *voids, cell("liquid_holdup"))
    for phase, holdup in (("liquid", "liquid_holdup"), ("gas", "gas_holdup_used")):
        inputs = cell(holdup), cell(f"{phase}_flow")
        yield STEP.compare(cell(f"{phase}_residence_time"), truediv, *inputs)


def _diffusivities(transcription: Transcription) -> Checks:
    cell = partial(transcription.quantity, "eddy-diffusivity")
    liquid = *coefficients(transcription, "15").values(), cell("liquid_flux")
    gas = *coefficients(transcription, "12").values(), cell("liquid_flux"), cell("gas_flux")
    yield CORRELATION.compare(cell("liquid_peclet"), formulas.liquid_peclet, *liquid)
    yield CORRELATION.compare(cell("gas_peclet"), formulas.gas_peclet, *gas)
    bed = cell("equivalent_diameter_cm"), cell("distance_cm")
    for phase in ("liquid", "gas"):
        inputs = *bed, cell(f"{phase}_peclet"), cell(f"{phase}_residence_time")
        yield STEP.compare(cell(f"{phase}_dispersion"), formulas.eddy_diffusivity, *inputs)
    yield STEP.compare(
        cell("liquid_mixing_length"),
        lambda diameter, peclet: diameter / peclet / SMALL_RINGS.nominal_inches,
        cell("equivalent_diameter"),
        cell("liquid_peclet"),
    )


def _diameter(transcription: Transcription) -> Cell:
    return packing_row(transcription, SMALL_RINGS)["equivalent_diameter"]
