"""A report's whole audit, as rows of `cells`, `repairs`, `checks` and `findings`."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from packedbed.auditing.comparison import Comparison
from packedbed.auditing.effect import effect
from packedbed.auditing.review import Finding, review
from packedbed.errors import Fault
from packedbed.tabular.cell import Cell
from packedbed.tabular.schema import Field
from packedbed.transcription.spreadsheet import Place
from packedbed.transcription.tables import Transcription

_CELL_COLUMNS = ("text", "value", "parenthesised", "less_than")


@dataclass(frozen=True)
class ReportAudit:
    """`findings` is empty where there are `faults`."""

    transcription: Transcription
    comparisons: list[Comparison]
    findings: list[Finding]
    faults: list[Fault]

    @property
    def in_doubt(self) -> frozenset[Place]:
        """The cells that a finding names. Whatever rests on one of them is disputed."""
        return frozenset(place for found in self.findings for place in found.diagnosis.cells)

    def rows(self, used: Collection[Place] = ()) -> dict[str, list[dict[str, Any]]]:
        """The rows that this audit gives to each shared table; for an audit without faults.

        `used` holds the cells that the SI tables rest on.
        """
        return {
            "cells": list(self._cell_rows()),
            "repairs": list(self._repair_rows()),
            "checks": list(self._check_rows()),
            "findings": list(self._finding_rows(used)),
        }

    def disputed_rows(self) -> set[tuple[str, str]]:
        """The table and label of each printed row in which a number may be wrong.

        Size does not count, since a small slip in the working can move the result by far more.
        """
        return {place[:2] for place in self.in_doubt}

    def _cell_rows(self) -> Iterator[dict[str, Any]]:
        checked = {cell.place for step in self.comparisons for cell in (step.printed, *step.inputs)}
        disputed = self.in_doubt
        for column, cell in self._printed_cells():
            if column.is_numeric:
                yield _place(cell) | {
                    **{name: getattr(cell, name) for name in _CELL_COLUMNS},
                    "status": cell.status.value,
                    "note": cell.note or None,
                    "reading": cell.reading or None,
                    "unit": cell.unit or None,
                    "checked": cell.has_value and cell.place in checked,
                    "disputed": cell.place in disputed,
                }

    def _repair_rows(self) -> Iterator[dict[str, Any]]:
        for _, cell in self._printed_cells():
            if cell.has_repair:
                settled = {"text": cell.text, "reading": cell.reading or None, "reason": cell.note}
                yield _place(cell) | settled

    def _check_rows(self) -> Iterator[dict[str, Any]]:
        found = {finding.step.key for finding in self.findings}
        for step in self.comparisons:
            outcome = "agrees" if step.agrees else "finding" if step.key in found else "echo"
            others = (cell for cell in (step.printed, *step.inputs) if cell is not step.cell)
            yield _compared(step) | {
                "outcome": outcome,
                "inputs": _listed(cell.place for cell in others),
            }

    def _finding_rows(self, used: Collection[Place]) -> Iterator[dict[str, Any]]:
        for step, cause, note, diagnosis in self.findings:
            misread = (f"{'/'.join(cell.place)} = {text}" for cell, text in diagnosis.misreadings)
            yield _compared(step) | {
                "relative_difference": None
                if step.check.is_of_notation
                else step.relative_difference,
                "effect": effect(step, diagnosis.errors, used),
                "cause": cause,
                "note": note,
                "cells": _listed(diagnosis.cells),
                "misread": "; ".join(misread) or None,
                "notation": step.check.is_of_notation,
            }

    def _printed_cells(self) -> Iterator[tuple[Field, Cell]]:
        for table in self.transcription.tables.values():
            for row in table:
                for cell in row.cells():
                    yield table.schema.by_name[cell.column], cell


def audit_report(transcription: Transcription, steps: Iterable[Comparison | None]) -> ReportAudit:
    """Find the disagreements among a report's steps, and hold them against its findings.csv."""
    comparisons = [step for step in steps if step is not None]
    return ReportAudit(transcription, comparisons, *review(transcription, comparisons))


def _listed(places: Iterable[Place]) -> str | None:
    return "; ".join(map("/".join, places)) or None


def _place(cell: Cell) -> dict[str, Any]:
    return {"report": cell.report, "table": cell.table, "row": cell.row, "column": cell.column}


def _compared(step: Comparison) -> dict[str, Any]:
    return _place(step.cell) | {
        "check": step.check.name,
        "description": step.check.description,
        "printed": step.cell.value,
        "recomputed": step.alternative,
        "unit": step.cell.unit or None,
        "tolerance": None if step.check.is_of_notation else step.tolerance,
        "inferred": step.check.inferred or None,
    }
