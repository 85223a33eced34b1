"""What a release holds, from its manifest alone."""

from dataclasses import dataclass

from packedbed.release.storage.layout import Source
from packedbed.release.store import open_release


@dataclass(frozen=True)
class TableEntry:
    """`report` is None for a table that all reports share. `units` are by column."""

    name: str
    report: str | None
    rows: int
    title: str
    units: dict[str, str]


@dataclass(frozen=True)
class ModelEntry:
    id: str
    title: str


@dataclass(frozen=True)
class Listing:
    version: str
    tables: tuple[TableEntry, ...]
    models: tuple[ModelEntry, ...]


def list(*, version: str | None = None, source: Source = None) -> Listing:
    """The tables of a release, the shared ones first, and its models.

    >>> list().tables[0].name
    'peclet'
    """
    release = open_release(version, source)
    report_of = {
        table["name"]: report
        for report, metadata in release.reports.items()
        for table in metadata["tables"]
    }
    tables = (
        TableEntry(
            name,
            report_of.get(name),
            release.row_counts[name],
            release.table_titles[name],
            release.units(name),
        )
        for name in sorted(release.table_names, key=lambda name: name in report_of)
    )
    models = (ModelEntry(*entry) for entry in release.model_titles.items())
    return Listing(release.version, tuple(tables), tuple(models))
