"""Read a report's folder, collecting every fault instead of stopping at the first."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from packedbed.errors import Fault, FaultsError, PackedbedError
from packedbed.tabular.schema import TableSchema, load_schema
from packedbed.tabular.validation import table_faults
from packedbed.transcription.metadata import ReportInfo, read_settings
from packedbed.transcription.records import table_file
from packedbed.transcription.repairs import Repairs, read_repairs
from packedbed.transcription.spreadsheet import Texts
from packedbed.transcription.table_reader import TableReader
from packedbed.transcription.tables import Table, Transcription


def read_transcription(folder: Path, released: pd.DataFrame | None = None) -> Transcription:
    """Read and validate every table that the folder's `report.toml` lists.

    `released` is a release's `cells`, from which digits that a spreadsheet dropped are put back.
    """
    return read_tables(folder, read_settings(folder, ReportInfo), load_schema, released)


def read_tables(
    folder: Path,
    info: ReportInfo,
    schema_named: Callable[[str], TableSchema],
    released: pd.DataFrame | None = None,
) -> Transcription:
    """Read and validate the tables in `info`. Those that cannot be read at all are left out."""
    texts, readings = (_by_place(released, folder.name, name) for name in ("text", "reading"))
    reader = TableReader(folder, texts, *read_repairs(folder, texts, readings))
    tables, faults = {}, reader.faults
    for entry in info.tables:
        try:
            tables[entry.label] = reader.table(entry, schema_named(entry.schema_name))
        except FaultsError as error:
            faults += error.faults
        except PackedbedError as error:
            faults.append(Fault(str(error), folder.name, entry.label))
    unread = {entry.label for entry in info.tables} - tables.keys()
    faults += _unmatched(folder.name, reader.repairs, tables, unread)
    unreadable = {(fault.table, fault.row, fault.column) for fault in faults}
    faults += [
        fault
        for fault in _schema_faults(folder, tables)
        if (fault.table, fault.row, fault.column) not in unreadable
    ]
    return Transcription(folder.name, folder, info, tables, faults)


def _by_place(cells: pd.DataFrame | None, report: str, column: str) -> Texts:
    if cells is None:
        return {}
    own = cells.loc[cells["report"] == report, ["table", "row", "column", column]].dropna()
    return {tuple(place): text for *place, text in own.to_numpy().tolist()}


def _unmatched(
    report: str, repairs: Repairs, tables: dict[str, Table], unread: set[str]
) -> Iterator[Fault]:
    for (label, row_label, column), repair in repairs.items():
        row = tables[label].get(row_label) if label in tables else None
        cell = row.by_column.get(column) if row else None
        if label not in unread and not (cell and cell.has_repair):
            cause = f"the repair of {repair.text!r} matches no cell"
            if cell:
                cause += f": this one reads {cell.text!r}. Remove the repair if the cell is right"
            yield Fault(cause, report, label, row_label, column, repair.file)


def _schema_faults(folder: Path, tables: dict[str, Table]) -> Iterator[Fault]:
    frames = {table.name: table.frame for table in tables.values()}
    for label, table in tables.items():
        for fault in table_faults(label, table.frame, table.schema, frames):
            yield replace(fault, report=folder.name, file=str(table_file(folder, label)))
