"""Put a release into an output folder whole or not at all, one writer at a time."""

import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

from packedbed.errors import PackedbedError, UsageError
from packedbed.release.storage.layout import (
    INDEX,
    folder_versions,
    hash_faults,
    is_release_folder,
    parse_index,
    read_bytes,
    read_index,
    write_index,
)

LOCK = ".packedbed.lock"
PATIENCE_SECONDS = 600


@contextmanager
def locked(out: Path) -> Iterator[None]:
    """Create `out` and wait for its lock, which the system frees if the holder is killed.

    A thread that holds the lock may take it again.
    """
    try:
        out.mkdir(parents=True, exist_ok=True)
        lock = FileLock(out.resolve() / LOCK, is_singleton=True)
        lock.acquire(timeout=PATIENCE_SECONDS)
    except Timeout:
        raise PackedbedError(
            f"another process has been writing to {out} for over {PATIENCE_SECONDS} s"
        ) from None
    except OSError as error:
        raise PackedbedError(f"cannot write to {out}: {error.strerror or error}") from error
    try:
        yield
    finally:
        lock.release()


STAGING = ".packedbed-staging"


def refuse_inside_release(path: Path) -> None:
    """A release never changes, so nothing may be written into one."""
    for folder in (path.resolve(), *path.resolve().parents):
        if is_release_folder(folder):
            raise UsageError(f"cannot write to {path}: {folder} is a release, which never changes")


def recover(out: Path) -> None:
    """Clear what a killed writer left, and index the release that it may have finished."""
    shutil.rmtree(out / STAGING, ignore_errors=True)
    for draft in out.glob(f".draft-*-{INDEX}"):
        draft.unlink()
    if (out / INDEX).exists():
        _refuse_foreign_index(out)
        write_index(out)


def _refuse_foreign_index(out: Path) -> None:
    """A damaged index is written anew, but with no release beside it the file is someone else's."""
    if folder_versions(out):
        return
    try:
        parse_index(read_bytes(out / INDEX), out / INDEX)
    except PackedbedError as error:
        raise PackedbedError(f"{error}. It would be replaced: choose another folder") from None


def set_aside_if_damaged(folder: Path) -> Path | None:
    """Make room for a release whose files no longer match their hashes. Nothing is deleted."""
    is_ours = folder.name in read_index(folder.parent) or is_release_folder(folder)
    if not (folder.is_dir() and is_ours and any(hash_faults(folder))):
        return None
    places = (folder.with_name(f".damaged-{folder.name}-{number}") for number in count(1))
    aside = folder.rename(next(place for place in places if not place.exists()))
    # The old hash must leave the index, since another library may write other bytes.
    write_index(folder.parent)
    return aside


def install(files: Mapping[str, bytes], folder: Path) -> None:
    """Write the files out of sight, then give them their name in one step."""
    if folder.exists():
        raise PackedbedError(
            f"{folder} exists but does not hold the content of version {folder.name}. A release "
            "is never overwritten: move that folder away, or choose another output folder"
        )
    staging = folder.parent / STAGING
    try:
        for path, content in files.items():
            _write_to_disk(staging / path, content)
        staging.rename(folder)
    except OSError as error:
        raise PackedbedError(f"cannot write {folder}: {error.strerror or error}") from error
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _write_to_disk(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("xb") as file:
        file.write(content)
        file.flush()
        # Otherwise a power cut could keep the rename and lose the content.
        os.fsync(file.fileno())
