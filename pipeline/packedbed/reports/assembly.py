"""Join the reports' analyses into the one dataset that a release holds."""

from collections.abc import Sequence

import pandas as pd

from packedbed.auditing.effect import EFFECTS
from packedbed.regression.model import Model
from packedbed.reports import comparisons
from packedbed.reports.stages import AUDIT_TABLES, RESULT_TABLES, Analysis, claim_rows
from packedbed.tabular.dataset import Dataset
from packedbed.tabular.schema import load_schema

SHARED_TABLES = (*RESULT_TABLES, "coefficients", "claims", *AUDIT_TABLES)


def assemble(analyses: Sequence[Analysis]) -> Dataset:
    """The shared tables first, then each report's own."""
    tables = {
        name: pd.concat([analysis.shared[name] for analysis in analyses], ignore_index=True)
        for name in SHARED_TABLES
    }
    dataset = Dataset(tables, {name: load_schema(name) for name in tables}, {}, {})
    for analysis in analyses:
        dataset.tables.update(analysis.own.tables)
        dataset.schemas.update(analysis.own.schemas)
        dataset.models.update(analysis.own.models)
        dataset.reports.update(analysis.own.reports)
    tables["findings"] = _ranked(tables["findings"])
    tables["claims"] = pd.concat([tables["claims"], _comparisons(dataset)], ignore_index=True)
    return dataset


def _ranked(findings: pd.DataFrame) -> pd.DataFrame:
    # Rounding keeps another processor's last bits from reordering equal sizes.
    order = pd.DataFrame(
        {
            "effect": findings["effect"].map(EFFECTS.index),
            "smallness": -findings["relative_difference"].abs().round(6),
        }
    ).sort_values(["effect", "smallness"], kind="stable", na_position="first")
    ranked = findings.loc[order.index].reset_index(drop=True)
    return ranked.assign(rank=pd.array(ranked.index + 1, dtype="Int64"))


def _comparisons(dataset: Dataset) -> pd.DataFrame:
    models = {name: Model.from_document(document) for name, document in dataset.models.items()}
    rows = claim_rows("comparisons", comparisons.claims(dataset.tables, models))
    return load_schema("claims").frame(rows)
