"""What changed from one release to another."""

import os
from dataclasses import dataclass
from pathlib import Path

from packedbed import paths
from packedbed.errors import UsageError
from packedbed.release.contents.comparison import Change, Level, compare, highest_level, summarise
from packedbed.release.storage.layout import Source, folder_versions, is_url, is_version
from packedbed.release.store import Release, open_release


@dataclass(frozen=True)
class Difference:
    """`old` and `new` are versions. `level` is None if the contents are the same."""

    old: str
    new: str
    level: Level | None
    summary: str
    changes: list[Change]


def diff(
    a: str | os.PathLike[str], b: str | os.PathLike[str], *, source: Source = None
) -> Difference:
    """Every change from `a` to `b`. Each is a version, a release's folder, or an output folder
    or its URL, which stands for its newest release. Versions are bundled or in `source`.

    >>> diff("1.0.0", "1.0.0").summary
    'no differences'
    """
    old, new = _named(a, source), _named(b, source)
    changes = list(compare(old, new.dataset()))
    return Difference(old.version, new.version, highest_level(changes), summarise(changes), changes)


def _named(name: str | os.PathLike[str], source: Source) -> Release:
    if is_url(name) or Path(name).expanduser().is_dir():
        return open_release(source=name)
    if not is_version(name):
        raise UsageError(f"{name} is neither a version, such as 1.0.0, nor a folder or a URL")
    if source is not None:
        try:
            return open_release(str(name), source)
        except UsageError:
            if name not in folder_versions(paths.BUNDLED_RELEASES):
                raise
    return open_release(str(name))
