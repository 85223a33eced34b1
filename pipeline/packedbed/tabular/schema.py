"""A strict reading of Frictionless Table Schemas, the one declaration of every column."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any

import pandas as pd
import pyarrow as pa

from packedbed.errors import PackedbedError, suggestion
from packedbed.paths import SCHEMAS

PANDAS_TYPES = {"string": "string", "number": "float64", "integer": "Int64", "boolean": "boolean"}
_ARROW_TYPES = {
    "string": pa.string(),
    "number": pa.float64(),
    "integer": pa.int64(),
    "boolean": pa.bool_(),
}
_PROPERTIES = ("name", "type", "description", "unit", "constraints", "minimumExcluded")
_CONSTRAINTS = ("required", "minimum", "maximum", "enum", "pattern")


@dataclass(frozen=True)
class Field:
    """One column."""

    name: str
    type: str
    description: str
    unit: str = ""
    constraints: Mapping[str, Any] = field(default_factory=dict)

    @property
    def is_numeric(self) -> bool:
        return self.type in ("number", "integer")


@dataclass(frozen=True)
class Reference:
    """Columns whose values must stand in another table."""

    columns: tuple[str, ...]
    table: str
    table_columns: tuple[str, ...]


@dataclass(frozen=True)
class TableSchema:
    """A table's columns, key and references, with the descriptor that they were read from."""

    descriptor: Mapping[str, Any]
    description: str
    fields: tuple[Field, ...]
    key: tuple[str, ...]
    references: tuple[Reference, ...]

    @cached_property
    def by_name(self) -> dict[str, Field]:
        return {column.name: column for column in self.fields}

    @property
    def names(self) -> list[str]:
        return list(self.by_name)

    def frame(self, rows: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
        """A typed table. A column that a row leaves out is empty there."""
        rows = list(rows)
        undeclared = {name for row in rows for name in row} - self.by_name.keys()
        if undeclared:
            raise KeyError(f"columns that the schema does not declare: {sorted(undeclared)}")
        return pd.DataFrame(
            {
                name: pd.Series([row.get(name) for row in rows], dtype=PANDAS_TYPES[column.type])
                for name, column in self.by_name.items()
            }
        )

    def arrow(self) -> pa.Schema:
        """The Parquet types, each column carrying its unit and description."""
        return pa.schema(
            pa.field(
                column.name,
                _ARROW_TYPES[column.type],
                metadata={"unit": column.unit, "description": column.description},
            )
            for column in self.fields
        )


def row_keys(frame: pd.DataFrame, key: Sequence[str]) -> list[tuple]:
    return list(zip(*(frame[name].to_numpy(object, na_value=None) for name in key), strict=True))


@cache
def load_schema(name: str) -> TableSchema:
    """The schema in `schemas/<name>.json`."""
    known = {path.stem: path for path in SCHEMAS.glob("*.json")}
    if name not in known:
        raise PackedbedError(f"there is no schema {name!r}. {suggestion(name, known)}")
    return parse_schema(json.loads(known[name].read_text(encoding="utf-8")), known[name].name)


def parse_schema(descriptor: Mapping[str, Any], origin: str) -> TableSchema:
    """Read a descriptor, refusing any key that would otherwise be ignored unseen."""
    _refuse_unknown(descriptor, ("description", "fields", "primaryKey", "foreignKeys"), origin)
    try:
        return TableSchema(
            descriptor=descriptor,
            description=descriptor["description"],
            fields=tuple(_parse_field(entry, origin) for entry in descriptor["fields"]),
            key=tuple(descriptor["primaryKey"]),
            references=tuple(
                Reference(
                    tuple(entry["fields"]),
                    entry["reference"]["resource"],
                    tuple(entry["reference"]["fields"]),
                )
                for entry in descriptor.get("foreignKeys", ())
            ),
        )
    except (KeyError, TypeError) as error:
        raise PackedbedError(f"{origin}: incomplete schema: {error}") from error


def _parse_field(entry: Mapping[str, Any], origin: str) -> Field:
    place = f"{origin}, field {entry['name']}"
    _refuse_unknown(entry, _PROPERTIES, place)
    constraints = dict(entry.get("constraints", {}))
    _refuse_unknown(constraints, _CONSTRAINTS, place)
    _refuse_unknown([entry["type"]], tuple(PANDAS_TYPES), place)
    # Table Schema 1, which every Frictionless tool reads, has no exclusive bound of its own.
    if entry.get("minimumExcluded"):
        constraints["exclusiveMinimum"] = constraints.pop("minimum")
    return Field(
        entry["name"], entry["type"], entry["description"], entry.get("unit", ""), constraints
    )


def _refuse_unknown(words: Iterable[str], known: tuple[str, ...], place: str) -> None:
    for word in words:
        if word not in known:
            raise PackedbedError(f"{place}: {word!r} is not understood. {suggestion(word, known)}")
