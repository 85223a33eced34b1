"""Find a release among the bundled ones, in a folder or at a URL."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from packedbed import paths
from packedbed.errors import PackedbedError
from packedbed.release.folder import Release
from packedbed.release.index import folder_versions
from packedbed.release.layout import (
    Source,
    is_release_folder,
    is_url,
    unknown_version,
)

if TYPE_CHECKING:
    import pandas as pd


def open_release(version: str | None = None, source: Source = None) -> Release:
    """One version of a source; by default the one most recently published there."""
    if is_url(source):
        from packedbed.release.remote import cached_release

        folder = cached_release(str(source), version)
        folders = {folder.name: folder}
    else:
        folders = release_folders(source)
    version = list(folders)[-1] if version is None else version
    if version not in folders:
        raise unknown_version(version, list(folders))
    release = Release(folders[version])
    if release.version != version:
        raise PackedbedError(f"{release.folder} holds version {release.version}, not {version}")
    return release


def release_folders(source: Source) -> dict[str, Path]:
    """The folder of each version in a local source, oldest first. There is at least one."""
    root = source_folder(source)
    if is_release_folder(root):
        return {Release(root).version: root}
    if not (found := folder_versions(root)):
        raise PackedbedError(f"there is no release in {root}; `packedbed build` publishes one")
    return {version: root / version for version in found}


def source_folder(source: Source) -> Path:
    root = paths.BUNDLED_RELEASES if source is None else Path(source).expanduser()
    if not root.is_dir():
        raise PackedbedError(f"{root} is not a folder")
    return root


def versions(source: Source = None) -> list[str]:
    """The versions in a folder or at a URL, the most recently published last."""
    if is_url(source):
        from packedbed.release.remote import hosted_versions

        return hosted_versions(str(source))
    return list(release_folders(source))


def tables(version: str | None = None, source: Source = None) -> list[str]:
    """The names that `load` takes: the shared tables, then each report's own."""
    return open_release(version, source).table_names


def load(table: str, version: str | None = None, source: Source = None) -> pd.DataFrame:
    """A table of a release, with its `version` and its columns' `units` in `attrs`.

    `source` is a build's output folder, one release's folder, or the URL of an output folder.
    The default is the newest of the releases that come with the package.
    """
    release = open_release(version, source)
    frame = release.table(table)
    frame.attrs = {"version": release.version, "units": release.units(table)}
    return frame
