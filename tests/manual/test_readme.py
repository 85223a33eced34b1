"""The README's figures and promises, against the release and the product."""

import inspect
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import packedbed
from packedbed.cli import parsers
from packedbed.physics.mixing import closed
from packedbed.release.store import open_release
from packedbed.tabular.units import convert

ROOT = Path(__file__).resolve().parents[2]
TEXT = (ROOT / "README.md").read_text("utf-8")
README = " ".join(TEXT.split())


def unsaid(*phrases):
    return [phrase for phrase in phrases if phrase not in README]


@pytest.fixture(scope="module")
def audit():
    return packedbed.audit()


def test_the_first_answer_in_words():
    found = packedbed.estimate("25 mm Raschig rings", gas="0.5 m/s", liquid="10 m3/m2/h")
    gas, liquid = (found.phases[name].superficial_dispersion_m2_s for name in ("gas", "liquid"))
    assert not unsaid(f"{gas:.2g} m²/s for the gas and {liquid:.2g} m²/s for the liquid")


def test_what_is_covered():
    peclet, transfer = packedbed.load("peclet"), packedbed.load("mass_transfer")
    assert not unsaid(
        f"{len(peclet)} measured conditions of mixing and {len(transfer)} runs",
        f"{len(packedbed.load('literature'))} later correlations",
        f"up to {transfer['pressure_pa'].max() / 101325:.0f} atm",
    )
    rows = dict(re.findall(r"^\| \[`(\w+)`\](.+)", TEXT, re.MULTILINE))
    years = {name: report["year"] for name, report in open_release().reports.items()}
    assert all(str(years[name]) in row for name, row in rows.items())
    for name, width in peclet.groupby("report")["column_diameter_m"].median().items():
        assert f"{width:.2f} m column" in rows[name] or f"{width * 1000:.0f} mm tube" in rows[name]


def test_the_counts_and_limits(audit):
    peclet = packedbed.load("peclet")
    verdicts = audit.claims.query("kind == 'conclusion'")["verdict"].value_counts()
    assert not unsaid(
        f"authors' {verdicts.sum()} conclusions",
        f"support {verdicts['supported']} and contradict {verdicts['contradicted']}.",
        f"finds {len(audit.findings)} disagreements",
        f"{(audit.findings['effect'] == 'major').sum()} of them major",
        f"every figure and {audit.reports['lost'].sum()} cells",
        f"{peclet['peclet_recomputed'].isna().sum()} of the {len(peclet)} Péclet numbers",
        f"{(audit.models['verdict'] == 'not_refittable').sum()} equations cannot be refitted",
    )
    reports = open_release().reports
    assert sum(not reports[name]["confirmed"] for name in audit.reports["report"]) == 3


def test_the_liquid_mixes_more():
    rows = packedbed.load("peclet").query("report == 'absorption'")
    gas, liquid = (rows[rows["phase"] == phase] for phase in ("gas", "liquid"))
    pairs = liquid.merge(
        gas,
        left_on=["packing", "mass_flux_kg_m2_s", "other_mass_flux_kg_m2_s"],
        right_on=["packing", "other_mass_flux_kg_m2_s", "mass_flux_kg_m2_s"],
        suffixes=("", "_gas"),
    )
    logs = np.log(pairs["mixing_length_m"] / pairs["mixing_length_m_gas"])
    lowest, *_, highest = np.exp(logs.groupby(pairs["mass_flux_kg_m2_s"]).mean())
    assert not unsaid(f"about {lowest:.0f} times the gas's", f"{highest:.0f} times at the highest")


def test_the_six_examples():
    rows = packedbed.load("recomputed").query("report == 'absorption' and quantity == 'true_ntu'")
    examples = pd.concat([packedbed.load("absorption_ii"), packedbed.load("absorption_iii")])
    ratios = rows["recomputed"].to_numpy() / examples["apparent_ntu"].to_numpy()
    excess = rows.query("table == 'III'").eval("printed / recomputed - 1")
    assert len(ratios) == 6
    assert excess.min() > 0
    assert not unsaid(
        f"{ratios.min():.1f} to {ratios.max():.1f} times", f"up to {excess.max():.0%}"
    )


def test_the_curve_that_misses(audit):
    model = audit.models.set_index("model").loc["absorption_eq14"]
    assert (model["verdict"], model["lack_of_fit"]) == ("inside", "found")
    measured = packedbed.load("absorption_vii").query("liquid_flux == 8000")["peclet"]
    with pytest.warns(packedbed.PackedbedWarning, match="lack of fit"):
        published = packedbed.predict("absorption_eq14", L=8000).published
    assert (measured > published).tolist() == [True] * 4
    assert not unsaid(f"measured at {convert(8000, 'lb/hr/ft^2', 'kg/m^2/s'):.0f} kg/m²/s")


def test_the_named_disagreements(audit):
    equations = audit.findings.query("report == 'irrigated' and table == 'equations'")
    assert equations.query("effect == 'major'")["row"].str.split("_").str[0].nunique() == 2
    runs = packedbed.load("mass_transfer")
    shortfall = 1 - (runs["reynolds_printed"] / runs["reynolds_sphere"]).median()
    scores = packedbed.load("scorecard").set_index(["model", "report"])
    beads = scores.loc["literature_edwards_richardson"].loc["beads"]
    assert beads["outside"].startswith("tube_ratio")
    assert not unsaid(f"{shortfall:.0%} below", f"mix {1 / beads['ratio']:.0f} times as much")


def test_runs_laid_out_as_described_give_their_correlation(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    random, time, runs = np.random.default_rng(0), np.arange(200.0), []
    for run, flux in enumerate([2, 4, 8, 16], start=1):
        signal = closed.pulse(time / 40, 5 * flux**0.5) + random.normal(0, 0.002, time.size)
        runs.append({"run": run, "L (kg/m2s)": flux, "time (s)": time, "signal": signal})
    pd.concat(map(pd.DataFrame, runs)).to_csv("runs.csv", index=False)
    reduce, refit = re.findall(r"^packedbed (.+)", TEXT, re.MULTILINE)
    assert command(*shlex.split(reduce)).status == 0
    exponent = re.search(r"^ +n +(\S+)", command(*shlex.split(refit)).out, re.MULTILINE)
    assert float(exponent[1]) == pytest.approx(0.5, abs=0.02)


def test_the_readme_leads_to_every_page():
    pages = [page.relative_to(ROOT).as_posix() for page in (ROOT / "docs").rglob("*.md")]
    assert not unsaid(*(f"({page})" for page in pages))


def test_flags_are_keywords_but_for_those_that_the_docs_list():
    commands, differing = parsers()[1], set()
    assert {name for name in commands if not hasattr(packedbed, name)} == {"serve", "dev"}
    for name in commands.keys() - {"serve", "dev"}:
        keywords = inspect.signature(getattr(packedbed, name)).parameters
        flags = {flag for action in commands[name]._actions for flag in action.option_strings}
        assert "--json" in flags
        for flag in flags - {"-h", "--help", "--json"}:
            if flag[2:].replace("-", "_") not in keywords:
                differing.add(f"{name} {flag}")
    page = (ROOT / "docs" / "using-the-data.md").read_text("utf-8")
    assert differing == set(re.findall(r"^\| `(\w+ --[\w-]+)", page, re.MULTILINE))
