"""Turn a dataset into the files of a release. None of them depends on the time or the machine."""

import json
from collections.abc import Mapping
from typing import Any

import pandas as pd
import pyarrow as pa
from pyarrow import parquet

from packedbed.release import notices
from packedbed.release.checksums import format_checksums, sha256
from packedbed.release.dictionary import dictionary_markdown, table_titles
from packedbed.release.layout import (
    CHECKSUMS,
    CITATION,
    DICTIONARY,
    FORMAT_VERSION,
    LICENCE,
    MANIFEST,
    NULL_SPELLINGS,
    README,
    model_path,
    table_path,
)
from packedbed.tabular.dataset import Dataset
from packedbed.tabular.schema import TableSchema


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
        LICENCE: notices.LICENCE + "\n",
        CITATION: notices.citation_file(version, dataset.reports),
    }
    files |= {path: text.encode() for path, text in texts.items()}
    return files | {CHECKSUMS: format_checksums(files)}


def _manifest(dataset: Dataset, version: str, files: Mapping[str, bytes]) -> dict[str, Any]:
    titles = table_titles(dataset.schemas, dataset.reports)
    return {
        "name": "packedbed",
        "title": notices.TITLE,
        "description": notices.PROVENANCE,
        "version": version,
        "format_version": FORMAT_VERSION,
        "licenses": [
            {
                "name": notices.LICENCE_ID,
                "title": notices.LICENCE_TITLE,
                "path": notices.LICENCE_URL,
            }
        ],
        "contributors": [{"title": notices.AUTHOR}],
        "citation": notices.citation(version),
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


def _parquet(frame: pd.DataFrame, schema: TableSchema) -> bytes:
    # from_pandas records the pandas types, without which integers with gaps come back as floats.
    table = pa.Table.from_pandas(frame, schema.arrow(), preserve_index=False, nthreads=1)
    sink = pa.BufferOutputStream()
    parquet.write_table(table, sink)
    return sink.getvalue().to_pybytes()


def _json(document: Any) -> str:
    return json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False) + "\n"
