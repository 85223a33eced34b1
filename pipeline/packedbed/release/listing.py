"""What a release holds, from its manifest alone."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING

from packedbed.presentation.blocks import Block, Paragraph, Presentable, Table
from packedbed.release.storage.layout import Source
from packedbed.release.store import open_release

if TYPE_CHECKING:
    import pandas as pd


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


@dataclass(frozen=True, repr=False)
class Listing(Presentable):
    """The tables and models of one `version`."""

    version: str
    tables: tuple[TableEntry, ...]
    models: tuple[ModelEntry, ...]

    def to_frame(self) -> "pd.DataFrame":
        """One row for each table."""
        import pandas as pd

        return pd.DataFrame(map(asdict, self.tables))

    def _blocks(self) -> Iterator[Block]:
        yield Paragraph(f"Release {self.version}. Tables of all reports, with rows and [units]:")
        shared = [(t.name, t.rows, f"{t.title} {_units(t)}") for t in self.tables if not t.report]
        yield Table(["", "", ""], shared, "  ", wraps=True)
        yield from (Paragraph(), Paragraph("Each report's tables as printed, in its own units:"))
        printed = [(t.name, t.rows, t.title.partition(": ")[2]) for t in self.tables if t.report]
        yield Table(["", "", ""], printed, "  ", wraps=True)
        yield from (Paragraph(), Paragraph("Models:"))
        yield Table(["", ""], [(model.id, model.title) for model in self.models], "  ", wraps=True)
        yield Paragraph()
        yield Paragraph("`packedbed show TABLE` prints a table with the unit of each column.")


def _units(table: TableEntry) -> str:
    units = [unit for unit in dict.fromkeys(table.units.values()) if unit != "dimensionless"]
    return f"[{', '.join(units)}]" if units else ""


def list(*, version: str | None = None, source: Source = None) -> Listing:
    """The tables of a release, the shared ones first, and its models.

    Parameters
    ----------
    version, source : optional
        The release, as for `load`.

    Returns
    -------
    Listing

    Examples
    --------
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
