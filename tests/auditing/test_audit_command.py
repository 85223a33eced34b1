"""`packedbed audit`, on the bundled release."""

import re
from dataclasses import replace
from types import SimpleNamespace

import pandas as pd
import pytest

import packedbed
from packedbed.release.store import open_release
from packedbed.workflows.audit import audit_release

REPORTS = ["absorption", "extraction", "irrigated", "naphthalene", "beads"]


def test_the_summary_gives_verdicts_and_then_only_findings_that_matter(command):
    screen = command("audit").out
    lines = {line.split()[0]: line for line in screen.splitlines() if line.strip()}
    assert "agrees" in lines["absorption_eq11"]
    assert "cannot be refitted" in lines["absorption_eq16"]
    assert screen.index("absorption_eq11") < screen.index("Findings that matter most")
    assert screen.count(": printed ") == 10
    assert command("audit", "--all").out.count(": printed ") == len(packedbed.load("findings"))


@pytest.mark.parametrize("version", [[], ["--version", "1.0.0"]])
def test_lack_of_fit_stands_beside_the_verdict(command, version):
    screen = " ".join(command("audit", "--report", "absorption", *version).out.split())
    assert "absorption_eq11 agrees no lack of fit found" in screen
    assert re.search(r"absorption_eq14 [a-z ]+ lack of fit \(p = 0.001\)", screen)


def test_one_report_adds_ranges_claims_and_the_origin_of_published_values(command):
    screen = " ".join(command("audit", "--report", "naphthalene").out.split())
    assert "valid for" in screen
    assert "naphthalene_jd_helium differs in a*" in screen
    assert "independent test" in screen
    assert "absorption" not in screen
    for claim in packedbed.load("claims").query("report == 'naphthalene'")["claim"]:
        assert claim in screen


def test_json_holds_what_the_python_twin_gives(command):
    found, twin = command("audit", "--json").json, packedbed.audit()
    assert [report["report"] for report in found["reports"]] == REPORTS
    assert [model["verdict"] for model in found["models"]] == twin.models["verdict"].tolist()
    assert sum(report["findings"] for report in found["reports"]) == len(twin.findings)


def test_findings_are_ranked_by_effect_and_every_report_has_some():
    findings = packedbed.audit().findings
    assert findings["effect"].map(["major", "moderate", "minor"].index).is_monotonic_increasing
    assert set(findings["report"]) == set(REPORTS)


def test_a_report_needs_no_flag_and_a_model_is_sent_to_its_report(command):
    assert [row["report"] for row in command("audit", "beads", "--json").json["reports"]] == [
        "beads"
    ]
    outcome = command("audit", "absorption_eq14")
    assert outcome.status == 2
    assert "`packedbed audit absorption`" in outcome.err
    assert "no data of their own" in command("audit", "literature_gunn").err


def test_an_unknown_report_gets_a_suggestion(command):
    outcome = command("audit", "--report", "bead")
    assert outcome.status == 2
    assert "Did you mean beads" in outcome.err


@pytest.mark.parametrize("version", [None, "1.0.0"])
def test_our_comparisons_are_counted_apart_from_the_authors_conclusions(version):
    result = packedbed.audit(version=version)
    theirs, ours = " ".join(str(result).split()).split("Our own comparisons: ")
    assert "Edwards and Richardson" in ours
    assert "Edwards and Richardson" not in theirs
    for screen, kind in ((theirs, "conclusion"), (ours, "comparison")):
        own = result.claims[result.claims["kind"] == kind]
        assert f"{(own['verdict'] == 'not established').sum()} not established" in screen
        assert result.tally.loc[result.tally["kind"] == kind, "count"].sum() == len(own)


def test_python_prints_what_the_command_does_and_a_notebook_shows_it_escaped(command):
    result = packedbed.audit("beads", all=True)
    assert command("audit", "--report", "beads", "--all").out == f"{result}\n"
    html = replace(result, claims=result.claims.assign(claim="<b>bold</b>"))._repr_html_()
    assert "<table>" in html
    assert "&lt;b&gt;bold" in html


def test_later_correlations_are_left_out_of_the_audit(command):
    release = open_release()
    coefficients = release.table("coefficients")
    later = coefficients.head(1).assign(report="literature", model="literature_example")
    tables = {"coefficients": pd.concat([coefficients, later])}
    with_later = SimpleNamespace(
        version=release.version,
        reports=[*REPORTS, "literature"],
        table=lambda name: tables[name] if name in tables else release.table(name),
        model_document=release.model_document,
    )
    result = audit_release(with_later)
    assert list(result.to_frame()["report"]) == REPORTS
    assert set(result.models["report"]) == set(REPORTS)
    outcome = command("audit", "--report", "literature")
    assert outcome.status == 2
    assert "no data of their own" in outcome.err
