"""A report's models and the printed tables that each reads, found by running its declarations.

The graph follows the bundled transcription, so that a faulty source cannot stop it loading.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from packedbed.errors import PackedbedError
from packedbed.regression.spec import Correlation
from packedbed.reports import stages
from packedbed.reports.registry import REPORTS
from packedbed.transcription.folder import bundled_transcription


@dataclass(frozen=True)
class Outline:
    """`labels` has each model's tables. `error` is why there are none, if the bundle is faulty."""

    correlations: dict[str, Correlation]
    labels: dict[str, set[str]]
    error: PackedbedError | None = None


@cache
def outline(report: str) -> Outline:
    """A model reads the tables of its own rows, and those read on the way to declaring it.

    A report often prepares all its models' rows at the start. So of the tables read before the
    first model, or for an earlier one, those that give rows to some other model do not count.
    A model without rows may borrow from any of them. One that takes a single number from another
    model's table must be declared just before it is yielded; a test changes each table to see.
    """
    try:
        with stages.blaming(report):
            traced = [*_declarations(report)]
    except PackedbedError as error:
        return Outline({}, {}, error)
    measured = {label for item, _ in traced for label in _row_labels(item)}
    labels, so_far = dict[str, set[str]](), set[str]()
    for item, read in traced:
        so_far |= read
        own = _row_labels(item)
        labels[item.id] = (
            own | (so_far - measured if own else {*so_far}) | (read if labels else own)
        )
    return Outline({item.id: item for item, _ in traced}, labels)


def _declarations(name: str) -> Iterator[tuple[Correlation, set[str]]]:
    """Each correlation, with the labels of the tables read since the one before it."""
    report, whole = REPORTS[name], bundled_transcription(name)
    printed = _Watched(lambda: whole.tables)
    # Some reports' models read no results, which then need not be worked out.
    results = _Watched(lambda: stages.result_tables(report, whole))
    for item in report.correlations(replace(whole, tables=printed), results):  # type: ignore[arg-type]
        yield item, set(printed.read)
        printed.read.clear()


def _row_labels(item: Correlation) -> set[str]:
    frames = [item.rows]
    for variant in item.variants:
        frames += [variant.rows, *variant.siblings.values()]
    own = {label for rows in frames if rows is not None for label in rows["table"].unique()}
    return own.union(*map(_row_labels, item.parts))


class _Watched(Mapping[str, Any]):
    """A mapping that is made on first use, and notes which keys are read."""

    def __init__(self, make: Callable[[], Mapping[str, Any]]) -> None:
        self._items, self.read = cache(make), set[str]()

    def __getitem__(self, key: str) -> Any:
        self.read.add(key)
        return self._items()[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items())

    def __len__(self) -> int:
        return len(self._items())
