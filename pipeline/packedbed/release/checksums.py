"""A release's `SHA256SUMS`, in the form that `sha256sum --check` reads."""

import hashlib
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from packedbed.errors import Fault, PackedbedError
from packedbed.release.layout import CHECKSUMS, MANIFEST, is_inner_path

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
