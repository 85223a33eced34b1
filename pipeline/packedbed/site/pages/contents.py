"""Every page of the site, and what each is given."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from packedbed.presentation.values import plain
from packedbed.regression.display.plot import plot_views
from packedbed.regression.model import Model
from packedbed.release.contents.dictionary import dictionary_rows
from packedbed.release.store import Release
from packedbed.site import addresses
from packedbed.site.overview import peclet_panels
from packedbed.site.pages.metadata import SUMMARY, citation, dataset_metadata
from packedbed.site.pages.printed import Record, Typesetter
from packedbed.site.pages.writer import Writer
from packedbed.workflows.audit import LITERATURE, audit_release


def page_files(
    out: Path, releases: Sequence[Release], damaged: Sequence[str], base_url: str
) -> dict[str, bytes]:
    """The pages of the last release, with the front page last. The downloads must exist."""
    release = releases[-1]
    writer, typesetter, audit = Writer(release), Typesetter(release), audit_release(release)
    audited = {
        "counts": {row["report"]: row for row in audit.reports.to_dict("records")},
        "verdicts": audit.models.to_dict("records"),
        "claims": plain(audit.claims),
        "literature": _records(release, LITERATURE),
        "scorecard": _records(release, "scorecard"),
        "findings": sorted(typesetter.findings, key=lambda finding: finding["rank"]),
    }
    printed_rows = _report_pages(writer, release, typesetter, audited)
    _model_pages(writer, release, audited, printed_rows)
    for name in ("models.html", "findings.html", "claims.html"):
        writer.page(addresses.in_site(name), name, **audited)
    _dictionary_page(writer, release)

    def size(path: str) -> int:
        return (out / path).stat().st_size

    for each in releases:
        writer.page(addresses.version_page(each.version), "version.html", shown=each)
    _front_page(writer, releases, base_url, {**audited, "size": size, "damaged": damaged})
    return writer.files


def _records(release: Release, table: str) -> list[Record]:
    """A table's rows, or none if the release is older than the table."""
    return release.arrow_table(table).to_pylist() if table in release.table_names else []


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
    writer: Writer, release: Release, audited: Mapping, printed_rows: set[tuple]
) -> None:
    coefficients = release.arrow_table("coefficients").to_pylist()
    verdicts = {verdict["model"]: verdict for verdict in audited["verdicts"]}
    models = [Model.from_document(release.model_document(name)) for name in release.model_ids]
    for model in models:
        writer.page(
            addresses.model_page(model.id),
            "model.html",
            model=model,
            verdict=verdicts.get(model.id),
            better_forms=[other for other in models if other.supersedes == model.id],
            scorecard=[row for row in audited["scorecard"] if row["model"] == model.id],
            literature=audited["literature"],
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


def _front_page(
    writer: Writer, releases: Sequence[Release], base_url: str, context: Mapping
) -> None:
    peclet = releases[-1].table("peclet")
    writer.page(
        addresses.FRONT_PAGE,
        "front.html",
        summary=SUMMARY,
        metadata=dataset_metadata(releases[-1], base_url),
        citation=citation(releases[-1], base_url),
        plots=writer.plots("overview", peclet_panels(peclet)),
        unplotted=int(peclet["peclet_nominal"].isna().sum()),
        releases=releases[::-1],
        **context,
    )
