"""Tables I to IV, the worked example, the equations and the text's figures, from their inputs."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from operator import mul, neg, truediv
from statistics import median

from packedbed.auditing.comparison import Check, Comparison, Role, same
from packedbed.physics.mass_transfer import (
    expansion_from_standard,
    poynting_slope,
    transfer_units,
    van_der_waals_slope,
)
from packedbed.reports.common import mean
from packedbed.reports.naphthalene.formulas import Method
from packedbed.reports.naphthalene.runs import (
    AIR,
    COMPRESSED_AIR_EQUATIONS,
    HELIUM,
    SOLUBILITY_TABLES,
    TRANSFER_TABLE,
    Run,
    runs,
)
from packedbed.tabular.cell import Cell
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Transcription

RECIPROCAL = Check("reciprocal", "10^7 over the absolute outlet temperature", Role.WORKING)
SOLUBILITY = Check("solubility", "the partial pressure from weight loss and flow", Role.RESULT)
ON_LINE = Check("line", "the solubility line at the outlet temperature", Role.RESULT)
NTU = Check("ntu", "NTU from weight loss, flow and solubility", Role.WORKING)
AREA_HTU = Check("area_htu", "specific area times bed depth over NTU", Role.RESULT)
J_D = Check("j_d", "Sc^0.666 over a·HTU", Role.RESULT)
J_F = Check(
    "j_f",
    "j_D over the cube root of the fugacity coefficient",
    Role.WORKING,
    inferred="the exponent of the lost Eq. 15",
)
INERTIA = Check("inertia", "velocity times the root of density", Role.FITTED)
VISCOSITY = Check(
    "viscosity",
    "mass flux over the viscosity that like runs imply",
    Role.RESULT,
    inferred="the viscosity",
)
REYNOLDS = Check(
    "reynolds",
    "G/mu times the diameter that the whole table implies",
    Role.RESULT,
    inferred="the diameter in Re",
)
DEFINITION = Check("definition", "G/mu times Table IV's diameter", Role.EQUATION, since="1.1.0")


def checks(transcription: Transcription) -> Iterator[Comparison | None]:
    method = Method.of(transcription)
    for run in runs(transcription, *SOLUBILITY_TABLES):
        yield RECIPROCAL.compare(
            run["reciprocal_temperature"], method.reciprocal_temperature, run["outlet_temperature"]
        )
        yield SOLUBILITY.compare(run["solubility"], method.partial_pressure, *run.readings)
    transfer_runs = list(runs(transcription, TRANSFER_TABLE))
    for run in transfer_runs:
        yield from _transfer_checks(run, method)
    yield from _viscosity_checks(transfer_runs, method)
    yield from _diameter_checks(transfer_runs, transcription)
    yield from example_checks(transcription, method)
    yield from text_checks(transcription, transfer_runs)


def _transfer_checks(run: Run, method: Method) -> Iterator[Comparison | None]:
    line, pressure, temperature = run.line, run["bed_pressure"], run["outlet_temperature"]
    yield ON_LINE.compare(
        run["solubility"], method.saturation, line.intercept, line.slope, temperature
    )
    yield NTU.compare(run["ntu"], method.ntu, run["solubility"], *run.readings)
    yield AREA_HTU.compare(run["area_htu"], method.area_htu, run["ntu"])
    yield J_D.compare(run["j_d"], method.j_d, run["area_htu"], run["schmidt"])
    yield J_F.compare(run["j_f"], method.j_f, run["j_d"], line.intercept, pressure)
    inertia_group = partial(method.inertia_group, run.gas)
    yield INERTIA.compare(
        run["inertia_group"], inertia_group, pressure, temperature, *run.gas_readings
    )


def _viscosity_checks(all_runs: Sequence[Run], method: Method) -> Iterator[Comparison | None]:
    """No viscosity is printed, but runs in one gas and at one pressure must imply the same."""
    alike = defaultdict(list)
    for run in all_runs:
        alike[run.gas, run.line.equation].append(run)
    for (gas, _), group in alike.items():
        yield from _one_viscosity(group, partial(method.mass_flux, gas))


def _one_viscosity(group: Sequence[Run], flux: partial[float]) -> Iterator[Comparison | None]:
    viscosity = _median(
        flux(*(cell.value for cell in run.gas_readings)) / run["flux_over_viscosity"].value
        for run in group
    )
    for run in group:
        yield VISCOSITY.compare(
            run["flux_over_viscosity"], lambda *meter: flux(*meter) / viscosity, *run.gas_readings
        )


def _diameter_checks(
    all_runs: Sequence[Run], transcription: Transcription
) -> Iterator[Comparison | None]:
    """Re rests on a diameter that is not Table IV's: one finding, not one for every run."""
    diameter = _median(run["reynolds"].value / run["flux_over_viscosity"].value for run in all_runs)
    # Table IV's pellet area and specific area bear its diameter out.
    defined = transcription.quantity("IV", "pellet_diameter")
    legible = [run for run in all_runs if run["reynolds"].has_value]
    column = [run["reynolds"] for run in legible]
    for run in legible[:1]:
        inputs = run["flux_over_viscosity"], defined
        yield DEFINITION.compare(run["reynolds"], mul, *inputs, doubts=column)
    for run in all_runs:
        yield REYNOLDS.compare(
            run["reynolds"], lambda ratio: ratio * diameter, run["flux_over_viscosity"]
        )


