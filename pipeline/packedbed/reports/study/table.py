"""An added study's one table: which columns are read, under which names and in which units."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from packedbed.errors import Fault, FaultsError, PackedbedError, UsageError
from packedbed.physics.mixing import ONE_PARAMETER_MODELS
from packedbed.reports.study.settings import MEASURES, TABLE, ColumnSettings, StudySettings
from packedbed.tabular.cell import parse_number
from packedbed.tabular.numbers import with_decimal_point
from packedbed.tabular.reading import Records, read_records
from packedbed.tabular.reading.header import split_heading
from packedbed.tabular.schema import TableSchema, load_schema, parse_schema
from packedbed.tabular.units import convert, described
from packedbed.transcription.folder import read_tables
from packedbed.transcription.metadata import METADATA_FILE
from packedbed.transcription.records import table_file
from packedbed.transcription.repairs import LOST
from packedbed.transcription.tables import Row, Table, Transcription

_PECLET_SOURCES = (*MEASURES, "peclet")
# To skip one of these would change Pe, so they are read even where [columns] leaves them out.
_LENGTHS = ("bed_length", "basis_diameter")
# No table but that of `reduce --out` has both.
_MARKS_OF_REDUCE = ("column_peclet_low", "mixing_model")
_FURTHER = "A further column of the study."


@dataclass(frozen=True)
class _Column:
    """A column's heading in the file, without any unit, and its entry in the schema."""

    heading: str
    field: dict[str, Any]


def read_study_table(folder: Path, settings: StudySettings) -> Transcription:
    """The table, with its columns under the names that the study gives them."""
    path = table_file(folder, TABLE)
    try:
        columns = _columns(path, settings)
    except FaultsError:
        raise
    except PackedbedError as error:
        raise FaultsError([Fault(str(error), folder.name, TABLE)]) from None
    names = {column.heading: name for name, column in columns.items()}
    moved = [f"{name} is the column headed {was}." for was, name in names.items() if was != name]
    as_headed = _schema({column.heading: column for column in columns.values()})
    read = read_tables(folder, settings.info(" ".join(moved)), lambda _: as_headed)
    tables = {label: _renamed(t, names, _schema(columns)) for label, t in read.tables.items()}
    return replace(read, tables=tables)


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


def _columns(path: Path, settings: StudySettings) -> dict[str, _Column]:
    """Those that [columns] lists. If it leaves Pe to be found, or `reduce` wrote the file, all."""
    standard = load_schema("study").by_name
    listed = {"row": ColumnSettings(), **settings.columns}
    headings = {name: split_heading(c.heading or name)[0] for name, c in listed.items()}
    unlisted = [n for n in standard if n not in listed and n not in headings.values()]
    found = read_records(path, [*dict.fromkeys([*headings.values(), *unlisted, *_MARKS_OF_REDUCE])])
    takes_all = all(name in found.columns for name in _MARKS_OF_REDUCE) or not any(
        name in listed for name in _PECLET_SOURCES
    )
    for name in unlisted:
        if name in found.columns and (takes_all or (name in _LENGTHS and name in found.units)):
            listed[name], headings[name] = ColumnSettings(), name
    columns = _declared(path, listed, headings, found)
    return columns | _further(path, columns) if takes_all else columns


def _declared(
    path: Path, listed: Mapping[str, ColumnSettings], headings: Mapping[str, str], found: Records
) -> dict[str, _Column]:
    columns, faults = {}, []
    for name, heading in headings.items():
        unit = found.units.get(heading) if listed[name].unit is None else listed[name].unit
        try:
            if list(headings.values()).count(heading) > 1:
                raise UsageError(f"the column {heading!r} is given more than one name")
            columns[name] = _Column(heading, _field(name, unit, heading in found.columns))
        except UsageError as error:
            file = str(path.with_name(METADATA_FILE))
            faults.append(Fault(f"columns.{name}: {error}", path.parent.name, file=file))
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


def _further(path: Path, known: Mapping[str, _Column]) -> dict[str, _Column]:
    """The remaining columns, kept as they are: as numbers where they hold nothing else."""
    taken = [column.heading for column in known.values()]
    headings: dict[str, str] = {}
    for heading in (split_heading(text)[0] for text in read_records(path, taken).extra_columns):
        name = re.sub("[^a-z0-9]+", "_", heading.lower()).strip("_")
        is_free = name not in (*known, *load_schema("study").by_name, "table", "unit")
        if name[:1].isalpha() and is_free:
            # Two columns of one name are both left out, and the reading says so.
            headings[name] = "" if name in headings else heading
    headings = {name: heading for name, heading in headings.items() if heading}
    found = read_records(path, [*taken, *headings.values()], measured=True)
    return {name: _Column(text, _kept_as(text, found)) for name, text in headings.items()}


def _kept_as(heading: str, found: Records) -> dict[str, Any]:
    cells = {record.cells[heading] for record in found.rows} - {"", LOST}
    unit = found.units.get(heading, "")
    if all(parse_number(with_decimal_point(cell)) for cell in cells):
        try:
            return _field("", unit, is_there=True)
        except UsageError:
            pass
    return {"type": "string", "description": _FURTHER + (f" In {unit}." if unit else "")}


def _schema(columns: Mapping[str, _Column]) -> TableSchema:
    fields = [column.field | {"name": name} for name, column in columns.items()]
    return parse_schema({**load_schema("study").descriptor, "fields": fields}, "study.json")


def _renamed(table: Table, names: Mapping[str, str], schema: TableSchema) -> Table:
    def renamed(row: Row) -> Row:
        cells = {names[was]: replace(c, column=names[was]) for was, c in row.by_column.items()}
        return replace(row, by_column=cells)

    return replace(table, schema=schema, rows=[renamed(row) for row in table])
