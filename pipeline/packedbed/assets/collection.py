"""The assets that join the reports: the shared tables, and the dataset."""

import dagster as dg

from packedbed.assets.literature import JOINED_GROUP, LATER_MODELS, LATER_TABLES
from packedbed.assets.reports import REPORT_ASSETS
from packedbed.assets.steps.step import SCHEMA_CHECK, Step, check_spec, shared_spec, spec, step
from packedbed.assets.studies import ADDED_STUDIES
from packedbed.reports import assembly
from packedbed.reports.stages import AUDIT_TABLES, RESULT_TABLES, Analysis

DATASET = "dataset"
_ANALYSES = [report.analysis for report in REPORT_ASSETS]
# The tables that need the fitted models.
_CONCLUSIONS = [n for n in assembly.SHARED_TABLES if n not in (*RESULT_TABLES, *AUDIT_TABLES)]


def _stacking(name: str, tables: tuple[str, ...], parts: list[str]) -> dg.AssetsDefinition:
    @step(
        name,
        [shared_spec(table, JOINED_GROUP, [*parts, ADDED_STUDIES]) for table in tables],
        [check_spec(table, SCHEMA_CHECK) for table in tables],
    )
    def stack(run: Step) -> None:
        """Put each report's rows under one another."""
        rows = [*map(run.load, parts), *(one.shared for one in run.load(ADDED_STUDIES).values())]
        run.give_shared(
            {table: assembly.stacked(table, rows) for table in tables if run.wants(table)}
        )

    return stack


def _analyses(run: Step) -> list[Analysis]:
    return [*map(run.load, _ANALYSES), *run.load(ADDED_STUDIES).values()]


@step(
    "join_conclusions",
    [
        shared_spec(name, JOINED_GROUP, [*_ANALYSES, ADDED_STUDIES, *RESULT_TABLES])
        for name in _CONCLUSIONS
    ],
    [check_spec(name, SCHEMA_CHECK) for name in _CONCLUSIONS],
)
def join_conclusions(run: Step) -> None:
    """Gather the models' coefficients and the claims, and compare one report with another."""
    results = {name: run.load(name) for name in RESULT_TABLES}
    run.give_shared(assembly.conclusions(_analyses(run), results))


JOINED_TABLES = (*assembly.SHARED_TABLES, *LATER_TABLES)
_WHOLE = [*_ANALYSES, ADDED_STUDIES, *JOINED_TABLES, *LATER_MODELS]


@step(
    "join_reports",
    [spec(DATASET, "Every table and model.", JOINED_GROUP, _WHOLE, "parquet", "json")],
)
def join_reports(run: Step) -> None:
    """Gather all that a release holds."""
    shared = {name: run.load(name) for name in JOINED_TABLES}
    dataset = assembly.dataset(shared, _analyses(run))
    dataset.models.update({model: run.load(model).to_document() for model in LATER_MODELS})
    run.give(DATASET, dataset, tables=len(dataset.tables), models=len(dataset.models))


COLLECTION = [
    _stacking("join_results", RESULT_TABLES, [report.recomputed for report in REPORT_ASSETS]),
    _stacking("join_audits", AUDIT_TABLES, [report.audit for report in REPORT_ASSETS]),
    join_conclusions,
    join_reports,
]
