"""A report's tables laid out as printed, with a note for every repaired, lost or disputed cell."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, NamedTuple

from packedbed.release.store import Release
from packedbed.site.pages import formats
from packedbed.tabular.cell import Status
from packedbed.tabular.schema import Field

Record = dict[str, Any]
_PLACE = ("report", "table", "row", "column")
_DITTO_MARK, _LOST_MARK, _DASH = "″", "?", "-"


@dataclass
class Note:
    """Why cells are marked. Cells with the same reason share one note."""

    number: int
    # Repaired, lost or neither, with the text as read and the reason.
    status: str
    text: str
    reason: str
    disputed: bool
    findings: list[Record]
    places: list[tuple[str, str]] = field(default_factory=list)

    @property
    def marks(self) -> list[str]:
        return [mark for mark in (self.status, "disputed" if self.disputed else "") if mark]


class Entry(NamedTuple):
    """What stands at one place in a table. A ditto mark `stands_for` the reading above it."""

    shown: str
    stands_for: str = ""
    note: Note | None = None


@dataclass(frozen=True)
class PrintedTable:
    info: Record
    columns: list[Field]
    rows: dict[str, list[Entry]]
    notes: list[Note]

    @property
    def headings(self) -> list[tuple[str, list[Field]]]:
        """Numbered columns, such as a row's replicates, stand under one heading."""
        runs = groupby(self.columns, lambda c: (re.sub(r"_\d+$", "", c.name), c.unit))
        groups = [(stem, list(columns)) for (stem, _), columns in runs]
        return [(stem if len(group) > 1 else group[0].name, group) for stem, group in groups]


class Typesetter:
    """Joins a release's `cells`, `repairs` and `findings` to the tables that they describe."""

    def __init__(self, release: Release) -> None:
        self._release = release
        self._cells = _by_place(release, "cells", "text", "reading", "status", "note")
        self._disputed = {
            at for at, (is_so,) in _by_place(release, "cells", "disputed").items() if is_so
        }
        # Only repairs tell of text columns, which have no rows in `cells`.
        self._repairs = _by_place(release, "repairs", "text", "reading", "reason")
        self.findings = [self._as_printed(f) for f in release.arrow_table("findings").to_pylist()]
        self._findings_at: dict[tuple, list[Record]] = defaultdict(list)
        for finding in self.findings:
            for place in finding["places"]:
                self._findings_at[(finding["report"], *place)].append(finding)

    def tables(self, report: str) -> list[PrintedTable]:
        return [self._table(report, info) for info in self._release.reports[report]["tables"]]

    def _as_printed(self, finding: Record) -> Record:
        """A finding with the digits of its printed cell, which a float has lost, and its places."""
        _, reading, *_ = self._cells[_place(finding)]
        # In format 1 a finding names its own cell alone. A row's label may hold a slash.
        named = re.findall(r"([^/]+)/(.+?)/([^/;]+)(?:; |$)", finding.get("cells") or "")
        places = dict.fromkeys([_place(finding)[1:], *named])
        return finding | {"reading": reading, "places": list(places)}

    def _table(self, report: str, info: Record) -> PrintedTable:
        values = self._release.arrow_table(info["name"]).to_pydict()
        places = [(report, info["label"], row) for row in values["row"]]
        notes: dict[tuple, Note] = {}
        # Tables that share a schema need not print all its columns.
        columns = [
            column
            for column in self._release.schema(info["name"]).fields
            if column.name != "row"
            and (any(values[column.name]) or any((*p, column.name) in self._cells for p in places))
        ]
        rows = {
            place[-1]: [self._entry((*place, c.name), values[c.name][i], notes) for c in columns]
            for i, place in enumerate(places)
        }
        return PrintedTable(info, columns, rows, list(notes.values()))

    def _entry(self, place: tuple, value: Any, notes: dict[tuple, Note]) -> Entry:
        text, reading, status, reason = self._cells.get(place) or self._text_cell(place, value)
        findings = self._findings_at.get(place, [])
        # A finding may name text as well, which has no row in `cells`.
        disputed = place in self._disputed if place in self._cells else bool(findings)
        note = None
        if reason or disputed:
            kind = Status.LOST if status == Status.LOST else Status.REPAIRED if reason else ""
            ranks = [finding["rank"] for finding in findings]
            key = (kind, (text, reason) if reason else None, disputed, *ranks)
            new = Note(len(notes) + 1, kind, text, reason, disputed, findings)
            note = notes.setdefault(key, new)
            note.places.append(place[2:])
        if status == Status.DITTO:
            return Entry(_DITTO_MARK, reading, note)
        if status in (Status.LOST, Status.DASH):
            return Entry(_DASH if text == _DASH else _LOST_MARK, note=note)
        return Entry(reading, note=note)

    def _text_cell(self, place: tuple, value: str | None) -> tuple[str, str, str, str]:
        text, _, reason = self._repairs.get(place, ("", "", ""))
        shown = formats.unit(value) if place[-1] == "unit" else value or ""
        return text, shown, Status.LOST if reason and not value else Status.CLEAN, reason


def _place(record: Record) -> tuple:
    return tuple(record[name] for name in _PLACE)


def _by_place(release: Release, table: str, *names: str) -> dict[tuple, tuple]:
    columns = release.arrow_table(table).select([*_PLACE, *names]).to_pydict().values()
    return {row[: len(_PLACE)]: row[len(_PLACE) :] for row in zip(*columns, strict=True)}
