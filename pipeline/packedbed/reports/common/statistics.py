"""The small statistics that several reports print."""

import math
from statistics import fmean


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
