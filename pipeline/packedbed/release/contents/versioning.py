"""The version that a content gets: one version string, one content."""

import hashlib
import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from packedbed.release.contents.comparison import (
    LEVELS,
    Level,
    comparable_fields,
    compare,
    differ,
    highest_level,
    is_number,
    leaves,
    matching_rows,
    rounded,
    same_numbers,
    summarise,
    values,
)
from packedbed.release.storage.layout import version_numbers
from packedbed.release.store import Release
from packedbed.tabular.dataset import Dataset
from packedbed.tabular.schema import row_keys

# Rounding alone would not hide noise: among thousands of numbers, some lie on the edge between two
# roundings. So each number that the base release also has is first given the base's very bits.

LENGTH = 12


def fingerprint(dataset: Dataset, base: Dataset) -> str:
    """A hash of everything in a dataset."""
    digest = hashlib.sha256()
    for part in _parts(dataset, base):
        digest.update(json.dumps(part, sort_keys=True).encode())
    return digest.hexdigest()[:LENGTH]


def _parts(dataset: Dataset, base: Dataset) -> Iterator[Any]:
    for name in sorted(dataset.tables):
        yield ["table", name, dataset.schemas[name].descriptor]
        yield from _columns(name, dataset, base)
    for name, document in sorted(dataset.models.items()):
        yield ["model", name, _fields(document, base.models.get(name))]
    for name, document in sorted(dataset.reports.items()):
        yield ["report", name, _fields(document, base.reports.get(name))]


def _columns(name: str, dataset: Dataset, base: Dataset) -> Iterator[list[Any]]:
    frame, schema = dataset.tables[name], dataset.schemas[name]
    in_base = []
    if name in base.tables and base.schemas[name].key == schema.key:
        in_base = comparable_fields(base.schemas[name], schema)
        base_keys = row_keys(base.tables[name], schema.key)
        base_rows, rows = matching_rows(base_keys, row_keys(frame, schema.key))
    for field in schema.fields:
        column = values(frame, field).copy()
        if field.type == "number" and field in in_base:
            known = values(base.tables[name], field)[base_rows]
            column[rows] = np.where(differ(known, column[rows]), column[rows], known)
        yield rounded(column) if field.type == "number" else column.tolist()


def _fields(document: Any, base_document: Any) -> dict[str, Any]:
    fields, known = dict(leaves(document)), dict(leaves(base_document))
    fields |= {path: known[path] for path in same_numbers(known, fields)}
    numbers = [path for path, value in fields.items() if is_number(value)]
    texts = rounded(np.array([fields[path] for path in numbers], dtype=float))
    fields |= dict(zip(numbers, map(float, texts), strict=True))
    return {json.dumps(path): value for path, value in fields.items()}


FIRST_VERSION = "1.0.0"


def next_version(dataset: Dataset, bundled: list[Release], *, local: bool) -> tuple[str, str]:
    """The version of a content that no bundled release has, and a summary of what is new in it.

    It is counted from the highest bundled version, so that no folder's history has a say.
    """
    base = max(bundled, key=lambda release: version_numbers(release.version), default=None)
    if base is None:
        version, summary = FIRST_VERSION, "the first release"
    else:
        changes = list(compare(base, dataset))
        version = bump(base.version, highest_level(changes) or "patch")
        summary = f"since {base.version}: {summarise(changes)}"
    if local:
        known = base.dataset() if base else Dataset({}, {}, {}, {})
        version += f"+local.{fingerprint(dataset, known)}"
    return version, summary


def bump(version: str, level: Level) -> str:
    """The next version at a level.

    >>> bump("1.4.2", "major"), bump("1.4.2", "minor"), bump("1.4.9", "patch")
    ('2.0.0', '1.5.0', '1.4.10')
    """
    numbers, place = version_numbers(version), LEVELS.index(level)
    return ".".join(map(str, [*numbers[:place], numbers[place] + 1, 0, 0][:3]))
