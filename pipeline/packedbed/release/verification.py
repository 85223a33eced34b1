"""Whether releases are whole, are what was published, and obey their own schemas."""

import os
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from packedbed import paths
from packedbed.errors import Fault, PackedbedError, PackedbedWarning, UsageError
from packedbed.presentation.blocks import Block, Paragraph, Presentable, Verbatim
from packedbed.presentation.values import counted
from packedbed.release.contents.comparison import holds
from packedbed.release.contents.packaging import dataset_faults
from packedbed.release.storage.layout import (
    CHECKSUMS,
    CITATION,
    DICTIONARY,
    INDEX,
    LICENCE,
    MANIFEST,
    README,
    folder_versions,
    hash_faults,
    is_release_folder,
    is_url,
    is_version,
    model_path,
    parse_index,
    read_bytes,
    read_checked,
    read_checksums,
    sha256,
    table_path,
)
from packedbed.release.store import Release, open_release, source_folder

# What Finder, Explorer, KDE and Jupyter leave in a folder that was only looked at.
_LITTER = re.compile(
    r"\.DS_Store|\._.*|__MACOSX|Icon\r|(eh)?Thumbs\.db|desktop\.ini|.*:Zone\.Identifier"
    r"|\.directory|\.ipynb_checkpoints|@eaDir",
    re.IGNORECASE,
)


@dataclass(frozen=True, repr=False)
class Verification(Presentable):
    """`releases` are the folders that were checked; `ok` means that there are no `faults`."""

    ok: bool
    releases: list[Path]
    faults: list[Fault]

    def _blocks(self) -> Iterator[Block]:
        if self.ok:
            whole = "whole. Hashes and schemas hold, and no file is missing or extra."
            yield from (Verbatim(f"{folder}: {whole}") for folder in self.releases)
        else:
            yield Paragraph(f"{counted(len(self.faults), 'fault')}:")
            yield from (Paragraph(str(fault), "    ", "  ") for fault in self.faults)


def verify(folder: str | os.PathLike[str] | None = None) -> Verification:
    """Check that releases are whole, are what was published, and obey their schemas.

    Parameters
    ----------
    folder : str or path, optional
        One release, or an output folder for its index and all its releases. The default is the
        bundled releases.

    Returns
    -------
    Verification
        A fault raises no error: see `ok` and `faults`.

    Examples
    --------
    >>> verify(open_release("1.0.0").folder).ok
    True
    """
    if is_url(folder):
        raise UsageError("verify checks a folder; `packedbed download URL` fetches one")
    root = source_folder(folder)
    releases = sorted(path for path in root.iterdir() if is_version(path.name) and path.is_dir())
    faults: list[Fault] = []
    if is_release_folder(root) or (not releases and is_version(root.name)):
        releases = [root]
    elif releases or (root / INDEX).exists():
        faults += _caught(_index_faults, root)
    else:
        raise PackedbedError(f"there is no release in {root}")
    for release in releases:
        faults += _caught(_release_faults, release)
    return Verification(not faults, releases, list(dict.fromkeys(faults)))


def _caught(check: Callable[[Path], Iterator[Fault]], folder: Path) -> Iterator[Fault]:
    try:
        yield from check(folder)
    except PackedbedError as error:
        yield Fault(str(error))


def _index_faults(out: Path) -> Iterator[Fault]:
    index = out / INDEX
    pins = parse_index(read_bytes(index), index) if index.exists() else {}
    for version, pin in pins.items():
        listing = out / version / CHECKSUMS
        if not listing.parent.is_dir():
            yield Fault(f"it lists version {version}, whose folder is missing", file=str(index))
        elif listing.is_file() and sha256(read_bytes(listing)) != pin:
            yield Fault(f"damaged or edited; it does not match {INDEX}", file=str(listing))
    # A build that was killed at its last step leaves this, and no release is the worse for it.
    if unlisted := [version for version in folder_versions(out) if version not in pins]:
        message = f"{index} does not list {', '.join(unlisted)}; the next build mends that"
        warnings.warn(message, PackedbedWarning, stacklevel=2)


def _release_faults(folder: Path) -> Iterator[Fault]:
    yield from _extra_files(folder, read_checksums(folder))
    yield from hash_faults(folder)
    # Reading a damaged file raises the fault that is listed above, and ends the check.
    release = Release(folder)
    if is_version(folder.name) and folder.name != release.version:
        yield Fault(f"the folder holds version {release.version}", file=str(folder))
    # The list of hashes could have been made anew, so the manifest is asked too.
    expected = [MANIFEST, README, DICTIONARY, LICENCE, CITATION]
    expected += [*map(table_path, release.table_names), *map(model_path, release.model_ids)]
    yield from _extra_files(folder, expected)
    for path in expected:
        read_checked(folder, path, release.hashes)
    yield from _manifest_faults(release)
    yield from (replace(fault, file=str(folder)) for fault in _content_faults(release))


def _extra_files(folder: Path, known: Iterable[str]) -> Iterator[Fault]:
    present = {path for path in folder.rglob("*") if not path.is_dir()}
    for path in sorted(present - {folder / name for name in [*known, CHECKSUMS]}):
        if not any(map(_LITTER.fullmatch, path.relative_to(folder).parts)):
            yield Fault("an extra file, which is no part of the release", file=str(path))


def _content_faults(release: Release) -> list[Fault]:
    dataset = release.dataset()
    if faults := list(dataset_faults(dataset)):
        return faults
    # One version has one content, which shows an edit even if the hashes were made anew.
    if release.version in folder_versions(paths.BUNDLED_RELEASES):
        bundled = open_release(release.version)
        if bundled.hashes != release.hashes and not holds(bundled, dataset):
            return [Fault(f"its content is not that of the bundled version {release.version}")]
    return []


def _manifest_faults(release: Release) -> Iterator[Fault]:
    for resource in release.manifest["resources"]:
        name = resource["name"]
        found = {
            "rows": release.arrow_table(name).num_rows,
            "path": table_path(name),
            "hash": f"sha256:{release.hashes[table_path(name)]}",
        }
        for key, value in found.items():
            if resource.get(key) != value:
                cause = f"its {key} should be {value}, not {resource.get(key)}"
                yield Fault(cause, table=name, file=str(release.folder / MANIFEST))
