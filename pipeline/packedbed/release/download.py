"""Fetch a hosted release for use offline."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from packedbed.errors import UsageError
from packedbed.presentation.blocks import Block, Presentable, Verbatim
from packedbed.release.storage.layout import (
    hash_faults,
    is_url,
    public_url,
    read_checksums,
    read_release_files,
    write_index,
)
from packedbed.release.storage.staging import install, locked, recover, refuse_inside_release
from packedbed.release.store import Release, open_release


@dataclass(frozen=True, repr=False)
class Download(Presentable):
    """The `folder` that holds the fetched `version`."""

    version: str
    folder: Path

    def _blocks(self) -> Iterator[Block]:
        yield Verbatim(f"Release {self.version} is in {self.folder}, and matches its hashes.")
        yield Verbatim(f"To use it, offline too: --source {self.folder}")


def download(
    url: str, *, version: str | None = None, out: str | os.PathLike[str] | None = None
) -> Download:
    """Fetch a hosted release into the cache, for use offline.

    Parameters
    ----------
    url : str
        Where an output folder is hosted. Its query and password are sent, and never shown.
    version : str, optional
        The default is the host's newest.
    out : str or path, optional
        An output folder that gets a copy.

    Returns
    -------
    Download

    Examples
    --------
    >>> download("data/packedbed")
    Traceback (most recent call last):
    packedbed.errors.UsageError: data/packedbed is not a URL that starts with http:// or https://
    """
    if not is_url(url):
        raise UsageError(f"{public_url(url)} is not a URL that starts with http:// or https://")
    release = open_release(version, url)
    folder = release.folder if out is None else _copy(release, Path(out).expanduser())
    return Download(release.version, folder)


def _copy(release: Release, out: Path) -> Path:
    refuse_inside_release(out)
    folder = out / release.version
    with locked(out):
        recover(out)
        if any(hash_faults(folder)) or read_checksums(folder) != release.hashes:
            install(read_release_files(release.folder), folder)
        write_index(out, newest=release.version)
    return folder
