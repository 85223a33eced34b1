"""Check a table against its schema with pandera, and say where each fault is."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
import pandera.pandas as pandera
from pandera.errors import SchemaError, SchemaErrorReason, SchemaErrors

from packedbed.errors import Fault
from packedbed.tabular.schema import PANDAS_TYPES, Field, TableSchema, row_keys

_RULES: dict[str, tuple[Callable[..., pandera.Check], str]] = {
    "minimum": (pandera.Check.ge, "is impossible: it must be at least {}"),
    "exclusiveMinimum": (pandera.Check.gt, "is impossible: it must be above {}"),
    "maximum": (pandera.Check.le, "is impossible: it must be at most {}"),
    "enum": (pandera.Check.isin, "is not one of {}"),
    "pattern": (
        lambda pattern, error: pandera.Check.str_matches(f"^(?:{pattern})$", error=error),
        "does not have the form {}",
    ),
}
# Publishing validates each table again, and pandera is a quarter of a build's time.
_FOUND_SOUND = deque[tuple[TableSchema, pd.DataFrame]](maxlen=100)


def pandera_schema(schema: TableSchema) -> pandera.DataFrameSchema:
    """Types, bounds and key. Nothing is coerced, since coercion can change a value."""
    columns = {column.name: _pandera_column(column) for column in schema.fields}
    return pandera.DataFrameSchema(
        columns, unique=list(schema.key), report_duplicates="exclude_first", strict=True
    )


def table_faults(
    name: str, frame: pd.DataFrame, schema: TableSchema, others: Mapping[str, pd.DataFrame]
) -> list[Fault]:
    """Every fault of one table; `others` holds the tables that it may refer to."""
    frame = frame.reset_index(drop=True)
    found = [*_broken_rules(frame, schema), *_broken_references(frame, schema, others)]
    return [
        Fault(cause, table=name, row=_row_name(frame, schema, index), column=column)
        for index, column, cause in found
    ]


def _broken_rules(
    frame: pd.DataFrame, schema: TableSchema
) -> Iterator[tuple[int | None, str, str]]:
    if any(rules == schema and sound.equals(frame) for rules, sound in _FOUND_SOUND.copy()):
        return
    infinite = list(_infinite(frame))
    yield from infinite
    try:
        pandera_schema(schema).validate(frame, lazy=True, inplace=True)
    except SchemaErrors as errors:
        yield from (
            item for error in errors.schema_errors for item in _explain(error, frame, schema)
        )
    else:
        if not infinite:
            _FOUND_SOUND.append((schema, frame.copy()))


def _infinite(frame: pd.DataFrame) -> Iterator[tuple[int | None, str, str]]:
    """Infinity passes a bound. A check of pandera's for each column would take far longer."""
    numbers = frame.select_dtypes("float")
    values = numbers.to_numpy(float, na_value=np.nan)
    for index, place in np.argwhere(np.isinf(values)).tolist():
        yield index, numbers.columns[place], f"{values[index, place]:g} is not finite"


def _pandera_column(column: Field) -> pandera.Column:
    checks = [
        make(column.constraints[rule], error=message.format(column.constraints[rule]))
        for rule, (make, message) in _RULES.items()
        if rule in column.constraints
    ]
    return pandera.Column(
        PANDAS_TYPES[column.type], checks, nullable=not column.constraints.get("required", False)
    )


def _explain(
    error: SchemaError, frame: pd.DataFrame, schema: TableSchema
) -> Iterator[tuple[int | None, str, str]]:
    column = str(error.schema.name or "")
    match error.reason_code:
        case SchemaErrorReason.DUPLICATES:
            for index in frame.index[frame.duplicated(list(schema.key))]:
                yield index, ", ".join(schema.key), "duplicate row: an earlier row has this key"
        case SchemaErrorReason.SERIES_CONTAINS_NULLS:
            for index in frame.index[frame[column].isna()]:
                yield index, column, "a value is required here"
        case SchemaErrorReason.DATAFRAME_CHECK:
            for index in error.failure_cases["index"]:
                yield index, column, f"{_shown(frame.at[index, column])} {error.check.error}"
        case SchemaErrorReason.COLUMN_NOT_IN_DATAFRAME:
            yield None, str(error.failure_cases), "the column is missing"
        case _:
            yield None, column, str(error)


def _broken_references(
    frame: pd.DataFrame, schema: TableSchema, others: Mapping[str, pd.DataFrame]
) -> Iterator[tuple[int | None, str, str]]:
    for reference in schema.references:
        columns, target = list(reference.columns), others.get(reference.table)
        # A table that could not be read has its own fault already.
        if target is None or not set(columns) <= set(frame.columns):
            continue
        known = set(row_keys(target, reference.table_columns))
        for index, values in enumerate(row_keys(frame, columns)):
            if None not in values and values not in known:
                shown = ", ".join(map(_shown, values))
                yield index, ", ".join(columns), f"{shown} is not in table {reference.table}"


def _row_name(frame: pd.DataFrame, schema: TableSchema, index: int | None) -> str:
    if index is None:
        return ""
    key = [frame.at[index, name] for name in schema.key if name in frame]
    return " ".join(str(part) for part in key if pd.notna(part)) or f"number {index + 1}"


def _shown(value: Any) -> str:
    return repr(value) if isinstance(value, str) else f"{value:g}"
