"""The paper's three sets of points, for the fits and the claims, in feet, pounds and hours."""

import pandas as pd

from packedbed.reports.irrigated.recompute import SHAPE, SYSTEM, packing_name
from packedbed.reports.shape import Tables
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Row, Transcription

FLUX_UNIT = "lb/hr/ft^2"


def dry_sizes(report: Transcription) -> list[Row]:
    """The rows of Table 2 that are ring sizes, not summaries."""
    return [row for row in report["2"] if row.label not in ("mean", "deviation")]


def responses(report: Transcription, tables: Tables, peclet: str = "printed") -> pd.DataFrame:
    """Table 3, one row a response, with Pe as "printed" or as "recomputed"."""
    rows = tables["peclet"]

    def converted(column: str, unit: str, to: str) -> pd.Series:
        # Rounding gives back the printed number, so that a filter such as L=1600 matches.
        return convert(rows[column], unit, to).round(12 if to == "ft" else 6)

    return rows[["table", "row", "packing", "shape", "system"]].assign(
        run=rows["row"].str.split("/").str[0],
        bed_depth_ft=converted("bed_length_m", "m", "ft"),
        D=converted("nominal_size_m", "m", "ft"),
        Dt=report.quantity("constants", "column_diameter").to("ft"),
        L=converted("other_mass_flux_kg_m2_s", "kg/m^2/s", FLUX_UNIT),
        G=converted("mass_flux_kg_m2_s", "kg/m^2/s", FLUX_UNIT),
        Pe=rows[f"peclet_{peclet}"],
    )


def groups(report: Transcription) -> pd.DataFrame:
    """Table 4, one row a group of runs, at the middle of its range of gas flux."""
    return pd.DataFrame(
        {
            "table": group.table,
            "row": group.label,
            "packing": packing_name(group),
            "shape": SHAPE,
            "system": SYSTEM,
            "D": group["nominal_size"].to("ft"),
            "Dt": report.quantity("constants", "column_diameter").to("ft"),
            "G": (group["gas_flux_low"].value + group["gas_flux_high"].value) / 2,
            "Pe0": group["intercept"].value,
            "M": group["slope"].value,
            "points": group["point_count"].value,
        }
        for group in report["4"]
    )
