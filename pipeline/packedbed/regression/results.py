"""The rows of a model and the numbers that fitting yields, as a model file stores them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from packedbed.regression.spec import Scale

PRIMARY = "primary"

# One measurement: its `table` and `row`, the inputs, the response, and columns to filter on.
Row = dict[str, str | bool | int | float | None]


def column(rows: Sequence[Row], name: str) -> np.ndarray:
    """One column as floats, NaN where a row has no value."""
    return np.array([row.get(name) for row in rows], dtype=float)


@dataclass(frozen=True)
class Fit:
    """One least-squares fit: the primary one, or a variant."""

    name: str
    description: str
    scale: Scale
    estimates: dict[str, float]
    # In the order of the model's parameters.
    covariance: tuple[tuple[float, ...], ...]
    degrees_of_freedom: int
    # On the fitting scale. An assembled equation was never fitted as a whole, and has none.
    residual_sd: float | None
    points: int
    # Rows that lack a value which the fit needs.
    left_out: tuple[str, ...] = ()


@dataclass(frozen=True)
class InfluentialRow:
    """A row whose Cook's distance is above 4/n."""

    table: str
    row: str
    cooks_distance: float


@dataclass(frozen=True)
class Diagnostics:
    """How well a model does on its rows.

    Errors are root mean squares on the fitting scale, so 0.1 on the log scale is about 10%.
    One that cannot be had is None.
    """

    fitted_error: float | None = None
    # Each row predicted by a fit that has not seen it.
    leave_one_out_error: float | None = None
    published_error: float | None = None
    influential_rows: tuple[InfluentialRow, ...] = ()
    weakly_determined: tuple[str, ...] = ()
