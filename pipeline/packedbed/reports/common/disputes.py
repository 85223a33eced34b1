"""`disputed` for the points of a fit, by the rule of the SI tables."""

from dataclasses import replace
from functools import cached_property

import pandas as pd

from packedbed.regression.spec import Correlation, Variant
from packedbed.reports.common.tables import place_of
from packedbed.reports.shape import Tables


class Disputes:
    """Marks points from a report's `steps` and `findings`.

    A point takes the mark of its SI row, and a single run that of its condition. Points that are in
    no SI table list their own cells, in a `rests_on` column made by `places`.
    """

    def __init__(self, tables: Tables) -> None:
        self._tables = tables

    def mark(self, correlation: Correlation) -> Correlation:
        """The correlation, with `disputed` in the rows of it, its parts and its variants."""
        return replace(
            correlation,
            rows=None if correlation.rows is None else self._marked(correlation.rows),
            variants=tuple(map(self._mark_variant, correlation.variants)),
            parts=tuple(map(self.mark, correlation.parts)),
        )

    def _mark_variant(self, variant: Variant) -> Variant:
        return replace(
            variant,
            rows=None if variant.rows is None else self._marked(variant.rows),
            siblings={name: self._marked(rows) for name, rows in variant.siblings.items()},
        )

    def _marked(self, points: pd.DataFrame) -> pd.DataFrame:
        if "rests_on" in points:
            flags = [not self._cells.isdisjoint(text.split("; ")) for text in points["rests_on"]]
        else:
            flags = [key in self._rows for key in zip(points["table"], points["row"], strict=True)]
        return points.drop(columns="rests_on", errors="ignore").assign(disputed=flags)

    @cached_property
    def _cells(self) -> set[str]:
        """Those whose value is in doubt. A wrong heading is none, once a fit reads it rightly."""
        named = self._tables["findings"].query("not notation")["cells"]
        return {cell for cells in named for cell in cells.split("; ")}

    @cached_property
    def _rows(self) -> set[tuple[str, str]]:
        """The table and label of each disputed SI row, and of the runs that it is made of."""
        steps = self._tables["steps"].dropna(subset="cell")
        keys = list(zip(steps["table"], steps["row"], strict=True))
        results = set(keys)
        disputed = {key for key, mark in zip(keys, steps["disputed"], strict=True) if mark}
        read = (
            (key, place_of(cell)[:2])
            for key, cell in zip(keys, steps["cell"], strict=True)
            if key in disputed
        )
        return disputed | {run for key, run in read if run[0] == key[0] and run not in results}
