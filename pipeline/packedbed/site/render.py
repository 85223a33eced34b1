"""Bring an output folder's site up to date."""

import warnings
from functools import cache
from pathlib import Path

from packedbed.errors import PackedbedError, PackedbedWarning
from packedbed.files import write_text
from packedbed.release.storage.layout import hash_faults, sha256
from packedbed.release.storage.staging import locked, refuse_inside_release
from packedbed.release.store import Release, open_release, versions
from packedbed.site import addresses
from packedbed.site.folder import SiteFolder
from packedbed.site.versions import RELEASE_ZIP, download_files

_PAGES = "pages"
# Without it, GitHub Pages turns each release's Markdown into pages, and its checksums fail.
_NO_JEKYLL = ".nojekyll"


def render_site(out: Path, base_url: str = "") -> Path:
    """Render the newest sound release in `out`, with downloads for all, and return the front page.

    What is whole and up to date is left as it is. A damaged release is left out, with a warning.
    """
    refuse_inside_release(out)
    with locked(out):
        present, folder = versions(out), SiteFolder(out)
        releases, damage = [], {}
        for version in present:
            try:
                releases.append(_with_downloads(folder, version))
            except _DamagedError as error:
                damage[version] = _with_remedy(out, version, error)
        if not releases:
            raise PackedbedError(" ".join(damage.values()))
        stamps = [_content_stamp(release) for release in releases]
        stamp = sha256(repr((stamps, list(damage), base_url, _code_stamp())).encode())
        if not folder.is_current(_PAGES, stamp):
            # An unchanged rebuild does not pay for importing pandas and SciPy.
            from packedbed.site.pages.contents import page_files

            folder.replace(_PAGES, stamp, page_files(out, releases, list(damage), base_url))
        folder.keep_only([_PAGES, *present])
        if not (out / _NO_JEKYLL).exists():
            write_text(out / _NO_JEKYLL, "")
    for message in damage.values():
        warnings.warn(message, PackedbedWarning, stacklevel=2)
    return out / addresses.FRONT_PAGE


class _DamagedError(PackedbedError):
    """A release cannot be read. A failure to write the site is another matter."""


def _with_downloads(folder: SiteFolder, version: str) -> Release:
    try:
        release = open_release(version, folder.out)
        if fault := next(hash_faults(release.folder), None):
            raise PackedbedError(str(fault))
        if folder.is_current(version, _content_stamp(release)):
            return release
        files = download_files(release)
    except PackedbedError as error:
        raise _DamagedError(str(error)) from error
    folder.replace(version, _content_stamp(release), files)
    return release


def _with_remedy(out: Path, version: str, error: PackedbedError) -> str:
    kept = out / addresses.bundle(version, RELEASE_ZIP)
    copy = f"the copy in {kept}" if kept.is_file() else "a copy"
    return (
        f"release {version} is damaged, and is left out of the site: {error}. "
        f"Restore the folder {out / version} from {copy}, or delete it, and build again."
    )


def _content_stamp(release: Release) -> str:
    return sha256(repr(sorted(release.hashes.items())).encode())


@cache
def _code_stamp() -> str:
    """Changes with any code or template, so that an upgrade renders the pages anew."""
    site = Path(__file__).parent
    sources = [*site.parent.rglob("*.py"), *site.glob("templates/*"), *site.glob("static/*")]
    return sha256(b"".join(path.read_bytes() for path in sorted(sources)))
