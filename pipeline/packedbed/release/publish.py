"""Publish a dataset as a release, unless the output folder has that content already."""

import json
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from packedbed import paths
from packedbed.errors import FaultsError, PackedbedError, UsageError
from packedbed.release.contents.comparison import holds
from packedbed.release.contents.packaging import dataset_faults, release_files
from packedbed.release.contents.versioning import next_version
from packedbed.release.storage.layout import (
    folder_versions,
    hash_faults,
    read_release_files,
    write_index,
)
from packedbed.release.storage.staging import (
    install,
    locked,
    recover,
    refuse_inside_release,
    set_aside_if_damaged,
)
from packedbed.release.store import Release, open_release
from packedbed.tabular.dataset import Dataset


@dataclass(frozen=True)
class Publication:
    """The release that holds a dataset. `is_new` is false if its folder was there before."""

    version: str
    folder: Path
    is_new: bool
    summary: str


def publish(dataset: Dataset, out: Path) -> Publication:
    """Validate a dataset, and make the release that holds it the newest in `out`."""
    if faults := list(dataset_faults(dataset)):
        raise FaultsError(faults)
    dataset = _as_read_back(dataset)
    refuse_inside_release(out)
    local = not _is_the_checkouts_bundle(out)
    with locked(out):
        recover(out)
        publication = _find(dataset, out) or _add(dataset, out, local)
        write_index(out, newest=publication.version)
    return publication


def _as_read_back(dataset: Dataset) -> Dataset:
    """JSON turns tuples into lists, which must not count as a change."""
    models, reports = json.loads(json.dumps([dataset.models, dataset.reports]))
    schemas = {name: dataset.schemas[name] for name in dataset.tables}
    return replace(dataset, schemas=schemas, models=models, reports=reports)


def _is_the_checkouts_bundle(out: Path) -> bool:
    if out.resolve() != paths.BUNDLED_RELEASES.resolve():
        return False
    if not (paths.BUNDLED_RELEASES.parents[1] / "pyproject.toml").is_file():
        raise UsageError(f"{out} is part of the installed package; choose another output folder")
    return True


def _find(dataset: Dataset, out: Path) -> Publication | None:
    """The whole release in `out` that has this content. A bundled version outranks a local one."""
    newest_first = folder_versions(out)[::-1]
    for version in sorted(newest_first, key=lambda version: "+" in version):
        if not _is_whole_and_holds(out, version, dataset):
            continue
        if version not in _bundled_versions() and _bundled_with(dataset):
            return None
        summary = "unchanged" if version == newest_first[0] else "back to an earlier content"
        return Publication(version, out / version, False, summary)
    return None


def _is_whole_and_holds(out: Path, version: str, dataset: Dataset) -> bool:
    # A damaged release must not stop others from being published.
    with suppress(PackedbedError):
        return holds(open_release(version, out), dataset) and not any(hash_faults(out / version))
    return False


def _add(dataset: Dataset, out: Path, local: bool) -> Publication:
    if bundled := _bundled_with(dataset):
        version, summary = bundled.version, "the same as the bundled release"
        files = read_release_files(bundled.folder)
    else:
        version, summary = next_version(dataset, _bundled(), local=local)
        files = release_files(dataset, version)
    if aside := set_aside_if_damaged(out / version):
        summary += f"; a damaged copy of it was moved to {aside}"
    install(files, out / version)
    return Publication(version, out / version, True, summary)


def _bundled_versions() -> list[str]:
    return folder_versions(paths.BUNDLED_RELEASES)


def _bundled() -> list[Release]:
    return [open_release(version) for version in reversed(_bundled_versions())]


def _bundled_with(dataset: Dataset) -> Release | None:
    return next((release for release in _bundled() if holds(release, dataset)), None)
