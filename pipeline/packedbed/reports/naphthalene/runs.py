"""The runs of Tables I to III, each with its gas and its solubility line."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from packedbed.reports.common import mean
from packedbed.tabular.cell import Cell
from packedbed.transcription.tables import Row, Table, Transcription

AIR, HELIUM = "air", "helium"
SOLUBILITY_TABLES = ("I", "II")
TRANSFER_TABLE = "III"
ATMOSPHERIC_EQUATION = "16"
COMPRESSED_AIR_EQUATIONS = ("17", "18", "19", "20")
_METER_STATE = ("meter_pressure", "meter_temperature")


class Line(NamedTuple):
    """One of Eqs. 16 to 20: log10(p/mm Hg) = intercept - slope/T, at a pressure in atm."""

    equation: str
    intercept: Cell
    slope: Cell
    pressure: float


@dataclass(frozen=True)
class Run:
    """A printed row. `run["name"]` is its cell, or the stand-in for a lost meter reading."""

    row: Row
    gas: str
    line: Line
    stand_ins: dict[str, Cell]

    def __getitem__(self, column: str) -> Cell:
        return self.stand_ins.get(column, self.row[column])

    @property
    def gas_readings(self) -> tuple[Cell, ...]:
        return self["meter_flow"], self["meter_pressure"], self["meter_temperature"]

    @property
    def readings(self) -> tuple[Cell, ...]:
        """What gives the vapour's partial pressure, in the order that `Method` takes it."""
        return self["weight_loss"], self["duration"], self["bed_pressure"], *self.gas_readings


def solubility_line(transcription: Transcription, equation: str) -> Line:
    def printed(name: str) -> Cell:
        return transcription.quantity("equations", f"eq{equation}_{name}")

    pressure = 1.0 if equation == ATMOSPHERIC_EQUATION else printed("pressure").to("atm")
    # These coefficients define the line, so their last digits are no rounding of it.
    return Line(equation, printed("intercept").exact(), printed("slope").exact(), pressure)


def runs(transcription: Transcription, *labels: str) -> Iterator[Run]:
    """The runs of these tables. Air takes the line nearest its pressure, and helium Eq. 16."""
    atmospheric = solubility_line(transcription, ATMOSPHERIC_EQUATION)
    lines = [atmospheric, *(solubility_line(transcription, e) for e in COMPRESSED_AIR_EQUATIONS)]
    for label in labels:
        table = transcription[label]
        typical = {column: _typical(table, column) for column in _METER_STATE}
        for row in table:
            gas = HELIUM if "-H" in row.label else AIR
            line = _nearest(lines, row["bed_pressure"].to("atm")) if gas == AIR else atmospheric
            stand_ins = {
                column: replace(row[column], value=centre, half_step=spread)
                for column, (centre, spread) in typical.items()
                if not row[column].has_value
            }
            yield Run(row, gas, line, stand_ins)


def _nearest(lines: list[Line], pressure: float) -> Line:
    if math.isnan(pressure):
        unknown = replace(lines[0].intercept, value=math.nan)
        return lines[0]._replace(equation="", intercept=unknown)
    return min(lines, key=lambda line: abs(line.pressure - pressure))


def _typical(table: Table, column: str) -> tuple[float, float]:
    """A column's mean, and the furthest that any legible cell lies from it.

    The meter always ran near room conditions, so its mean state gives the flow to about 1%.
    """
    values = [row[column].value for row in table if row[column].has_value]
    centre = mean(*values)
    return centre, max((abs(value - centre) for value in values), default=0.0)
