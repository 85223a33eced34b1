"""Releases on a static host, kept in a cache that is laid out like an output folder."""

import json
import os
import shutil
import warnings
from contextlib import closing, suppress
from pathlib import Path

from platformdirs import user_cache_dir
from tqdm import tqdm

from packedbed.errors import PackedbedError, PackedbedWarning
from packedbed.release.storage.host import Host, UnreachableError
from packedbed.release.storage.layout import (
    CHECKSUMS,
    INDEX,
    MANIFEST,
    folder_versions,
    hash_faults,
    is_version,
    parse_checksums,
    parse_index,
    read_bytes,
    sha256,
    unknown_version,
    write_index,
)
from packedbed.release.storage.staging import install, locked, recover

CACHE_VARIABLE = "PACKEDBED_CACHE"


def cached_release(url: str, version: str | None) -> Path:
    """The folder of a hosted release, fetched whole unless the cache has it."""
    with closing(Host(url)) as host:
        cache = _cache(host)
        if version is not None and _is_whole(cache, version):
            return cache / version
        fallback = _cached_versions(cache) if version is None else []
        try:
            pins = _read_index(host, retry=not fallback)
        except PackedbedError as error:
            return cache / _instead(fallback, error)[-1]
        version = list(pins)[-1] if version is None else version
        if version not in pins:
            raise unknown_version(version, pins)
        try:
            _fetch_once(host, version, pins)
        except UnreachableError as error:
            return cache / _instead(fallback, error)[-1]
        return cache / version


def hosted_versions(url: str) -> list[str]:
    with closing(Host(url)) as host:
        fallback = _cached_versions(_cache(host))
        try:
            return list(_read_index(host, retry=not fallback))
        except PackedbedError as error:
            return _instead(fallback, error)


def _cache(host: Host) -> Path:
    # Each host has its own, so that none can put its files under another's version.
    root = Path(os.environ.get(CACHE_VARIABLE) or user_cache_dir("packedbed")).expanduser()
    return root / host.identity[:16]


def _is_whole(cache: Path, version: str) -> bool:
    return is_version(version) and not any(hash_faults(cache / version))


def _cached_versions(cache: Path) -> list[str]:
    return [version for version in folder_versions(cache) if _is_whole(cache, version)]


def _read_index(host: Host, retry: bool) -> dict[str, str]:
    """Nobody waits for a host that is down while the cache has an answer."""
    if not (pins := parse_index(host.read(INDEX, retry=retry), host.address(INDEX))):
        raise PackedbedError(f"{host.address(INDEX)} lists no release")
    return pins


def _instead(cached: list[str], error: PackedbedError) -> list[str]:
    if not cached:
        raise error
    message = f"{error}; using the cache, whose newest version is {cached[-1]}"
    warnings.warn(message, PackedbedWarning, stacklevel=2)
    return cached


def _fetch_once(host: Host, version: str, pins: dict[str, str]) -> None:
    cache = _cache(host)
    with locked(cache):
        recover(cache)
        if not _is_whole(cache, version):
            files = _fetch(host, version, pins[version])
            shutil.rmtree(cache / version, ignore_errors=True)
            install(files, cache / version)
        elif sha256(read_bytes(cache / version / CHECKSUMS)) != pins[version]:
            message = (
                f"{host.url} has replaced the files of version {version}; using those fetched "
                f"earlier. To fetch the new ones, delete {cache}"
            )
            warnings.warn(message, PackedbedWarning, stacklevel=2)
        newest = [name for name in pins if (cache / name).is_dir()][-1]
        write_index(cache, newest)


def _fetch(host: Host, version: str, pin: str) -> dict[str, bytes]:
    listing = f"{version}/{CHECKSUMS}"
    files = {CHECKSUMS: host.read(listing, pin)}
    hashes = parse_checksums(files[CHECKSUMS], host.address(listing))
    for path in tqdm(hashes, f"fetching {version}", unit="file", leave=False, disable=None):
        files[path] = host.read(f"{version}/{path}", hashes[path])
    if (stated := _stated_version(files[MANIFEST])) != version:
        raise PackedbedError(f"{host.address(version)} holds version {stated}, not {version}")
    return files


def _stated_version(manifest: bytes) -> str:
    with suppress(ValueError, LookupError, TypeError, RecursionError):
        if is_version(version := json.loads(manifest)["version"]):
            return version
    return "unknown"
