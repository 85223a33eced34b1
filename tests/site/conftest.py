import functools
import json
import os
import shutil
import threading
from html.parser import HTMLParser
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from filelock import FileLock
from playwright.sync_api import sync_playwright

import packedbed
from packedbed.paths import BUNDLED_RELEASES
from packedbed.release.store import open_release

PHONE = {"width": 360, "height": 740}
MARKUP = '</script><script>window.ran=1</script><img src=x onerror="window.ran=1"> & {{ 7*7 }} $x'


@pytest.fixture(scope="session")
def markup():
    """Text in the added study that would run, or break a page, if it were not escaped."""
    return MARKUP


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """An output folder with release 1.0.0 and a local one, which adds two studies.

    It is built once, however many processes share the tests.
    """
    root = tmp_path_factory.getbasetemp()
    root = (root.parent if "PYTEST_XDIST_WORKER" in os.environ else root) / "site"
    source, out = root / "reports", root / "host" / "some path"
    with FileLock(root.with_suffix(".lock")):
        if not (out / "index.html").exists():
            _write_studies(source)
            shutil.copytree(BUNDLED_RELEASES / "1.0.0", out / "1.0.0")
            packedbed.build(source, out)
    return out


def _write_studies(source):
    packedbed.init(source, study="mine")
    text, settings = json.dumps(MARKUP), source / "mine" / "report.toml"
    example = settings.read_text()
    lines = [
        f"{key} = {text}" if key in ("title", "summary", "packing", "published_in") else line
        for line in example.splitlines()
        for key in [line.partition(" = ")[0]]
        if key not in ("provenance", "licence")
    ]
    terms = 'provenance = "Measured on our rig."\nlicence = "CC0-1.0"'
    settings.write_text("\n".join([f"lost = [{text}]", terms, *lines]))
    table = source / "mine" / "measurements.csv"
    table.write_text(table.read_text().replace("\n1,1500,0,0.0186", "\nrun #1 <b>,1500,0,<i>86"))
    reason = MARKUP.replace('"', '""')
    (source / "mine" / "repairs.csv").write_text(
        "table,row,column,text,value,reason\n"
        f'measurements,run #1 <b>,variance,<i>86,0.0186,"{reason}"\n'
    )
    (source / "flowless").mkdir()
    columns = '[columns]\npeclet = ""\n'
    (source / "flowless" / "report.toml").write_text(example.partition("[columns]")[0] + columns)
    (source / "flowless" / "measurements.csv").write_text("row,peclet\n1,1.20\n2,0.90\n")


@pytest.fixture(scope="session")
def release(site):
    return open_release(source=site)


class Page(HTMLParser):
    """A page's ids, addresses, snippets and printed tables, as a browser would read them."""

    def __init__(self, path):
        super().__init__()
        self.ids, self.addresses, self.snippets, self.rows = [], [], {}, {}
        self._text = self._row = None
        self.html = path.read_text(encoding="utf-8")
        self.feed(self.html)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        self.ids += [attrs["id"]] if "id" in attrs else []
        self.addresses += [attrs[name] for name in ("href", "src") if name in attrs]
        if tag == "tr":
            self._row = self.rows.setdefault(attrs["id"], []) if "id" in attrs else None
        elif tag == "td" and self._row is not None:
            self._row.append(self._begin())
        elif tag == "code" and "class" in attrs:
            self.snippets[attrs["class"]] = self._begin()

    def _begin(self):
        self._text = []
        return self._text

    def handle_endtag(self, tag):
        if tag in ("td", "code"):
            self._text = None

    def handle_data(self, data):
        if self._text is not None:
            self._text.append(data)


@pytest.fixture(scope="session")
def pages(site):
    return {path: Page(path) for path in site.rglob("*.html")}


class _QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="session")
def hosted(site):
    """The site's address on a loopback server, under a sub-path."""
    handler = functools.partial(_QuietHandler, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/some%20path/"
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("Chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def base(request, site, hosted):
    return hosted if getattr(request, "param", "file") == "http" else f"{site.as_uri()}/"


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


@pytest.fixture(scope="session")
def assert_whole():
    """Check that a page is styled, is no wider than a phone, and has run no text as a script."""

    def check(tab):
        assert tab.evaluate("""() => ({
            width: document.documentElement.scrollWidth,
            styled: getComputedStyle(document.body).margin === "0px",
            broken: [...document.images].filter(image => !image.naturalWidth).length,
            ran: "ran" in window,
        })""") == {"width": PHONE["width"], "styled": True, "broken": 0, "ran": False}, tab.url

    return check
