"""A report's results as tables, each SI row with the cells that it rests on."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import Any

import pandas as pd

from packedbed.reports.shape import Result, Step, Tables
from packedbed.tabular.cell import Cell
from packedbed.tabular.schema import load_schema

SI_TABLES = ("peclet", "mass_transfer", "solubility", "holdup")
RESULT_TABLES = (*SI_TABLES, "recomputed", "steps")

Place = tuple[str, ...]


def result_tables(
    results: Iterable[Result], in_doubt: Collection[Place] = ()
) -> dict[str, pd.DataFrame]:
    """Each of `RESULT_TABLES`. An SI row is disputed where it rests on a cell `in_doubt`."""
    rows: dict[str, list[dict[str, Any]]] = {name: [] for name in RESULT_TABLES}
    for result in results:
        marks = _marks(result, in_doubt) if result.table in SI_TABLES else {}
        rows[result.table].append(result.columns | marks)
        rows["steps"] += _step_rows(result)
    return {name: load_schema(name).frame(found) for name, found in rows.items()}


def places(*cells: Cell) -> str:
    """Cells as `rests_on` lists them: "table/row/column; ..."."""
    return "; ".join(dict.fromkeys("/".join(cell.place) for cell in cells))


def cells_used(tables: Tables) -> set[Place]:
    """The place of every cell that a row of an SI table rests on."""
    cells = tables["steps"]["cell"].dropna().unique()
    return {_place(text) for text in cells}


def _place(text: str) -> Place:
    """An added study's row labels may hold a slash; no table's or column's name does."""
    table, _, rest = text.partition("/")
    row, _, column = rest.rpartition("/")
    return table, row, column


def _marks(result: Result, in_doubt: Collection[Place]) -> dict[str, Any]:
    def is_doubted(step: Step) -> bool:
        return step.cell is not None and step.cell.place in in_doubt

    assumed = _columns_from(result, lambda step: step.origin == "assumed")
    return {
        "assumed": "; ".join(n for n in assumed if not math.isnan(result.columns[n])) or None,
        "rests_on": places(*(step.cell for step in result.steps if step.cell)) or None,
        "disputed": any(map(is_doubted, result.steps)),
        "disputed_columns": "; ".join(_columns_from(result, is_doubted)) or None,
    }


def _columns_from(result: Result, is_source: Callable[[Step], bool]) -> Sequence[str]:
    """The columns that are such a step, or are worked out from one."""
    reached: set[str] = set()
    for step in result.steps:
        if is_source(step) or not reached.isdisjoint(step.inputs):
            reached.add(step.quantity)
    return [name for name in load_schema(result.table).by_name if name in reached]


def _step_rows(result: Result) -> Iterator[dict[str, Any]]:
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
        }
