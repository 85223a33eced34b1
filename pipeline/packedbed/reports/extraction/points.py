"""The two-phase conditions as points for the fits and the claims, in feet and hours."""

from typing import Any

import pandas as pd

from packedbed.reports.extraction.runs import Condition, two_phase_conditions
from packedbed.transcription.tables import Transcription


def condition_points(report: Transcription) -> pd.DataFrame:
    """One point a condition, with the printed `ratio` and `ratio_recomputed`."""
    return pd.DataFrame(
        _setting(condition)
        | {
            "ratio": condition.row["ratio"].value,
            "ratio_recomputed": condition.ratio(condition.mean_slope),
        }
        for condition in two_phase_conditions(report)
    )


def run_points(report: Transcription) -> pd.DataFrame:
    """One point a run, from the conditions that have lost none."""
    return pd.DataFrame(
        setting | {"row": slope.row, "ratio": condition.ratio(slope.value)}
        for condition in two_phase_conditions(report)
        if condition.complete
        for setting in [_setting(condition)]
        for slope in condition.slopes
    )


def _setting(condition: Condition) -> dict[str, Any]:
    row, bed, packing = condition.row, condition.bed, condition.bed.packing
    return {
        "table": row.table,
        "row": row.label,
        "condition": f"{row.table}/{row.label}",
        "group": condition.experiment.group,
        "system": condition.experiment.system,
        "packing": packing.packing,
        "shape": packing.shape,
        "void_fraction": packing.void_fraction,
        "dp": bed.size.to("ft"),
        "psi": bed.row["sphericity"].value,
        "Uc": condition.velocity("continuous", "ft/hr"),
        "Ud": condition.velocity("dispersed", "ft/hr"),
        "flow_group": condition.flow_group,
    }
