"""A transcribed report as the recomputations see it: tables of rows of cells."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from packedbed.errors import Fault, FaultsError
from packedbed.tabular.cell import Cell, Status
from packedbed.tabular.schema import TableSchema
from packedbed.transcription.metadata import ReportInfo, TableInfo, table_name


@dataclass(frozen=True)
class Row:
    """One printed line. `row["name"]` is a cell; a text column's text is its `.reading`."""

    report: str
    table: str
    label: str
    by_column: dict[str, Cell]

    def __getitem__(self, column: str) -> Cell:
        return self.by_column[column]

    def cells(self, prefix: str = "") -> list[Cell]:
        """The printed cells, lost ones included, of the columns whose names begin so."""
        return [
            cell
            for column, cell in self.by_column.items()
            if column.startswith(prefix) and cell.status is not Status.BLANK
        ]


@dataclass(frozen=True)
class Table:
    """One printed table. Iterate for its rows; `table["3"]` is the row with that label."""

    report: str
    info: TableInfo
    schema: TableSchema
    rows: list[Row]

    @property
    def name(self) -> str:
        return table_name(self.report, self.info.label)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __getitem__(self, label: str) -> Row:
        if label not in self._by_label:
            cause = "the row is missing, and the recomputation needs it"
            raise FaultsError([Fault(cause, self.report, self.info.label, label)])
        return self._by_label[label]

    def get(self, label: str) -> Row | None:
        return self._by_label.get(label)

    @cached_property
    def _by_label(self) -> dict[str, Row]:
        return {row.label: row for row in self.rows}

    @cached_property
    def frame(self) -> pd.DataFrame:
        """The best readings, typed, in the report's own units."""
        numeric = {column.name for column in self.schema.fields if column.is_numeric}
        return self.schema.frame(
            {
                column: cell.value if column in numeric else cell.reading or None
                for column, cell in row.by_column.items()
            }
            for row in self.rows
        )


@dataclass(frozen=True)
class Transcription:
    """A report's tables by printed label, with whatever was wrong in reading them."""

    report: str
    folder: Path
    info: ReportInfo
    tables: dict[str, Table]
    faults: list[Fault]

    def __getitem__(self, label: str) -> Table:
        if label not in self.tables:
            cause = "report.toml does not list this table, and the recomputation needs it"
            raise FaultsError([Fault(cause, self.report, label)])
        return self.tables[label]

    def quantity(self, label: str, name: str) -> Cell:
        """A number printed outside a table, such as `quantity("constants", "bed_length")`."""
        return self[label][name]["value"]
