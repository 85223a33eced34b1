"""Read a report's folder, collecting every fault instead of stopping at the first."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from packedbed.errors import Fault, FaultsError, PackedbedError, PackedbedWarning
from packedbed.tabular.cell import Cell, Status
from packedbed.tabular.reading import Record
from packedbed.tabular.schema import Field, TableSchema, load_schema
from packedbed.tabular.validation import table_faults
from packedbed.transcription.metadata import ReportInfo, TableInfo, read_settings
from packedbed.transcription.records import read_complete, table_file, with_decimal_point
from packedbed.transcription.repairs import Repairs, read_repairs
from packedbed.transcription.settling import UnreadableCellError, settle
from packedbed.transcription.spreadsheet import Texts, restored
from packedbed.transcription.tables import Row, Table, Transcription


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
    reader = _TableReader(folder, texts, *read_repairs(folder, texts, readings))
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


@dataclass
class _TableReader:
    folder: Path
    released: Texts
    repairs: Repairs
    faults: list[Fault]

    def table(self, info: TableInfo, schema: TableSchema) -> Table:
        report, path = self.folder.name, table_file(self.folder, info.label)
        records = read_complete(path, schema.names, Fault("", report, info.label))
        if not records.rows:
            raise FaultsError([Fault("the table has no rows", report, info.label, file=str(path))])
        printed = self._restored(path, records.rows)
        rows, above = [], dict[str, Cell]()
        for record in records.rows:
            cells = {}
            for column in schema.fields:
                place = (info.label, record.cells["row"], column.name)
                text = record.cells[column.name]
                text = printed.get(place) or self._spelt(text, place, records.decimal_comma)
                unit = column.unit or (record.cells.get("unit", "") if column.is_numeric else "")
                cell = Cell(report, *place, unit, text, "", Status.BLANK)
                cells[column.name] = self._settled(cell, column, above, record.line)
            above |= {name: cell for name, cell in cells.items() if cell.status != Status.BLANK}
            rows.append(Row(report, info.label, record.cells["row"], cells))
        return Table(report, info, schema, rows)

    def _restored(self, path: Path, records: list[Record]) -> Texts:
        texts = {
            (path.stem, record.cells["row"], column): text
            for record in records
            for column, text in record.cells.items()
        }
        printed = restored(texts, self.released)
        if printed:
            warnings.warn(
                f"{path}: {len(printed)} numbers have lost their printed "
                "form, as in a spreadsheet; they keep their released digits",
                PackedbedWarning,
                stacklevel=1,
            )
        return printed

    def _spelt(self, text: str, place: tuple[str, str, str], decimal_comma: bool) -> str:
        """A comma is a decimal point where the file says so, unless a repair calls it misread."""
        misread = place in self.repairs and self.repairs[place].text == text
        return with_decimal_point(text) if decimal_comma and not misread else text

    def _settled(self, cell: Cell, column: Field, above: dict[str, Cell], line: int) -> Cell:
        repair = self.repairs.get(cell.place)
        if repair and repair.matches(cell.text):
            cell = replace(cell, has_repair=True)
        try:
            return settle(cell, column, repair if cell.has_repair else None, above.get(column.name))
        except UnreadableCellError as error:
            file = f"{table_file(self.folder, cell.table)}, line {line}"
            self.faults.append(Fault(str(error), cell.report, *cell.place, file))
            return replace(cell, status=Status.LOST)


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
