"""Fetch a hosted release for use offline."""

import os
from dataclasses import dataclass
from pathlib import Path

from packedbed.errors import UsageError
from packedbed.release.storage.layout import (
    hash_faults,
    is_url,
    read_checksums,
    read_release_files,
    write_index,
)
from packedbed.release.storage.staging import install, locked, recover, refuse_inside_release
from packedbed.release.store import Release, open_release


@dataclass(frozen=True)
class Download:
    version: str
    folder: Path


def download(
    url: str, *, version: str | None = None, out: str | os.PathLike[str] | None = None
) -> Download:
    """Put a release, by default the newest, into the cache, and a copy into the folder `out`."""
    if not is_url(url):
        raise UsageError(f"{url} is not a URL that starts with http:// or https://")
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
