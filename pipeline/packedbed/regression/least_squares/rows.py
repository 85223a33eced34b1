"""From measured rows to a least-squares problem."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from packedbed.errors import Fault, FaultsError, PackedbedError
from packedbed.regression.equation import parse
from packedbed.regression.least_squares.solver import LeastSquares
from packedbed.regression.results import ModelRecord, Row, column
from packedbed.regression.spec import Scale

if TYPE_CHECKING:
    import pandas as pd

# A measured response may pass its upper bound by this share, through its own error.
_READING_ERROR = 0.25


def records(frame: pd.DataFrame | None) -> list[Row]:
    """A frame's rows as plain values, with None for whatever is missing."""
    if frame is None:
        return []
    cells = frame.to_numpy(dtype=object, copy=True)
    cells[frame.isna().to_numpy()] = None
    names = list(frame.columns)
    return [dict(zip(names, map(_plain, row), strict=True)) for row in cells]


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _label(row: Row) -> str:
    return f"{row['table']} row {row['row']}"


def split_complete(
    model: ModelRecord, rows: Sequence[Row], *also: str | None
) -> tuple[list[Row], tuple[str, ...]]:
    """The rows that have every value which a fit needs, and the labels of the others."""
    variables = [model.response, *model.required_inputs]
    needed = ["table", "row", *(variable.name for variable in variables), *filter(None, also)]
    absent = [name for name in needed if rows and name not in rows[0]]
    if absent:
        raise PackedbedError(f"the rows have no column {' or '.join(absent)}")
    complete, incomplete = [], []
    for row in rows:
        if any(row.get(name) is None for name in needed):
            incomplete.append(_label(row))
        else:
            complete.append(row | {"table": str(row["table"]), "row": str(row["row"])})
    return complete, tuple(dict.fromkeys(incomplete))


def check_possible(model: ModelRecord, rows: Sequence[Row], scale: Scale) -> None:
    """Refuse rows with a value that is physically impossible, or that has no logarithm."""
    faults = []
    for row, variable in product(rows, (*model.inputs, model.response)):
        value: Any = row.get(variable.name)
        highest = variable.limits[1]
        if variable is model.response and highest < value <= highest * (1 + _READING_ERROR):
            continue
        if value is not None and not variable.is_possible(value):
            cause = variable.why_impossible(value)
        elif variable is model.response and scale == "log" and value <= 0:
            cause = f"{variable.show(value)} has no logarithm to fit"
        else:
            continue
        faults.append(Fault(cause, "", str(row["table"]), str(row["row"]), variable.name))
    if faults:
        raise FaultsError(faults)


def problem_for(
    model: ModelRecord, rows: Sequence[Row], scale: Scale, weights: str | None = None
) -> LeastSquares:
    """The least-squares problem of a model's equation on complete rows."""
    sizes = column(rows, weights) if weights else np.ones(len(rows))
    if not (sizes > 0).all():
        raise PackedbedError(f"every weight in {weights} must be positive")
    return LeastSquares(
        equation=parse(model.equation),
        parameters=model.parameter_names,
        constants=model.constants,
        inputs={variable.name: column(rows, variable.name) for variable in model.required_inputs},
        response=column(rows, model.response.name),
        weights=sizes,
        scale=scale,
    )
