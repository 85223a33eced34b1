"""An added study's one table: which columns are read, under which names and in which units."""

import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from packedbed.errors import Fault, FaultsError, PackedbedError, PackedbedWarning, UsageError
from packedbed.physics.mixing import ONE_PARAMETER_MODELS
from packedbed.regression.refitting.measurements.basis import PECLET_NAMES
from packedbed.reports.study.settings import MEASURES, TABLE, ColumnSettings, StudySettings
from packedbed.tabular.cell import parse_number
from packedbed.tabular.numbers import row_labels
from packedbed.tabular.reading import (
    Column,
    NumberTable,
    ReadOptions,
    folded,
    read_numbers,
    split_heading,
)
from packedbed.tabular.schema import TableSchema, load_schema, parse_schema
from packedbed.tabular.units import convert, described
from packedbed.transcription.folder import read_study
from packedbed.transcription.history import Line
from packedbed.transcription.metadata import METADATA_FILE
from packedbed.transcription.records import table_file, unit_conflict
from packedbed.transcription.repairs import DASH, LOST, Repairs
from packedbed.transcription.tables import Table, Transcription

_PECLET_SOURCES = (*MEASURES, "peclet")
# To skip one of these would change Pe, so they are read even where [columns] leaves them out.
_LENGTHS = ("bed_length", "basis_diameter")
# No table but that of `reduce --out` has both.
_MARKS_OF_REDUCE = ("column_peclet_low", "mixing_model")
_FURTHER = "A further column of the study."
_COMMAS_ASSUMED = (
    "a number such as 1,500 was taken as 1.5, since semicolons part the cells; say so, or "
    'otherwise, with decimal = "comma" or "point" under [file] in report.toml'
)
# The reader's advice names a flag, for which a study has a key.
_FLAG = re.compile(r"--(decimal|delimiter|encoding|sheet)(?: (comma|point))?")


@dataclass(frozen=True)
class _Column:
    """A column of the file, and its entry in the schema."""

    found: Column | None
    field: dict[str, Any]


def read_study_table(folder: Path, settings: StudySettings) -> Transcription:
    """The table, read as `refit --data` reads one, with its columns under the study's names."""
    path = table_file(folder, TABLE)
    try:
        options = ReadOptions(**settings.file.model_dump())
        names = [
            *load_schema("study").names,
            *(c.heading or n for n, c in settings.columns.items()),
        ]
        read = partial(read_numbers, path, as_displayed=True, having=names)
        table = read(options)
        if not options.decimal and table.may_have_decimal_commas:
            # Format 1 took them so, and a study that built then must still build.
            warnings.warn(f"{path}: {_COMMAS_ASSUMED}", PackedbedWarning, stacklevel=1)
            table = read(replace(options, decimal="comma"))
        columns = _columns(path, table, settings)
        texts = {name: _texts(table, name, column) for name, column in columns.items()}
    except FaultsError:
        raise
    except PackedbedError as error:
        cause = _FLAG.sub(r'\1 = "\2" under [file] in report.toml', str(error))
        raise FaultsError([Fault(cause.replace('""', '"..."'), folder.name, TABLE)]) from None
    used = {name: column.found for name, column in columns.items() if column.found}
    for remark in _remarks(table, used, texts):
        warnings.warn(f"{path}: {remark}", PackedbedWarning, stacklevel=1)
    moved = [
        f"{name} is the column headed {found.name}."
        for name, found in used.items()
        if folded(found.name) != folded(name)
    ]
    lines = partial(_lines, path, table, used, texts)
    return read_study(folder, settings.info(" ".join(moved)), _schema(columns), lines)


def measure_of(table: Table) -> str | None:
    """The column of raw readings, if the study has one."""
    return next((name for name in MEASURES if name in table.schema.by_name), None)


def is_standard(table: Table, name: str) -> bool:
    """Whether the table has this column of schemas/study.json, and no namesake of its own."""
    return name in table.schema.by_name and table.schema.by_name[name].description != _FURTHER


def column_problems(settings: StudySettings, table: Table) -> Iterator[str]:
    """What keeps the columns and the settings together from giving Pe."""
    names, measure, study = table.schema.by_name, measure_of(table), settings.study
    if sum(name in names for name in MEASURES) > 1:
        yield f"columns: give only one of {', '.join(MEASURES)}"
    if not measure and "peclet" not in names:
        yield f"columns: one of {', '.join(MEASURES)} or peclet is needed"
    if measure in ("slope", "variance") and study.mixing_model not in ONE_PARAMETER_MODELS:
        choices = ", ".join(ONE_PARAMETER_MODELS)
        yield f"study.mixing_model is needed to turn a {measure} into Pe: one of {choices}"
    if measure and not study.bed_length and "bed_length" not in names:
        yield "a bed_length is needed, under [study] or as a column"


def _columns(path: Path, table: NumberTable, settings: StudySettings) -> dict[str, _Column]:
    """Those that [columns] lists. If it leaves Pe to be found, or `reduce` wrote the file, all."""
    listed = {"row": ColumnSettings(), **settings.columns}
    found = {name: _find(table, column.heading or name) for name, column in listed.items()}
    takes_all = all(map(table.find, _MARKS_OF_REDUCE)) or listed.keys().isdisjoint(_PECLET_SOURCES)
    for name in load_schema("study").names:
        column = None if name in listed else table.find(name)
        is_wanted = column and (takes_all or (name in _LENGTHS and column.unit))
        if is_wanted and column not in found.values():
            found[name] = column
    if not any(map(found.get, _PECLET_SOURCES)):
        like = [c for c in table.columns if folded(c.name) in map(folded, PECLET_NAMES)]
        if len(like) == 1 and like[0] not in found.values():
            found["peclet"] = like[0]
    columns = _declared(path, table, listed, found)
    return columns | _further(table, columns) if takes_all else columns


