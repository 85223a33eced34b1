"""Where each page and download lies in the output folder, and the anchors within pages."""

import re
from urllib.parse import quote

FRONT_PAGE = "index.html"
SITE = "site"


def in_site(name: str) -> str:
    return f"{SITE}/{name}"


def report_page(report: str) -> str:
    return in_site(f"reports/{report}.html")


def model_page(model_id: str) -> str:
    return in_site(f"models/{model_id}.html")


def version_page(version: str) -> str:
    return in_site(f"versions/{version}.html")


def csv_file(version: str, table: str) -> str:
    return in_site(f"downloads/{version}/csv/{table}.csv")


def bundle(version: str, ending: str) -> str:
    """A download that holds a whole version, such as its workbook."""
    return in_site(f"downloads/{version}/packedbed-{version}{ending}")


def anchor(*labels: str) -> str:
    """An id that differs for different labels, whatever they hold, and needs no quoting.

    >>> anchor("I-1", "3a", "slope"), anchor("II", "run 1.5")
    ('I-1.3a.slope', 'II.run~20~1~2e~5')
    """
    return ".".join(re.sub(r"[^A-Za-z0-9_-]", lambda m: f"~{ord(m[0]):x}~", x) for x in labels)


def link(page: str, target: str, *labels: str) -> str:
    """The relative address of `target` from `page`, which works from a folder and on any host.

    >>> link("site/models/a.html", "1.0.1+local.3f/README.md")
    '../../1.0.1%2Blocal.3f/README.md'
    """
    return "../" * page.count("/") + quote(target) + (f"#{anchor(*labels)}" if labels else "")
