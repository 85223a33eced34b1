"""An output folder on disk: its names, its `index.json`, and each release's `SHA256SUMS`."""

import hashlib
import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TypeAlias

from packedbed.errors import Fault, PackedbedError, UsageError
from packedbed.files import write_text

# An output folder, its URL, or one release's folder. None is the bundled releases.
Source: TypeAlias = str | os.PathLike[str] | None

FORMAT_VERSION = 1

INDEX = "index.json"
MANIFEST = "datapackage.json"
CHECKSUMS = "SHA256SUMS"
README, DICTIONARY, LICENCE, CITATION = "README.md", "DICTIONARY.md", "LICENSE.txt", "CITATION.cff"

# Frictionless reads Parquet through pandas, and knows a null only by how pandas prints it.
# This is added to each schema in the manifest, and is no part of a table's declaration.
NULL_SPELLINGS = {"missingValues": ["nan", "<NA>"]}

_VERSION = re.compile(r"([0-9]{1,9})\.([0-9]{1,9})\.([0-9]{1,9})(\+local\.[0-9a-f]{1,64})?")
_INNER_PATH = re.compile(r"\w[\w.-]*(/\w[\w.-]*)*")


def table_path(name: str) -> str:
    return f"tables/{name}.parquet"


def model_path(model_id: str) -> str:
    return f"models/{model_id}.json"


def is_version(text: object) -> bool:
    """Whether this is a version string, and so also safe as a folder's name.

    >>> is_version("1.0.1+local.3fa9c2d41b7e"), is_version("../1.0.0")
    (True, False)
    """
    return isinstance(text, str) and bool(_VERSION.fullmatch(text))


def version_numbers(version: str) -> tuple[int, ...]:
    """Major, minor and patch."""
    return tuple(int(number) for number in version.partition("+")[0].split("."))


def is_inner_path(path: str) -> bool:
    """Whether a relative path stays inside its folder on every system."""
    return bool(_INNER_PATH.fullmatch(path))


def is_url(source: object) -> bool:
    return isinstance(source, str) and "://" in source


def public_url(url: object) -> str:
    """A URL without the parts that can hold a password or a token.

    >>> public_url("https://me:secret@example.org/data?token=secret")
    'https://example.org/data'
    """
    return re.sub(r"^([a-zA-Z+]+://)?(?:[^/]*@)?([^?#]*).*", r"\1\2", str(url), flags=re.DOTALL)


def is_release_folder(folder: Path) -> bool:
    """Whether a folder is meant as one release, whole or not."""
    marks = [(folder / name).exists() for name in (MANIFEST, CHECKSUMS, "tables")]
    return sum(marks) >= 2


def unknown_version(version: str, known: Iterable[str]) -> UsageError:
    """Versions all look alike, so the error lists them and does not guess."""
    return UsageError(f"unknown version {version!r}. Choose from: {', '.join(known)}.")


_LINE = re.compile(r"([0-9a-f]{64}) [ *](.+)")


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def format_checksums(files: Mapping[str, bytes]) -> bytes:
    return "".join(f"{sha256(files[path])}  {path}\n" for path in sorted(files)).encode()


def parse_checksums(content: bytes, origin: object) -> dict[str, str]:
    """Each file's hash by its path."""
    hashes = {}
    for number, line in enumerate(content.decode(errors="replace").splitlines(), start=1):
        if not (match := _LINE.fullmatch(line)):
            raise PackedbedError(f"{origin}, line {number}: expected a SHA-256 hash and a path")
        if not is_inner_path(match[2]):
            raise PackedbedError(f"{origin}, line {number}: {match[2]!r} is outside the release")
        hashes[match[2]] = match[1]
    if MANIFEST not in hashes:
        raise PackedbedError(f"{origin}: {MANIFEST} is not listed")
    return hashes


def read_checksums(folder: Path) -> dict[str, str]:
    return parse_checksums(read_bytes(folder / CHECKSUMS), folder / CHECKSUMS)


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise PackedbedError(f"{path}: the file is missing") from None
    except OSError as error:
        raise PackedbedError(f"{path}: cannot be read: {error.strerror}") from error


def read_checked(folder: Path, path: str, hashes: Mapping[str, str]) -> bytes:
    """A file's content, if it is what was published."""
    content = read_bytes(folder / path)
    if sha256(content) != hashes.get(path):
        raise PackedbedError(f"{folder / path}: damaged or edited; it does not match {CHECKSUMS}")
    return content


def read_release_files(folder: Path) -> dict[str, bytes]:
    """Every file of a release by its path, each checked."""
    hashes = read_checksums(folder)
    files = {path: read_checked(folder, path, hashes) for path in hashes}
    return files | {CHECKSUMS: read_bytes(folder / CHECKSUMS)}


def hash_faults(folder: Path) -> Iterator[Fault]:
    """Every listed file that is missing or changed."""
    try:
        hashes = read_checksums(folder)
    except PackedbedError as error:
        yield Fault(str(error))
        return
    for path in hashes:
        try:
            read_checked(folder, path, hashes)
        except PackedbedError as error:
            yield Fault(str(error))


# A static host cannot list a folder, so the index also pins each version's `SHA256SUMS`.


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
