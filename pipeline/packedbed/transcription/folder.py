"""Read a report's folder, collecting every fault instead of stopping at the first."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from packedbed.errors import Fault, FaultsError, PackedbedError
from packedbed.tabular.cell import Cell, Status
from packedbed.tabular.schema import TableSchema, load_schema
from packedbed.tabular.validation import table_faults
from packedbed.transcription.metadata import ReportInfo, TableInfo, read_settings
from packedbed.transcription.records import read_complete, with_decimal_point
from packedbed.transcription.repairs import Repairs, read_repairs
from packedbed.transcription.settling import UnreadableCellError, settle
from packedbed.transcription.tables import Row, Table, Transcription


def read_transcription(folder: Path) -> Transcription:
    """Read and validate every table that the folder's `report.toml` lists."""
    return read_tables(folder, read_settings(folder, ReportInfo), load_schema)


def read_tables(
    folder: Path, info: ReportInfo, schema_named: Callable[[str], TableSchema]
) -> Transcription:
    """Read and validate the tables in `info`. Those that cannot be read at all are left out."""
    unused, faults = read_repairs(folder)
    tables = {}
    for entry in info.tables:
        try:
            schema = schema_named(entry.schema_name)
            tables[entry.label] = _read_table(folder, entry, schema, unused, faults)
        except FaultsError as error:
            faults += error.faults
        except PackedbedError as error:
            faults.append(Fault(str(error), folder.name, entry.label))
    unread = {entry.label for entry in info.tables} - tables.keys()
    faults += [
        Fault(f"the repair of {repair.text!r} matches no cell", folder.name, *place, repair.file)
        for place, repair in unused.items()
        if place[0] not in unread
    ]
    unreadable = {(fault.table, fault.row, fault.column) for fault in faults}
    faults += [
        fault
        for fault in _schema_faults(folder, tables)
        if (fault.table, fault.row, fault.column) not in unreadable
    ]
    return Transcription(folder.name, folder, info, tables, faults)


def _read_table(
    folder: Path, info: TableInfo, schema: TableSchema, unused: Repairs, faults: list[Fault]
) -> Table:
    """Read one table, taking the repairs that it uses out of `unused`."""
    report, path = folder.name, folder / info.file_name
    records = read_complete(path, schema.names, Fault("", report, info.label))
    if not records.rows:
        raise FaultsError([Fault("the table has no rows", report, info.label, file=str(path))])
    rows, above, used = [], dict[str, Cell](), set()
    for record in records.rows:
        label, cells = record.cells["row"], {}
        for column in schema.fields:
            place, text = (info.label, label, column.name), record.cells[column.name]
            repair = unused.get(place)
            if repair and repair.matches(text):
                used.add(place)
            else:
                repair = None
            if records.decimal_comma and not (repair and repair.text == text):
                text = with_decimal_point(text)
            unit = column.unit or (record.cells.get("unit", "") if column.is_numeric else "")
            cell = Cell(report, *place, unit, text, "", Status.BLANK, has_repair=bool(repair))
            try:
                cell = settle(cell, column, repair, above.get(column.name))
            except UnreadableCellError as error:
                faults.append(Fault(str(error), report, *place, f"{path}, line {record.line}"))
                cell = replace(cell, status=Status.LOST)
            cells[column.name] = cell
            if cell.status is not Status.BLANK:
                above[column.name] = cell
        rows.append(Row(report, info.label, label, cells))
    for place in used:
        del unused[place]
    return Table(report, info, schema, rows)


def _schema_faults(folder: Path, tables: dict[str, Table]) -> Iterator[Fault]:
    frames = {table.name: table.frame for table in tables.values()}
    for label, table in tables.items():
        for fault in table_faults(label, table.frame, table.schema, frames):
            yield replace(fault, report=folder.name, file=str(folder / table.info.file_name))
