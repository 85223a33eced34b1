"""The stages of one report, as plain functions: audit, results, each fit, and claims."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import pandas as pd

from packedbed.auditing.report_audit import ReportAudit, audit_report
from packedbed.errors import Fault, FaultsError, PackedbedError
from packedbed.regression.display.coefficients import coefficient_rows
from packedbed.regression.least_squares.fitting import fit
from packedbed.regression.model import Model
from packedbed.regression.spec import Correlation
from packedbed.reports import common
from packedbed.reports.shape import Models, Report, Tables
from packedbed.reports.verdicts import Claim
from packedbed.tabular.dataset import Dataset
from packedbed.tabular.schema import load_schema
from packedbed.transcription.tables import Transcription

RESULT_TABLES = common.RESULT_TABLES
AUDIT_TABLES = ("findings", "checks", "cells", "repairs")


@dataclass(frozen=True)
class Analysis:
    """One report's own tables, models and metadata, and its rows of the shared tables."""

    own: Dataset
    shared: dict[str, pd.DataFrame]


def analyse(report: Report, transcription: Transcription) -> Analysis:
    """Every stage in turn. Raises `FaultsError` if the transcription is unsound."""
    with blaming(transcription.report):
        audit = run_audit(report, transcription)
        results = result_tables(report, transcription, audit)
        tables = results | audit_tables(audit, results)
        models = {item.id: fit_model(item) for item in correlations(report, transcription, tables)}
        claims = claims_table(report, transcription, results, models)
    return collect(transcription, tables | {"claims": claims}, models)


def run_audit(report: Report, transcription: Transcription) -> ReportAudit:
    """The report's own arithmetic, held against its findings.csv."""
    if transcription.faults:
        raise FaultsError(transcription.faults)
    audit = audit_report(transcription, report.checks(transcription))
    if audit.faults:
        raise FaultsError(audit.faults)
    return audit


def audit_tables(audit: ReportAudit, results: Tables) -> dict[str, pd.DataFrame]:
    """A report's rows of each of `AUDIT_TABLES`. A finding matters more if `results` use it."""
    return _frames(audit.rows(common.cells_used(results)))


def result_tables(
    report: Report, transcription: Transcription, audit: ReportAudit | None = None
) -> dict[str, pd.DataFrame]:
    """A report's rows of each of `RESULT_TABLES`, marked where the audit disputes them."""
    return common.result_tables(report.recompute(transcription), audit.in_doubt if audit else ())


def correlations(report: Report, transcription: Transcription, tables: Tables) -> list[Correlation]:
    """What a report fits, with each point marked as `disputed` or not. `tables` has `findings`."""
    disputes = common.Disputes(tables)
    return [disputes.mark(item) for item in report.correlations(transcription, tables)]


def fit_model(correlation: Correlation) -> Model:
    """One model. It sees its declaration alone, so that each can be fitted by itself."""
    return fit(correlation)


def claims_table(
    report: Report, transcription: Transcription, results: Tables, models: Models
) -> pd.DataFrame:
    """A report's rows of `claims`."""
    claims = report.claims(transcription, results, models)
    return load_schema("claims").frame(claim_rows(transcription.report, claims))


def collect(transcription: Transcription, shared: Tables, models: Models) -> Analysis:
    """What the stages have made of one report, ready to join the others."""
    own = Dataset(
        tables={table.name: table.frame for table in transcription.tables.values()},
        schemas={table.name: table.schema for table in transcription.tables.values()},
        models={name: model.to_document() for name, model in models.items()},
        reports={transcription.report: _metadata(transcription)},
    )
    coefficients = [row for model in models.values() for row in coefficient_rows(model)]
    return Analysis(own, {**shared, **_frames({"coefficients": coefficients})})


def claim_rows(report: str, claims: Iterable[Claim]) -> list[dict[str, Any]]:
    """Rows of `claims`."""
    return [{"report": report, **claim.row()} for claim in claims]


def _frames(rows: Mapping[str, list[dict[str, Any]]]) -> dict[str, pd.DataFrame]:
    return {name: load_schema(name).frame(table_rows) for name, table_rows in rows.items()}


def _metadata(transcription: Transcription) -> dict[str, Any]:
    tables = [
        {"name": table.name, **table.info.model_dump(exclude={"schema_name"})}
        for table in transcription.tables.values()
    ]
    return transcription.info.model_dump(exclude={"tables", "base"}) | {"tables": tables}


@contextmanager
def blaming(report: str) -> Iterator[None]:
    """Cells that are each possible can still, together, leave nothing to calculate."""
    try:
        yield
    except FaultsError:
        raise
    except PackedbedError as error:
        raise FaultsError([Fault(str(error), report)]) from error
    except (ArithmeticError, LookupError, ValueError) as error:
        cause = f"the results cannot be worked out from these tables ({error!r})"
        raise FaultsError([Fault(cause, report)]) from error
