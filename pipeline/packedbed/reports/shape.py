"""The shape that every report has."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import pandas as pd

from packedbed.auditing.comparison import Comparison
from packedbed.regression.model import Model
from packedbed.regression.spec import Correlation
from packedbed.reports.verdicts import Claim
from packedbed.tabular.cell import Cell
from packedbed.transcription.tables import Transcription

Tables = Mapping[str, pd.DataFrame]
Models = Mapping[str, Model]


class Step(NamedTuple):
    """One line of a result's working. `inputs` are the earlier steps that `equation` names.

    An `optional` reading is left out if it is in doubt, with all that would follow from it.
    """

    quantity: str
    value: float
    unit: str
    origin: Literal["printed", "stated", "assumed", "calculated"]
    note: str = ""
    cell: Cell | None = None
    equation: str = ""
    inputs: tuple[str, ...] = ()
    optional: bool = False


class Result(NamedTuple):
    """One row for one of the tables that the reports share. `reports.common` makes these."""

    table: str
    columns: dict[str, Any]
    steps: Sequence[Step] = ()


@dataclass(frozen=True)
class Report:
    """What a report's subpackage exports as `REPORT`.

    `Tables` holds the report's own rows of `common.RESULT_TABLES`, typed by their schemas.
    `Models` holds its fitted correlations by id.
    """

    recompute: Callable[[Transcription], Iterable[Result]]
    checks: Callable[[Transcription], Iterable[Comparison | None]]
    correlations: Callable[[Transcription, Tables], Iterable[Correlation]]
    claims: Callable[[Transcription, Tables, Models], Iterable[Claim]]
