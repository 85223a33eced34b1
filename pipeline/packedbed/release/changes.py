"""One difference between two contents, and what differences mean for the version."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

Level = Literal["major", "minor", "patch"]
Kind = Literal["table", "model", "report"]
LEVELS: tuple[Level, ...] = ("major", "minor", "patch")

_SUMMARY_PARTS = 4


@dataclass(frozen=True)
class Change:
    """`what` happened to the table, model or report `name`.

    `row` is a row's key, joined by spaces. In a model or a report, `column` is a field's path.
    Rows that come or go are one change, with their keys in `new` or `old`.
    """

    level: Level
    kind: Kind
    name: str
    what: str
    row: str = ""
    column: str = ""
    old: Any = None
    new: Any = None


def highest_level(changes: Iterable[Change]) -> Level | None:
    return min((change.level for change in changes), key=LEVELS.index, default=None)


def summarise(changes: Iterable[Change]) -> str:
    """A line such as `1 table added, 3 values changed, 1 model changed`."""
    counts = Counter[str]()
    documents = set()
    for change in sorted(changes, key=lambda change: LEVELS.index(change.level)):
        if change.what in ("added", "removed"):
            counts[f"{change.kind} {change.what}"] += 1
        elif change.kind != "table":
            counts[f"{change.kind} changed"] += (change.kind, change.name) not in documents
            documents.add((change.kind, change.name))
        elif change.what in ("rows added", "rows removed"):
            counts[change.what.replace("rows", "row")] += len(change.new or change.old)
        else:
            counts[change.what] += 1
    parts = [counted(count, *phrase.rsplit(" ", 1)) for phrase, count in counts.items()]
    more = ["and more"] if len(parts) > _SUMMARY_PARTS else []
    return ", ".join(parts[:_SUMMARY_PARTS] + more) or "no differences"


def counted(count: int, noun: str, *rest: str) -> str:
    """A count with its noun.

    >>> counted(1, "row"), counted(1200, "row", "added")
    ('1 row', '1,200 rows added')
    """
    return " ".join([f"{count:,}", noun if count == 1 else f"{noun}s", *rest])
