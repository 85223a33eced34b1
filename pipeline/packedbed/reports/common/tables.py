"""A report's results as tables, each SI row with the cells that it rests on."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

import pandas as pd

from packedbed.auditing.comparison import Comparison
from packedbed.auditing.report_audit import ReportAudit
from packedbed.reports.shape import Result, Step, Tables
from packedbed.tabular.cell import Cell
from packedbed.tabular.schema import load_schema

SI_TABLES = ("peclet", "mass_transfer", "solubility", "holdup")
RESULT_TABLES = (*SI_TABLES, "recomputed", "steps")

Place = tuple[str, str, str]


def result_tables(
    results: Iterable[Result], audit: ReportAudit | None = None
) -> dict[str, pd.DataFrame]:
    """Each of `RESULT_TABLES`. An SI row is disputed where it rests on a cell that is in doubt."""
    in_doubt = audit.in_doubt if audit else frozenset()
    sources = _sources(audit.comparisons if audit else [])
    rows: dict[str, list[dict[str, Any]]] = {name: [] for name in RESULT_TABLES}
    for result in results:
        if result.table in SI_TABLES:
            result = result._replace(steps=_with_authors_working(result.steps, sources))
            rows[result.table].append(result.columns | _marks(result, in_doubt))
            rows["steps"] += _step_rows(result, in_doubt)
        else:
            rows[result.table].append(result.columns)
    return {name: load_schema(name).frame(found) for name, found in rows.items()}


def places(*cells: Cell) -> str:
    """Cells as `rests_on` lists them: "table/row/column; ..."."""
    return "; ".join(dict.fromkeys("/".join(cell.place) for cell in cells))


def cells_used(tables: Tables) -> set[Place]:
    """The place of every cell that a row of an SI table rests on."""
    cells = tables["steps"]["cell"].dropna().unique()
    return {place_of(text) for text in cells}


def place_of(text: str) -> Place:
    """One cell of such a list. A study's row labels may hold a slash, but no other name does."""
    table, _, rest = text.partition("/")
    row, _, column = rest.rpartition("/")
    return table, row, column


def _sources(comparisons: Iterable[Comparison]) -> dict[Place, list[Cell]]:
    """For each printed cell, those from which the audit shows that it was worked."""
    sources = defaultdict(list)
    for comparison in comparisons:
        if comparison.agrees:
            sources[comparison.printed.place] += comparison.inputs
    return dict(sources)


def _with_authors_working(steps: Sequence[Step], sources: dict[Place, list[Cell]]) -> list[Step]:
    """A printed result also rests on the numbers in its row from which the authors took it.

    So a Pe that follows from a wrong mean is disputed, and one that stands beside a misprinted
    mean, but follows from the right one, is not.
    """
    found = {step.quantity: step for step in steps}
    names = {s.cell.place: s.quantity for s in steps if s.cell and s.origin == "printed"}
    pending = [name for name, step in found.items() if name.endswith("_printed") and step.cell]
    while pending:
        step = found[pending.pop(0)]
        assert step.cell is not None
        inputs = sources.get(step.cell.place, [])
        for cell in inputs:
            if cell.place not in names and cell.place[:2] == step.cell.place[:2]:
                name = names[cell.place] = f"authors_{cell.column}"
                note = f"the authors worked {step.cell.column} from it"
                found[name] = Step(name, cell.value, cell.unit, "printed", note, cell)
                pending.append(name)
        known = tuple(names[cell.place] for cell in inputs if cell.place in names)
        found[step.quantity] = step._replace(inputs=known)
    return list(found.values())


def _is_doubted(in_doubt: Collection[Place], step: Step) -> bool:
    return step.cell is not None and step.cell.place in in_doubt


def _marks(result: Result, in_doubt: Collection[Place]) -> dict[str, Any]:
    is_doubted = partial(_is_doubted, in_doubt)
    assumed = _columns_from(result, lambda step: step.origin == "assumed")
    return {
        "assumed": "; ".join(n for n in assumed if not math.isnan(result.columns[n])) or None,
        "rests_on": places(*(step.cell for step in result.steps if step.cell)) or None,
        "disputed": any(map(is_doubted, result.steps)),
        "disputed_columns": "; ".join(_columns_from(result, is_doubted)) or None,
    }


def _columns_from(result: Result, is_source: Callable[[Step], bool]) -> Sequence[str]:
    """The columns that are such a step, or are worked out from one."""
    reached = {step.quantity for step in result.steps if is_source(step)}
    rest = result.steps
    while further := {step.quantity for step in rest if not reached.isdisjoint(step.inputs)}:
        reached |= further
        rest = [step for step in rest if step.quantity not in reached]
    return [name for name in load_schema(result.table).by_name if name in reached]


def _step_rows(result: Result, in_doubt: Collection[Place]) -> Iterator[dict[str, Any]]:
    place = {name: result.columns[name] for name in ("report", "table", "row")}
    # One printed row can give several kinds of holdup.
    name = "/".join(filter(None, [result.table, result.columns.get("kind")]))
    for step in result.steps:
        yield place | {
            "result": name,
            "quantity": step.quantity,
            "value": step.value,
            "unit": step.unit,
            "origin": step.origin,
            "cell": step.cell and places(step.cell),
            "equation": step.equation or None,
            "note": step.note or None,
            "disputed": _is_doubted(in_doubt, step),
        }
