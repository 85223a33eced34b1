"""The differences between two versions of a model file, or of a report's metadata."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from packedbed.release.changes import Change, Kind, Level
from packedbed.release.tolerance import differ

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
