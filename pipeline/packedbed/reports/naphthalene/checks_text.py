"""Table IV, the equations, and the figures that the text quotes from the tables."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from operator import neg

from packedbed.auditing.comparison import Check, Comparison, Role, same
from packedbed.physics.mass_transfer import poynting_slope, van_der_waals_slope
from packedbed.reports.common import mean
from packedbed.reports.naphthalene.runs import AIR, COMPRESSED_AIR_EQUATIONS, HELIUM, Run
from packedbed.tabular.cell import Cell
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Transcription

GEOMETRY = Check("geometry", "the value from the bed's other dimensions", Role.WORKING)
THEORY = Check("theory", "the slope from Appendix A's constants", Role.RESULT)
IMPLIED = Check("implied", "what the report's other equations imply", Role.RESULT)
SAME_REYNOLDS = Check("same_reynolds", "the reciprocal of the j_D coefficient", Role.RESULT)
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
    yield SAME_REYNOLDS.compare(coefficient, _reciprocal, printed("eq11_coefficient"))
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
