"""The runs as one frame, for the fit and the claims."""

import pandas as pd

from packedbed.reports.beads.formulas import evaluate
from packedbed.reports.beads.runs import best_readings
from packedbed.reports.shape import Tables
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Row, Transcription

# The report says that the void fraction from transit times fluctuates, but not by how much. Beyond
# this share, a run's flow and time are taken not to belong together.
TRANSIT_SCATTER = 0.10


def runs_frame(report: Transcription, tables: Tables) -> pd.DataFrame:
    """One row a run: Pe as printed and recomputed, V, dp and Dm in cm and s, and its labels."""
    columns = ["table", "row", "packing", "shape", "system", "peclet_printed", "peclet_recomputed"]
    conditions = pd.DataFrame([_conditions(report, run) for run in report["I"]])
    return tables["peclet"][columns].merge(conditions, on="row")


def _conditions(report: Transcription, run: Row) -> dict[str, str | float]:
    known = best_readings(report, run)
    return {
        "row": run.label,
        "column_length_ft": run["column_length"].to("ft"),
        "V": convert(evaluate("interstitial_velocity", known), "m/s", "cm/s"),
        "dp": convert(known["particle_diameter"], "m", "cm"),
        "Dm": convert(known["molecular_diffusivity"], "m^2/s", "cm^2/s"),
        "transit_ratio": evaluate("corrected_time", known) / evaluate("transit_time", known),
    }
