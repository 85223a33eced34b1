"""Each report's assets: its printed tables, audit, recomputed values, models and claims."""

from typing import Any

import dagster as dg

from packedbed import paths
from packedbed.assets.steps.lineage import outline
from packedbed.assets.steps.step import (
    AUDIT_CHECK,
    READABLE_CHECK,
    SCHEMA_CHECK,
    Step,
    check_spec,
    model_spec,
    published_checks,
    spec,
    step,
    table_spec,
)
from packedbed.errors import FaultsError, PackedbedError
from packedbed.reports import stages
from packedbed.reports.registry import REPORTS
from packedbed.tabular.schema import load_schema
from packedbed.transcription.folder import read_transcription
from packedbed.transcription.metadata import ReportInfo, read_settings, table_name
from packedbed.transcription.tables import Transcription


class ReportAssets:
    """One report's asset keys, and the four steps that make them."""

    def __init__(self, name: str) -> None:
        self.name, self._report, self._outline = name, REPORTS[name], outline(name)
        self._info = read_settings(paths.BUNDLED_REPORTS / name, ReportInfo)
        self.transcription, self.audit, self.recomputed, self.claims, self.analysis = (
            f"{name}_{role}"
            for role in ("transcription", "audit", "recomputed", "claims", "analysis")
        )
        self.printed = {entry.label: table_name(name, entry.label) for entry in self._info.tables}
        self.models = [*self._outline.correlations]

    def steps(self) -> list[dg.AssetsDefinition]:
        fitting = [self._fitting()] if self.models else []
        return [self._reading(), self._auditing(), *fitting, self._concluding()]

    def _reading(self) -> dg.AssetsDefinition:
        key, group = self.transcription, self.name
        description = f"{self._info.title}: every printed cell, with its repairs applied."
        tables = [
            table_spec(self.printed[t.label], t.title, group, [key], load_schema(t.schema_name))
            for t in self._info.tables
        ]
        checks = [check_spec(table.key, SCHEMA_CHECK) for table in tables]

        @step(
            f"read_{group}",
            [spec(key, description, group, [], "csv", "json"), *tables],
            [check_spec(key, READABLE_CHECK), *checks],
        )
        def read(run: Step) -> None:
            """Read and validate the report's folder."""
            reads_source = run.makes(key) or not run.store.holds(key)
            transcription = self._read(run) if reads_source else run.load(key)
            for label, name in self.printed.items():
                if label in transcription.tables:
                    run.give(name, transcription[label].frame)
                run.check(name, SCHEMA_CHECK, [f for f in transcription.faults if f.table == label])
            others = [fault for fault in transcription.faults if fault.table not in self.printed]
            run.check(key, READABLE_CHECK, others)

        return read

    def _read(self, run: Step) -> Transcription:
        with run.reading(self.name) as digest, stages.blaming(self.name):
            folder = run.source.report(self.name)
            transcription = read_transcription(folder)
        if folder.parent != run.source.path:
            run.source.warn_of_lacking()
        place = dg.MetadataValue.path(folder)
        run.give(self.transcription, transcription, digest, folder=place)
        return transcription

    def _auditing(self) -> dg.AssetsDefinition:
        tables = [self.transcription, *self.printed.values()]
        checked = "Each printed step against its recomputation, and the findings."
        worked = "The results worked out from the rawest readings, in SI units."

        @step(
            f"audit_{self.name}",
            [
                self._spec(self.audit, checked, tables),
                self._spec(self.recomputed, worked, [*tables, self.audit]),
            ],
            [check_spec(self.audit, AUDIT_CHECK)],
        )
        def audit(run: Step) -> None:
            """Audit the report's arithmetic, and recompute its results."""
            transcription = run.load(self.transcription)
            try:
                with stages.blaming(self.name):
                    found = stages.run_audit(self._report, transcription)
                    results = stages.result_tables(self._report, transcription, found)
                    run.give(self.audit, stages.audit_tables(found, results))
            except FaultsError as error:
                run.check(self.audit, AUDIT_CHECK, error.faults)
                return
            if self._outline.error:
                raise PackedbedError(f"the bundled {self.name} is faulty: {self._outline.error}")
            run.check(self.audit, AUDIT_CHECK, [])
            run.give(self.recomputed, results)

        return audit

    def _fitting(self) -> dg.AssetsDefinition:
        correlations = self._outline.correlations
        common = [self.transcription, self.audit, self.recomputed]
        specs = [
            model_spec(item, self.name, [*self._tables_of(model), *common])
            for model, item in correlations.items()
        ]

        @step(f"fit_{self.name}", specs, published_checks(correlations.values()))
        def fit(run: Step) -> None:
            """Fit each of the report's correlations."""
            transcription, tables = run.load(self.transcription), self._shared_rows(run)
            with stages.blaming(self.name):
                declared = stages.correlations(self._report, transcription, tables)
                if [item.id for item in declared] != self.models:
                    raise PackedbedError("these tables give other models than the bundled ones")
                for item in declared:
                    if run.wants(item.id):
                        run.give_model(stages.fit_model(item))

        return fit

    def _concluding(self) -> dg.AssetsDefinition:
        upstream = [self.transcription, *self.printed.values(), self.recomputed, *self.models]
        tested = "The report's conclusions, each with its test and verdict."
        whole = "The audit, the recomputed values, the fitted models and the tested claims."

        @step(
            f"conclude_{self.name}",
            [
                table_spec(self.claims, tested, self.name, upstream, load_schema("claims")),
                self._spec(self.analysis, whole, [*upstream, self.audit, self.claims]),
            ],
        )
        def conclude(run: Step) -> None:
            """Test the report's claims, and gather all that was made of it."""
            transcription, results = run.load(self.transcription), run.load(self.recomputed)
            models = {model: run.load(model) for model in self.models}
            with stages.blaming(self.name):
                claims = run.make(
                    self.claims,
                    lambda: stages.claims_table(self._report, transcription, results, models),
                )
            if run.makes(self.analysis):
                shared = self._shared_rows(run) | {"claims": claims}
                run.give(self.analysis, stages.collect(transcription, shared, models))

        return conclude

    def _shared_rows(self, run: Step) -> dict[str, Any]:
        return run.load(self.recomputed) | run.load(self.audit)

    def _tables_of(self, model: str) -> list[str]:
        return [key for label, key in self.printed.items() if label in self._outline.labels[model]]

    def _spec(self, key: str, description: str, deps: list[str]) -> dg.AssetSpec:
        return spec(key, description, self.name, deps, "pandas", "parquet")


REPORT_ASSETS = [ReportAssets(name) for name in REPORTS]
