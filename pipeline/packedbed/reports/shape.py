"""The shape that every report has."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from packedbed.auditing.comparison import Comparison
from packedbed.regression.model import Model
from packedbed.regression.spec import Correlation
from packedbed.reports.verdicts import Claim
from packedbed.transcription.tables import Transcription

Tables = Mapping[str, pd.DataFrame]
Models = Mapping[str, Model]


class Result(NamedTuple):
    """One row for one of the tables that the reports share. `reports.common` makes these."""

    table: str
    columns: dict[str, Any]


@dataclass(frozen=True)
class Report:
    """What a report's subpackage exports as `REPORT`.

    `Tables` holds the report's own rows of `peclet`, `holdup`, `mass_transfer`, `solubility` and
    `recomputed`, typed by their schemas. `Models` holds its fitted correlations by id.
    """

    recompute: Callable[[Transcription], Iterable[Result]]
    checks: Callable[[Transcription], Iterable[Comparison | None]]
    correlations: Callable[[Transcription, Tables], Iterable[Correlation]]
    claims: Callable[[Transcription, Tables, Models], Iterable[Claim]]
