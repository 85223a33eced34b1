"""Everything that a release holds, in memory."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from packedbed.tabular.schema import TableSchema

# The measurements of all reports, in SI units.
SI_TABLES = ("peclet", "mass_transfer", "solubility", "holdup")


@dataclass(frozen=True)
class Dataset:
    """Tables with their schemas, model documents by id, and each report's metadata by id.

    A report's metadata are its `report.toml`; each entry of `tables` there also has `name`, the
    table's name in the release.
    """

    tables: dict[str, pd.DataFrame]
    schemas: dict[str, TableSchema]
    models: dict[str, dict[str, Any]]
    reports: dict[str, dict[str, Any]]
