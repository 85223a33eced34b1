"""Join the reports' analyses into the one dataset that a release holds."""

from collections.abc import Iterable, Sequence

import pandas as pd

from packedbed.auditing.effect import EFFECTS
from packedbed.regression.model import Model
from packedbed.reports import comparisons
from packedbed.reports.shape import Tables
from packedbed.reports.stages import AUDIT_TABLES, RESULT_TABLES, Analysis, claim_rows
from packedbed.tabular.dataset import Dataset
from packedbed.tabular.schema import load_schema

SHARED_TABLES = (*RESULT_TABLES, "coefficients", "claims", *AUDIT_TABLES)


def stacked(name: str, parts: Iterable[Tables]) -> pd.DataFrame:
    """One shared table, from each report's rows of it."""
    table = pd.concat([part[name] for part in parts], ignore_index=True)
    return _ranked(table) if name == "findings" else table


def conclusions(analyses: Sequence[Analysis], results: Tables) -> dict[str, pd.DataFrame]:
    """The shared tables that need the models. `results` are the joined `RESULT_TABLES`."""
    parts = [analysis.shared for analysis in analyses]
    compared = {"claims": _comparisons(dataset(results, analyses))}
    return {
        "coefficients": stacked("coefficients", parts),
        "claims": stacked("claims", [*parts, compared]),
    }


def dataset(shared: Tables, analyses: Sequence[Analysis]) -> Dataset:
    """The shared tables first, then each report's own."""
    whole = Dataset({**shared}, {name: load_schema(name) for name in shared}, {}, {})
    for analysis in analyses:
        whole.tables.update(analysis.own.tables)
        whole.schemas.update(analysis.own.schemas)
        whole.models.update(analysis.own.models)
        whole.reports.update(analysis.own.reports)
    return whole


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


def _comparisons(whole: Dataset) -> pd.DataFrame:
    models = {name: Model.from_document(document) for name, document in whole.models.items()}
    rows = claim_rows("comparisons", comparisons.claims(whole.tables, models))
    return load_schema("claims").frame(rows)
