"""A measured condition with its runs, and the steps from its slopes to its Péclet number."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from packedbed.errors import Fault, FaultsError
from packedbed.reports.common import mean
from packedbed.reports.extraction import formulas
from packedbed.reports.extraction.experiments import (
    SINGLE_PHASE,
    TWO_PHASE,
    Bed,
    Experiment,
    bed,
    constant,
    table_constant,
)
from packedbed.tabular.cell import Cell, Status
from packedbed.transcription.tables import Row, Table, Transcription


@dataclass(frozen=True)
class Condition:
    """`offset` is Eq. 31's 0.80. A single-phase condition is its own `single_phase_peclet`."""

    row: Row
    slopes: list[Cell]
    experiment: Experiment
    bed: Bed
    offset: Cell
    single_phase_peclet: Cell

    @property
    def height(self) -> Cell:
        """Jacques's tables print their own heights, which are not always Table II's."""
        return self.row.by_column.get("height") or self.bed.height(self.experiment.phase)

    @property
    def complete(self) -> bool:
        return bool(self.slopes) and all(slope.has_value for slope in self.slopes)

    @property
    def mean_slope(self) -> float:
        """The mean of the runs, or else the printed mean: a partial list would bias it."""
        if self.complete:
            return mean(*(slope.value for slope in self.slopes))
        return self.row["mean_slope"].value

    @property
    def source(self) -> str:
        """What `mean_slope` rests on."""
        if self.complete:
            return "slopes"
        if self.row["mean_slope"].has_value:
            return "printed mean slope"
        return "none: slopes and their mean are lost"

    def column_peclet(self, slope: float) -> float:
        return formulas.column_peclet(slope**2, self.offset.value)

    def peclet(self, slope: float) -> float:
        return formulas.peclet(slope**2, self.offset.value, self.bed.size.value, self.height.value)

    def ratio(self, slope: float) -> float:
        return self.peclet(slope) / self.single_phase_peclet.value

    def velocity(self, phase: str, unit: str) -> float:
        """The superficial velocity of the "continuous" or the "dispersed" phase, from its flow."""
        flow = self.row.by_column.get(f"{phase}_flow")
        return self.bed.velocity(flow, unit) if flow else 0.0

    @property
    def flow_group(self) -> float:
        """dp·Ud/(ψ·Uc²) in hours; it has no value where the continuous phase stands still."""
        continuous = self.velocity("continuous", "ft/hr") or math.nan
        dispersed = self.velocity("dispersed", "ft/hr")
        sphericity = self.bed.row["sphericity"].value
        return formulas.flow_group(self.bed.size.value, sphericity, continuous, dispersed)


def conditions(report: Transcription, label: str) -> Iterator[Condition]:
    """The conditions of one two-phase table."""
    experiment, offset = TWO_PHASE[label], constant(report, "shortcut_offset")
    column = bed(report, experiment.column)
    reference = table_constant(report, "single_phase_peclet", label)
    for row, slopes in with_readings(report[label], "slope"):
        yield Condition(row, slopes, experiment, column, offset, reference)


def two_phase_conditions(report: Transcription) -> Iterator[Condition]:
    for label in TWO_PHASE:
        yield from conditions(report, label)


def single_phase_conditions(report: Transcription) -> Iterator[Condition]:
    offset = constant(report, "shortcut_offset")
    for row, slopes in with_readings(report["I-6"], "slope"):
        if row["packing"].reading not in SINGLE_PHASE:
            cause = "a condition needs its packing"
            raise FaultsError([Fault(cause, row.report, row.table, row.label, "packing")])
        experiment = SINGLE_PHASE[row["packing"].reading]
        column = bed(report, experiment.column)
        yield Condition(row, slopes, experiment, column, offset, row["peclet"])


def with_readings(table: Table, column: str) -> Iterator[tuple[Row, list[Cell]]]:
    """Each condition's row, with the readings in `column` that stand above it, as in print."""
    readings: list[Cell] = []
    for row in table:
        if row["continuous_flow"].status is not Status.BLANK:
            yield row, readings
            readings = []
        else:
            readings.append(row[column])
    if readings:
        cause = "no condition follows this run; keep runs above their condition's row"
        raise FaultsError([Fault(cause, table.report, table.info.label, readings[0].row, column)])
