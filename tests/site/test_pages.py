"""What the pages say, against the transcriptions and the release."""

import csv
import io
import re
import shlex
import zipfile
from urllib.parse import unquote, urlsplit

import openpyxl
import pandas as pd
import pytest

import packedbed
from packedbed.paths import BUNDLED_REPORTS
from packedbed.presentation import values
from packedbed.site.addresses import anchor
from packedbed.site.pages.snippets import python_snippet, shell_snippet


def test_every_link_and_anchor_leads_somewhere(site, pages):
    reached, ids = set(), {path: set(page.ids) for path, page in pages.items()}
    for path, page in pages.items():
        assert len(page.ids) == len(ids[path]), path
        for address in map(urlsplit, set(page.addresses)):
            if address.scheme:
                continue
            target = (path.parent / unquote(address.path)).resolve() if address.path else path
            assert target.is_file() and target.is_relative_to(site), (path, address)
            assert not address.fragment or address.fragment in ids[target], (path, address)
            reached.add(target)
    files = {path for path in (site / "site").rglob("*") if path.is_file()}
    assert {path.name for path in files - reached} == {"packedbed-site.json"}


def test_tables_read_as_their_transcriptions(site, pages, release):
    compared = 0
    for name in packedbed.audit().reports["report"]:
        shown = pages[site / f"site/reports/{name}.html"].rows
        repairs = {
            (line["table"], line["row"], line["column"]): line["value"]
            for line in _lines(BUNDLED_REPORTS / name / "repairs.csv")
        }
        for table in release.reports[name]["tables"]:
            label, columns = table["label"], release.schema(table["name"]).by_name
            for line in _lines(BUNDLED_REPORTS / name / f"{label}.csv"):
                numbers = [
                    repairs.get((label, line["row"], column), line[column]).replace('"', "″")
                    for column in columns
                    if columns[column].is_numeric
                ]
                cells = iter(cell[0] for cell in shown[anchor(label, line["row"])] if cell)
                # Each search goes on from the last, so the order counts too.
                assert all(text in cells for text in numbers if text), (name, label, line)
                compared += sum(map(bool, numbers))
    assert compared == len(packedbed.load("cells"))


def _lines(path):
    return list(csv.DictReader(io.StringIO(path.read_text(encoding="utf-8"))))


def test_each_repaired_lost_and_disputed_cell_carries_its_letter(site, pages, release):
    cells, repairs = release.table("cells"), release.table("repairs")
    letters = [
        cell[1]
        for name in release.reports
        for row in pages[site / f"site/reports/{name}.html"].rows.values()
        for cell in row
        if len(cell) == 2
    ]
    assert {letter: "".join(letters).count(letter) for letter in "RLD"} == {
        "R": repairs["reading"].notna().sum(),
        "L": (cells["status"] == "lost").sum(),
        "D": cells["disputed"].sum() + 1,  # and one cell of text
    }


@pytest.mark.filterwarnings("ignore:.* shows lack of fit")
def test_every_snippet_runs_inside_its_range(site, pages, release, command, capsys, monkeypatch):
    monkeypatch.chdir(site)
    for path in ["index.html", *(f"site/models/{name}.html" for name in release.model_ids)]:
        snippets = {kind: "".join(text) for kind, text in pages[site / path].snippets.items()}
        exec(snippets["python"], {})
        printed = capsys.readouterr().out
        assert printed and "None" not in printed, path
        if path != "index.html":
            result = command(*shlex.split(snippets["shell"])[1:], "--json").json
            assert result["inside"] is not False, path
            assert str(result["published"] or result["refitted"]) == printed.split()[0]


