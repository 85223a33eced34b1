"""Rows that hold a statistic of other rows: known by their label, or by their arithmetic."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from packedbed.tabular.numbers import to_float

_SUMMARY = re.compile(
    r"(grand |sub-?|overall |geometric |arithmetic )?"
    r"((?P<sure>totals?|sum|summe|means?|averages?|avg|median|mittel(wert)?|moyenne|durchschnitt"
    r"|promedio|gemiddelde|среднее|平均值?|x̄|ø|standardabweichung|[ée]cart[ -]type"
    r"|st(d|andard)?\.? ?(dev(iation)?|err(or)?))|std|sd|sem?|cv|rsd|min(imum)?|max(imum)?|count|n)"
    r"\.?( values?| (of|for|all)\b.*| ?[(±].*)? ?:?",
    re.IGNORECASE,
)
_GROUP_MEAN = re.compile(r"(\S+[ _-])?(average|avg\.?|mean)([ _-]\S+)?", re.IGNORECASE)
# A mean may be worked from more digits than the rows show.
_HIDDEN_DIGITS = 2e-3


def is_summary(label: str, first_label: str = "", after_summary: bool = False) -> bool:
    """Whether a row's label is a statistic's.

    Max or SD may be a person, unless it follows a summary. "L3 mean" is a summary unless the first
    row of data has such a label too, since a table may hold nothing but means.

    >>> is_summary("Average of 3:"), is_summary("Max"), is_summary("L3 mean", first_label="L3a")
    (True, False, True)
    """
    if match := _SUMMARY.fullmatch(label):
        return bool(match["sure"] or after_summary)
    return bool(
        first_label and _GROUP_MEAN.fullmatch(label) and not _GROUP_MEAN.fullmatch(first_label)
    )


def odd_labels(labels: Sequence[str]) -> list[int]:
    """The few rows that have no number in their label where the rest do, or no label at all."""
    for usual in (r"\d", r"."):
        odd = [at for at, label in enumerate(labels) if not re.search(usual, label)]
        if len(odd) <= len(labels) / 2:
            return odd
    return []


def worked_rows(labels: Sequence[str], columns: Sequence[Sequence[str]]) -> Iterator[int]:
    """The rows labelled unlike most that hold a statistic of the rows above, in any language.

    >>> list(worked_rows(["1", "2", "3", "Ø"], [["2", "4", "9", "5"], ["1", "1", "2", "1.33"]]))
    [3]
    """
    if not (odd := odd_labels(labels)):
        return
    values, is_data = _numbers(columns), np.ones(len(labels), dtype=bool)
    start = end = 0
    for at in odd:
        # A group of rows ends at its first summary, and others may follow that.
        if at and is_data[at - 1]:
            start, end = end, at
        groups = (values[first:at][is_data[first:at]] for first in (start, 0))
        if any(_is_statistic([cells[at] for cells in columns], rows) for rows in groups):
            is_data[at] = False
            yield at
        elif end == at:
            end = start


def ends_in_statistic(columns: Sequence[Sequence[str]]) -> bool:
    """Whether the last row could be the mean or the sum of the others, which no label says."""
    above = _numbers(columns)[:-1]
    varying = sum(len(set(cells[:-1])) > 1 for cells in columns)
    return len(above) > 2 and varying > 1 and _is_statistic([c[-1] for c in columns], above)


def _numbers(columns: Sequence[Sequence[str]]) -> np.ndarray:
    return np.array([list(map(to_float, cells)) for cells in columns], dtype=float).T


def _is_statistic(cells: Sequence[str], rows: np.ndarray) -> bool:
    """Whether each number is one statistic of its column, or repeats what the rows share."""
    own, rows = _numbers([cells]).ravel(), np.where(np.isinf(rows), np.nan, rows)
    known = ~np.isnan(own) & ((~np.isnan(rows)).sum(axis=0) > 1)
    if not known.any():
        return False
    own, rows = own[known], rows[:, known]
    decimals = np.array([len(re.sub(r"^[^.,]*[.,]?|[eE].*", "", cell)) for cell in cells])[known]
    is_scaled = np.array(["e" in cell.lower() for cell in cells])[known]
    slack = 0.5 * 10.0**-decimals * np.where(is_scaled, abs(own), 1) + _HIDDEN_DIGITS * abs(own)
    is_shared = (np.nanmin(rows, axis=0) == own) & (np.nanmax(rows, axis=0) == own)
    statistics = [np.nanmean(rows, axis=0), np.nansum(rows, axis=0)]
    statistics += [np.nanstd(rows, axis=0, ddof=ddof) for ddof in (0, 1)]
    agrees = (abs(np.array(statistics) - own) <= slack) | is_shared
    return bool(agrees.all(axis=1).any() and not is_shared.all())
