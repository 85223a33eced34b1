"""Find a release, bundled, in a folder or at a URL, and read it.

pandas and Arrow wait until a table is wanted, so that `list` is quick.
"""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

from packedbed import paths
from packedbed.errors import PackedbedError, unknown_name
from packedbed.release.storage.layout import (
    MANIFEST,
    NULL_SPELLINGS,
    Source,
    check_format,
    folder_versions,
    is_release_folder,
    is_url,
    is_version,
    model_path,
    read_checked,
    read_checksums,
    table_path,
    unknown_version,
)

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

    from packedbed.tabular.dataset import Dataset
    from packedbed.tabular.schema import TableSchema


class Release:
    """One release's folder. Whatever is read from it is first checked against its hash."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.hashes = read_checksums(folder)
        self.manifest: dict[str, Any] = self._json(MANIFEST)
        try:
            check_format(self.manifest["format_version"], folder / MANIFEST)
            self.version: str = self.manifest["version"]
            self.reports: dict[str, dict[str, Any]] = self.manifest["reports"]
            self.model_titles = {entry["id"]: entry["title"] for entry in self.manifest["models"]}
            resources = self.manifest["resources"]
            self.table_titles = {entry["name"]: entry["title"] for entry in resources}
            self.row_counts = {entry["name"]: entry["rows"] for entry in resources}
            self._schemas = {entry["name"]: entry["schema"] for entry in resources}
            self._units = {name: _units(schema) for name, schema in self._schemas.items()}
        except (KeyError, TypeError) as error:
            raise PackedbedError(
                f"{folder / MANIFEST}: not a release's manifest: {error}"
            ) from None
        # The version goes into the names of files.
        if not is_version(self.version):
            raise PackedbedError(f"{folder / MANIFEST}: {self.version!r} is not a version")

    def __repr__(self) -> str:
        return f"<Release {self.version} in {self.folder}>"

    @property
    def table_names(self) -> list[str]:
        return list(self._schemas)

    @property
    def model_ids(self) -> list[str]:
        return list(self.model_titles)

    def units(self, name: str) -> dict[str, str]:
        """The unit of each column that has one."""
        self._require_table(name)
        return dict(self._units[name])

    def schema(self, name: str) -> TableSchema:
        from packedbed.tabular.schema import parse_schema

        self._require_table(name)
        declared = {k: v for k, v in self._schemas[name].items() if k not in NULL_SPELLINGS}
        return parse_schema(declared, f"{self.folder / MANIFEST}, table {name}")

    def arrow_table(self, name: str) -> pa.Table:
        import pyarrow as pa
        from pyarrow import parquet

        self._require_table(name)
        content = read_checked(self.folder, table_path(name), self.hashes)
        try:
            return parquet.ParquetFile(pa.BufferReader(content)).read(use_threads=False)
        except (pa.ArrowException, OSError) as error:
            raise PackedbedError(f"{self.folder / table_path(name)}: {error}") from error

    def table(self, name: str) -> pd.DataFrame:
        return self.arrow_table(name).to_pandas(use_threads=False)

    def model_document(self, model_id: str) -> dict[str, Any]:
        if model_id not in self.model_titles:
            raise unknown_name("model", str(model_id), self.model_titles)
        return self._json(model_path(model_id))

    def dataset(self) -> Dataset:
        from packedbed.tabular.dataset import Dataset

        return Dataset(
            tables={name: self.table(name) for name in self.table_names},
            schemas={name: self.schema(name) for name in self.table_names},
            models={name: self.model_document(name) for name in self.model_ids},
            reports=self.reports,
        )

    def _require_table(self, name: str) -> None:
        if name not in self._schemas:
            raise unknown_name("table", str(name), self._schemas)

    def _json(self, path: str) -> Any:
        content = read_checked(self.folder, path, self.hashes)
        try:
            return json.loads(content)
        except (ValueError, RecursionError) as error:
            raise PackedbedError(f"{self.folder / path}: not JSON: {error}") from None


def _units(schema: dict[str, Any]) -> dict[str, str]:
    return {field["name"]: field["unit"] for field in schema["fields"] if "unit" in field}


def open_release(version: str | None = None, source: Source = None) -> Release:
    """One version of a source; by default the one most recently published there."""
    if is_url(source):
        from packedbed.release.storage.remote import cached_release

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
    """The versions of the data, the most recently published last.

    Parameters
    ----------
    source : str or path, optional
        An output folder, its URL, or one release's folder. The default is the bundled releases.

    Returns
    -------
    list of str

    Examples
    --------
    >>> versions()[0]
    '1.0.0'
    """
    if is_url(source):
        from packedbed.release.storage.remote import hosted_versions

        return hosted_versions(str(source))
    return list(release_folders(source))


def tables(version: str | None = None, source: Source = None) -> list[str]:
    """The names that `load` takes: the shared tables, then each report's own.

    Parameters
    ----------
    version, source : optional
        The release, as for `load`.

    Returns
    -------
    list of str

    Examples
    --------
    >>> tables()[:2]
    ['peclet', 'mass_transfer']
    """
    return open_release(version, source).table_names


def load(table: str, version: str | None = None, source: Source = None) -> pd.DataFrame:
    """One table of a release, checked against its hash.

    Parameters
    ----------
    table : str
        A name from `tables`, such as "peclet".
    version : str, optional
        A data version, such as "1.0.0". The default is the newest in the source.
    source : str or path, optional
        An output folder, its URL, or one release's folder. The default is the bundled releases.

    Returns
    -------
    pandas.DataFrame
        Its `attrs` hold the `version`, and the columns' `units`.

    Examples
    --------
    >>> peclet = load("peclet")
    >>> len(peclet), peclet.attrs["units"]["mixing_length_m"]
    (210, 'm')
    """
    release = open_release(version, source)
    frame = release.table(table)
    frame.attrs = {"version": release.version, "units": release.units(table)}
    return frame
