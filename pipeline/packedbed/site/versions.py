"""The downloads of one version, beside the Parquet files in its own folder."""

import io
import zipfile
from collections.abc import Mapping

from packedbed.release.export import csv_files, workbook
from packedbed.release.storage.layout import read_release_files
from packedbed.release.store import Release
from packedbed.site import addresses

WORKBOOK, RELEASE_ZIP, CSV_ZIP = ".xlsx", ".zip", "-csv.zip"
# It has as many cells as all other tables together, and cells are slow to write.
NOT_IN_WORKBOOK = "steps"


def is_local(version: str) -> bool:
    return "+" in version


def download_files(release: Release) -> dict[str, bytes]:
    version = release.version
    tables = csv_files(release)
    on_sheets = [name for name in release.table_names if name != NOT_IN_WORKBOOK]
    bundles = {
        CSV_ZIP: _zipped(f"packedbed-{version}-csv", tables),
        WORKBOOK: workbook(release, on_sheets, omit_oversize=True),
        RELEASE_ZIP: _zipped(version, read_release_files(release.folder)),
    }
    return {
        addresses.csv_file(version, name): tables[f"{name}.csv"] for name in release.table_names
    } | {addresses.bundle(version, ending): content for ending, content in bundles.items()}


def _zipped(folder: str, files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for path, content in files.items():
            # An entry made so has a fixed date, and the same files give the same bytes.
            entry = zipfile.ZipInfo(f"{folder}/{path}")
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
