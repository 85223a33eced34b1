"""Read a report's folder, collecting every fault instead of stopping at the first."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

from packedbed import paths
from packedbed.errors import Fault, FaultsError, PackedbedError, PackedbedWarning
from packedbed.tabular.schema import TableSchema, load_schema
from packedbed.tabular.validation import table_faults
from packedbed.transcription.history import Line, Origin
from packedbed.transcription.metadata import METADATA_FILE, ReportInfo, read_settings
from packedbed.transcription.records import table_file
from packedbed.transcription.repairs import Repairs, read_repairs
from packedbed.transcription.table_reader import TableReader
from packedbed.transcription.tables import Table, Transcription


def read_transcription(folder: Path) -> Transcription:
    """Read and validate every table that the folder's `report.toml` lists.

    A copy of a bundled report is read with the corrections made since it was taken.
    """
    return _validated(_read_report(folder))


@cache
def bundled_transcription(report: str) -> Transcription:
    """A bundled report, without the validation that takes most of the time."""
    return _read_report(paths.BUNDLED_REPORTS / report)


def read_study(
    folder: Path, info: ReportInfo, schema: TableSchema, lines: Callable[[Repairs], list[Line]]
) -> Transcription:
    """Settle and validate an added study's one table, whose `lines` are read as measurements."""
    reader, (entry,) = TableReader(folder, Origin(), *read_repairs(folder, Origin())), info.tables
    tables = {entry.label: reader.table(entry, schema, lines(reader.repairs))}
    faults = [*reader.faults, *_unmatched(folder.name, reader.repairs, tables, set())]
    return _validated(Transcription(folder.name, folder, info, tables, faults))


def _read_report(folder: Path) -> Transcription:
    """Tables that cannot be read at all are left out."""
    info = read_settings(folder, ReportInfo)
    origin = Origin.of(folder, info.base)
    info = origin.merged_info(info, str(folder / METADATA_FILE))
    reader = TableReader(folder, origin, *read_repairs(folder, origin))
    tables, faults = {}, reader.faults
    for entry in info.tables:
        try:
            tables[entry.label] = reader.table(entry, load_schema(entry.schema_name))
        except FaultsError as error:
            faults += error.faults
        except PackedbedError as error:
            faults.append(Fault(str(error), folder.name, entry.label))
    unread = {entry.label for entry in info.tables} - tables.keys()
    faults += _unmatched(folder.name, reader.repairs, tables, unread)
    return Transcription(folder.name, folder, info, tables, faults)


def _validated(read: Transcription) -> Transcription:
    unreadable = {(fault.table, fault.row, fault.column) for fault in read.faults}
    faults = [
        fault
        for fault in _schema_faults(read.folder, read.tables)
        if (fault.table, fault.row, fault.column) not in unreadable
    ]
    return replace(read, faults=read.faults + faults)


def _unmatched(
    report: str, repairs: Repairs, tables: dict[str, Table], unread: set[str]
) -> Iterator[Fault]:
    for (label, row_label, column), repair in repairs.items():
        row = tables[label].get(row_label) if label in tables else None
        cell = row.by_column.get(column) if row else None
        if label in unread or (cell and cell.has_repair):
            continue
        cause = f"the repair of {repair.text!r} matches no cell"
        fault = Fault(cause, report, label, row_label, column, repair.file)
        if repair.is_added:
            message = f"{fault}: it is a correction in conflict with your edit. Yours is used"
            warnings.warn(message, PackedbedWarning, stacklevel=1)
        elif cell:
            cause += f": this one reads {cell.text!r}. Remove the repair if the cell is right"
            yield replace(fault, cause=cause)
        else:
            yield fault


def _schema_faults(folder: Path, tables: dict[str, Table]) -> Iterator[Fault]:
    frames = {table.name: table.frame for table in tables.values()}
    for label, table in tables.items():
        for fault in table_faults(label, table.frame, table.schema, frames):
            yield replace(fault, report=folder.name, file=str(table_file(folder, label)))