def _median(values: Iterable[float]) -> float:
    return median([value for value in values if not math.isnan(value)] or [math.nan])


REPEAT = Check("repeat", "the same number as printed elsewhere", Role.WORKING)
STEP = Check("example", "this step of the worked example", Role.WORKING)
AS_WRITTEN = Check(
    "as_written",
    "the gas rate by the expression as it is printed",
    Role.WORKING,
    is_of_notation=True,
    since="1.1.0",
)

_RUN = "4"
_FROM_TABLE_III = (
    "bed_pressure",
    "outlet_temperature",
    "weight_loss",
    "duration",
    "meter_flow",
    "meter_pressure",
    "ntu",
    "schmidt",
)
_FROM_ELSEWHERE = {
    "solubility_intercept": ("equations", "eq17_intercept"),
    "solubility_slope": ("equations", "eq17_slope"),
    "schmidt_exponent": ("equations", "eq9_schmidt_exponent"),
    "specific_area": ("IV", "specific_area"),
    "ntu_divisor": ("run-4", "ntu"),
}


def example_checks(transcription: Transcription, method: Method) -> Iterator[Comparison | None]:
    yield from _repeats(transcription, method)
    yield from _material_balance(transcription, method)
    yield from _transfer_units(transcription, method)


def _repeats(transcription: Transcription, method: Method) -> Iterator[Comparison | None]:
    example, row = partial(transcription.quantity, "run-4"), transcription["III"][_RUN]
    for name in _FROM_TABLE_III:
        yield REPEAT.compare(example(name), same, row[name])
    for name, place in _FROM_ELSEWHERE.items():
        yield REPEAT.compare(example(name), same, transcription.quantity(*place))
    yield REPEAT.compare(example("meter_temperature"), method.absolute, row["meter_temperature"])
    depth = transcription.quantity("IV", "bed_depth").exact()
    yield REPEAT.compare(example("bed_depth"), lambda x: convert(x, depth.unit, "ft"), depth)


def _material_balance(transcription: Transcription, method: Method) -> Iterator[Comparison | None]:
    example = partial(transcription.quantity, "run-4")
    constant = partial(transcription.quantity, "constants")

    def sublimation_rate(weight_loss: float, duration: float, molar_mass: float) -> float:
        return replace(method, naphthalene_molar_mass=molar_mass).sublimation_rate(
            weight_loss, duration
        )

    yield STEP.compare(
        example("sublimation_rate"),
        sublimation_rate,
        *map(example, ("weight_loss", "duration")),
        constant("molar_mass_naphthalene"),
    )
    gas = (
        example("meter_flow"),
        constant("air_density"),
        constant("molar_mass_air").exact(),
        *map(example, ("meter_pressure", "meter_temperature")),
        constant("standard_pressure").exact(),
        constant("ice_point"),
    )
    yield STEP.compare(example("gas_rate"), partial(_gas_rate, -1), *gas)
    ratios = example("meter_pressure"), example("meter_temperature")
    yield AS_WRITTEN.compare(example("gas_rate"), partial(_gas_rate, +1), *gas, doubts=ratios)
    yield STEP.compare(
        example("outlet_fraction"), truediv, *map(example, ("sublimation_rate", "gas_rate"))
    )


