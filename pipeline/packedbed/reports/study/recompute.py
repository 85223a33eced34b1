"""An added study's rows of `peclet`, and the audit of any Pe that it states."""

import math
from collections.abc import Iterator

from packedbed.auditing.comparison import Check, Comparison, Role
from packedbed.errors import Fault, FaultsError, PackedbedError
from packedbed.physics.mixing.midpoint import peclet_from_slope
from packedbed.physics.mixing.models import peclet_from_variance
from packedbed.reports.common import Packing, Working, peclet
from packedbed.reports.shape import Result
from packedbed.reports.study.settings import TABLE, StudySettings
from packedbed.tabular.cell import Status
from packedbed.tabular.schema import load_schema
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Row, Transcription

_STATED_PECLET = Check("peclet", "Pe from the raw reading", Role.RESULT)
# The study's columns that go straight into `peclet`, under their names there.
_CARRIED_OVER = {
    "velocity": "velocity_m_s",
    "other_velocity": "other_velocity_m_s",
    "mass_flux": "mass_flux_kg_m2_s",
    "other_mass_flux": "other_mass_flux_kg_m2_s",
    "peclet": "peclet_printed",
    "bed_length": "bed_length_m",
    "standard_error": "standard_error",
}


def recompute(settings: StudySettings, transcription: Transcription) -> Iterator[Result]:
    study = settings.study
    faults: list[Fault] = []
    packing = Packing(
        study.packing,
        study.shape,
        study.nominal_size,
        study.basis_diameter or study.nominal_size,
        math.nan if study.void_fraction is None else study.void_fraction,
    )
    for row in transcription[TABLE]:
        faults += _gaps(settings, row)
        reading = row[settings.measure].value if settings.measure else math.nan
        try:
            working = _working(settings, row, packing, _packing_peclet(settings, row, reading))
        except PackedbedError as error:
            faults.append(Fault(str(error), row.report, TABLE, row.label, settings.measure or ""))
            continue
        yield peclet(
            row,
            packing,
            working,
            **study.model_dump(include={"phase", "system", "mixing_model"}),
            replicates=_si(row, "replicates"),
            recomputed_from="none: no raw reading" if math.isnan(reading) else settings.measure,
        )
    if faults:
        raise FaultsError(faults)


def _working(settings: StudySettings, row: Row, packing: Packing, recomputed: float) -> Working:
    working = Working("peclet")
    for name, column in _CARRIED_OVER.items():
        if name in row.by_column and row[name].has_value:
            working.read(column, row[name])
    if "bed_length_m" not in working:
        working.state("bed_length_m", _bed_length(settings, row))
    working.state("basis_diameter_m", packing.basis_diameter_m)
    if settings.measure:
        working.read("reading", row[settings.measure], "dimensionless")
        invert, model = f"peclet_from_{settings.measure}", settings.study.mixing_model
        number = "reading" if settings.measure == "column_peclet" else f"{invert}(reading)"
        equation = f"{number} * basis_diameter_m / bed_length_m"
        working.work("peclet_recomputed", equation, note=f"{model or ''}", value=recomputed)
    return working


def checks(settings: StudySettings, transcription: Transcription) -> Iterator[Comparison | None]:
    if settings.measure and "peclet" in settings.columns:
        for row in transcription[TABLE]:

            def stated(reading: float, row: Row = row) -> float:
                value = _packing_peclet(settings, row, reading)
                return convert(value, "dimensionless", row["peclet"].unit)

            yield _STATED_PECLET.compare(row["peclet"], stated, row[settings.measure])


def _gaps(settings: StudySettings, row: Row) -> Iterator[Fault]:
    """Empty cells that would leave a row without Pe, and so out of the fit, unnoticed."""
    blank = {name for name, cell in row.by_column.items() if cell.status is Status.BLANK}
    if "peclet" in settings.columns and "peclet" not in blank:
        return
    needed = {settings.measure or "peclet"}
    if settings.measure and not settings.study.bed_length:
        needed.add("bed_length")
    for name in sorted(needed & blank):
        cause = "is empty, so the row has no Péclet number; enter the value, or ? if it is lost"
        yield Fault(cause, row.report, TABLE, row.label, name)


def _packing_peclet(settings: StudySettings, row: Row, reading: float) -> float:
    if not settings.measure or math.isnan(reading):
        return math.nan
    study = settings.study
    column_peclet = convert(reading, row[settings.measure].unit, "dimensionless")
    if settings.measure != "column_peclet":
        invert = peclet_from_slope if settings.measure == "slope" else peclet_from_variance
        column_peclet = invert(str(study.mixing_model), column_peclet)
    return column_peclet * (study.basis_diameter or study.nominal_size) / _bed_length(settings, row)


def _bed_length(settings: StudySettings, row: Row) -> float:
    length = _si(row, "bed_length")
    return (settings.study.bed_length or math.nan) if math.isnan(length) else length


def _si(row: Row, name: str) -> float:
    unit = load_schema("study").by_name[name].unit
    return row[name].to(unit) if name in row.by_column else math.nan
