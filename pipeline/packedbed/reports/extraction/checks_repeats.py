"""Numbers that are printed twice: the four summary tables, bed sizes and single-phase values."""

from collections.abc import Iterable, Iterator

from packedbed.auditing.comparison import Check, Comparison, Role, same
from packedbed.reports.extraction.conditions import Condition, conditions, single_phase_conditions
from packedbed.reports.extraction.experiments import TWO_PHASE, bed, exact_if_zero, table_constant
from packedbed.tabular.cell import Cell
from packedbed.transcription.tables import Row, Transcription

SUMMARY = Check("summary", "the same condition in the appendix", Role.WORKING)
SIZE = Check("size", "the particle size in the appendix titles", Role.WORKING)
HEIGHT = Check("height", "the height of the same bed printed earlier", Role.WORKING)
SINGLE_PHASE = Check("single_phase", "the single-phase Pe of the same bed", Role.RESULT)

# Each summary's section column, and the table that each section repeats, row for row.
_SECTIONS = {
    ("III", "section"): {"A1": "I-1", "A2": "I-2"},
    ("IV", "section"): {"1": "I-3", "2": "I-4", "3": "I-5"},
    ("II-7", "arrangement"): {
        "Rhombohedral": "II-1",
        "Orthorhombic-1": "II-2",
        "Random": "II-3",
        "Orthorhombic-2": "II-4",
    },
    ("II-8", "arrangement"): {"Rhombohedral": "II-5", "Random": "II-6"},
}
_SINGLE_PHASE_SECTIONS = {"spheres": "B1", "rings": "B2"}
_REPEATED = ("continuous_flow", "dispersed_flow", "peclet", "ratio", "single_phase_peclet")


def repeat_checks(report: Transcription) -> Iterator[Comparison | None]:
    for (label, column), sections in _SECTIONS.items():
        for section, source in sections.items():
            rows = (row for row in report[label] if row[column].reading == section)
            yield from _summary(rows, conditions(report, source))
    for packing, section in _SINGLE_PHASE_SECTIONS.items():
        rows = (row for row in report["III"] if row["section"].reading == section)
        single = single_phase_conditions(report)
        yield from _summary(rows, (c for c in single if c.row["packing"].reading == packing))
    for column_number in dict.fromkeys(experiment.column for experiment in TWO_PHASE.values()):
        packed = bed(report, column_number)
        yield SIZE.compare(packed.row["diameter"], same, packed.size)
    yield from _heights(report)
    yield from _single_phase_values(report)


def _summary(rows: Iterable[Row], sources: Iterable[Condition]) -> Iterator[Comparison | None]:
    for row, condition in zip(rows, sources, strict=False):
        originals = condition.row.by_column | {"single_phase_peclet": condition.single_phase_peclet}
        for name in _REPEATED:
            if name in row.by_column and name in originals:
                yield SUMMARY.compare(
                    exact_if_zero(row[name]), same, exact_if_zero(originals[name])
                )


def _heights(report: Transcription) -> Iterator[Comparison | None]:
    """A table's first height against Table II, and the others against the first."""
    for label, experiment in TWO_PHASE.items():
        if "height" in report[label].schema.names:
            heights = [condition.height for condition in conditions(report, label)]
            listed = bed(report, experiment.column).height(experiment.phase)
            for height in heights:
                yield HEIGHT.compare(height, same, listed if height is heights[0] else heights[0])


def _single_phase_values(report: Transcription) -> Iterator[Comparison | None]:
    """Each title against Table I-6 or, for Jacques's beds, against the first title."""
    first: dict[str, Cell] = {}
    for condition in single_phase_conditions(report):
        first.setdefault(condition.experiment.column, condition.single_phase_peclet)
    for label, experiment in TWO_PHASE.items():
        title = table_constant(report, "single_phase_peclet", label)
        if first.setdefault(experiment.column, title) is not title:
            yield SINGLE_PHASE.compare(title, same, first[experiment.column])