def _gas_rate(power: int, flow: float, density: float, molar_mass: float, *state: float) -> float:
    """The gas law divides by the expansion (`power` -1); the printed expression multiplies."""
    return flow * density / molar_mass * expansion_from_standard(*state) ** power


def _transfer_units(transcription: Transcription, method: Method) -> Iterator[Comparison | None]:
    example = partial(transcription.quantity, "run-4")
    yield STEP.compare(
        example("saturated_fraction"),
        lambda pressure, *line: method.saturation(*line) / pressure,
        example("bed_pressure"),
        example("solubility_intercept").exact(),
        example("solubility_slope").exact(),
        example("outlet_temperature"),
    )
    yield STEP.compare(
        example("ntu"), transfer_units, *map(example, ("outlet_fraction", "saturated_fraction"))
    )
    yield STEP.compare(example("htu"), truediv, *map(example, ("bed_depth", "ntu_divisor")))


GEOMETRY = Check("geometry", "the value from the bed's other dimensions", Role.WORKING)
THEORY = Check("theory", "the slope from Appendix A's constants", Role.EQUATION)
IMPLIED = Check("implied", "what the report's other equations imply", Role.EQUATION)
SAME_REYNOLDS = Check(
    "same_reynolds",
    "the coefficient that the j_D equation gives on the same Reynolds number",
    Role.EQUATION,
    is_of_notation=True,
    since="1.1.0",
)
QUOTED = Check("quoted", "the figure in the tables", Role.WORKING)


def text_checks(
    transcription: Transcription, transfer_runs: Sequence[Run]
) -> Iterator[Comparison | None]:
    yield from _bed(transcription)
    yield from _theory(transcription)
    yield from _lynch_and_wilke(transcription)
    yield from _solubility_lines(transcription, transfer_runs)
    yield from _quoted(transcription, transfer_runs)


def _bed(transcription: Transcription) -> Iterator[Comparison | None]:
    bed = partial(transcription.quantity, "IV")
    yield GEOMETRY.compare(
        bed("root_pellet_area"), lambda sphere: sphere * math.sqrt(math.pi), bed("pellet_diameter")
    )
    dimensions = (
        bed("root_pellet_area"),
        bed("pellet_count").exact(),
        bed("bed_diameter"),
        bed("bed_depth").exact(),
    )
    yield GEOMETRY.compare(bed("specific_area"), _specific_area, *dimensions)
    yield GEOMETRY.compare(bed("voidage"), _voidage, *dimensions)


def _specific_area(root_area: float, count: float, diameter: float, depth: float) -> float:
    return count * root_area**2 / convert(math.pi / 4 * diameter**2 * depth, "in^3", "ft^3")


def _voidage(root_area: float, *bed: float) -> float:
    """A cylinder as long as it is wide has the area 1.5·π·d², and d/6 of volume for each unit."""
    pellet_diameter = root_area / math.sqrt(1.5 * math.pi)
    return 1 - _specific_area(root_area, *bed) * pellet_diameter / 6


def _theory(transcription: Transcription) -> Iterator[Comparison | None]:
    constant = partial(transcription.quantity, "constants")
    temperature = constant("theory_temperature")
    vapour = constant("attraction_naphthalene"), constant("covolume_naphthalene")
    for equation, gas in (("eq32", AIR), ("eq33", HELIUM)):
        printed = transcription.quantity("equations", f"{equation}_gas_slope")
        yield THEORY.compare(
            printed, _gas_slope, *vapour, constant(f"attraction_{gas}"), temperature
        )
        printed = transcription.quantity("equations", f"{equation}_solid_slope")
        yield THEORY.compare(printed, _solid_slope, constant("solid_molar_volume"), temperature)
    yield IMPLIED.compare(constant("theory_reciprocal_temperature"), _reciprocal, temperature)


