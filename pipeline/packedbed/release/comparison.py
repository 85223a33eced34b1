"""Compare contents, never bytes: Parquet's bytes change with the library that writes them."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any

from packedbed.release.changes import Change, Kind
from packedbed.release.document_changes import document_changes
from packedbed.release.store import Release
from packedbed.release.table_changes import row_changes, schema_changes
from packedbed.tabular.dataset import Dataset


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
