"""Each report's assets: its transcription, its printed tables and its analysis.

One step makes all of a report's tables, since a process a table would take minutes under the
multiprocess executor.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import dagster as dg

from packedbed import paths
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
from packedbed.errors import FaultsError
from packedbed.reports.registry import REPORTS, reports_folder
from packedbed.reports.stages import analyse
from packedbed.tabular.schema import load_schema
from packedbed.transcription.folder import read_transcription
from packedbed.transcription.metadata import ReportInfo, read_settings, table_name
from packedbed.transcription.tables import Transcription

_READABLE, _AUDIT = "readable", "audit"


def analysis_key(report: str) -> str:
    return f"{report}_analysis"


def report_assets(report: str) -> list[dg.AssetsDefinition]:
    """The graph follows the bundled report, so that a faulty source cannot stop it loading."""
    info = read_settings(paths.BUNDLED_REPORTS / report, ReportInfo)
    transcription = _transcription_assets(report, info)
    return [transcription, _analysis_asset(report, transcription)]


def _transcription_key(report: str) -> str:
    return f"{report}_transcription"


def _transcription_assets(report: str, info: ReportInfo) -> dg.AssetsDefinition:
    key = _transcription_key(report)
    names = {entry.label: table_name(report, entry.label) for entry in info.tables}
    tables = [
        table_spec(names[entry.label], entry.title, load_schema(entry.schema_name), report, [key])
        for entry in info.tables
    ]
    description = f"{info.title}: every printed cell, with its repairs applied."
    readable = "Every repair matches a cell, and every listed table can be read."

    @dg.multi_asset(
        name=f"read_{report}",
        specs=[value_spec(key, description, report), *tables],
        check_specs=[
            dg.AssetCheckSpec(_READABLE, asset=key, description=readable, blocking=True),
            *(schema_check(table.key) for table in tables),
        ],
    )
    def read(folders: Folders) -> Iterator[Any]:
        with failing_clearly():
            folder = reports_folder(Path(folders.source)) / report
            transcription = read_transcription(folder)
        yield dg.MaterializeResult(asset_key=key, value=transcription)
        for label, name in names.items():
            if label in transcription.tables:
                yield table_result(name, transcription[label].frame)
            faults = [fault for fault in transcription.faults if fault.table == label]
            yield check_result(name, SCHEMA_CHECK, faults)
        others = [fault for fault in transcription.faults if fault.table not in names]
        yield check_result(key, _READABLE, others)

    return read


def _analysis_asset(report: str, tables: dg.AssetsDefinition) -> dg.AssetsDefinition:
    key, source = analysis_key(report), dg.AssetKey(_transcription_key(report))
    audit = "Every disagreement has its entry in findings.csv, and every entry its disagreement."

    @dg.asset(
        name=key,
        description="The audit, the recomputed values, the fitted models and the tested claims.",
        group_name=report,
        ins={"transcription": dg.AssetIn(source)},
        deps=tables.keys - {source},
        check_specs=[dg.AssetCheckSpec(_AUDIT, asset=key, description=audit, blocking=True)],
        output_required=False,
    )
    def analysis(transcription: Transcription) -> Iterator[Any]:
        try:
            result = analyse(REPORTS[report], transcription)
        except FaultsError as error:
            yield check_result(key, _AUDIT, error.faults)
            return
        counts = {name: len(frame) for name, frame in result.shared.items() if len(frame)}
        yield dg.Output(result, metadata=counts | {"models": len(result.own.models)})
        yield check_result(key, _AUDIT, [])

    return analysis
