"""Every page of the site, and what each is given."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from packedbed.regression.display.plot import plot_views
from packedbed.regression.model import Model
from packedbed.release.contents.dictionary import dictionary_rows
from packedbed.release.store import Release
from packedbed.site import addresses
from packedbed.site.metadata import SUMMARY, dataset_metadata
from packedbed.site.overview import peclet_panels
from packedbed.site.printed import Record, Typesetter
from packedbed.site.writer import Writer
from packedbed.workflows.audit import audit_release


def page_files(out: Path, releases: Sequence[Release]) -> dict[str, bytes]:
    """The pages of the last release, with the front page last. The downloads must exist."""
    release = releases[-1]
    writer, typesetter, audit = Writer(release), Typesetter(release), audit_release(release)
    audited = {
        "counts": {row["report"]: row for row in audit.reports.to_dict("records")},
        "verdicts": audit.models.to_dict("records"),
        "claims": release.arrow_table("claims").to_pylist(),
        "findings": sorted(typesetter.findings, key=lambda finding: finding["rank"]),
    }
    printed_rows = _report_pages(writer, release, typesetter, audited)
    _model_pages(writer, release, audited["verdicts"], printed_rows)
    for name in ("models.html", "findings.html", "claims.html"):
        writer.page(addresses.in_site(name), name, **audited)
    _dictionary_page(writer, release)

    def size(path: str) -> int:
        return (out / path).stat().st_size

    for each in releases:
        page = addresses.version_page(each.version)
        writer.page(
            page,
            "version.html",
            shown=each,
        )
    _front_page(writer, releases, {**audited, "size": size})
    return writer.files


def _report_pages(
    writer: Writer, release: Release, typesetter: Typesetter, audited: Mapping
) -> set[tuple[str, str, str]]:
    """Returns the rows that other pages can link to."""
    rows = set()
    for name, report in release.reports.items():
        tables = typesetter.tables(name)
        page = addresses.report_page(name)
        writer.page(page, "report.html", name=name, report=report, tables=tables, **audited)
        rows |= {(name, table.info["label"], row) for table in tables for row in table.rows}
    return rows


def _model_pages(
    writer: Writer, release: Release, verdicts: list[Record], printed_rows: set[tuple]
) -> None:
    coefficients = release.arrow_table("coefficients").to_pylist()
    for verdict in verdicts:
        model = Model.from_document(release.model_document(verdict["model"]))
        writer.page(
            addresses.model_page(model.id),
            "model.html",
            model=model,
            verdict=verdict,
            coefficients=[row for row in coefficients if row["model"] == model.id],
            plots=writer.plots(f"model-{model.id}", plot_views(model)),
            printed_rows=printed_rows,
        )


def _dictionary_page(writer: Writer, release: Release) -> None:
    schemas = {name: release.schema(name) for name in release.table_names}
    writer.page(
        addresses.in_site("dictionary.html"),
        "dictionary.html",
        schemas=schemas,
        entries={name: dictionary_rows({name: schema}) for name, schema in schemas.items()},
    )


def _front_page(writer: Writer, releases: Sequence[Release], context: Mapping) -> None:
    peclet = releases[-1].table("peclet")
    writer.page(
        addresses.FRONT_PAGE,
        "front.html",
        summary=SUMMARY,
        metadata=dataset_metadata(releases[-1]),
        plots=writer.plots("overview", peclet_panels(peclet)),
        unplotted=int(peclet["peclet_nominal"].isna().sum()),
        releases=releases[::-1],
        **context,
    )
