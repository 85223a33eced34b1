"""A user's own measurements, as rows in a model's variables and units."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from packedbed.errors import PackedbedError, UsageError, unknown_name
from packedbed.regression.least_squares.rows import records
from packedbed.regression.model import Model
from packedbed.regression.results import Row
from packedbed.regression.spec import Variable
from packedbed.tabular.reading import ReadOptions, read_numbers
from packedbed.tabular.reading.header import folded, split_heading
from packedbed.tabular.units import convert

# How headings say that a number is pure.
_PURE = ("-", "–", "—", "1", "none", "dimensionless")


@dataclass(frozen=True)
class Measurements:
    """The complete rows, and what the user should know about how they were read."""

    source: str
    rows: list[Row]
    warnings: list[str]


@dataclass(frozen=True)
class _Column:
    """What a file's column and a DataFrame's have in common."""

    position: int
    heading: str
    name: str
    unit: str
    numbers: Callable[[], np.ndarray]
    # For filtering: text where the column is not one of numbers.
    cells: Callable[[], Any]


def read_measurements(
    model: Model, data: Any, columns: Mapping[str, str | int], options: ReadOptions
) -> Measurements:
    """Read a file or a DataFrame. `columns` gives the headings that are not the variables."""
    if isinstance(data, pd.DataFrame):
        source, labels, skipped = "data", range(1, len(data) + 1), []
        found = [_frame_column(data, place) for place in range(data.shape[1])]
    elif isinstance(data, str | os.PathLike):
        table = read_numbers(Path(data), options)
        source, labels = Path(data).name, table.lines.tolist()
        skipped = [f"{source}: skipped {row}" for row in table.skipped if row.reason != "units"]
        found = [_file_column(column) for column in table.columns]
    else:
        raise UsageError("data must be the path of a file, or a pandas DataFrame")
    try:
        chosen = _choose(model, found, columns)
        values = {v.name: _converted(v, column) for v, column in chosen.items()}
    except UsageError as error:
        raise UsageError(f"{source}: {error}") from None
    others = _other_columns(model, [c for c in found if c.heading and c not in chosen.values()])
    frame = pd.DataFrame(others | values | {"table": source, "row": list(map(str, labels))})
    required = [variable.name for variable in (model.response, *model.required_inputs)]
    complete = frame[required].notna().all(axis=1)
    if not complete.any():
        empty = [name for name in required if frame[name].isna().all()]
        cause = f"; there is none for {' or '.join(empty)}" if empty else ""
        raise PackedbedError(f"{source}: no row has values for all of {', '.join(required)}{cause}")
    if not complete.all():
        gaps = ", ".join(frame["row"][~complete].head(20))
        skipped.append(f"{source}: left out {(~complete).sum()} with a missing value: row {gaps}")
    bare = [v for v, column in chosen.items() if v.unit and not column.unit]
    assumed = [
        f"{source}: {v.name} has no unit in its heading and is taken in {v.unit}" for v in bare
    ]
    return Measurements(source, records(frame[complete]), skipped + assumed)


def _other_columns(model: Model, spare: Sequence[_Column]) -> dict[str, Any]:
    """Columns to filter on, spelt as in the model's rows so that one filter reaches both."""
    spelling = {folded(name): name for row in model.rows[:1] for name in row}
    return {spelling.get(folded(column.name), column.name): column.cells() for column in spare}


def _choose(
    model: Model, found: Sequence[_Column], columns: Mapping[str, str | int]
) -> dict[Variable, _Column]:
    variables = {variable.name: variable for variable in (*model.inputs, model.response)}
    for name in columns.keys() - variables.keys():
        raise unknown_name("variable", name, variables)
    chosen: dict[Variable, _Column] = {}
    for name, variable in variables.items():
        # Where a model has both p and P, a column headed as one cannot stand for the other.
        free = [c for c in found if name in columns or c.name == name or c.name not in variables]
        column = _find(free, str(columns.get(name, name)))
        if column and column not in chosen.values():
            chosen[variable] = column
        elif column or name in columns or variable in (model.response, *model.required_inputs):
            listed = ", ".join(repr(c.heading) if c.heading else str(c.position) for c in found)
            raise UsageError(
                f"no column of its own for {variable.describe()} among {listed}. "
                f"Head one {name}, or give --column {name}=HEADING_OR_POSITION."
            )
    return chosen


def _find(found: Sequence[_Column], key: str) -> _Column | None:
    """The column with this heading or position. Case counts only where it has to."""
    for spelling in (str, folded):
        matches = [c for c in found if spelling(key) in map(spelling, (c.heading, c.name))]
        if len(matches) > 1:
            positions = " and ".join(str(column.position) for column in matches)
            raise UsageError(f"{key!r} heads columns {positions}; choose one with --column")
        if matches:
            return matches[0]
    return next((column for column in found if str(column.position) == key), None)


def _converted(variable: Variable, column: _Column) -> np.ndarray:
    unit = "" if column.unit.lower() in _PURE else column.unit or variable.unit
    try:
        values = convert(column.numbers(), unit, variable.unit)
    except UsageError as error:
        raise UsageError(f"column {column.heading!r}: {error}") from None
    if np.isinf(values).any():
        raise PackedbedError(f"column {column.heading!r} holds an infinite value")
    return values


def _file_column(column: Any) -> _Column:
    def cells() -> Any:
        # A column that the fit does not use must not stop it.
        try:
            return column.values if column.kind == "number" else column.texts
        except PackedbedError:
            return column.texts

    return _Column(
        column.position, column.heading, column.name, column.unit, lambda: column.values, cells
    )


def _frame_column(frame: pd.DataFrame, place: int) -> _Column:
    heading, series = str(frame.columns[place]), frame.iloc[:, place].reset_index(drop=True)

    def numbers() -> np.ndarray:
        try:
            return series.to_numpy(dtype=float, na_value=np.nan)
        except (TypeError, ValueError) as error:
            raise PackedbedError(f"column {heading!r} must hold numbers: {error}") from None

    def cells() -> Any:
        return series if pd.api.types.is_numeric_dtype(series) else series.astype("string")

    return _Column(place + 1, heading, *split_heading(heading), numbers, cells)
