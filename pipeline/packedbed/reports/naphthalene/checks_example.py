"""Appendix B's worked example, step by step and against the tables that it cites."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from operator import truediv

from packedbed.auditing.comparison import Check, Comparison, Role, same
from packedbed.physics.mass_transfer import expansion_from_standard, transfer_units
from packedbed.reports.naphthalene.formulas import Method
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Transcription

REPEAT = Check("repeat", "the same number as printed elsewhere", Role.WORKING)
STEP = Check("example", "this step of the worked example", Role.WORKING)
AS_WRITTEN = Check("as_written", "the expression printed beside it", Role.WORKING)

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
    yield AS_WRITTEN.compare(example("gas_rate"), partial(_gas_rate, +1), *gas)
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
