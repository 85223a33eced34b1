"""The differences between two versions of one table."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from packedbed.release.changes import Change, Level
from packedbed.release.tolerance import differ
from packedbed.tabular.schema import Field, TableSchema

# Correcting a cell adds rows to these tables, and that is still a correction.
AUDIT_TRAIL = ("repairs", "findings", "checks", "recomputed")
_PROPERTIES: dict[str, Level] = {
    "type": "major",
    "unit": "major",
    "description": "patch",
    "constraints": "patch",
}


def schema_changes(name: str, old: TableSchema, new: TableSchema) -> Iterator[Change]:
    change = partial(Change, kind="table", name=name)
    for column in old.names:
        if column not in new.by_name:
            yield change("major", what="column removed", column=column)
    for column, field in new.by_name.items():
        if column not in old.by_name:
            yield change("minor", what="column added", column=column)
            continue
        for attribute, level in _PROPERTIES.items():
            before, after = getattr(old.by_name[column], attribute), getattr(field, attribute)
            if before != after:
                what = f"{attribute.removesuffix('s')} changed"
                yield change(level, what=what, column=column, old=before, new=after)
    whole: list[tuple[Level, str, Any, Any]] = [
        ("major", "key", old.key, new.key),
        ("patch", "description", old.description, new.description),
        ("patch", "reference", _references(old), _references(new)),
        ("patch", "column order", _shared_names(old, new), _shared_names(new, old)),
    ]
    for level, part, before, after in whole:
        if before != after:
            yield change(level, what=f"{part} changed", old=before, new=after)


def row_changes(
    name: str, old: pd.DataFrame, new: pd.DataFrame, old_schema: TableSchema, schema: TableSchema
) -> Iterator[Change]:
    """Rows are matched by key, so that a new row does not make all later ones differ."""
    if old_schema.key != schema.key:
        return
    change = partial(Change, kind="table", name=name)
    old_keys, keys = row_keys(old, schema.key), row_keys(new, schema.key)
    old_rows, rows = matching_rows(old_keys, keys)
    if removed := _labels_without(old_keys, old_rows):
        yield change("patch", what="rows removed", old=removed)
    if added := _labels_without(keys, rows):
        yield change("patch" if name in AUDIT_TRAIL else "minor", what="rows added", new=added)
    if (np.diff(old_rows) < 0).any():
        yield change("patch", what="row order changed")
    changed = []
    for field in comparable_fields(old_schema, schema):
        before, after = values(old, field)[old_rows], values(new, field)[rows]
        different = differ(before, after) if field.type == "number" else before != after
        changed += [(rows[i], field.name, before[i], after[i]) for i in np.flatnonzero(different)]
    for row, column, was, now in sorted(changed, key=lambda cell: cell[0]):
        place: dict[str, Any] = {"row": _label(keys[row]), "column": column}
        yield change("patch", what="value changed", **place, old=_plain(was), new=_plain(now))


def comparable_fields(old: TableSchema, new: TableSchema) -> list[Field]:
    """The columns that have kept their type and unit."""
    kept = {(field.name, field.type, field.unit) for field in old.fields}
    return [field for field in new.fields if (field.name, field.type, field.unit) in kept]


def values(frame: pd.DataFrame, field: Field) -> np.ndarray:
    """Numbers as floats with NaN for a gap; anything else as objects with None."""
    if field.type == "number":
        return frame[field.name].to_numpy(dtype=float)
    return frame[field.name].to_numpy(dtype=object, na_value=None)


def row_keys(frame: pd.DataFrame, key: Sequence[str]) -> list[tuple]:
    return list(zip(*(frame[name].to_numpy(object, na_value=None) for name in key), strict=True))


def matching_rows(old_keys: list[tuple], keys: list[tuple]) -> tuple[np.ndarray, np.ndarray]:
    """The old and the new position of each row that both have, in the new order."""
    position = {key: index for index, key in enumerate(old_keys)}
    found = np.array([position.get(key, -1) for key in keys], dtype=int)
    return found[found >= 0], np.flatnonzero(found >= 0)


def _references(schema: TableSchema) -> list[Any]:
    return schema.descriptor.get("foreignKeys", [])


def _shared_names(schema: TableSchema, other: TableSchema) -> list[str]:
    return [name for name in schema.names if name in other.by_name]


def _labels_without(keys: list[tuple], matched: np.ndarray) -> list[str]:
    return [_label(keys[index]) for index in np.delete(np.arange(len(keys)), matched)]


def _label(key: tuple) -> str:
    return " ".join(str(part) for part in key if part is not None)


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return None if np.isnan(value) else float(value)
    return value
