"""Bring an output folder's site up to date."""

from pathlib import Path

from jinja2 import Environment, PackageLoader

from packedbed.release import notices
from packedbed.release.locking import locked
from packedbed.release.staging import refuse_inside_release
from packedbed.release.store import open_release
from packedbed.site.folder import FRONT_PAGE, SIGNATURE, SiteFolder


def render_site(out: Path) -> Path:
    """Render the newest release in `out`, and return the front page."""
    refuse_inside_release(out)
    with locked(out):
        folder, release = SiteFolder(out), open_release(source=out)
        templates = Environment(loader=PackageLoader("packedbed.site"), autoescape=True)
        page = templates.get_template("front.html")
        shared = {"signature": SIGNATURE, "notices": notices, "version": release.version}
        files = {
            f"site/reports/{name}.html": page.render(shared, reports={name: report}).encode()
            for name, report in release.reports.items()
        }
        files[FRONT_PAGE] = page.render(shared, reports=release.reports).encode()
        folder.replace("pages", release.version, files)
    return out / FRONT_PAGE
