"""A report's results as tables, each SI row with the cells that it rests on."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

import pandas as pd

from packedbed.reports.shape import Result, Step, Tables
from packedbed.tabular.cell import Cell
from packedbed.tabular.dataset import SI_TABLES
from packedbed.tabular.schema import load_schema
from packedbed.transcription.spreadsheet import Place

RESULT_TABLES = (*SI_TABLES, "recomputed", "steps")


def result_tables(
    results: Iterable[Result], in_doubt: Collection[Place] = ()
) -> dict[str, pd.DataFrame]:
    """Each of `RESULT_TABLES`. An SI row is disputed where it rests on a cell `in_doubt`."""
    rows: dict[str, list[dict[str, Any]]] = {name: [] for name in RESULT_TABLES}
    for result in results:
        if result.table in SI_TABLES:
            result = _without_doubtful_options(result, in_doubt)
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


def _without_doubtful_options(result: Result, in_doubt: Collection[Place]) -> Result:
    """So that a doubtful holdup costs a sound Péclet number its D, and does not dispute it."""
    dropped = _reached(result.steps, lambda step: step.optional and _is_doubted(in_doubt, step))
    if not dropped:
        return result
    steps = [_emptied(step) if step.quantity in dropped else step for step in result.steps]
    return Result(
        result.table, {n: x for n, x in result.columns.items() if n not in dropped}, steps
    )


def _emptied(step: Step) -> Step:
    if step.cell is None:
        return step._replace(value=math.nan)
    note = f"left empty, since {places(step.cell)} is in doubt"
    return Step(step.quantity, math.nan, step.unit, "stated", note)


def _is_doubted(in_doubt: Collection[Place], step: Step) -> bool:
    return step.cell is not None and step.cell.place in in_doubt


def _marks(result: Result, in_doubt: Collection[Place]) -> dict[str, Any]:
    is_doubted = partial(_is_doubted, in_doubt)
    assumed = _columns_from(result, lambda step: step.origin == "assumed")
    return {
        "assumed": "; ".join(n for n in assumed if not math.isnan(result.columns.get(n, math.nan)))
        or None,
        "rests_on": places(*(step.cell for step in result.steps if step.cell)) or None,
        "disputed": any(map(is_doubted, result.steps)),
        "disputed_columns": "; ".join(_columns_from(result, is_doubted)) or None,
    }


def _columns_from(result: Result, is_source: Callable[[Step], bool]) -> list[str]:
    reached = _reached(result.steps, is_source)
    return [name for name in load_schema(result.table).by_name if name in reached]


def _reached(steps: Sequence[Step], is_source: Callable[[Step], bool]) -> set[str]:
    """The quantities that are such a step, or are worked out from one."""
    reached: set[str] = set()
    for step in steps:
        if is_source(step) or not reached.isdisjoint(step.inputs):
            reached.add(step.quantity)
    return reached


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
