"""Build once, in this process. Dagster is imported only if something has changed."""

import os
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from packedbed.assets.inputs import SourceFolder, software_digest
from packedbed.assets.receipt import SOURCE_MARK, Receipt
from packedbed.errors import Fault, FaultsError, PackedbedError, PackedbedWarning
from packedbed.paths import BUNDLED_REPORTS, DEFAULT_OUT
from packedbed.presentation.blocks import Block, Presentable, Table, Verbatim
from packedbed.release.publish import Publication
from packedbed.release.storage.layout import folder_versions, hash_faults, read_index
from packedbed.release.storage.staging import locked, recover
from packedbed.settings import checked_base_url


@dataclass(frozen=True, repr=False)
class Build(Presentable, Publication):
    """The release that holds the source's content, and the site's front page if one was made."""

    site: Path | None = None

    def _blocks(self) -> Iterator[Block]:
        yield Verbatim(
            f"Published release {self.version}: {self.summary}"
            if self.is_new
            else f"Nothing new to publish: the content is unchanged from release {self.version}."
        )
        places = {"data": self.folder, "site": self.site}
        yield Table(["", ""], [row for row in places.items() if row[1]], indent="  ")


class SiteError(FaultsError):
    """The site could not be rendered, though the release in `build` is published."""

    def __init__(self, faults: list[Fault], build: Build) -> None:
        super().__init__(faults)
        self.args, self.build = (faults, build), build

    def __str__(self) -> str:
        return site_failure(self.build.version, "; ".join(map(str, self.faults)))


def site_failure(version: str, cause: str) -> str:
    return f"release {version} is published, but the site could not be brought up to date: {cause}"


def build(
    source: str | os.PathLike[str] | None = None,
    out: str | os.PathLike[str] = DEFAULT_OUT,
    *,
    site: bool = True,
    progress: bool = False,
    base_url: str = "",
) -> Build:
    """Validate, audit, recompute and fit the transcriptions, and publish a release and its site.

    If neither the source nor the software has changed, and the release is whole, the work is
    skipped. Whatever is missing from the output folder is made again.

    Parameters
    ----------
    source : path, optional
        A folder as `init` writes it. A report that it lacks is taken from the bundled ones, with
        a warning. By default all are.
    out : path
        The folder for the releases and the site.
    site : bool
        Whether to render the site.
    progress : bool
        Whether to show a progress bar.
    base_url : str
        The address at which `out` will be hosted, for the site's metadata and citation.

    Returns
    -------
    Build
        `version`, `folder`, `is_new`, `summary` and `site`.

    Raises
    ------
    PackedbedError
        With every fault found; nothing is published then. If only the site failed, the message
        says so, and the error's `build` is the release that was published.

    Examples
    --------
    >>> build("my-reports", "my-releases").version  # doctest: +SKIP
    '1.1.1+local.3fa9c2d41b7e'
    >>> build("no-such-folder")
    Traceback (most recent call last):
    packedbed.errors.PackedbedError: no-such-folder: there is no such folder of transcriptions
    """
    folder, out = SourceFolder(Path(source or BUNDLED_REPORTS).expanduser()), Path(out).expanduser()
    base_url = checked_base_url(base_url)
    folder.check()
    publication = _published_already(folder, out)
    if publication is None:
        from packedbed.assets.graph import publish_in_process

        publication = publish_in_process(folder.path, out, progress)
    result = Build(**vars(publication))
    try:
        return replace(result, site=update_site(out, base_url)) if site else result
    except (PackedbedError, OSError) as error:
        raise SiteError([Fault(str(error))], result) from error


def update_site(out: Path, base_url: str) -> Path:
    """Render what is out of date, note that in the receipt, and return the front page."""
    from packedbed.site.render import render_site

    with locked(out):
        front_page = render_site(out, base_url=base_url)
        if receipt := Receipt.read(out):
            replace(receipt, site=base_url).write(out)
    return front_page


def warn_of(messages: Iterable[str]) -> None:
    for message in dict.fromkeys(messages):
        warnings.warn(message, PackedbedWarning, stacklevel=4)


def _published_already(source: SourceFolder, out: Path) -> Publication | None:
    if Receipt.read(out) is None:
        return None
    with locked(out):
        recover(out)
        receipt, index = Receipt.read(out), read_index(out)
        if (
            receipt
            and receipt.is_for(source.digests(), software_digest())
            and [*index] == folder_versions(out)
            and index[receipt.version] == receipt.checksums
            and not any(hash_faults(out / receipt.version))
        ):
            warn_of(str(note).replace(SOURCE_MARK, str(source.path)) for note in receipt.warnings)
            return Publication(receipt.version, out / receipt.version, False, "unchanged")
    return None
