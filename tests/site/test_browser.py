"""The site in real Chromium, at a phone's width."""

import json
import re
from urllib.parse import quote, unquote

import pytest
from playwright.sync_api import expect

from_folder_and_host = pytest.mark.parametrize("base", ["file", "http"], indirect=True)


@from_folder_and_host
def test_pages_load_whole_and_fit_a_phone(tab, base, site, pages, assert_whole):
    paths = [path.relative_to(site).as_posix() for path in pages]
    one_in_each_folder = {path.rpartition("/")[0]: path for path in paths}.values()
    # The calculators' test opens each model's page from the folder.
    others = [path for path in paths if "/models/" not in path]
    for path in one_in_each_folder if base.startswith("http") else others:
        tab.goto(quote(path))
        assert_whole(tab)


def test_a_point_names_its_condition_and_opens_its_printed_row(tab):
    tab.goto("index.html")
    point = tab.locator(".points a", has_text="absorption, Table IV, row 1:")
    expect(point).to_contain_text("1-in. Berl saddles; air and water, gas phase; Pe = 2.87")
    point.click()
    expect(tab.locator(":target")).to_have_id("IV.1")
    expect(tab.locator(":target")).to_be_in_viewport()


@pytest.mark.parametrize("base", ["http"], indirect=True)
def test_downloads_arrive_unchanged(tab, base, site):
    tab.goto("index.html")
    links = tab.locator("#downloads ~ table a[download], figcaption a[href$=parquet]").all()
    assert len(links) >= 2 * 3 + 1
    for link in links:
        with tab.expect_download() as started:
            link.click()
        served = site / unquote(link.get_attribute("href"))
        assert started.value.path().read_bytes() == served.read_bytes()


def test_findings_can_be_searched_and_the_search_linked_to(tab, release):
    findings = release.table("findings")
    shown = tab.locator("[data-item]:visible")
    tab.goto("site/findings.html?report=beads")
    expect(shown).to_have_count(int((findings["report"] == "beads").sum()))
    tab.get_by_role("searchbox").fill("row 155 GAS_FLOW")
    expect(shown).to_have_count(1)
    tab.get_by_label("Effect").select_option("minor")
    expect(tab.locator("output")).to_have_text(f"0 of {len(findings)} findings")
    tab.reload()
    expect(tab.get_by_role("searchbox")).to_have_value("row 155 GAS_FLOW")
    expect(shown).to_have_count(0)


def test_claims_and_the_dictionary_can_be_searched(tab, release):
    tab.goto("site/claims.html")
    tab.get_by_label("Verdict").select_option("not established")
    verdicts = release.table("claims")["verdict"]
    expect(tab.locator("[data-item]:visible")).to_have_count(
        int((verdicts == "not established").sum())
    )
    tab.goto("site/dictionary.html")
    tab.get_by_role("searchbox").fill("péclet basis_diameter_m diameter bases")
    expect(tab.locator("h2:visible")).to_have_text(["peclet"])
    expect(tab.locator("[data-item]:visible th")).to_have_text(["basis_diameter_m"])


def test_a_finding_leads_to_its_cell_and_back(tab):
    tab.goto("site/findings.html")
    tab.get_by_role("link", name="beads, Table I, row 155, gas flow").click()
    cell = tab.locator(":target")
    expect(cell).to_have_text("55.1D")
    expect(cell).to_be_in_viewport(ratio=0.99)
    cell.get_by_role("link").click()
    expect(tab.get_by_role("dialog")).to_contain_text("Printed 55.1 ml/min, against 79.04")
    tab.get_by_role("dialog").get_by_role("link", name="Finding").click()
    expect(tab.locator(":target")).to_contain_text("row 155, gas flow")
    expect(tab.locator(":target")).to_be_in_viewport()


def test_reasons_are_shown_without_scripts(browser, site):
    with browser.new_context(java_script_enabled=False) as context:
        tab = context.new_page()
        tab.goto((site / "site/reports/naphthalene.html").as_uri())
        tab.locator('[id="I.6.bed_pressure"] a').click()
        expect(tab.locator(":target")).to_contain_text("Read as 8j614. 'j' is the thousands comma")


def test_a_studys_text_stays_text(tab, markup):
    tab.goto("site/reports/mine.html")
    assert tab.title().startswith(markup)
    assert tab.locator("h1").inner_text() == markup
    tab.locator("a.mark").click()
    expect(tab.get_by_role("dialog")).to_contain_text(f"Read as <i>86. {markup}")
    tab.get_by_role("dialog").get_by_role("link", name="row run #1 <b>, variance").click()
    expect(tab.locator(":target")).to_have_text("0.0186R")
    expect(tab.get_by_role("dialog")).to_be_hidden()
    assert tab.evaluate("window.ran") is None


@pytest.mark.parametrize("path", ["site/reports/mine.html", "site/models/mine_peclet.html"])
def test_a_study_has_its_own_provenance_and_licence(tab, path):
    tab.goto(path)
    expect(tab.locator("footer")).to_contain_text("Measured on our rig. Its licence: CC0-1.0.")
    assert not re.search("transcribed|CC.BY|OCR|scan", tab.locator("body").inner_text())


def test_the_front_page_describes_the_dataset(tab, site, release, markup):
    tab.goto("index.html")
    expect(tab.locator("main")).to_contain_text("model-transcribed: a language model read them")
    expect(tab.locator("main")).to_contain_text("unchecked against page images")
    expect(tab.locator(".notice.local")).to_contain_text(f"Local version {release.version}")
    metadata = json.loads(tab.locator('script[type="application/ld+json"]').text_content())
    assert (metadata["@type"], metadata["version"]) == ("Dataset", release.version)
    assert any(markup in citation for citation in metadata["citation"])
    assert "license" not in metadata
    assert metadata["hasPart"][-1]["license"]["name"] == "CC0-1.0"
    files = [site / unquote(entry["contentUrl"]) for entry in metadata["distribution"]]
    assert {file.suffix for file in files if file.is_file()} == {
        ".zip",
        ".xlsx",
        ".csv",
        ".parquet",
    }


@pytest.mark.parametrize("base", ["http"], indirect=True)
def test_a_snippet_can_be_copied(tab):
    tab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.goto("site/models/absorption_eq11.html")
    button = tab.locator(".snippet button").first
    button.click()
    expect(button).to_have_text("Copied")
    assert tab.evaluate("navigator.clipboard.readText()") == tab.locator(".python").text_content()
