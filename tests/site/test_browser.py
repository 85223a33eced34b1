"""The site in real Chromium, at a phone's width."""

import json
from urllib.parse import quote, unquote

import pytest
from playwright.sync_api import expect

PHONE = {"width": 360, "height": 740}


@pytest.fixture
def base(request, site, hosted):
    return hosted if getattr(request, "param", "file") == "http" else f"{site.as_uri()}/"


from_folder_and_host = pytest.mark.parametrize("base", ["file", "http"], indirect=True)


@pytest.fixture
def tab(browser, base):
    """A tab that fails its test on any error, and on any request that leaves the site."""
    with browser.new_context(viewport=PHONE, base_url=base) as context:
        page, troubles = context.new_page(), []
        page.on("console", lambda message: troubles.append(message.text))
        page.on("pageerror", lambda error: troubles.append(error))
        page.on("request", lambda sent: sent.url.startswith(base) or troubles.append(sent.url))
        yield page
    assert troubles == []


@from_folder_and_host
def test_pages_load_whole_and_fit_a_phone(tab, base, site, pages):
    paths = [path.relative_to(site).as_posix() for path in pages]
    if base.startswith("http"):
        paths = {path.rpartition("/")[0]: path for path in paths}.values()
    for path in paths:
        tab.goto(quote(path))
        assert tab.evaluate("""() => ({
            width: document.documentElement.scrollWidth,
            styled: getComputedStyle(document.body).margin === "0px",
            broken: [...document.images].filter(image => !image.naturalWidth).length,
            ran: "ran" in window,
        })""") == {"width": PHONE["width"], "styled": True, "broken": 0, "ran": False}, path


@from_folder_and_host
def test_downloads_arrive_unchanged(tab, base, site):
    tab.goto("index.html")
    links = tab.locator("#downloads ~ table a[download], figcaption a[href$=parquet]").all()
    assert len(links) >= 2 * 3 + 1
    for link in links:
        with tab.expect_download() as started:
            link.click()
        served = site / unquote(link.get_attribute("href"))
        assert started.value.path().read_bytes() == served.read_bytes()


@from_folder_and_host
def test_findings_can_be_searched_and_the_search_linked_to(tab, release):
    findings = release.table("findings")
    shown = tab.locator("[data-item]:visible")
    tab.goto("site/findings.html?report=beads")
    expect(shown).to_have_count(int((findings["report"] == "beads").sum()))
    tab.get_by_role("searchbox").fill("row 155 CORRECTED_TIME")
    expect(shown).to_have_count(1)
    tab.get_by_label("Effect").select_option("minor")
    expect(tab.locator("output")).to_have_text(f"0 of {len(findings)} findings")
    tab.reload()
    expect(tab.get_by_role("searchbox")).to_have_value("row 155 CORRECTED_TIME")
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
    tab.get_by_role("link", name="beads, Table II, row 155, corrected time").click()
    cell = tab.locator(":target")
    expect(cell).to_have_text("2.28D")
    expect(cell).to_be_in_viewport(ratio=0.99)
    cell.get_by_role("link").click()
    expect(tab.get_by_role("dialog")).to_contain_text("Printed 2.28 min, against 3.271")
    tab.get_by_role("dialog").get_by_role("link", name="Finding").click()
    expect(tab.locator(":target")).to_contain_text("row 155, corrected time")
    expect(tab.locator(":target")).to_be_in_viewport()


def test_reasons_are_shown_without_scripts(browser, site):
    with browser.new_context(viewport=PHONE, java_script_enabled=False) as context:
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


def test_the_front_page_describes_the_dataset(tab, site, release, markup):
    tab.goto("index.html")
    expect(tab.locator("main")).to_contain_text("model-transcribed from the OCR text")
    expect(tab.locator("main")).to_contain_text("unchecked against page images")
    expect(tab.locator(".notice.local")).to_contain_text(f"Local version {release.version}")
    metadata = json.loads(tab.locator('script[type="application/ld+json"]').text_content())
    assert (metadata["@type"], metadata["version"]) == ("Dataset", release.version)
    assert any(markup in citation for citation in metadata["citation"])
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
