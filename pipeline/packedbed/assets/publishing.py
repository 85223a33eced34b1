"""The assets that join the reports: the shared tables, the release and the site."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import dagster as dg

from packedbed.assets.folders import Folders
from packedbed.assets.metadata import (
    SCHEMA_CHECK,
    check_result,
    failing_clearly,
    schema_check,
    table_result,
    table_spec,
    value_spec,
)
from packedbed.assets.reports import analysis_key
from packedbed.release.publish import Publication, publish
from packedbed.reports.assembly import SHARED_TABLES, assemble
from packedbed.reports.registry import REPORTS
from packedbed.tabular.dataset import Dataset
from packedbed.tabular.schema import load_schema
from packedbed.tabular.validation import table_faults

_GROUP, _DATASET = "collection", "dataset"
_SOURCES = [*map(analysis_key, REPORTS), "added_studies"]


@dg.multi_asset(
    specs=[
        value_spec(_DATASET, "Every table and model.", _GROUP, _SOURCES),
        *(
            table_spec(name, load_schema(name).description, load_schema(name), _GROUP, [_DATASET])
            for name in SHARED_TABLES
        ),
    ],
    ins={name: dg.AssetIn() for name in _SOURCES},
    check_specs=[schema_check(name) for name in SHARED_TABLES],
)
def join_reports(added_studies: list, **analyses: Any) -> Iterator[Any]:
    with failing_clearly():
        dataset = assemble([*(analyses[analysis_key(name)] for name in REPORTS), *added_studies])
    yield dg.MaterializeResult(asset_key=_DATASET, value=dataset)
    for name in SHARED_TABLES:
        frame = dataset.tables[name]
        yield table_result(name, frame)
        faults = table_faults(name, frame, dataset.schemas[name], dataset.tables)
        yield check_result(name, SCHEMA_CHECK, faults)


@dg.asset(group_name="publishing", deps=SHARED_TABLES)
def release(dataset: Dataset, folders: Folders) -> dg.Output[Publication]:
    """The versioned release. Publishing validates again, as a run may select this asset alone."""
    with failing_clearly():
        publication = publish(dataset, Path(folders.out))
    version, is_new, path = publication.version, publication.is_new, publication.folder
    return dg.Output(publication, metadata={"version": version, "is_new": is_new, "path": path})


@dg.asset(group_name="publishing", deps=[release])
def site(folders: Folders) -> dg.MaterializeResult:
    """Static pages for the newest release, with downloads for every version."""
    # Only this step needs matplotlib, which every process would otherwise import.
    from packedbed.site.render import render_site

    with failing_clearly():
        front_page = render_site(Path(folders.out))
    return dg.MaterializeResult(metadata={"path": front_page})
