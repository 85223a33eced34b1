"""Join a time of day with the date and the AM or PM that stand in columns beside it."""

import re
from dataclasses import replace

import pyarrow.compute as pc

from packedbed.tabular.reading.column import Column
from packedbed.tabular.reading.numerals import matching
from packedbed.tabular.reading.spelling import HALF_OF_DAY

_STOPWATCH = re.compile(r"elapsed|duration|run.?time|dauer|\bmm?:ss", re.IGNORECASE)


def with_joined_clocks(columns: list[Column]) -> tuple[Column, ...]:
    """The columns, in which each clock knows what its neighbours say about it."""
    joined = list(columns)
    for place, column in enumerate(columns):
        if not (matching(column.cells[:1], ".*:.*").all() and column.kind == "clock"):
            continue
        for other in columns[max(place - 1, 0) : place + 2]:
            if matching(other.cells, HALF_OF_DAY).all():
                cells = pc.binary_join_element_wise(column.cells, other.cells, " ")
                joined[place] = replace(joined[place], cells=cells)
            elif other.is_date_only and not _is_stopwatch(column):
                joined[place] = replace(joined[place], dates=other.cells)
    return tuple(joined)


def _is_stopwatch(column: Column) -> bool:
    starts_at_zero = matching(column.cells[:1], "[0:.,]+").all()
    return bool(starts_at_zero or _STOPWATCH.search(column.heading))
