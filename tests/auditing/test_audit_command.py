"""`packedbed audit`, on the bundled release."""

import packedbed

REPORTS = ["absorption", "extraction", "irrigated", "naphthalene", "beads"]


def test_the_summary_gives_verdicts_and_then_only_findings_that_matter(command):
    screen = command("audit").out
    lines = {line.split()[0]: line for line in screen.splitlines() if line.strip()}
    assert "agrees" in lines["absorption_eq11"]
    assert "cannot be refitted" in lines["absorption_eq16"]
    assert screen.index("absorption_eq11") < screen.index("Findings that matter most")
    assert screen.count(": printed ") == 10
    assert command("audit", "--all").out.count(": printed ") == len(packedbed.load("findings"))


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


def test_an_unknown_report_gets_a_suggestion(command):
    outcome = command("audit", "--report", "bead")
    assert outcome.status == 2
    assert "Did you mean beads" in outcome.err
