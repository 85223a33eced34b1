"""Every printed derived value against its printed inputs: measurements, design tables, examples."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from operator import sub, truediv

from packedbed.auditing.comparison import Check, Comparison, Formula, Role, same
from packedbed.physics.backmixing import approximate, exact
from packedbed.physics.mixing.midpoint import gaussian_shortcut, peclet_from_slope
from packedbed.reports.absorption import formulas
from packedbed.reports.absorption.runs import (
    GAS,
    LARGE_RINGS,
    LIQUID,
    PEN_DISTANCES,
    SMALL_RINGS,
    coefficients,
    conditions,
    packing_row,
)
from packedbed.reports.common import mean
from packedbed.tabular.cell import Cell
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Row, Transcription

DIAMETER = Check("equivalent_diameter", "6(1 - void fraction)/surface", Role.RESULT)
MEAN = Check("mean", "the mean of the replicates outside parentheses", Role.RESULT)
DEVIATION = Check("deviation", "the replicates' mean deviation over their mean", Role.SCATTER)
PACKING_PECLET = Check("packing_peclet", "the mean column Pe times dp/h", Role.RESULT)


def checks(transcription: Transcription) -> Iterator[Comparison | None]:
    yield from _packings(transcription)
    yield from _replicates(transcription)
    yield from _gas_peclets(transcription)
    yield from design_checks(transcription)
    yield from example_checks(transcription)


def _packings(transcription: Transcription) -> Iterator[Comparison | None]:
    for row in transcription["I"]:
        inputs = row["void_fraction"], row["specific_surface"]
        yield DIAMETER.compare(row["equivalent_diameter"], formulas.equivalent_diameter, *inputs)


def _replicates(transcription: Transcription) -> Iterator[Comparison | None]:
    for condition in conditions(transcription, *GAS, *LIQUID):
        kept = condition.kept
        yield MEAN.compare(condition.printed_mean, mean, *kept)
        yield DEVIATION.compare(condition.row["deviation"], formulas.percent_deviation, *kept)


def _gas_peclets(transcription: Transcription) -> Iterator[Comparison | None]:
    distance = transcription.quantity("constants", "sampler_distance").exact()
    for series in GAS:
        diameter = packing_row(transcription, series.bed)["equivalent_diameter"]
        for row in transcription[series.table]:
            inputs = row["column_peclet"], diameter, distance
            yield PACKING_PECLET.compare(row["peclet"], formulas.packing_peclet, *inputs)


COLUMN_PECLET = Check("column_peclet", "the cited correlation times depth/dp", Role.RESULT)
EXTRACTION_FACTOR = Check("extraction_factor", "the first row's factor scaled by G", Role.WORKING)
SHORTCUT = Check("approximate_ntu", "the true NTU by the report's approximation", Role.RESULT)
EXACT = Check("exact_ntu", "the true NTU by Eq. 24, which Eq. 28 stands for,", Role.RESULT)
HTU = Check("htu", "the depth over the NTU", Role.RESULT)
WEIGHTING = Check("weighting", "the same constant in Eq. 20", Role.EQUATION)


def design_checks(transcription: Transcription) -> Iterator[Comparison | None]:
    yield from _ammonia(transcription)
    yield from _oxygen(transcription)


def _ammonia(transcription: Transcription) -> Iterator[Comparison | None]:
    equation = partial(transcription.quantity, "equations")
    depth = transcription.quantity("constants", "table_ii_depth")
    liquid_flux = transcription.quantity("constants", "table_ii_liquid_flux")
    bed = depth, packing_row(transcription, SMALL_RINGS)["equivalent_diameter"]
    gas = *bed, *coefficients(transcription, "12").values(), liquid_flux
    liquid = *bed, *coefficients(transcription, "15").values(), liquid_flux
    constants = equation("eq20_weighting").exact(), equation("eq22_phi").exact()
    yield WEIGHTING.compare(equation("eq21_weighting").exact(), same, constants[0])
    first, *others = transcription["II"]
    for row in others:
        scaling = first["extraction_factor"], first["gas_flux"], row["gas_flux"]
        yield EXTRACTION_FACTOR.compare(row["extraction_factor"], _scaled, *scaling)
    for row in transcription["II"]:
        peclets = row["column_peclet_gas"], row["column_peclet_liquid"]
        inputs = row["apparent_ntu"], row["extraction_factor"], *peclets
        yield COLUMN_PECLET.compare(peclets[0], _GAS_COLUMN, *gas, row["gas_flux"])
        yield COLUMN_PECLET.compare(peclets[1], _LIQUID_COLUMN, *liquid)
        yield SHORTCUT.compare(row["true_ntu"], _two_phase_shortcut, *constants, *inputs)
        yield from _heights(row, depth)


def _oxygen(transcription: Transcription) -> Iterator[Comparison | None]:
    equation = partial(transcription.quantity, "equations")
    depth = transcription.quantity("constants", "table_iii_depth")
    bed = depth, packing_row(transcription, LARGE_RINGS)["equivalent_diameter"]
    liquid = *bed, *coefficients(transcription, "16").values()
    constants = equation("eq28_factor").exact(), equation("eq28_offset").exact()
    for row in transcription["III"]:
        peclet = row["column_peclet_liquid"]
        inputs = row["apparent_ntu"], peclet
        yield COLUMN_PECLET.compare(peclet, _LIQUID_COLUMN, *liquid, row["liquid_flux"])
        yield SHORTCUT.compare(row["true_ntu"], _one_phase_shortcut, *constants, *inputs)
        yield EXACT.compare(row["true_ntu"], exact.one_phase_true_ntu, *inputs)
        yield from _heights(row, depth)


def _heights(row: Row, depth: Cell) -> Iterator[Comparison | None]:
    for kind in ("apparent", "true"):
        yield HTU.compare(row[f"{kind}_htu"], _htu, depth, row[f"{kind}_ntu"])


def _htu(inches: float, ntu: float) -> float:
    return convert(inches, "in", "ft") / ntu


def _scaled(factor: float, its_gas_flux: float, gas_flux: float) -> float:
    return factor * gas_flux / its_gas_flux


def _over_column(correlation: Formula) -> Formula:
    return lambda depth, diameter, *inputs: correlation(*inputs) * depth / diameter


_GAS_COLUMN = _over_column(formulas.gas_peclet)
_LIQUID_COLUMN = _over_column(formulas.liquid_peclet)


def _two_phase_shortcut(
    weighting: float, phi: float, apparent: float, factor: float, peclet_x: float, peclet_y: float
) -> float:
    constants = approximate.Constants(weighting=weighting, phi=phi)
    return approximate.true_ntu(apparent, factor, peclet_x, peclet_y, constants)


def _one_phase_shortcut(factor: float, offset: float, apparent: float, peclet: float) -> float:
    constants = approximate.Constants(one_phase_factor=factor, one_phase_offset=offset)
    return approximate.one_phase_true_ntu(apparent, peclet, constants)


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
    # The pairing is ours, so it casts no doubt on the replicate.
    return LISTED.compare(result, same, nearest, doubts=[result]) if nearest else None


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
    yield replace(STEP, inferred="the density of air").compare(
        cell("gas_flow"), flow, cell("gas_flux"), column
    )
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
