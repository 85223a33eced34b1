"""Which published numbers can be trusted: a release's audit, summed up."""

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from packedbed.errors import UsageError, unknown_name
from packedbed.presentation.blocks import Block, Paragraph, Presentable, Table
from packedbed.presentation.values import interval, percent, shown
from packedbed.regression.model import Model
from packedbed.release.store import Release, open_release

# A model's verdict is the first of these that any of its coefficients has.
VERDICT_WORDS = {
    "not_refittable": "cannot be refitted",
    "outside": "differs",
    "inside": "agrees",
    "new": "new fit",
}
# The report of the later correlations, which are no part of what is audited.
LITERATURE = "literature"
_CLAIM_HEADINGS = {"conclusion": "The authors' conclusions", "comparison": "Our own comparisons"}
_MOST_FINDINGS = 10


@dataclass(frozen=True, repr=False)
class Audit(Presentable):
    """Counts by report, a verdict on each model, the tested claims and the ranked findings.

    Attributes
    ----------
    version : str
        The release.
    reports : DataFrame
        Each report's counts of cells, checks and findings.
    models : DataFrame
        Each of the reports' equations, with its verdict, lack of fit, errors and valid range.
    claims : DataFrame
        Rows of `claims`. `kind` tells the authors' conclusions from our own comparisons.
    findings : DataFrame
        Rows of `findings`, those that matter most first.
    tally : DataFrame
        The `count` of claims of each `kind` and `verdict`.
    report : str or None
        The one report audited, if one was chosen.
    lists_all : bool
        Whether printing lists every claim and finding.
    """

    version: str
    reports: pd.DataFrame
    models: pd.DataFrame
    claims: pd.DataFrame
    findings: pd.DataFrame
    tally: pd.DataFrame = field(init=False)
    report: str | None = None
    lists_all: bool = False

    def __post_init__(self) -> None:
        counts = self.claims.value_counts(["kind", "verdict"]).reset_index()
        object.__setattr__(self, "tally", counts)

    def to_frame(self) -> pd.DataFrame:
        """The counts by report."""
        return self.reports.copy()

    def _blocks(self) -> Iterator[Block]:
        yield Paragraph(f"Audit of release {self.version} (model-transcribed from OCR text)")
        yield Paragraph()
        yield Table(list(self.reports), list(self.reports.itertuples(index=False)), "  ")
        if not self.models.empty:
            yield from _model_blocks(self.models, detailed=bool(self.report))
        if not self.claims.empty:
            yield from _claim_blocks(self.claims, self.lists_all or bool(self.report))
        yield from _finding_blocks(self.findings, self.lists_all)


def audit(
    report: str | None = None,
    *,
    all: bool = False,
    version: str | None = None,
    source: str | os.PathLike[str] | None = None,
) -> Audit:
    """Say which of the reports' equations, conclusions and numbers can be trusted.

    An equation agrees with its data if each published coefficient lies inside the 95% interval
    of our refit, and its form is tested apart, for lack of fit (docs/models.md). A claim is judged
    by one rule for its sort (docs/claims.md), and a finding is a disagreement within a report
    (docs/audit.md).

    Parameters
    ----------
    report : str, optional
        One report's id. By default, all of the release's reports.
    all : bool
        Whether the result prints every claim and finding. Its tables always hold them all.
    version : str, optional
        The release; by default the newest.
    source : str or path, optional
        Where the releases are; by default, those that ship with the package.

    Returns
    -------
    Audit
        Tables that print as `packedbed audit` does.

    Examples
    --------
    >>> audit("beads").reports["report"].tolist()
    ['beads']
    """
    return replace(audit_release(open_release(version, source), report), lists_all=all)


def audit_release(release: Release, report: str | None = None) -> Audit:
    """The audit of a release that is open already."""
    names = [name for name in release.reports if name != LITERATURE]
    if report and report not in names and report in release.model_ids:
        owner = release.model_document(report)["report"]
        if owner != LITERATURE:
            raise UsageError(
                f"{report} is a model. `packedbed audit {owner}` gives its verdict, and "
                "`packedbed refit` with its id sets it against its data"
            )
        report = owner
    if report == LITERATURE:
        raise UsageError("the later correlations have no data of their own to audit")
    if report is not None and report not in names:
        raise unknown_name("report", report, names)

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
        for name in ([report] if report else names)
    )
    coefficients = chosen("coefficients").query(
        f"variant == 'primary' and report != '{LITERATURE}'"
    )
    models = pd.DataFrame(
        _model_row(Model.from_document(release.model_document(name)), rows)
        for name, rows in coefficients.groupby("model", sort=False)
    )
    return Audit(release.version, reports, models, _with_kinds(chosen("claims")), findings, report)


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
        "lack_of_fit": model.lack_of_fit.verdict,
        "lack_of_fit_p": model.lack_of_fit.p_value,
        "form": model.lack_of_fit.phrase,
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
    return interval(*(float(f"{end:.3g}") for end in (low, high)))