@pytest.mark.filterwarnings("ignore:.* shows lack of fit")
def test_a_published_versions_snippet_runs_anywhere(command, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    model, scope = packedbed.model("absorption_eq14", "1.0.0"), {}
    exec(python_snippet(model, "1.0.0"), scope)
    flux = scope["result"].inputs["L"]
    assert float(capsys.readouterr().out.split()[0]) == pytest.approx(
        0.033 * 10 ** (4.93e-5 * flux)
    )
    assert command(*shlex.split(shell_snippet(model, "1.0.0"))[1:]).status == 0


def test_lack_of_fit_stands_beside_the_verdict(site, pages, release):
    listed = pages[site / "site/models.html"].html
    coefficients = release.table("coefficients").query("variant == 'primary'")
    lacking = set(coefficients.loc[coefficients["lack_of_fit"] == "found", "model"])
    assert lacking
    assert listed.count("lacks_fit") == len(lacking)
    for name in release.model_ids:
        lede = pages[site / f"site/models/{name}.html"].html.split('"lede"')[1].split("</p>")[0]
        assert ("lack of fit (p" in lede) == (name in lacking), name
        assert f"models/{name}.html" in listed


def test_a_finding_leads_to_every_cell_that_it_names(site, pages, release):
    page = pages[site / "site/findings.html"]
    linked = {address for address in page.addresses if re.search(r"reports/.*#", address)}
    disputed = release.table("cells").query("disputed")
    # The one cell of text that a finding names has no row in `cells`.
    assert linked - {"../site/reports/irrigated.html#4.9.runs"} == {
        f"../site/reports/{cell.report}.html#{anchor(cell.table, cell.row, cell.column)}"
        for cell in disputed.itertuples()
    }
    assert not re.search(r"\b(nan|None)\b", page.html)
    assert "Printed <strong>0.83</strong>. In question:" in page.html


def test_the_front_page_counts_what_the_release_holds(site, pages, release):
    front, kinds = pages[site / "index.html"].html, release.table("claims")["kind"].value_counts()
    assert f"<b>{kinds['conclusion']}</b> conclusions" in front
    assert f"{kinds['comparison']} comparisons of our own" in front
    peclet = release.table("peclet")
    assert front.count('tabindex="-1"') == len(peclet)
    assert len(re.findall(r'</title><path class="hollow"', front)) == peclet["disputed"].sum()
    covered, scorecard = re.split('id="(?:covered|scorecard|reports)"', front)[1:3]
    counts = re.findall(r'"Points">(\d+)', covered)
    tables = ("peclet", "mass_transfer", "solubility")
    assert sum(map(int, counts)) == sum(release.row_counts[name] for name in tables)
    # Table IV of the absorption report runs from 300 to 1100 lb/hr/ft² of air.
    assert "0.407 to 1.49" in covered
    ratios = [float(ratio) for ratio in re.findall(r"<b>([\d.]+)</b>", scorecard)]
    assert ratios == pytest.approx(release.table("scorecard")["ratio"].tolist(), abs=0.005)


def test_every_version_has_its_downloads(site, tmp_path, command):
    versions = packedbed.versions(site)
    assert len(versions) > 1
    for version in versions:
        folder, peclet = site / "site/downloads" / version, packedbed.load("peclet", version, site)
        zipfile.ZipFile(folder / f"packedbed-{version}.zip").extractall(tmp_path)
        assert command("verify", tmp_path / version).status == 0
        numbers = pd.read_csv(folder / "csv/peclet.csv")["peclet_nominal"]
        assert numbers.tolist() == pytest.approx(peclet["peclet_nominal"].tolist())
        with zipfile.ZipFile(folder / f"packedbed-{version}-csv.zip") as tables:
            packed = tables.read(f"packedbed-{version}-csv/peclet.csv")
        assert packed == (folder / "csv/peclet.csv").read_bytes()
        workbook = openpyxl.load_workbook(folder / f"packedbed-{version}.xlsx", read_only=True)
        assert {"peclet", "cells", "findings"} <= set(workbook.sheetnames)
        workbook.close()


def test_no_page_names_the_folder_that_it_was_built_in(site, pages):
    assert not [path for path, page in pages.items() if str(site.parents[1]) in page.html]


@pytest.mark.parametrize(
    ("low", "high", "text"),
    [
        (11.45012, 11.45388, "11.4501 to 11.4539"),
        (0, 11000, "0 to 11000"),
        (-2.5e-5, 4e-10, "-2.5e-5 to 4e-10"),
        (0.25, 0.25, "0.25"),
        (0.3, 0.1 + 0.2, "0.3"),
        (None, None, ""),
    ],
)
def test_an_interval_keeps_the_digits_that_tell_its_ends_apart(low, high, text):
    assert values.interval(low, high) == text
