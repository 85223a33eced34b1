"""What each appendix table measured, and in which of Table II's columns."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from packedbed.reports.common import Packing
from packedbed.tabular.cell import Cell
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Row, Transcription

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
