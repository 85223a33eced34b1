"""What each appendix table measured: its bed, its conditions with their slopes, and its holdups."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from packedbed.errors import Fault, FaultsError
from packedbed.reports.common import Packing, mean
from packedbed.reports.extraction import formulas
from packedbed.tabular.cell import Cell, Status
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Row, Table, Transcription

WATER, KEROSENE, MINERAL_OIL = "water", "kerosene", "mineral oil"

# Table II's column numbers.
RHOMBOHEDRAL, ORTHORHOMBIC_1, RANDOM_SPHERES, ORTHORHOMBIC_2 = "1", "2", "5", "6"
RINGS, SMALL_SPHERES = "10", "11"
_SIZE_CONSTANTS = {RINGS: "ring_size", SMALL_SPHERES: "small_sphere_size"}


class Experiment(NamedTuple):
    """The traced phase, the two liquids and the column."""

    phase: str
    continuous: str
    dispersed: str | None
    column: str

    @property
    def system(self) -> str:
        return f"{self.dispersed} in {self.continuous}" if self.dispersed else self.continuous

    @property
    def group(self) -> str:
        """The kind of behaviour that the report tells apart. Water wets the stoneware."""
        if self.phase != "dispersed":
            return self.phase
        return "wetting" if self.dispersed == WATER else "nonwetting"


TWO_PHASE = {
    "I-1": Experiment("continuous", WATER, KEROSENE, RINGS),
    "I-2": Experiment("continuous", WATER, KEROSENE, SMALL_SPHERES),
    "I-3": Experiment("dispersed", KEROSENE, WATER, RINGS),
    "I-4": Experiment("dispersed", MINERAL_OIL, WATER, RINGS),
    "I-5": Experiment("dispersed", KEROSENE, WATER, ORTHORHOMBIC_1),
    "II-1": Experiment("continuous", WATER, KEROSENE, RHOMBOHEDRAL),
    "II-2": Experiment("continuous", WATER, KEROSENE, ORTHORHOMBIC_1),
    "II-3": Experiment("continuous", WATER, KEROSENE, RANDOM_SPHERES),
    "II-4": Experiment("continuous", WATER, KEROSENE, ORTHORHOMBIC_2),
    "II-5": Experiment("dispersed", WATER, KEROSENE, RHOMBOHEDRAL),
    "II-6": Experiment("dispersed", WATER, KEROSENE, RANDOM_SPHERES),
}
# Table I-6, by its `packing` column.
SINGLE_PHASE = {
    "spheres": Experiment("single", WATER, None, SMALL_SPHERES),
    "rings": Experiment("single", WATER, None, RINGS),
}
# Each holdup table, and the Péclet table with the same liquids and bed. The titles of I-7 and I-8
# do not name the bed in full, but only these tables share their liquids and flows.
DRAINED = {"I-7": "I-4", "I-8": "I-5"}
TIMED = {"I-9": "I-1", "I-10": "I-2"}


@dataclass(frozen=True)
class Bed:
    """A row of Table II, with the particle size that the appendix works with."""

    row: Row
    size: Cell

    @property
    def packing(self) -> Packing:
        rings = self.row["packing"].reading == "Rings"
        inches = Fraction(self.size.value).limit_denominator(64)
        particles = f"{inches}-in. {'Raschig rings' if rings else 'spheres'}"
        arrangement = self.row["arrangement"].reading.lower()
        return Packing(
            packing=particles if arrangement == "random" else f"{particles}, {arrangement}",
            shape="ring" if rings else "sphere",
            nominal_size_m=self.size.to("m"),
            basis_diameter_m=self.size.to("m"),
            void_fraction=self.row["porosity"].to("dimensionless"),
        )

    def height(self, phase: str) -> Cell:
        return self.row["dispersed_height" if phase == "dispersed" else "continuous_height"]

    def velocity(self, flow: Cell, unit: str) -> float:
        """The superficial velocity."""
        return convert(flow.to("m^3/s") / self.row["area"].to("m^2"), "m/s", unit)


def bed(report: Transcription, column: str) -> Bed:
    size = constant(report, _SIZE_CONSTANTS.get(column, "large_sphere_size"))
    return Bed(report["II"][column], size.exact())


def constant(report: Transcription, name: str) -> Cell:
    return report.quantity("constants", name)


def table_constant(report: Transcription, name: str, table: str) -> Cell:
    """A number in a table's title or heading, such as `void_volume_i_9`."""
    return constant(report, f"{name}_{table.lower().replace('-', '_')}")


def exact_if_zero(flow: Cell) -> Cell:
    """A flow of 0 is a shut valve, not a number rounded to the nearest gallon."""
    return flow if flow.value else flow.exact()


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


def timed_rows(report: Transcription) -> Iterator[tuple[Row, Condition]]:
    """The rows of Tables I-9 and I-10, each with the condition whose curves it was read from."""
    for label, source in TIMED.items():
        yield from zip(report[label], conditions(report, source), strict=False)


def holdup_row(report: Transcription, condition: Condition) -> Row | None:
    """The holdup measured at a condition. Where a table repeats the flows, it is the first."""
    label = condition.row.table
    if label in TIMED.values():
        return next((row for row, timed in timed_rows(report) if timed.row is condition.row), None)
    drained = (row for name, source in DRAINED.items() if source == label for row in report[name])
    return next((row for row in drained if _same_flows(row, condition.row)), None)


def _same_flows(first: Row, second: Row) -> bool:
    """Table I-8 prints 1.2 gal/min for Table I-5's 1.23."""
    flows = (
        (exact_if_zero(first[name]), exact_if_zero(second[name]))
        for name in ("continuous_flow", "dispersed_flow")
    )
    return all(abs(a.value - b.value) <= max(a.half_step, b.half_step) for a, b in flows)