def _gas_slope(attraction: float, covolume: float, gas_attraction: float, kelvin: float) -> float:
    in_si: Callable[[float], float] = partial(convert, unit="cm^6*atm", to="m^6*Pa")
    slope = van_der_waals_slope(
        in_si(attraction), convert(covolume, "cm^3", "m^3"), in_si(gas_attraction), kelvin
    )
    return convert(slope, "1/Pa", "1/atm")


def _solid_slope(molar_volume: float, kelvin: float) -> float:
    return convert(poynting_slope(convert(molar_volume, "cm^3", "m^3"), kelvin), "1/Pa", "1/atm")


def _lynch_and_wilke(transcription: Transcription) -> Iterator[Comparison | None]:
    """j_D is Sc^0.666/(a·HTU), so the abstract's two equations are one fit written twice."""
    printed = partial(transcription.quantity, "equations")
    coefficient, exponent = printed("eq9_coefficient"), printed("eq9_reynolds_exponent")
    voidages = (
        transcription.quantity("constants", f"lynch_wilke_{end}_voidage")
        for end in ("lowest", "highest")
    )
    # Both coefficients are borne out by the next step. What fails is the Re under the exponent.
    yield SAME_REYNOLDS.compare(
        coefficient, _reciprocal, printed("eq11_coefficient"), doubts=[exponent]
    )
    yield IMPLIED.compare(
        printed("eq11_coefficient"),
        lambda a, n, *ends: (1 - mean(*ends)) ** n / a,
        coefficient,
        exponent,
        *voidages,
    )
    yield IMPLIED.compare(printed("eq11_exponent"), neg, exponent)
    yield IMPLIED.compare(printed("eq10_log_deviation"), same, printed("eq9_log_deviation"))
    yield IMPLIED.compare(printed("pressure_exponent"), lambda n: -n / 2, printed("figure_slope"))


def _solubility_lines(
    transcription: Transcription, transfer_runs: Sequence[Run]
) -> Iterator[Comparison | None]:
    """The lines are parallel, and each is labelled with the mean pressure of its runs."""
    printed = partial(transcription.quantity, "equations")
    for equation in COMPRESSED_AIR_EQUATIONS:
        yield IMPLIED.compare(printed(f"eq{equation}_slope"), same, printed("eq16_slope"))
        pressures = [
            run["bed_pressure"].to("atm") for run in transfer_runs if run.line.equation == equation
        ]
        yield QUOTED.compare(printed(f"eq{equation}_pressure"), partial(mean, *pressures))


def _quoted(
    transcription: Transcription, transfer_runs: Sequence[Run]
) -> Iterator[Comparison | None]:
    quoted = partial(transcription.quantity, "constants")
    for name in ("bed_diameter", "pellet_count"):
        yield QUOTED.compare(quoted(name), same, transcription.quantity("IV", name))
    pressures = [run["bed_pressure"] for run in transfer_runs if run["bed_pressure"].has_value]
    lowest, highest = min(pressures, key=_size), max(pressures, key=_size)
    yield QUOTED.compare(
        quoted("highest_pressure"), lambda p: convert(p, highest.unit, "atm"), highest
    )
    yield QUOTED.compare(
        quoted("low_gauge_pressure"),
        lambda bed, room: convert(bed - room, lowest.unit, "psi"),
        lowest,
        quoted("standard_pressure"),
    )
    longest = max(transfer_runs, key=lambda run: _size(run["duration"]))
    yield QUOTED.compare(quoted("longest_duration"), same, longest["duration"])
    yield QUOTED.compare(quoted("longest_run_reynolds"), same, longest["reynolds"])


def _size(cell: Cell) -> float:
    return cell.value if cell.has_value else -math.inf


def _reciprocal(value: float) -> float:
    return 1 / value
