import json

import pytest
import yaml

import packedbed

STUDY = {
    "title": "Rings <script>alert(1)</script> & 100% {more\n# heading",
    "authors": [],
    "year": 2026,
    "published_in": "[here](javascript:x)",
    "confirmed": False,
    "tables": [{"name": "demo_i", "label": "measurements", "title": "Runs"}],
}
CREDITED = {"added_study": True, "authors": ["A lab", "A lab"], "licence": "CC0-1.0"}


@pytest.fixture
def with_study(draft, bundle, out):
    def publish(**more):
        edited = draft()
        edited.reports["mine"] = STUDY | more
        return edited.publish(out).folder

    return publish


def test_a_study_keeps_its_own_provenance_and_licence(with_study):
    folder = with_study(**CREDITED, provenance="Measured with a salt pulse.")
    readme = (folder / "README.md").read_text("utf-8")
    assert "The original reports' data are model-transcribed" in readme
    assert "is by A lab. Measured with a salt pulse." in readme
    assert "That study's licence: CC0-1.0." in (folder / "LICENSE.txt").read_text("utf-8")
    manifest = json.loads((folder / "datapackage.json").read_text("utf-8"))
    assert "licenses" not in manifest
    assert {"title": "A lab"} in manifest["contributors"]


def test_a_study_that_states_nothing_is_not_given_our_licence(with_study):
    readme = (with_study() / "README.md").read_text("utf-8")
    assert "Its provenance is not stated." in readme
    assert "That study's licence: not stated." in readme


def test_a_studys_text_is_no_markdown(with_study):
    readme = (with_study() / "README.md").read_text("utf-8")
    assert r"Rings \<script\>alert(1)\</script\> \& 100% {more # heading" in readme
    assert r"\[here\](javascript:x)" in readme


@pytest.mark.parametrize(("more", "author"), [({}, "Anonymous"), (CREDITED, "A lab")])
def test_each_cited_work_has_one_entry_for_each_author_and_at_least_one(with_study, more, author):
    cited = yaml.safe_load((with_study(**more) / "CITATION.cff").read_text("utf-8"))
    assert cited["references"][-1]["authors"] == [{"name": author}]
    assert "license" not in cited


def test_a_studys_text_is_no_latex(with_study):
    bibtex = packedbed.cite("mine", source=with_study(**CREDITED)).bibtex
    assert r"\& 100\% \textbraceleft{}more \# heading" in bibtex
    assert "author = {{A lab}}" in bibtex
    assert bibtex.count("{") == bibtex.count("}")


@pytest.mark.parametrize("version", [None, "1.0.0"])
def test_a_model_is_cited_by_its_report(command, version):
    printed = command("cite", "absorption_eq12", *(["--version", version] if version else [])).out
    assert printed.count("@misc{") == 2
    assert "author = {Dunn and Vermeulen and Wilke and Word}" in printed
    assert "title = {{Longitudinal mixing in a gas-absorption column}}" in printed
    assert "note = {Reference unconfirmed}" in printed


def test_an_unknown_model_is_bad_usage(command):
    assert command("cite", "absorption_eq1").status == 2
