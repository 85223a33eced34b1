"""What a build is made from, a source folder and this software, and the hashes that tell a change.

Nothing heavy is imported here, since an unchanged rebuild needs little else.
"""

import hashlib
import re
import sys
import time
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from packedbed import paths
from packedbed.errors import PackedbedError, PackedbedWarning
from packedbed.release.storage.layout import CHECKSUMS
from packedbed.transcription.metadata import METADATA_FILE

STUDIES = "studies"
# The lock files that editors and spreadsheets keep beside an open file.
_PASSING_FILES = (".", "~")
# Each with a name that does not depend on where its folder lies.
Files = Iterator[tuple[str, Path]]
_PACKAGE = Path(__file__).parents[1]


@dataclass(frozen=True)
class SourceFolder:
    """A folder laid out like datasets/reports. Its parts are each report, and `STUDIES`."""

    path: Path

    def check(self) -> None:
        """Refuse a folder that cannot be meant as a source, such as a disk that is not mounted."""
        if not self.path.is_dir():
            raise PackedbedError(f"{self.path}: there is no such folder of transcriptions")
        if (self.path / METADATA_FILE).exists():
            raise PackedbedError(f"{self.path} is one report's folder; give the folder above it")
        if self.lacking() == bundled_reports() and not self.studies():
            raise PackedbedError(
                f"{self.path} holds no report and no study. "
                "`packedbed init DIR` writes a copy of the transcriptions"
            )

    def lacking(self) -> list[str]:
        return [report for report in bundled_reports() if not (self.path / report).is_dir()]

    def warn_of_lacking(self) -> None:
        if lacking := self.lacking():
            warnings.warn(
                f"{self.path} has no folder for {', '.join(lacking)}, so the bundled "
                f"{'transcription is' if len(lacking) == 1 else 'transcriptions are'} used",
                PackedbedWarning,
                stacklevel=3,
            )

    def report(self, name: str) -> Path:
        """A report's folder, or the bundled one if the source has none."""
        return (self.path if (self.path / name).is_dir() else paths.BUNDLED_REPORTS) / name

    def studies(self) -> list[Path]:
        """The other folders that hold data; one that lacks its metadata is a fault, not a gap."""
        reports = bundled_reports()
        return sorted(
            folder
            for folder in self.path.glob("*/")
            if folder.name not in reports
            and not folder.name.startswith((".", "_"))
            and any(any(folder.glob(pattern)) for pattern in (METADATA_FILE, "*.csv"))
        )

    def digest(self, part: str) -> str:
        entries = b"".join(_entry(name, path) for name, path in self._files(part))
        return hashlib.sha256(entries).hexdigest()[:16]

    def digests(self) -> dict[str, str]:
        return {part: self.digest(part) for part in (*bundled_reports(), STUDIES)}

    def last_saved(self) -> float:
        """When a file was last written or moved here. Unlike st_mtime, no copy carries it over."""
        files = (file for part in (*bundled_reports(), STUDIES) for file in self._files(part))
        return max(_times(files, "st_ctime"), default=0.0)

    def _files(self, part: str) -> Files:
        """Nothing is read from a subfolder, which may hold large scans, or the output."""
        for folder in self.studies() if part == STUDIES else [self.report(part)]:
            yield from _all_files(sorted(filter(Path.is_file, folder.glob("*"))), folder.name)


def bundled_reports() -> list[str]:
    return sorted(path.parent.name for path in paths.BUNDLED_REPORTS.glob(f"*/{METADATA_FILE}"))


def code_version(part: str) -> str:
    """A hash of the code, schemas and bundled transcriptions, less those of any other report."""
    reports = bundled_reports()
    others = [report for report in reports if report != part] if part in reports else []
    digest = hashlib.sha256()
    for name, path in _software_files():
        if not any(f"/{other}/" in name or f"/{other}_" in name for other in others):
            digest.update(_entry(name, path))
    return digest.hexdigest()[:16]


def software_digest() -> str:
    """A hash of all that can change a release, but for the source folder."""
    pins = paths.BUNDLED_RELEASES.glob(f"*/{CHECKSUMS}")
    releases = sorted(_entry(pin.parent.name, pin) for pin in pins)
    parts = [code_version(STUDIES), releases, sys.version_info[:2], *_library_versions()]
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def code_is_as_loaded() -> bool:
    """False if any of it was edited under this process, which may still run the old."""
    now = time.time()
    return not any(
        paths.LOADED_AT < saved <= now for saved in _times(_software_files(), "st_mtime")
    )


def _software_files() -> Files:
    data = sorted({*paths.BUNDLED_REPORTS.parent.glob("*")} - {paths.BUNDLED_RELEASES})
    return _all_files([_PACKAGE, paths.SCHEMAS, *data], "")


def _library_versions() -> Iterator[tuple[str, str]]:
    for requirement in metadata.requires("packedbed") or ():
        if "extra ==" not in requirement:
            name = re.split(r"[^\w.-]", requirement)[0]
            with suppress(metadata.PackageNotFoundError):
                yield name, metadata.version(name)


def _entry(name: str, path: Path) -> bytes:
    try:
        content = path.read_bytes()
    except OSError as error:
        # The reader will say what is wrong with the file; here it only has to differ.
        content = repr(error.errno).encode()
    return name.encode(errors="surrogateescape") + hashlib.sha256(content).digest()


def _times(files: Files, kind: str) -> Iterator[float]:
    for _, path in files:
        with suppress(OSError):
            yield getattr(path.stat(), kind)


def _all_files(entries: Iterable[Path], above: str) -> Files:
    for path in entries:
        if path.name.startswith(_PASSING_FILES) or path.name in ("__pycache__", "_data"):
            continue
        if path.is_dir():
            yield from _all_files(sorted(path.glob("*")), f"{above}/{path.name}")
        elif path.is_file():
            yield f"{above}/{path.name}", path