def _find(table: NumberTable, heading: str) -> Column | None:
    return table.find(heading) or table.find(split_heading(heading)[0])


def _declared(
    path: Path,
    table: NumberTable,
    listed: Mapping[str, ColumnSettings],
    found: Mapping[str, Column | None],
) -> dict[str, _Column]:
    columns, faults, study = {}, [], path.parent.name
    for name, column in found.items():
        declared = listed[name].unit if name in listed else None
        stated = column.unit if column and name != "row" else ""
        try:
            if column and list(found.values()).count(column) > 1:
                raise UsageError(f"the column {column.name!r} is given more than one name")
            unit = stated or None if declared is None else declared
            columns[name] = _Column(column, _field(name, unit, column is not None))
        except UsageError as error:
            file = str(path.with_name(METADATA_FILE))
            faults.append(Fault(f"columns.{name}: {error}", study, file=file))
            continue
        if column is None and name != "row":
            spare = ", ".join(repr(c.heading) for c in table.columns if c not in found.values())
            cause = "the column is missing" + (f"; the header has {spare} instead" if spare else "")
        else:
            cause = unit_conflict(stated, columns[name].field.get("unit", ""))
        faults += [Fault(cause, study, TABLE, column=name, file=str(path))] if cause else []
    if faults:
        raise FaultsError(faults)
    return columns


def _field(name: str, unit: str | None, is_there: bool) -> dict[str, Any]:
    """A column's entry in the schema, in the study's unit."""
    standard = {field["name"]: field for field in load_schema("study").descriptor["fields"]}
    further = {"type": "number", "description": _FURTHER, "unit": unit or "dimensionless"}
    field = standard.get(name, further)
    if field["type"] == "string":
        return field if unit is None else further
    if unit is None and field["unit"] != "dimensionless":
        if not is_there:
            return field
        raise UsageError(f"its heading states no unit; give {described(field['unit'])}")
    try:
        convert(1.0, unit or "", f"({unit or 1})" if field is further else field["unit"])
    except UsageError:
        # A pressure in mm is a manometer's reading: such a name is the study's own to use.
        if field is further or "constraints" in field:
            raise
        return _field("", unit, is_there)
    return field | {"unit": further["unit"]}


def _further(table: NumberTable, known: Mapping[str, _Column]) -> dict[str, _Column]:
    """The remaining columns, kept as they are: as numbers where they hold nothing else."""
    taken = [column.found for column in known.values()]
    spare = [column for column in table.columns if column.heading and column not in taken]
    names = [re.sub("[^a-z0-9]+", "_", column.name.lower()).strip("_") for column in spare]
    reserved = (*known, *load_schema("study").names, "table", "unit")
    return {
        name: _Column(column, _kept_as(column))
        for name, column in zip(names, spare, strict=True)
        # Two columns of one name are both left out, and the reading says so.
        if name[:1].isalpha() and name not in reserved and names.count(name) == 1
    }


def _kept_as(column: Column) -> dict[str, Any]:
    with suppress(PackedbedError):
        if all(parse_number(cell) for cell in set(column.plain_texts) - {"", LOST, DASH}):
            return _field("", column.unit, is_there=True)
    unit = f" In {column.unit}." if column.unit and column.kind == "number" else ""
    # Free text may well be a date, which a printed table would refuse as damage.
    return {
        "type": "string",
        "description": _FURTHER + unit,
        "constraints": {"pattern": r"[\s\S]*"},
    }


def _texts(table: NumberTable, name: str, column: _Column) -> list[str]:
    """A column's cells. Rows that have no names are known by their lines."""
    if column.found is None:
        return list(map(str, table.lines))
    if name == "row":
        return row_labels(column.found.texts)
    return column.found.texts if column.field["type"] == "string" else column.found.plain_texts


def _lines(
    path: Path,
    table: NumberTable,
    used: Mapping[str, Column],
    texts: Mapping[str, list[str]],
    repairs: Repairs,
) -> list[Line]:
    lines = []
    for at, line in enumerate(table.lines):
        cells = {name: column[at] for name, column in texts.items()}
        for name, column in used.items():
            repair = repairs.get((TABLE, cells["row"], name))
            if repair and repair.text == column.texts[at]:
                cells[name] = repair.text
        lines.append(Line(cells, f"{path}, line {line}"))
    return lines


def _remarks(
    table: NumberTable, used: Mapping[str, Column], texts: Mapping[str, list[str]]
) -> Iterator[str]:
    """How the file was taken."""
    for column in table.columns:
        if column.heading and column not in used.values():
            yield f"skipped column {column.heading!r}, which is not in the schema"
    yield from (f"skipped {row}" for row in table.skipped)
    yield from [*table.notes()[bool(table.sheet) :], *table.warnings()]
    for name, column in used.items():
        yield from column.unit_warnings
        for line, text, taken in zip(table.lines, column.texts, texts[name], strict=True):
            if taken == LOST != text:
                yield f"line {line}, column {name}: {text!r} was taken as missing"


def _schema(columns: Mapping[str, _Column]) -> TableSchema:
    fields = [column.field | {"name": name} for name, column in columns.items()]
    return parse_schema({**load_schema("study").descriptor, "fields": fields}, "study.json")
