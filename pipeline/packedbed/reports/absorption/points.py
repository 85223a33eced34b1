"""The measurements as data frames in the report's units, for the fits and the claims."""

import pandas as pd

from packedbed.reports.absorption.runs import SYSTEM, Condition, Series, conditions
from packedbed.transcription.tables import Transcription

PLACE_AND_FLOWS = ["table", "row", "packing", "shape", "system", "L", "G"]


def condition_frame(transcription: Transcription, *series: Series) -> pd.DataFrame:
    """One row a condition: P as printed, `recomputed`, and `with_excluded` readings put back."""
    return pd.DataFrame(
        [
            (
                *_place_and_flows(condition),
                condition.row["peclet"].value,
                condition.mean_peclet(condition.kept),
                condition.mean_peclet(condition.replicates),
            )
            for condition in conditions(transcription, *series)
        ],
        columns=[*PLACE_AND_FLOWS, "P", "recomputed", "with_excluded"],
    )


def replicate_frame(transcription: Transcription, *series: Series) -> pd.DataFrame:
    """One row a legible trace that the authors kept."""
    return pd.DataFrame(
        [
            (*_place_and_flows(condition), peclet)
            for condition in conditions(transcription, *series)
            for peclet in condition.peclets([cell for cell in condition.kept if cell.has_value])
        ],
        columns=[*PLACE_AND_FLOWS, "P"],
    )


def _place_and_flows(condition: Condition) -> tuple[str | float, ...]:
    row, bed = condition.row, condition.series.bed
    flows = row["liquid_flux"].value, row["gas_flux"].value
    return row.table, row.label, bed.packing, bed.shape, SYSTEM, *flows
