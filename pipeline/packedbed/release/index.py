"""An output folder's `index.json`: its versions in the order of publication.

A static host cannot list a folder, so the index also pins each version's `SHA256SUMS`.
"""

import json
import re
from pathlib import Path

from packedbed.errors import PackedbedError
from packedbed.files import write_text
from packedbed.release.checksums import read_bytes, sha256
from packedbed.release.layout import (
    CHECKSUMS,
    FORMAT_VERSION,
    INDEX,
    is_release_folder,
    is_version,
    version_numbers,
)


def parse_index(content: bytes, origin: object) -> dict[str, str]:
    """The hash of each version's `SHA256SUMS`, oldest version first."""
    try:
        document = json.loads(content)
        check_format(document["format_version"], origin)
        pins = {entry["version"]: entry["sha256"] for entry in document["versions"]}
    except PackedbedError:
        raise
    except (ValueError, LookupError, TypeError, RecursionError):
        raise PackedbedError(f"{origin}: not an index of packedbed releases") from None
    for version, pin in pins.items():
        if not is_version(version):
            raise PackedbedError(
                f"{origin}: {version!r} is not a version, and could name a path outside the folder"
            )
        if not (isinstance(pin, str) and re.fullmatch("[0-9a-f]{64}", pin)):
            raise PackedbedError(f"{origin}: version {version} has no SHA-256 hash")
    return pins


def check_format(format_version: object, origin: object) -> None:
    if format_version != FORMAT_VERSION:
        raise PackedbedError(
            f"{origin}: this packedbed reads format {FORMAT_VERSION}, not format "
            f"{format_version!r}; a newer packedbed may read it"
        )


def read_index(out: Path) -> dict[str, str]:
    """A folder's own index. One that is missing or damaged is as good as empty."""
    try:
        return parse_index(read_bytes(out / INDEX), out / INDEX)
    except PackedbedError:
        return {}


def folder_versions(out: Path) -> list[str]:
    """The versions in a folder, oldest first.

    The folders are the truth, and the index only gives their order. A release that it lacks
    comes from a build that was killed before it could write the index, and so is the newest.
    """
    indexed = list(read_index(out))
    present = [
        folder for folder in out.glob("*") if is_version(folder.name) and is_release_folder(folder)
    ]
    present.sort(key=lambda folder: (version_numbers(folder.name), folder.stat().st_mtime_ns))
    names = [folder.name for folder in present]
    return [name for name in indexed if name in names] + [n for n in names if n not in indexed]


def write_index(out: Path, newest: str | None = None) -> None:
    """Bring the index up to date with the folders. An index that is right is left untouched."""
    pins = read_index(out)
    entries = [
        {"version": version, "sha256": pins.get(version) or _pin(out / version)}
        for version in sorted(folder_versions(out), key=lambda version: version == newest)
        if (out / version / CHECKSUMS).is_file()
    ]
    text = json.dumps({"format_version": FORMAT_VERSION, "versions": entries}, indent=2) + "\n"
    path = out / INDEX
    if not path.exists() or read_bytes(path) != text.encode():
        write_text(path, text)


def _pin(folder: Path) -> str:
    return sha256(read_bytes(folder / CHECKSUMS))
