"""What the Dagster UI shows of a table and of a model."""

from collections.abc import Mapping
from typing import Any

import dagster as dg
import pandas as pd

from packedbed.presentation.values import estimate, given, shown
from packedbed.regression.display.coefficients import coefficient_rows
from packedbed.regression.model import Model
from packedbed.regression.results import PRIMARY
from packedbed.reports.stages import Analysis
from packedbed.tabular.schema import TableSchema
from packedbed.workflows.audit import VERDICT_WORDS

PUBLISHED_CHECK = "published_agrees"
_PREVIEW_ROWS = 5


def columns(schema: TableSchema) -> dict[str, Any]:
    described = [
        dg.TableColumn(
            column.name,
            column.type,
            f"{column.description} [{column.unit}]" if column.unit else column.description,
        )
        for column in schema.fields
    ]
    return {"dagster/column_schema": dg.TableSchema(described)}


def overview(value: Any) -> dict[str, Any]:
    """The metadata of a materialization. Users' text goes in table cells, never in Markdown."""
    match value:
        case pd.DataFrame():
            preview = value.head(_PREVIEW_ROWS).to_dict("records")
            return {"dagster/row_count": len(value), "preview": _table(preview)}
        case Model():
            return _model_overview(value)
        case Analysis():
            return overview(value.shared) | {"models": len(value.own.models)}
        case Mapping():
            frames = {k: v for k, v in value.items() if isinstance(v, pd.DataFrame) and len(v)}
            return {f"rows of {name}": len(frame) for name, frame in frames.items()}
    return {}


def published_check(model: Model) -> dg.AssetCheckResult:
    """A difference is a finding about the report, so it warns and stops nothing."""
    outside = [row for row in _primary_rows(model) if row["verdict"] == "outside"]
    differences = [
        f"{row['parameter']} is published as {given(row['published'])} and refitted as "
        f"{estimate(row['estimate'], row['low'], row['high'], '95%')}."
        for row in outside
    ]
    return dg.AssetCheckResult(
        asset_key=model.id,
        check_name=PUBLISHED_CHECK,
        passed=not outside,
        severity=dg.AssetCheckSeverity.WARN,
        description=" ".join([*differences, model.published_note]).strip() or None,
    )


def _model_overview(model: Model) -> dict[str, Any]:
    rows = _primary_rows(model)
    verdicts = {row["verdict"] for row in rows}
    coefficients = [
        {
            "parameter": row["parameter"] + (f" [{row['unit']}]" if row["unit"] else ""),
            "published": given(row["published"]),
            "refitted (95% interval)": estimate(row["estimate"], row["low"], row["high"]),
            "verdict": row["verdict"],
        }
        for row in rows
    ]
    fitted = {"points": model.fit.points, "form": model.lack_of_fit.phrase} if model.fit else {}
    return {
        "equation": f"{model.response.name} = {model.equation}",
        "verdict": next((VERDICT_WORDS[v] for v in VERDICT_WORDS if v in verdicts), ""),
        "coefficients": _table(coefficients),
        **fitted,
    }


def _primary_rows(model: Model) -> list[dict[str, Any]]:
    return [row for row in coefficient_rows(model) if row["variant"] == PRIMARY]


def _table(rows: list[dict[Any, Any]]) -> dg.MetadataValue:
    records = [dg.TableRecord({name: shown(cell) for name, cell in row.items()}) for row in rows]
    schema = dg.TableSchema([dg.TableColumn(name) for name in (rows[0] if rows else ())])
    return dg.MetadataValue.table(records, schema)
