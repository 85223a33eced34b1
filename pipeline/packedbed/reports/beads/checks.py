"""Table II, the worked example and the constants, step by step."""

import math
import operator
from collections.abc import Iterator
from dataclasses import replace
from statistics import median

from packedbed.auditing.comparison import Check, Comparison, Role
from packedbed.physics.gas_mixtures import ideal_density
from packedbed.reports.beads import formulas
from packedbed.reports.beads.points import TRANSIT_SCATTER
from packedbed.reports.beads.recompute import RESULTS
from packedbed.reports.beads.runs import EXAMPLE, EXAMPLE_RUN, Cells, readings
from packedbed.tabular.cell import Cell
from packedbed.tabular.units import convert, si_factor
from packedbed.transcription.tables import Transcription

Comparisons = Iterator[Comparison | None]

_STEP_CHECKS = {
    name: Check(name, description, role)
    for name, description, role in (
        ("column_area", "the area from the inside diameter", Role.WORKING),
        ("connector_time", "the connector's volume over the flow", Role.WORKING),
        ("corrected_time", "the midpoint time less the connector time", Role.WORKING),
        ("superficial_velocity", "the flow at column pressure over the area", Role.WORKING),
        ("interstitial_velocity", "the velocity over the void fraction", Role.WORKING),
        ("density_per_pressure", "the ideal-gas density of the mixture", Role.WORKING),
        ("viscosity", "the mixture's viscosity by Wilke's rule", Role.WORKING),
        ("reynolds", "Re from the flow and the gas properties", Role.WORKING),
        ("hydraulic_group", "4mV from the flow", Role.WORKING),
        ("column_peclet", "s from the slope by Eq. 10", Role.RESULT),
        ("peclet", "s times the bead diameter over the length", Role.RESULT),
        ("eddy_dispersion", "VL/s less the molecular diffusivity", Role.RESULT),
        ("modified_peclet", "4mV over E", Role.WORKING),
    )
}
TRANSIT = Check(
    "transit_time", "the flow that fills the voids in the midpoint time", Role.RESULT, since="1.1.0"
)
SHARED_RESPONSE = Check(
    "shared_response",
    "s with the full response that the system's other runs imply",
    Role.RESULT,
    inferred="the full response of the air-ethylene runs",
)
REPEAT = Check("repeat", "the same number in the worked example", Role.WORKING)


def checks(report: Transcription) -> Comparisons:
    runs = [
        readings(report, run) | {name: report["II"][run.label][name] for name in RESULTS}
        for run in report["I"]
    ]
    for cells in runs:
        yield from (_step(_STEP_CHECKS[name], name, cells[name], cells) for name in RESULTS)
        yield _transit(cells)
    yield from _shared_response(report)
    yield from _example(report)
    yield from constant_checks(report)


def _step(check: Check, name: str, printed: Cell, cells: Cells) -> Comparison | None:
    """The step `name`, from the nearest printed numbers."""
    needs = formulas.inputs_of(name, cells)
    factors = [si_factor(cells[need].unit) for need in needs]

    def formula(*values: float) -> float:
        known = dict(zip(needs, map(operator.mul, values, factors), strict=True))
        return formulas.evaluate(name, known) / si_factor(printed.unit)

    return check.compare(printed, formula, *(cells[need] for need in needs))


def _transit(cells: Cells) -> Comparison | None:
    """The slope bears out the time, since s rests on both. Nothing else bears out the flow."""
    voids, flow = cells["void_fraction"], cells["gas_flow"]
    loose = cells | {"void_fraction": replace(voids, half_step=TRANSIT_SCATTER * voids.value)}
    needs = [need for need in formulas.inputs_of("transit_time", cells) if need != "gas_flow"]
    needs.append("corrected_time")
    factors = [si_factor(cells[need].unit) for need in needs]

    def needed_flow(*values: float) -> float:
        known = dict(zip(needs, map(operator.mul, values, factors), strict=True))
        at_unit_flow = formulas.evaluate("transit_time", known | {"gas_flow": si_factor(flow.unit)})
        return at_unit_flow / known["corrected_time"]

    return TRANSIT.compare(flow, needed_flow, *(loose[need] for need in needs))