def _with_kinds(claims: pd.DataFrame) -> pd.DataFrame:
    """Release 1.0.0 has no `kind`, and sets apart only the comparisons across reports."""
    if "kind" in claims:
        return claims
    is_ours = claims["report"] == "comparisons"
    return claims.assign(kind=is_ours.map({True: "comparison", False: "conclusion"}))


def _model_blocks(models: pd.DataFrame, detailed: bool) -> Iterator[Block]:
    columns = {
        "model": models["model"],
        "verdict": [_verdict_words(model) for model in models.itertuples()],
        "form": models["form"].mask(models["lack_of_fit"] == "untested", ""),
        "points": [points or None for points in models["points"]],
        "published error": models["published_error"].map(percent),
        "refit error": models["leave_one_out_error"].map(percent),
    } | ({"valid for": models["valid_range"]} if detailed else {})
    yield Paragraph()
    yield Paragraph(
        "Does each equation agree with its data? (published coefficients against 95% intervals)"
    )
    yield Table(list(columns), list(zip(*columns.values(), strict=True)), "  ")
    yield Paragraph(
        "Where the form lacks fit, coefficients can agree and the curve still miss.", "  "
    )
    yield Paragraph("Errors are root mean squares; the refit's leaves each row out in turn.", "  ")
    noted = models[models["published_note"] != ""]
    if detailed:
        for model in noted.itertuples():
            yield Paragraph(f"{model.model}: {model.published_note}", "    ", "  * ")
    elif len(noted):
        caution = "Mind where the published values come from, often other data: see --report ID."
        yield Paragraph(caution, "    ", "  * ")


def _verdict_words(model: Any) -> str:
    outside = f" in {model.outside}" if model.outside else ""
    return VERDICT_WORDS[model.verdict] + outside + ("*" if model.published_note else "")


def _claim_blocks(claims: pd.DataFrame, everything: bool) -> Iterator[Block]:
    for kind, heading in _CLAIM_HEADINGS.items():
        own = claims[claims["kind"] == kind]
        if own.empty:
            continue
        counts = (f"{count} {name}" for name, count in own["verdict"].value_counts().items())
        yield Paragraph()
        yield Paragraph(f"{heading}: {', '.join(counts)}")
        for claim in (own if everything else own[own["verdict"] == "contradicted"]).itertuples():
            yield Paragraph(f"{claim.report}: {claim.claim}", " " * 19, f"  {claim.verdict:<17}")
    if "rule" not in claims:
        yield Paragraph("This release marks as ours only the comparisons across reports.", "  ")
    if not everything:
        yield Paragraph("--report ID lists all of a report's claims, and its valid ranges.", "  ")


def _finding_blocks(findings: pd.DataFrame, everything: bool) -> Iterator[Block]:
    listed = findings if everything else findings[findings["effect"] != "minor"][:_MOST_FINDINGS]
    more = "" if len(listed) == len(findings) else "; --all lists the rest"
    yield Paragraph()
    yield Paragraph(f"Findings that matter most ({len(listed)} of {len(findings)}{more})")
    for finding in listed.itertuples():
        yield Paragraph(_headline(finding), "      ", "  ")
        yield Paragraph(finding.note, "      ")


def _headline(finding: Any) -> str:
    """A finding about a symbol or a heading has no recomputed value."""
    again, size = shown(finding.recomputed), finding.relative_difference
    return (
        f"{finding.report} {finding.table}, row {finding.row}, {finding.column}: printed "
        + shown(finding.printed)
        + (f", recomputed {again}" if again else "")
        + (" (" if math.isnan(size) else f" ({size:+.0%}, ")
        + f"{finding.cause.replace('_', ' ')})"
    )
