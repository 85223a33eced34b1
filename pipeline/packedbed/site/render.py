"""Bring an output folder's site up to date."""

from functools import cache
from pathlib import Path

from packedbed.release.storage.layout import sha256
from packedbed.release.storage.staging import locked, refuse_inside_release
from packedbed.release.store import Release, open_release, versions
from packedbed.site.addresses import FRONT_PAGE
from packedbed.site.folder import SiteFolder
from packedbed.site.versions import download_files

_PAGES = "pages"


def render_site(out: Path, base_url: str = "") -> Path:
    """Render the newest release in `out`, with downloads for all, and return the front page.

    What is whole and up to date is left as it is.
    """
    refuse_inside_release(out)
    with locked(out):
        releases = [open_release(version, out) for version in versions(out)]
        folder = SiteFolder(out)
        stamps = {release.version: _content_stamp(release) for release in releases}
        for release in releases:
            if not folder.is_current(release.version, stamps[release.version]):
                folder.replace(release.version, stamps[release.version], download_files(release))
        stamp = sha256(repr((stamps, base_url, _code_stamp())).encode())
        if not folder.is_current(_PAGES, stamp):
            # An unchanged rebuild does not pay for importing Matplotlib.
            from packedbed.site.pages import page_files

            folder.replace(_PAGES, stamp, page_files(out, releases))
        folder.keep_only([_PAGES, *stamps])
    return out / FRONT_PAGE


def _content_stamp(release: Release) -> str:
    return sha256(repr(sorted(release.hashes.items())).encode())


@cache
def _code_stamp() -> str:
    """Changes with any code or template, so that an upgrade renders the pages anew."""
    site = Path(__file__).parent
    sources = [*site.parent.rglob("*.py"), *site.glob("templates/*"), *site.glob("static/*")]
    return sha256(b"".join(path.read_bytes() for path in sorted(sources)))
