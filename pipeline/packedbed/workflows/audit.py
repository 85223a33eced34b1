"""Which published numbers can be trusted: a release's audit, summed up."""

import math
import os
from dataclasses import dataclass
from typing import Any

import pandas as pd

from packedbed.errors import unknown_name
from packedbed.regression.model import Model
from packedbed.release.store import Release, open_release

# A model's verdict is the first of these that any of its coefficients has.
VERDICT_WORDS = {
    "not_refittable": "cannot be refitted",
    "outside": "differs",
    "inside": "agrees",
    "new": "new fit",
}


@dataclass(frozen=True)
class Audit:
    """Counts by report, a verdict on each model, the tested claims and the ranked findings."""

    version: str
    reports: pd.DataFrame
    models: pd.DataFrame
    claims: pd.DataFrame
    findings: pd.DataFrame


def audit(
    report: str | None = None,
    *,
    version: str | None = None,
    source: str | os.PathLike[str] | None = None,
) -> Audit:
    """The audit of one report, or of all.

    >>> audit("beads").reports["report"].tolist()
    ['beads']
    """
    return audit_release(open_release(version, source), report)


def audit_release(release: Release, report: str | None = None) -> Audit:
    """The audit of a release that is open already."""
    if report is not None and report not in release.reports:
        raise unknown_name("report", report, release.reports)

    def chosen(name: str) -> pd.DataFrame:
        frame = release.table(name)
        return frame[frame["report"] == report].reset_index(drop=True) if report else frame

    cells, checks, findings = chosen("cells"), chosen("checks"), chosen("findings")
    counted = {
        "cells": cells,
        "repaired": cells[cells["status"] == "repaired"],
        "lost": cells[cells["status"] == "lost"],
        "unchecked": cells[cells["value"].notna() & ~cells["checked"]],
        "checks": checks,
        "findings": findings,
        "major": findings[findings["effect"] == "major"],
    }
    reports = pd.DataFrame(
        {"report": name}
        | {key: int((rows["report"] == name).sum()) for key, rows in counted.items()}
        for name in ([report] if report else release.reports)
    )
    coefficients = chosen("coefficients").query("variant == 'primary'")
    models = pd.DataFrame(
        _model_row(Model.from_document(release.model_document(name)), rows)
        for name, rows in coefficients.groupby("model", sort=False)
    )
    return Audit(release.version, reports, models, chosen("claims"), findings)


def _model_row(model: Model, coefficients: pd.DataFrame) -> dict[str, Any]:
    verdicts = set(coefficients["verdict"])
    verdict = next(v for v in VERDICT_WORDS if v in verdicts)
    outside = coefficients.loc[coefficients["verdict"] == "outside", "parameter"]
    units = {variable.name: variable.unit for variable in model.inputs}
    return {
        "model": model.id,
        "report": model.report,
        "title": model.title,
        "verdict": verdict,
        "outside": ", ".join(outside),
        "published_note": model.published_note,
        "weakly_determined": ", ".join(model.diagnostics.weakly_determined),
        "points": model.fit.points if model.fit else 0,
        "published_error": model.diagnostics.published_error or math.nan,
        "leave_one_out_error": model.diagnostics.leave_one_out_error or math.nan,
        "valid_range": "; ".join(
            f"{name} {_span(*span)} {units[name]}".strip()
            for name, span in model.data_range.items()
            if name in units
        ),
    }


def _span(low: float, high: float) -> str:
    return " to ".join(dict.fromkeys(f"{float(f'{end:.3g}'):g}" for end in (low, high)))
