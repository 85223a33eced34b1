"""Read one printed table's file into settled cells."""

from dataclasses import dataclass, replace
from pathlib import Path

from packedbed.errors import Fault, FaultsError
from packedbed.tabular.cell import Cell, Status
from packedbed.tabular.numbers import is_ambiguous, marks_advice, with_decimal_point
from packedbed.tabular.reading import Records
from packedbed.tabular.schema import Field, TableSchema
from packedbed.transcription.metadata import TableInfo
from packedbed.transcription.records import read_complete, table_file, unit_faults
from packedbed.transcription.repairs import Repairs, UnreadableCellError, settle
from packedbed.transcription.spreadsheet import (
    Place,
    Texts,
    could_become,
    has_lost_letters,
    restored,
    warn_of_restored,
)
from packedbed.transcription.tables import Row, Table


@dataclass
class TableReader:
    """Reads a folder's tables, and adds the faults of single cells to `faults`."""

    folder: Path
    released: Texts
    repairs: Repairs
    faults: list[Fault]

    def table(self, info: TableInfo, schema: TableSchema) -> Table:
        report, path = self.folder.name, table_file(self.folder, info.label)
        in_table, measured = Fault("", report, info.label), info.schema_name == "study"
        records = read_complete(path, schema.names, in_table, measured=measured)
        whole = Fault("the table has no rows", report, info.label, file=str(path))
        if not records.rows:
            raise FaultsError([whole])
        self.faults += unit_faults(records, schema, whole)
        printed = self._printed(path, records)
        rows, above = [], dict[str, Cell]()
        for record in records.rows:
            cells, file = {}, f"{path}, line {record.line}"
            for column in schema.fields:
                place = (info.label, record.cells["row"], column.name)
                text = printed.get(place, record.cells[column.name])
                unit = column.unit or (record.cells.get("unit", "") if column.is_numeric else "")
                cell = Cell(report, *place, unit, text, "", Status.BLANK)
                if place in self.repairs and self.repairs[place].text == text:
                    cell = replace(cell, has_repair=True)
                elif records.decimal_comma and column.is_numeric and place not in printed:
                    cell = self._pointed(cell, file)
                cells[column.name] = self._settled(cell, column, above.get(column.name), file)
            above |= {name: cell for name, cell in cells.items() if cell.status != Status.BLANK}
            rows.append(Row(report, info.label, record.cells["row"], cells))
        return Table(report, info, schema, rows)

    def _printed(self, path: Path, records: Records) -> dict[Place, str]:
        """The former text of the cells that a spreadsheet has respelt."""
        saved = {
            (path.stem, record.cells["row"], column): text
            for record in records.rows
            for column, text in record.cells.items()
        }
        unrepaired = {place: text for place, text in saved.items() if place not in self.repairs}
        printed = restored(path, unrepaired, self.released)
        was_resaved = bool(printed) or path.suffix != ".csv"
        for place in filter(self.repairs.__contains__, saved):
            repair, text = self.repairs[place], saved[place]
            if has_lost_letters(text, repair.text):
                self.repairs[place] = replace(repair, text=text)
            # A cell that alone has come to read as its repair says was corrected on purpose.
            elif could_become(repair.text, text) and (was_resaved or text != repair.value):
                printed[place] = repair.text
        warn_of_restored(path, saved, printed)
        return printed

    def _pointed(self, cell: Cell, file: str) -> Cell:
        """A number from a file with decimal commas, where 1.500 may be fifteen hundred."""
        text = cell.text
        if "." in text and is_ambiguous(text) and text != self.released.get(cell.place):
            cause = f"{text!r} stands among decimal commas; {marks_advice(text)}"
            self.faults.append(Fault(cause, cell.report, *cell.place, file))
        return replace(cell, text=with_decimal_point(text))

    def _settled(self, cell: Cell, column: Field, above: Cell | None, file: str) -> Cell:
        repair = self.repairs[cell.place] if cell.has_repair else None
        try:
            return settle(cell, column, repair, above)
        except UnreadableCellError as error:
            file = repair.file if repair else file
            self.faults.append(Fault(str(error), cell.report, *cell.place, file))
            return replace(cell, status=Status.LOST)
