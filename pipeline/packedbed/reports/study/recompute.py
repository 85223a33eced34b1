"""An added study's rows of `peclet`, and the audit of any Pe that it states."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from packedbed.auditing.comparison import Check, Comparison, Role
from packedbed.errors import Fault, FaultsError, PackedbedError
from packedbed.physics.mixing.midpoint import peclet_from_slope
from packedbed.physics.mixing.models import peclet_from_variance
from packedbed.regression.refitting.measurements.basis import column_peclet_warning, is_packing_size
from packedbed.reports.common import Packing, Working, peclet
from packedbed.reports.shape import Result
from packedbed.reports.study.settings import SI_COLUMNS, TABLE, Conditions, why_no_choice
from packedbed.reports.study.table import is_standard, measure_of
from packedbed.tabular.cell import Status
from packedbed.tabular.units import convert, kind_of
from packedbed.transcription.tables import Row, Table, Transcription

_STATED_PECLET = Check("peclet", "Pe from the raw reading", Role.RESULT)
# Below this a bed is little but a stirred tank, which a packed one seldom is.
_LOWEST_COLUMN_PECLET = 1.0
# 25 mm and 1 in. are one size.
_SAME_SIZE = 0.02


def recompute(study: Conditions, transcription: Transcription) -> Iterator[Result]:
    table, faults = transcription[TABLE], list[Fault]()
    measure = measure_of(table)
    packing = Packing(study.packing, study.shape, study.nominal_size, math.nan)
    for row in table:
        faults += [*_gaps(study, table, row), *_other_model(study, table, row)]
        try:
            working = _working(study, table, row)
        except PackedbedError as error:
            faults.append(Fault(str(error), row.report, TABLE, row.label, measure or ""))
            continue
        yield peclet(
            row,
            packing,
            working,
            **study.model_dump(include={"phase", "system", "wetting"}),
            mixing_model=_mixing_model(study, table, row),
            replicates=row["replicates"].value if "replicates" in row.by_column else math.nan,
            recomputed_from=measure
            if measure and row[measure].has_value
            else "none: no raw reading",
        )
    if faults:
        raise FaultsError(faults)


def checks(study: Conditions, transcription: Transcription) -> Iterator[Comparison | None]:
    table = transcription[TABLE]
    if (measure := measure_of(table)) and "peclet" in table.schema.by_name:
        for row in table:
            from_reading = partial(_as_stated, study, table, row)
            yield _STATED_PECLET.compare(row["peclet"], from_reading, row[measure])


def doubts(study: Conditions, table: Table) -> Iterator[str]:
    """What builds, but may not be what was meant: such as one Pe for the other."""
    names = table.schema.by_name
    flows = [name for name, field in names.items() if kind_of(field.unit) == "mass flux"]
    flows = [name for name in flows if name != "other_mass_flux"]
    if flows and names.keys().isdisjoint(["mass_flux", "velocity"]):
        yield (
            f"no row of peclet gets a flow. If {flows[0]} is the traced phase's, put "
            f'mass_flux = {{ heading = "{flows[0]}" }} under [columns] in report.toml'
        )
    if doubted := [row.label for row in table if "warnings" in names and row["warnings"].value > 0]:
        yield f"reduce warned of the curves of row {', '.join(doubted)}, which are used as they are"
    if "peclet" in names and not measure_of(table):
        stated = np.array([row["peclet"].to("") for row in table])
        yield from filter(None, [column_peclet_warning("peclet", stated)])
        if not (study.basis_diameter or "basis_diameter" in names):
            yield from _other_sizes(study, table)
    if "column_peclet" in names and "peclet" not in names:
        values = [row["column_peclet"].to("") for row in table if row["column_peclet"].has_value]
        if values and max(values) < _LOWEST_COLUMN_PECLET:
            yield (
                f"every column_peclet is below {_LOWEST_COLUMN_PECLET:g}, as packing Péclet "
                "numbers, u·d/D, often are. If they are such, call the column peclet"
            )


def _other_sizes(study: Conditions, table: Table) -> Iterator[str]:
    for name, field in table.schema.by_name.items():
        if is_packing_size(name, field.unit):
            sizes = np.array([row[name].to("m") for row in table])
            if (abs(sizes / study.nominal_size - 1) > _SAME_SIZE).any():
                yield (
                    f"peclet is taken on study.nominal_size, from which column {name} differs. If "
                    "Pe is on that column's diameter, call it basis_diameter"
                )


def _given(study: Conditions, table: Table, row: Row) -> Working:
    """The row's own numbers, and the study's for any that it lacks."""
    working = Working("peclet")
    stated = {"basis_diameter": study.nominal_size, **study.numbers}
    for name, column in SI_COLUMNS.items():
        if is_standard(table, name) and row[name].has_value:
            working.read(column, row[name])
        elif name in stated:
            working.state(column, stated[name])
    return working


def _working(study: Conditions, table: Table, row: Row) -> Working:
    working, measure = _given(study, table, row), measure_of(table)
    if measure:
        if "bed_length_m" not in working:
            working.state("bed_length_m", math.nan)
        working.read("reading", row[measure], "dimensionless")
        number = "reading" if measure == "column_peclet" else f"peclet_from_{measure}(reading)"
        working.work(
            "peclet_recomputed",
            f"{number} * basis_diameter_m / bed_length_m",
            note=_mixing_model(study, table, row) or "",
            value=_packing_peclet(study, measure, working, working["reading"]),
        )
    return working


def _as_stated(study: Conditions, table: Table, row: Row, reading: float) -> float:
    working, measure = _given(study, table, row), str(measure_of(table))
    value = _packing_peclet(study, measure, working, convert(reading, row[measure].unit, ""))
    return convert(value, "", row["peclet"].unit)


def _packing_peclet(study: Conditions, measure: str, known: Working, reading: float) -> float:
    if math.isnan(reading) or "bed_length_m" not in known:
        return math.nan
    if measure != "column_peclet":
        invert = peclet_from_slope if measure == "slope" else peclet_from_variance
        reading = invert(str(study.mixing_model), reading)
    return reading * known["basis_diameter_m"] / known["bed_length_m"]


def _mixing_model(study: Conditions, table: Table, row: Row) -> str | None:
    own = row["mixing_model"].reading if is_standard(table, "mixing_model") else ""
    return own or study.mixing_model


def _other_model(study: Conditions, table: Table, row: Row) -> Iterator[Fault]:
    model = _mixing_model(study, table, row)
    cause = why_no_choice("mixing_model", model)
    if study.mixing_model and model != study.mixing_model:
        cause = f"is {model}, but study.mixing_model in report.toml is {study.mixing_model}"
    if cause:
        yield Fault(cause, row.report, TABLE, row.label, "mixing_model")


def _gaps(study: Conditions, table: Table, row: Row) -> Iterator[Fault]:
    """Empty cells that would leave a row without Pe, and so out of the fit, unnoticed."""
    blank = {name for name, cell in row.by_column.items() if cell.status is Status.BLANK}
    if "peclet" in row.by_column and "peclet" not in blank:
        needed = set() if study.basis_diameter else {"basis_diameter"}
    else:
        measure = measure_of(table)
        needed = {measure or "peclet"} | (
            {"bed_length"} if measure and not study.bed_length else set()
        )
    for name in sorted(needed & blank):
        cause = "is empty, so the row has no Péclet number; enter the value, or ? if it is lost"
        yield Fault(cause, row.report, TABLE, row.label, name)
