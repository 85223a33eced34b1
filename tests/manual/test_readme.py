"""The README's figures and commands, against the release."""

import re
import shlex
from pathlib import Path

import pytest

import packedbed
from packedbed.release.store import open_release

README = " ".join((Path(__file__).resolve().parents[2] / "README.md").read_text("utf-8").split())
JOBS = re.findall(r"\| `packedbed ((?!dev|design|reduce)[^`]+)`", README)


def test_the_figures_are_those_of_the_release():
    audit, peclet = packedbed.audit(), packedbed.load("peclet")
    findings, verdicts = audit.findings, audit.claims["verdict"].value_counts()
    absorption = audit.models.query("report == 'absorption' and points > 0")
    errors = absorption["published_error"]
    shortcut = findings.query("report == 'absorption' and table == 'III'")["relative_difference"]
    for phrase in [
        f"{len(peclet)} measured conditions",
        f"scatter {errors.min():.0%} to {errors.max():.0%}",
        f"finds {len(findings)} disagreements",
        f"{(findings['effect'] == 'major').sum()} could change",
        f"Table III by up to {shortcut.max():.0%}",
        f"Of {verdicts.sum()} conclusions",
        f"support {verdicts['supported']} and contradict {verdicts['contradicted']}",
        f"so are {audit.reports['lost'].sum()} cells",
        f"{(audit.models['verdict'] == 'not_refittable').sum()} equations cannot be refitted",
        f"{peclet['peclet_recomputed'].isna().sum()} of the {len(peclet)} Péclet numbers",
    ]:
        assert phrase in README
    assert absorption["verdict"].tolist() == ["inside"] * 5
    assert sum(not report["confirmed"] for report in open_release().reports.values()) == 3


@pytest.mark.parametrize("job", JOBS)
def test_the_common_jobs_run(job, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = command(*shlex.split(job))
    assert outcome.status == 0, outcome.err
    assert outcome.out
