"""Read one printed table's file into settled cells."""

from dataclasses import dataclass, replace
from pathlib import Path

from packedbed.errors import Fault, FaultsError
from packedbed.tabular.cell import Cell, Status
from packedbed.tabular.numbers import is_ambiguous, marks_advice, with_decimal_point
from packedbed.tabular.reading import Records
from packedbed.tabular.schema import Field, TableSchema
from packedbed.transcription.history import Line, Origin
from packedbed.transcription.metadata import TableInfo
from packedbed.transcription.records import read_complete, table_file, unit_faults
from packedbed.transcription.repairs import Repairs, UnreadableCellError, settle
from packedbed.transcription.spreadsheet import (
    Place,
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
    origin: Origin
    repairs: Repairs
    faults: list[Fault]

    def table(self, info: TableInfo, schema: TableSchema, lines: list[Line] | None = None) -> Table:
        """The table in the folder's file, or in `lines` if it has been read already."""
        lines = self._lines(info, schema) if lines is None else lines
        report, rows, above = self.folder.name, [], dict[str, Cell]()
        for texts, file, _ in self.origin.merged(info.label, ["row"], lines):
            cells = {}
            for column in schema.fields:
                place, text = (info.label, texts["row"], column.name), texts.get(column.name, "")
                unit = column.unit or (texts.get("unit", "") if column.is_numeric else "")
                has_repair = self._is_repaired(place, text)
                cell = Cell(report, *place, unit, text, "", Status.BLANK, has_repair=has_repair)
                cells[column.name] = self._settled(cell, column, above.get(column.name), file)
            above |= {name: cell for name, cell in cells.items() if cell.status != Status.BLANK}
            rows.append(Row(report, info.label, texts["row"], cells))
        return Table(report, info, schema, rows)

    def _lines(self, info: TableInfo, schema: TableSchema) -> list[Line]:
        """The file's lines as they were before any spreadsheet respelt them."""
        report, path = self.folder.name, table_file(self.folder, info.label)
        if not path.exists():
            path = self.origin.added_file(info.label) or path
        added = self.origin.added_columns(info.label)
        names = [name for name in schema.names if name not in added]
        records = read_complete(path, names, Fault("", report, info.label))
        whole = Fault("the table has no rows", report, info.label, file=str(path))
        if not records.rows:
            raise FaultsError([whole])
        self.faults += unit_faults(records, schema, whole)
        printed, lines = self._printed(path, records), []
        for record in records.rows:
            texts, file = {}, f"{path}, line {record.line}"
            for name, text in record.cells.items():
                place = (info.label, record.cells["row"], name)
                if (
                    records.decimal_comma
                    and schema.by_name[name].is_numeric
                    and place not in printed
                ):
                    text = self._pointed(place, text, file)
                texts[name] = printed.get(place, text)
            lines.append(Line(texts, file))
        return lines

    def _is_repaired(self, place: Place, text: str) -> bool:
        return place in self.repairs and self.repairs[place].text == text

    def _printed(self, path: Path, records: Records) -> dict[Place, str]:
        """The former text of the cells that a spreadsheet has respelt."""
        saved = {
            (path.stem, record.cells["row"], column): text
            for record in records.rows
            for column, text in record.cells.items()
        }
        unrepaired = {place: text for place, text in saved.items() if place not in self.repairs}
        printed = restored(path, unrepaired, self.origin.texts)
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

    def _pointed(self, place: Place, text: str, file: str) -> str:
        """A number from a file with decimal commas, where 1.500 may be fifteen hundred."""
        if self._is_repaired(place, text):
            return text
        if "." in text and is_ambiguous(text) and text != self.origin.texts.get(place):
            cause = f"{text!r} stands among decimal commas; {marks_advice(text)}"
            self.faults.append(Fault(cause, self.folder.name, *place, file))
        return with_decimal_point(text)

    def _settled(self, cell: Cell, column: Field, above: Cell | None, file: str) -> Cell:
        repair = self.repairs[cell.place] if cell.has_repair else None
        try:
            return settle(cell, column, repair, above)
        except UnreadableCellError as error:
            file = repair.file if repair else file
            self.faults.append(Fault(str(error), cell.report, *cell.place, file))
            return replace(cell, status=Status.LOST)
