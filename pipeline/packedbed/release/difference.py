"""What changed from one release to another."""

import os
from collections.abc import Iterator
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

import pandas as pd

from packedbed import paths
from packedbed.errors import UsageError
from packedbed.presentation.blocks import Block, Paragraph, Presentable
from packedbed.release.contents.comparison import (
    LEVELS,
    Change,
    Level,
    compare,
    highest_level,
    summarise,
)
from packedbed.release.storage.layout import Source, folder_versions, is_url, is_version
from packedbed.release.store import Release, open_release

# What a reader looks for; the other tables follow from these.
_FIRST = ("cells", "coefficients")
_MOST_FIRST, _MOST_OTHER, _MOST_KEYS = 30, 3, 5


@dataclass(frozen=True, repr=False)
class Difference(Presentable):
    """`old` and `new` are versions. `level` is None if the contents are the same."""

    old: str
    new: str
    level: Level | None
    summary: str
    changes: list[Change]

    def to_frame(self) -> pd.DataFrame:
        """One row for each change."""
        return pd.DataFrame(map(asdict, self.changes), columns=[f.name for f in fields(Change)])

    def _blocks(self, everything: bool = False) -> Iterator[Block]:
        level = f" ({self.level})" if self.level else ""
        yield Paragraph(f"From {self.old} to {self.new}{level}: {self.summary}.")
        groups: dict[tuple[str, str], list[Change]] = {}
        for change in sorted(self.changes, key=lambda c: (LEVELS.index(c.level), _rank(c))):
            groups.setdefault((change.kind, change.name), []).append(change)
        for (kind, name), changes in groups.items():
            yield from (Paragraph(), Paragraph(f"{kind} {name}"))
            most = None if everything else _MOST_FIRST if name in _FIRST else _MOST_OTHER
            yield from _listed(changes, most)


def diff(
    a: str | os.PathLike[str], b: str | os.PathLike[str], *, source: Source = None
) -> Difference:
    """Every change in content from one release to another.

    Parameters
    ----------
    a, b : str or path
        The older and the newer release. Each is a version, a release's folder, or an output
        folder or its URL, which stands for its newest release.
    source : str or path, optional
        Where to find versions that are not bundled.

    Returns
    -------
    Difference

    Examples
    --------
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


def _rank(change: Change) -> int:
    return _FIRST.index(change.name) if change.name in _FIRST else len(_FIRST)


def _listed(changes: list[Change], most: int | None) -> Iterator[Block]:
    # A change that can break a user's code is never left out.
    count = most and max(most, sum(change.level == "major" for change in changes))
    for change in changes[:count]:
        yield Paragraph(_line(change, most and _MOST_KEYS), "      ", first="  ")
    if hidden := len(changes) - len(changes[:count]):
        yield Paragraph(f"and {hidden:,} more; --all prints them", "  ")


def _line(change: Change, most_keys: int | None) -> str:
    if change.what in ("rows added", "rows removed"):
        keys = change.new or change.old
        hidden = len(keys) - len(keys[:most_keys])
        more = f"; and {hidden:,} more" if hidden else ""
        return f"{change.what}: {'; '.join(keys[:most_keys])}{more}"
    what = "" if change.what == "value changed" else change.what
    place = ", ".join(filter(None, [change.row, change.column, what]))
    if change.old is None and change.new is None:
        return place
    return f"{place}: {' -> '.join(_texts(change.old, change.new))}"


def _texts(old: Any, new: Any) -> list[str]:
    """Both values, with as many digits as it takes to tell them apart."""
    for digits in range(5, 18):
        texts = [_text(value, digits) for value in (old, new)]
        if texts[0] != texts[1]:
            break
    return texts


def _text(value: Any, digits: int) -> str:
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    return "empty" if value is None else repr(value)
