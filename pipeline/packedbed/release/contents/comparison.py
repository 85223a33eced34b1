"""The differences between two releases, and what they mean for the version.

Contents are compared, never bytes: Parquet's bytes change with the library that writes them.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd

from packedbed.presentation.values import counted
from packedbed.release.store import Release
from packedbed.tabular.dataset import Dataset
from packedbed.tabular.schema import Field, TableSchema, row_keys

Level = Literal["major", "minor", "patch"]
Kind = Literal["table", "model", "report"]
LEVELS: tuple[Level, ...] = ("major", "minor", "patch")

_SUMMARY_PARTS = 4


@dataclass(frozen=True)
class Change:
    """`what` happened to the table, model or report `name`.

    `row` is a row's key, joined by spaces. In a model or a report, `column` is a field's path.
    Rows that come or go are one change, with their keys in `new` or `old`.
    """

    level: Level
    kind: Kind
    name: str
    what: str
    row: str = ""
    column: str = ""
    old: Any = None
    new: Any = None


def highest_level(changes: Iterable[Change]) -> Level | None:
    return min((change.level for change in changes), key=LEVELS.index, default=None)


def summarise(changes: Iterable[Change]) -> str:
    """A line such as `1 table added, 3 values changed, 1 model changed`."""
    counts = Counter[str]()
    documents = set()
    for change in sorted(changes, key=lambda change: LEVELS.index(change.level)):
        if change.what in ("added", "removed"):
            counts[f"{change.kind} {change.what}"] += 1
        elif change.kind != "table":
            counts[f"{change.kind} changed"] += (change.kind, change.name) not in documents
            documents.add((change.kind, change.name))
        elif change.what in ("rows added", "rows removed"):
            counts[change.what.replace("rows", "row")] += len(change.new or change.old)
        else:
            counts[change.what] += 1
    parts = [counted(count, *phrase.rsplit(" ", 1)) for phrase, count in counts.items()]
    more = ["and more"] if len(parts) > _SUMMARY_PARTS else []
    return ", ".join(parts[:_SUMMARY_PARTS] + more) or "no differences"


DIGITS = 7
RELATIVE = 10.0 ** (1 - DIGITS)
# A difference of fitted numbers keeps their noise, however near to zero it comes.
FLOOR = 1e-9
NEGLIGIBLE = 1e-12
# Means of printed numbers often end in an exact 5, where noise would decide the rounding.
_OFF_TIES = 1 + 2.0**-26


def differ(old: np.ndarray, new: np.ndarray) -> np.ndarray:
    """Which pairs of one column really differ. A gap (NaN) equals only a gap.

    >>> differ(np.array([0.1 + 0.2, 9.999998, 3e-17]), np.array([0.3, 9.999999, 0.0])).tolist()
    [False, True, False]
    """
    size, distance = np.fmax(np.abs(old), np.abs(new)), np.abs(new - old)
    # A column of small numbers, such as diffusivities in SI, has a floor to match.
    floor = FLOOR * min(1.0, np.nanmax(size, initial=0.0))
    different = distance > np.maximum(RELATIVE * size, max(floor, NEGLIGIBLE))
    for index in np.flatnonzero(~different & (distance > NEGLIGIBLE)):
        different[index] = _is_short(old[index]) and _is_short(new[index])
    return different | (np.isnan(old) != np.isnan(new))


def rounded(values: np.ndarray) -> list[str]:
    """Text that tells apart any two numbers that `differ`, and seldom shows noise."""
    values = np.where(np.abs(values) <= NEGLIGIBLE / 2, 0.0, values) * _OFF_TIES
    return [f"{value:.{DIGITS}g}" for value in values.tolist()]


def _is_short(value: float) -> bool:
    """Noise does not turn one short decimal into another: only an edit does."""
    return float(f"{value:.{DIGITS}g}") == value


# Correcting a cell adds rows to these tables, and that is still a correction.
AUDIT_TRAIL = ("repairs", "findings", "checks", "recomputed", "steps")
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
    if old_schema.key != schema.key or old.equals(new):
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


FieldPath = tuple[str | int, ...]

_ABSENT = object()
_DECLARATIONS = ("response", "inputs", "parameters")


def document_changes(kind: Kind, name: str, old: Any, new: Any) -> Iterator[Change]:
    if old == new:
        return
    before, after = dict(leaves(old)), dict(leaves(new))
    same = same_numbers(before, after)
    for path in before | after:
        if path not in same and before.get(path, _ABSENT) != after.get(path, _ABSENT):
            yield Change(
                _level(path, before),
                kind,
                name,
                "value changed",
                column=".".join(map(str, path)),
                old=before.get(path),
                new=after.get(path),
            )


def leaves(document: Any, path: FieldPath = ()) -> Iterator[tuple[FieldPath, Any]]:
    """Every value in nested lists and dicts, with the way to it."""
    if isinstance(document, Mapping | list) and document:
        items = document.items() if isinstance(document, Mapping) else enumerate(document)
        for step, item in items:
            yield from leaves(item, (*path, step))
    else:
        yield path, document


def same_numbers(old: Mapping[FieldPath, Any], new: Mapping[FieldPath, Any]) -> set[FieldPath]:
    """Where both hold one number, apart from noise."""
    paths = [path for path in new if is_number(new[path]) and is_number(old.get(path))]
    before, after = (np.array([side[path] for path in paths], dtype=float) for side in (old, new))
    return {paths[index] for index in np.flatnonzero(~differ(before, after))}


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _level(path: FieldPath, before: Mapping[FieldPath, Any]) -> Level:
    """A model's variables are to a caller what a table's columns are."""
    if len(path) > 1 and path[0] in _DECLARATIONS and path[-1] in ("name", "unit"):
        return "major" if path in before else "minor"
    return "patch"


def compare(old: Release, new: Dataset) -> Iterator[Change]:
    """Every change from a release to a dataset. Files are read only as they are reached."""
    yield from _comings_and_goings("table", old.table_names, new.tables)
    for name in filter(old.row_counts.__contains__, new.tables):
        schemas = old.schema(name), new.schemas[name]
        yield from schema_changes(name, *schemas)
        yield from row_changes(name, old.table(name), new.tables[name], *schemas)
    yield from _documents("model", old.model_ids, old.model_document, new.models)
    yield from _documents("report", old.reports, old.reports.__getitem__, new.reports)


def holds(release: Release, dataset: Dataset) -> bool:
    """Whether a release has this very content."""
    return next(compare(release, dataset), None) is None


def _documents(
    kind: Kind, old_names: Collection[str], read_old: Callable[[str], Any], new: Mapping[str, Any]
) -> Iterator[Change]:
    yield from _comings_and_goings(kind, old_names, new)
    for name in new:
        if name in old_names:
            yield from document_changes(kind, name, read_old(name), new[name])


def _comings_and_goings(kind: Kind, old: Collection[str], new: Collection[str]) -> list[Change]:
    removed = [Change("major", kind, name, "removed") for name in old if name not in new]
    return removed + [Change("minor", kind, name, "added") for name in new if name not in old]
