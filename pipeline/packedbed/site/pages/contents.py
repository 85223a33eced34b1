"""Every page of the site, and what each is given."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from packedbed.presentation.values import plain
from packedbed.regression.display.plot import model_charts
from packedbed.regression.display.views import Shown
from packedbed.regression.model import Model
from packedbed.release.contents.dictionary import dictionary_rows
from packedbed.release.store import Release
from packedbed.site import addresses
from packedbed.site.pages.calculator import calculator_data
from packedbed.site.pages.coverage import gas_coverage, mixing_coverage
from packedbed.site.pages.metadata import SUMMARY, citation, dataset_metadata
from packedbed.site.pages.printed import Record, Typesetter
from packedbed.site.pages.writer import Writer
from packedbed.site.plots.overview import peclet_charts, score_charts
from packedbed.site.plots.working import working_charts
from packedbed.workflows.audit import LITERATURE, audit_release


def page_files(
    out: Path, releases: Sequence[Release], damaged: Sequence[str], base_url: str
) -> dict[str, bytes]:
    """The pages of the last release, with the front page last. The downloads must exist."""
    release = releases[-1]
    typesetter = Typesetter(release)
    tables = {name: typesetter.tables(name) for name in release.reports}
    printed_rows = {
        (name, table.info["label"], row)
        for name in tables
        for table in tables[name]
        for row in table.rows
    }
    models = {name: Model.from_document(release.model_document(name)) for name in release.model_ids}
    writer, audited = Writer(release, printed_rows), _audited(release, typesetter)
    for name, report in release.reports.items():
        page = addresses.report_page(name)
        writer.page(page, "report.html", name=name, report=report, tables=tables[name], **audited)
    _model_pages(writer, release, models, audited)
    for name in ("models.html", "findings.html", "claims.html"):
        writer.page(addresses.in_site(name), name, **audited)
    writer.page(addresses.in_site("charts.html"), "charts.html", charts=working_charts(models))
    _dictionary_page(writer, release)

    def size(path: str) -> int:
        return (out / path).stat().st_size

    for each in releases:
        writer.page(addresses.version_page(each.version), "version.html", shown=each)
    downloads = {"releases": releases[::-1], "size": size, "damaged": damaged}
    _front_page(writer, release, models, base_url, **audited, **downloads)
    return writer.files


def _records(release: Release, table: str) -> list[Record]:
    """A table's rows, or none if the release is older than the table."""
    return release.arrow_table(table).to_pylist() if table in release.table_names else []


def _audited(release: Release, typesetter: Typesetter) -> dict[str, Any]:
    audit = audit_release(release)
    return {
        "counts": {row["report"]: row for row in audit.reports.to_dict("records")},
        "verdicts": audit.models.to_dict("records"),
        "claims": plain(audit.claims),
        "literature": _records(release, LITERATURE),
        "scorecard": _records(release, "scorecard"),
        "findings": sorted(typesetter.findings, key=lambda finding: finding["rank"]),
    }


def _model_pages(
    writer: Writer, release: Release, models: Mapping[str, Model], audited: Mapping
) -> None:
    coefficients, scores = _records(release, "coefficients"), score_charts(release, models)
    verdicts = {verdict["model"]: verdict for verdict in audited["verdicts"]}
    for model in models.values():
        is_si = all(Shown.of(v, si=True).variable == v for v in (model.response, *model.inputs))
        systems = {"": False} if is_si else {"si": True, "own": False}
        writer.page(
            addresses.model_page(model.id),
            "model.html",
            model=model,
            verdict=verdicts.get(model.id),
            better_forms=[other for other in models.values() if other.supersedes == model.id],
            scorecard=[row for row in audited["scorecard"] if row["model"] == model.id],
            score_chart=scores.get(model.id),
            literature=audited["literature"],
            coefficients=[row for row in coefficients if row["model"] == model.id],
            calculator=calculator_data(model),
            charts={system: model_charts(model, si=si) for system, si in systems.items()},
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
    writer: Writer, release: Release, models: Mapping[str, Model], base_url: str, **context: Any
) -> None:
    peclet = release.table("peclet")
    later = [(source, models[source["model"]]) for source in context["literature"]]
    writer.page(
        addresses.FRONT_PAGE,
        "front.html",
        summary=SUMMARY,
        metadata=dataset_metadata(release, base_url),
        citation=citation(release, base_url),
        charts=peclet_charts(peclet, later),
        unplotted=int((~(peclet["peclet_nominal"] > 0)).sum()),
        mixing=list(mixing_coverage(peclet, models.values())),
        transfer=list(gas_coverage(release.table("mass_transfer"))),
        solubility=list(gas_coverage(release.table("solubility"))),
        **context,
    )
