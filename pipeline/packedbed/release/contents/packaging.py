"""Check that a dataset is fit to be a release, and turn it into files.

None of the files depends on the time or the machine.
"""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
import pyarrow as pa
from pyarrow import parquet

from packedbed.errors import Fault
from packedbed.release.contents import notices
from packedbed.release.contents.dictionary import dictionary_markdown, table_titles
from packedbed.release.storage.layout import (
    CHECKSUMS,
    CITATION,
    DICTIONARY,
    FORMAT_VERSION,
    LICENCE,
    MANIFEST,
    NULL_SPELLINGS,
    README,
    format_checksums,
    model_path,
    sha256,
    table_path,
)
from packedbed.tabular.dataset import Dataset
from packedbed.tabular.schema import TableSchema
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


def release_files(dataset: Dataset, version: str) -> dict[str, bytes]:
    """Each file's content by its path."""
    files = {
        table_path(name): _parquet(frame, dataset.schemas[name])
        for name, frame in dataset.tables.items()
    }
    texts = {model_path(name): _json(document) for name, document in dataset.models.items()} | {
        MANIFEST: _json(_manifest(dataset, version, files)),
        README: notices.readme(version, dataset.reports),
        DICTIONARY: dictionary_markdown(dataset.schemas, dataset.reports),
        LICENCE: "\n".join([*notices.licence(dataset.reports), ""]),
        CITATION: notices.citation_file(version, dataset.reports),
    }
    files |= {path: text.encode() for path, text in texts.items()}
    return files | {CHECKSUMS: format_checksums(files)}


def _manifest(dataset: Dataset, version: str, files: Mapping[str, bytes]) -> dict[str, Any]:
    titles = table_titles(dataset.schemas, dataset.reports)
    return {
        "name": "packedbed",
        "title": notices.TITLE,
        "description": " ".join(notices.provenance(dataset.reports)),
        "version": version,
        "format_version": FORMAT_VERSION,
        **_credits(dataset.reports),
        "citation": notices.citation(version, dataset.reports),
        "sources": [{"title": notices.reference(report)} for report in dataset.reports.values()],
        "reports": dataset.reports,
        "models": [
            {"id": name, "title": document["title"], "path": model_path(name)}
            for name, document in dataset.models.items()
        ],
        "resources": [
            {
                "name": name,
                "type": "table",
                "title": titles[name],
                "path": table_path(name),
                "format": "parquet",
                "mediatype": "application/vnd.apache.parquet",
                "hash": f"sha256:{sha256(files[table_path(name)])}",
                "rows": len(frame),
                "schema": {**dataset.schemas[name].descriptor, **NULL_SPELLINGS},
            }
            for name, frame in dataset.tables.items()
        ],
    }


def _credits(reports: notices.Reports) -> dict[str, Any]:
    """A package's licence would be taken to cover everything in it, an added study too."""
    added = notices.studies(reports).values()
    names = [notices.AUTHOR, *(name for study in added for name in notices.author_names(study))]
    licence = {"name": notices.LICENCE_ID, "title": notices.LICENCE_TITLE}
    licences = {} if added else {"licenses": [licence | {"path": notices.LICENCE_URL}]}
    return licences | {"contributors": [{"title": name} for name in dict.fromkeys(names)]}


def _parquet(frame: pd.DataFrame, schema: TableSchema) -> bytes:
    # from_pandas records the pandas types, without which integers with gaps come back as floats.
    table = pa.Table.from_pandas(frame, schema.arrow(), preserve_index=False, nthreads=1)
    sink = pa.BufferOutputStream()
    parquet.write_table(table, sink)
    return sink.getvalue().to_pybytes()


def _json(document: Any) -> str:
    return json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False) + "\n"
