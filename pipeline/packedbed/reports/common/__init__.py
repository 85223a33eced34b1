"""What the reports share: the rows of the SI tables, their working, and which are disputed."""

from packedbed.reports.common.disputes import Disputes
from packedbed.reports.common.rows import Packing, peclet, recomputed, unprinted
from packedbed.reports.common.statistics import mean, mean_absolute_deviation, standard_error
from packedbed.reports.common.tables import RESULT_TABLES, cells_used, places, result_tables
from packedbed.reports.common.working import Working

__all__ = [
    "RESULT_TABLES",
    "Disputes",
    "Packing",
    "Working",
    "cells_used",
    "mean",
    "mean_absolute_deviation",
    "peclet",
    "places",
    "recomputed",
    "result_tables",
    "standard_error",
    "unprinted",
]