def _shared_response(report: Transcription) -> Comparisons:
    """The air-ethylene runs lack a full response, but their values of s all imply the same one.

    This tests the runs against each other. It is no recomputation, since it starts from s.
    """
    pairs = [(run, report["II"][run.label]) for run in report["I"]]
    triples = [
        (printed["column_peclet"], printed["corrected_time"], run["midpoint_slope"])
        for run, printed in pairs
        if run["system"].reading == "air-ethylene"
    ]
    implied = [
        math.sqrt(formulas.column_peclet(time.value, slope.value, 1.0) / s.value)
        for s, time, slope in triples
        if s.has_value and time.has_value and slope.has_value
    ]
    response = median(implied) if implied else math.nan
    for s, time, slope in triples:
        yield SHARED_RESPONSE.compare(
            s, lambda time, slope: formulas.column_peclet(time, slope, response), time, slope
        )


def _example(report: Transcription) -> Comparisons:
    example = {row.label: row["value"] for row in report[EXAMPLE]}
    tabulated = readings(report, report["I"][EXAMPLE_RUN])
    cells = tabulated | example | {"column_length": example["column_length"].exact()}
    yield from (_step(check, name, cells[name], cells) for name, check in _STEP_CHECKS.items())
    english = example["hydraulic_group_english"]
    yield _step(_STEP_CHECKS["hydraulic_group"], "hydraulic_group", english, cells)
    tabulated |= {name: report["II"][EXAMPLE_RUN][name] for name in RESULTS}
    for name, cell in tabulated.items():
        if name in example and cell.table != EXAMPLE:
            yield _repeat(cell, example[name])


def _repeat(printed: Cell, original: Cell) -> Comparison | None:
    return REPEAT.compare(printed, lambda x: convert(x, original.unit, printed.unit), original)


DENSITY = Check("density", "the ideal-gas density", Role.WORKING)
DIFFERENCE = Check("density_difference", "the difference of the densities", Role.WORKING)
BORE = Check("bore", "the outside diameter less two walls", Role.WORKING)


def constant_checks(report: Transcription) -> Iterator[Comparison | None]:
    constant = {row.label: row["value"] for row in report["constants"]}
    # Ethylene is about 1% denser than an ideal gas here, and the report does not call it ideal.
    for gas in (gas for gas in report["gases"] if gas.label != "ethylene"):
        state = gas["molar_mass"], constant["pressure"], constant["temperature"]
        yield DENSITY.compare(gas["density"], _density, *state)
    density = {gas.label: gas["density"] for gas in report["gases"]}
    for system, heavy, light in (
        ("helium_air", "air", "helium"),
        ("air_ethylene", "air", "ethylene"),
        ("nitrogen_ethylene", "nitrogen", "ethylene"),
    ):
        difference = constant[f"{system}_density_difference"].exact()
        yield DIFFERENCE.compare(difference, operator.sub, density[heavy], density[light])
    yield DIFFERENCE.compare(
        constant["helium_step_density_difference"],
        operator.mul,
        constant["helium_air_step"],
        constant["helium_air_density_difference"],
    )
    yield BORE.compare(
        constant["column_diameter"],
        lambda outside, wall: outside - 2 * wall,
        constant["tube_outside_diameter"].exact(),
        constant["tube_wall"],
    )


def _density(molar_mass: float, pressure: float, temperature: float) -> float:
    state = convert(molar_mass, "g/mol", "kg/mol"), convert(pressure, "psi", "Pa"), temperature
    return convert(ideal_density(*state), "kg/m^3", "lb/ft^3")
