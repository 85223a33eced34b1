"""Rows of the shared tables, and the small statistics that several reports print."""

import math
from dataclasses import asdict, dataclass
from statistics import fmean
from typing import Any

from packedbed.reports.shape import Result
from packedbed.tabular.cell import Cell
from packedbed.transcription.tables import Row


@dataclass(frozen=True)
class Packing:
    """A packing, in the columns of `peclet`. Names read like "1-in. Raschig rings"."""

    packing: str
    shape: str
    nominal_size_m: float
    basis_diameter_m: float
    void_fraction: float = math.nan


def result(name: str, source: Row, **columns: Any) -> Result:
    """A row of the shared table `name`, traceable to the printed row `source`."""
    place = {"report": source.report, "table": source.table, "row": source.label}
    return Result(name, place | columns)


def peclet(source: Row, packing: Packing, *, peclet_printed: float, **columns: Any) -> Result:
    """A row of `peclet`, with the printed value (or else ours) put on the common bases."""
    best = columns.get("peclet_recomputed") if math.isnan(peclet_printed) else peclet_printed
    mixing_length = packing.basis_diameter_m / best if best else math.nan
    return result(
        "peclet",
        source,
        **asdict(packing),
        peclet_printed=peclet_printed,
        mixing_length_m=mixing_length,
        peclet_nominal=packing.nominal_size_m / mixing_length,
        **columns,
    )


def recomputed(printed: Cell, value: float, recomputed_from: str) -> Result:
    """A row of `recomputed`: a value from the rawest readings beside its printed cell."""
    return Result(
        "recomputed",
        {
            "report": printed.report,
            "table": printed.table,
            "row": printed.row,
            "quantity": printed.column,
            "unit": printed.unit,
            "printed": printed.value,
            "recomputed": value,
            "recomputed_from": recomputed_from,
        },
    )


def unprinted(source: Row, quantity: str, unit: str, value: float, recomputed_from: str) -> Result:
    """A row of `recomputed` for a quantity that the report does not print."""
    return result(
        "recomputed",
        source,
        quantity=quantity,
        unit=unit,
        recomputed=value,
        recomputed_from=recomputed_from,
    )


def mean(*values: float) -> float:
    """The arithmetic mean; NaN of nothing."""
    return fmean(values) if values else math.nan


def mean_absolute_deviation(*values: float) -> float:
    """The mean distance from the mean.

    >>> mean_absolute_deviation(1.0, 2.0, 6.0)
    2.0
    """
    centre = mean(*values)
    return mean(*(abs(value - centre) for value in values))


def standard_error(*values: float) -> float:
    """The standard error of the mean; NaN unless two values differ.

    Readings that round to the same figure hide their scatter, and do not show that it is zero.

    >>> standard_error(1.0, 3.0), standard_error(2.0, 2.0)
    (1.0, nan)
    """
    count, centre = len(values), mean(*values)
    if len(set(values)) < 2:
        return math.nan
    return math.sqrt(sum((value - centre) ** 2 for value in values) / (count - 1) / count)
