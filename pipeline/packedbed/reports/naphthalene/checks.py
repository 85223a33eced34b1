"""Every derived column of Tables I to III, each from its printed inputs."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from statistics import median

from packedbed.auditing.comparison import Check, Comparison, Role
from packedbed.reports.naphthalene.checks_example import example_checks
from packedbed.reports.naphthalene.checks_text import text_checks
from packedbed.reports.naphthalene.formulas import Method
from packedbed.reports.naphthalene.runs import SOLUBILITY_TABLES, TRANSFER_TABLE, Run, runs
from packedbed.transcription.tables import Transcription

RECIPROCAL = Check("reciprocal", "10^7 over the absolute outlet temperature", Role.WORKING)
SOLUBILITY = Check("solubility", "the partial pressure from weight loss and flow", Role.RESULT)
ON_LINE = Check("line", "the solubility line at the outlet temperature", Role.RESULT)
NTU = Check("ntu", "NTU from weight loss, flow and solubility", Role.WORKING)
AREA_HTU = Check("area_htu", "specific area times bed depth over NTU", Role.RESULT)
J_D = Check("j_d", "Sc^0.666 over a·HTU", Role.RESULT)
J_F = Check("j_f", "j_D over the cube root of the fugacity coefficient", Role.WORKING)
INERTIA = Check("inertia", "velocity times the root of density", Role.WORKING)
VISCOSITY = Check("viscosity", "mass flux over the viscosity that like runs imply", Role.RESULT)
REYNOLDS = Check("reynolds", "G/mu times the diameter that the whole table implies", Role.RESULT)
DIAMETER = Check("diameter", "the median of Re over G/mu in Table III", Role.RESULT)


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
    yield DIAMETER.compare(transcription.quantity("IV", "pellet_diameter"), lambda: diameter)
    for run in all_runs:
        yield REYNOLDS.compare(
            run["reynolds"], lambda ratio: ratio * diameter, run["flux_over_viscosity"]
        )


def _median(values: Iterable[float]) -> float:
    return median([value for value in values if not math.isnan(value)] or [math.nan])
