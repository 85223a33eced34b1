"""`explain`: one result's whole story, from a release alone."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import Any

import pyarrow.compute as pc

from packedbed.errors import UsageError, suggestion
from packedbed.release.contents.notices import is_study
from packedbed.release.storage.layout import Source
from packedbed.release.store import Release, open_release
from packedbed.tabular.dataset import SI_TABLES
from packedbed.workflows.explanation import NAME, Explanation, Record, WorkedResult, place

# A printed row, by its table's label and its own.
RowKey = tuple[str, str]

_TRANSCRIBED = "Transcribed by a language model from OCR text, and not checked against the page."


def explain(
    report: str,
    table: str | int,
    row: str | int,
    *,
    version: str | None = None,
    source: Source = None,
) -> Explanation:
    """Where one result comes from, and what uses it.

    Parameters
    ----------
    report, table, row : str
        The place of a printed row, as the columns of these names give it in `peclet`,
        `mass_transfer`, `solubility`, `holdup`, `cells` or `findings`.
    version, source : optional
        The release, as for `load`.

    Returns
    -------
    Explanation
        The readings as scanned, their repairs, each step of arithmetic, the findings, and the
        models that use the row. For a row that is no result, the results that rest on it.

    Examples
    --------
    >>> story = explain("absorption", "V", 1)
    >>> [(cell["text"], cell["value"]) for cell in story.cells if cell["column"] == "peclet"]
    [('o.55', 0.55)]
    >>> "absorption_eq12" in story.models
    True
    """
    release = open_release(version, source)
    return ReleasedReport(release, _choose("report", report, release.reports)).explain(table, row)


def _choose(kind: str, typed: str | int, known: Collection[str], within: str = "") -> str:
    """The known name, in whatever case it was typed."""
    name = str(typed).strip()
    alike = [each for each in known if each.lower() == name.lower()]
    if name in known or len(alike) == 1:
        return name if name in known else alike[0]
    raise UsageError(f"unknown {kind} {name!r}{within}. {suggestion(name, known)}")


class ReleasedReport:
    """One report's rows of a release's tables, read once."""

    def __init__(self, release: Release, report: str) -> None:
        self.release, self.report = release, report
        self.tables = {entry["label"]: entry for entry in release.reports[report]["tables"]}
        self.cells = {place(cell): cell for cell in self._rows("cells")}
        self.checks = _by_row(self._rows("checks"))
        self.steps = _by_row(self._rows("steps"))
        self.recomputed = _by_row(self._rows("recomputed"))
        self.repairs, self.findings = self._rows("repairs"), self._rows("findings")
        self.results = _by_row(
            {"result": name} | result for name in SI_TABLES for result in self._rows(name)
        )

    def explain(self, table: str | int, row: str | int) -> Explanation:
        label = self._table_label(table)
        printed = self.printed_rows(label)
        labels = [*printed, *(key[1] for key in self.results if key[0] == label)]
        span = f", whose rows run from {labels[0]} to {[*printed][-1]}" if printed else ""
        within = f" in table {label} of {self.report}{span}"
        key = label, _choose("row", row, dict.fromkeys(labels), within)
        told, users = self._results_for(key)
        rows = {self._printed_row(each) for each in (key, *told)}
        cells = self._cells(rows, told)
        keys = {key, *told, *users}
        models = self._models(keys)
        return Explanation(
            self.report,
            *key,
            version=self.release.version,
            title=self.tables[label]["title"],
            provenance=self._provenance(),
            printed=printed[self._printed_row(key)[1]],
            cells=cells,
            repairs=self._repairs(cells, rows),
            results=[self._worked(result) for each in told for result in self.results[each]],
            used_by=[{"table": table, "row": row} for table, row in users],
            checks=[check for each in sorted(rows) for check in self.checks.get(each, [])],
            recomputed=[value for each in sorted(rows) for value in self.recomputed.get(each, [])],
            findings=self._findings(cells, rows),
            models=list(models),
            model_titles=models,
            variants={name: own for name, own in self._variants(keys) if name not in models},
            has_steps="steps" in self.release.table_names,
        )

    def printed_rows(self, label: str) -> dict[str, Record]:
        rows = self.release.arrow_table(self.tables[label]["name"]).to_pylist()
        return {row["row"]: row for row in rows}

    def _provenance(self) -> str:
        about = self.release.reports[self.report]
        return about.get("provenance") or ("" if is_study(about) else _TRANSCRIBED)

    def _rows(self, name: str) -> list[Record]:
        if name not in self.release.table_names:
            return []
        return self.release.arrow_table(name).filter(pc.field("report") == self.report).to_pylist()

    def _table_label(self, typed: str | int) -> str:
        """A table is also known as "Table IV", and by its name in the release."""
        name = re.sub(r"(?i)^\s*table\s+", "", str(typed))
        if name in SI_TABLES and name not in self.tables:
            raise UsageError(
                f"{name} is not a printed table. Give the report, table and row that stand in its "
                f"first three columns; {self.report} has {', '.join(self.tables)}."
            )
        by_name = {entry["name"]: label for label, entry in self.tables.items()}
        return by_name.get(name) or _choose("table", name, self.tables, f" in {self.report}")

    def _printed_row(self, key: RowKey) -> RowKey:
        """One printed row can hold two results, labelled like W-4/air and W-4/tracer."""
        return key if key in self._own_cells or "/" not in key[1] else (key[0], _stem(key[1]))

    @cached_property
    def _own_cells(self) -> dict[RowKey, list[Record]]:
        return _by_row(self.cells.values())

    def _results_for(self, key: RowKey) -> tuple[list[RowKey], list[RowKey]]:
        """The results to work through for a row, and the others that rest on it."""
        own = [each for each in self.results if key in (each, self._printed_row(each))]
        users = [each for each in self._users.get(key, []) if each not in own]
        # A single run, or a row of readings under the same label, is part of one result.
        told = own or [each for each in users if each[1] == key[1] or _is_run_of(key, each)][:1]
        return told, [each for each in users if each not in told]

    @cached_property
    def _users(self) -> dict[RowKey, list[RowKey]]:
        users = defaultdict(list)
        for key in self.results:
            read = [self.cells[name] for name in self._rests_on(key)]
            # Without steps, the report's own arithmetic is the only record of what a row draws on.
            beside = self._beside(self._printed_row(key))
            beside = [cell for cell in beside if cell["row"] == key[1] or not self.steps]
            for row in _by_row([*read, *beside, *self._runs(key)]):
                users[row].append(key)
        return users

    def _rests_on(self, key: RowKey) -> list[str]:
        return [step["cell"] for step in self.steps.get(key, []) if step["cell"] in self.cells]

    def _runs(self, key: RowKey) -> list[Record]:
        runs = (row for row in self._own_cells if _is_run_of(row, key) and row not in self.results)
        return [cell for row in runs for cell in self._own_cells[row]]

    def _beside(self, key: RowKey) -> list[Record]:
        """The cells from which the report worked this row's numbers."""
        names = (name for check in self.checks.get(key, []) for name in _listed(check["inputs"]))
        return [self.cells[name] for name in names if name in self.cells]

    def _cells(self, rows: Collection[RowKey], results: Iterable[RowKey]) -> list[Record]:
        """The rows themselves first, then what they draw on, each in the order printed."""
        own = [c for row in rows for c in (*self._own_cells.get(row, []), *self._runs(row))]
        drawn_on = {name for key in results for name in self._rests_on(key)}
        drawn_on |= {place(cell) for row in rows for cell in self._beside(row)}
        first = {place(cell) for cell in own}
        return [
            cell
            for names in (first, drawn_on - first)
            for name, cell in self.cells.items()
            if name in names
        ]

    def _repairs(self, cells: list[Record], rows: Collection[RowKey]) -> list[Record]:
        """A row's labels are repaired too, and they are not in `cells`."""
        shown = set(map(place, cells))
        return [each for each in self.repairs if place(each) in shown or _key(each) in rows]

    def _findings(self, cells: list[Record], rows: Collection[RowKey]) -> list[Record]:
        shown = set(map(place, cells))
        return [
            finding
            for finding in self.findings
            if _key(finding) in rows
            or not shown.isdisjoint([place(finding), *_listed(finding.get("cells"))])
        ]

    def _worked(self, result: Record) -> WorkedResult:
        name = "/".join(filter(None, [result["result"], result.get("kind")]))
        steps = [step for step in self.steps.get(_key(result), []) if step["result"] == name]
        values = {step["quantity"]: step["value"] for step in steps}
        for step in steps:
            used = NAME.findall(step["equation"] or "")
            step["inputs"] = {each: values[each] for each in used if each in values}
        columns = {column: value for column, value in result.items() if column != "result"}
        return WorkedResult(result["result"], columns, self.release.units(result["result"]), steps)

    def _models(self, keys: Collection[RowKey]) -> dict[str, str]:
        """Those with a point at one of the rows, or with a coefficient that is printed there."""
        return {
            model["id"]: model["title"]
            for model, points in self._model_points
            if not points.isdisjoint(keys)
            or any(row.startswith(f"eq{model['label']}_") for _, row in keys)
        }

    def _variants(self, keys: Collection[RowKey]) -> Iterator[tuple[str, list[str]]]:
        """Each model's variants that fit one of the rows, beside the model's own."""
        names = set(map("/".join, keys))
        for model, _ in self._model_points:
            variants = model["variants"]
            if own := [v["name"] for v in variants if names.intersection(v.get("other_rows", ()))]:
                yield model["id"], own

    @cached_property
    def _model_points(self) -> list[tuple[Record, set[RowKey]]]:
        models = map(self.release.model_document, self.release.model_ids)
        return [(model, set(_points(model))) for model in models if model["report"] == self.report]


def _points(model: Record) -> Iterator[RowKey]:
    yield from map(_key, model["rows"])
    yield from (name.partition("/")[::2] for name in model.get("printed_at", ()))
    for part in model["parts"]:
        yield from _points(part)


def _is_run_of(run: RowKey, condition: RowKey) -> bool:
    """Runs that stand above a condition's row 3 are labelled 3a, 3b and so on."""
    is_lettered = run[1][:-1] == condition[1] and run[1][-1:].islower()
    return run[0] == condition[0] and is_lettered


def _stem(label: str) -> str:
    return label.rpartition("/")[0]


def _listed(cells: str | None) -> list[str]:
    return cells.split("; ") if cells else []


def _key(record: Record) -> RowKey:
    return record["table"], record["row"]


def _by_row(records: Iterable[dict[str, Any]]) -> dict[RowKey, list[Record]]:
    rows = defaultdict(list)
    for record in records:
        rows[_key(record)].append(record)
    return dict(rows)
