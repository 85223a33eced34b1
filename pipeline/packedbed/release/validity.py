"""Whether a dataset is fit to be a release."""

import json
import re
from collections.abc import Iterator

from packedbed.errors import Fault
from packedbed.tabular.dataset import Dataset
from packedbed.tabular.validation import table_faults

# A name becomes a file's name, also on systems that ignore case, and a Frictionless resource's.
_TABLE_NAME = re.compile(r"[a-z0-9][a-z0-9_-]*")
_MODEL_ID = re.compile(r"\w[\w-]*")


def dataset_faults(dataset: Dataset) -> Iterator[Fault]:
    """Every fault in the tables, their references and the documents."""
    if not dataset.tables:
        yield Fault("a release needs at least one table")
    for name in dataset.tables:
        yield from _table_faults(name, dataset)
    for name in dataset.models:
        if not _MODEL_ID.fullmatch(name):
            yield Fault(f"model {name!r}: an id has only letters, digits, _ and -")
    for kind, documents in {"model": dataset.models, "report": dataset.reports}.items():
        for name, document in documents.items():
            try:
                json.dumps(document, allow_nan=False)
            except (TypeError, ValueError) as error:
                yield Fault(f"{kind} {name} cannot be written as JSON: {error}")


def _table_faults(name: str, dataset: Dataset) -> Iterator[Fault]:
    if not _TABLE_NAME.fullmatch(name):
        yield Fault("a table's name has only small letters, digits, _ and -", table=name)
    if name not in dataset.schemas:
        yield Fault("the table has no schema", table=name)
        return
    schema, targets = dataset.schemas[name], {}
    for reference in schema.references:
        target = dataset.tables.get(reference.table)
        if target is not None and set(reference.table_columns) <= set(target.columns):
            targets[reference.table] = target
        else:
            wanted = f"{', '.join(reference.table_columns)} in table {reference.table}"
            yield Fault(f"it refers to {wanted}, which the release lacks", table=name)
    yield from table_faults(name, dataset.tables[name], schema, targets)
