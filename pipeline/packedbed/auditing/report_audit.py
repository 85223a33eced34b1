"""A report's whole audit, as rows of `cells`, `repairs`, `checks` and `findings`."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from packedbed.auditing.comparison import Comparison, Role, disagreements
from packedbed.auditing.effect import effect
from packedbed.auditing.review import Entries, read_entries, review_faults
from packedbed.errors import Fault
from packedbed.tabular.cell import Cell
from packedbed.tabular.schema import Field
from packedbed.transcription.spreadsheet import Place
from packedbed.transcription.tables import Transcription

_CELL_COLUMNS = ("text", "value", "parenthesised", "less_than")


@dataclass(frozen=True)
class ReportAudit:
    transcription: Transcription
    comparisons: list[Comparison]
    findings: list[Comparison]
    entries: Entries
    faults: list[Fault]

    @property
    def in_doubt(self) -> frozenset[Place]:
        """The cells that a finding names. Whatever rests on one of them is disputed."""
        return frozenset(finding.printed.place for finding in self.findings)

    def rows(self, used: Collection[Place] = ()) -> dict[str, list[dict[str, Any]]]:
        """The rows that this audit gives to each shared table; for an audit without faults.

        `used` holds the cells that the SI tables rest on.
        """
        return {
            "cells": list(self._cell_rows()),
            "repairs": list(self._repair_rows()),
            "checks": list(self._check_rows()),
            "findings": list(self._finding_rows()),
        }

    def disputed_rows(self) -> set[tuple[str, str]]:
        """The table and label of each printed row in which a number may be wrong.

        Size does not count, since a small slip in the working can move the result by far more.
        """
        return {
            (finding.printed.table, finding.printed.row)
            for finding in self.findings
            if finding.check.role is not Role.SCATTER
            and self.entries[finding.key].cause != "approximation"
        }

    def _cell_rows(self) -> Iterator[dict[str, Any]]:
        checked = {cell.place for step in self.comparisons for cell in (step.printed, *step.inputs)}
        disputed = {finding.printed.place for finding in self.findings}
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
        found = {finding.key for finding in self.findings}
        for step in self.comparisons:
            outcome = "agrees" if step.agrees else "finding" if step.key in found else "echo"
            inputs = "; ".join("/".join(cell.place) for cell in step.inputs)
            yield _compared(step) | {"outcome": outcome, "inputs": inputs or None}

    def _finding_rows(self) -> Iterator[dict[str, Any]]:
        for finding in self.findings:
            entry = self.entries[finding.key]
            yield _compared(finding) | {
                "relative_difference": finding.relative_difference,
                "effect": effect(finding),
                "cause": entry.cause,
                "note": entry.note,
            }

    def _printed_cells(self) -> Iterator[tuple[Field, Cell]]:
        for table in self.transcription.tables.values():
            for row in table:
                for cell in row.cells():
                    yield table.schema.by_name[cell.column], cell


def audit_report(transcription: Transcription, steps: Iterable[Comparison | None]) -> ReportAudit:
    """Find the disagreements among a report's steps, and hold them against its findings.csv."""
    comparisons = [step for step in steps if step is not None]
    findings = disagreements(comparisons)
    entries, faults = read_entries(transcription.folder)
    faults += review_faults(transcription.folder, findings, entries)
    return ReportAudit(transcription, comparisons, findings, entries, faults)


def _place(cell: Cell) -> dict[str, Any]:
    return {"report": cell.report, "table": cell.table, "row": cell.row, "column": cell.column}


def _compared(step: Comparison) -> dict[str, Any]:
    return _place(step.printed) | {
        "check": step.check.name,
        "description": step.check.description,
        "printed": step.printed.value,
        "recomputed": step.recomputed,
        "unit": step.printed.unit or None,
        "tolerance": step.tolerance,
    }
