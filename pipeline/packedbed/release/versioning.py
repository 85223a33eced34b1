"""The version that a content gets: one version string, one content."""

from packedbed.release.changes import LEVELS, Level, highest_level, summarise
from packedbed.release.comparison import compare
from packedbed.release.fingerprint import fingerprint
from packedbed.release.layout import version_numbers
from packedbed.release.store import Release
from packedbed.tabular.dataset import Dataset

FIRST_VERSION = "1.0.0"


def next_version(dataset: Dataset, bundled: list[Release], *, local: bool) -> tuple[str, str]:
    """The version of a content that no bundled release has, and a summary of what is new in it.

    It is counted from the highest bundled version, so that no folder's history has a say.
    """
    base = max(bundled, key=lambda release: version_numbers(release.version), default=None)
    if base is None:
        version, summary = FIRST_VERSION, "the first release"
    else:
        changes = list(compare(base, dataset))
        version = bump(base.version, highest_level(changes) or "patch")
        summary = f"since {base.version}: {summarise(changes)}"
    if local:
        known = base.dataset() if base else Dataset({}, {}, {}, {})
        version += f"+local.{fingerprint(dataset, known)}"
    return version, summary


def bump(version: str, level: Level) -> str:
    """The next version at a level.

    >>> bump("1.4.2", "major"), bump("1.4.2", "minor"), bump("1.4.9", "patch")
    ('2.0.0', '1.5.0', '1.4.10')
    """
    numbers, place = version_numbers(version), LEVELS.index(level)
    return ".".join(map(str, [*numbers[:place], numbers[place] + 1, 0, 0][:3]))
