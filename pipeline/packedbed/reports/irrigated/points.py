"""The paper's three sets of points, for the fits and the claims, in feet, pounds and hours."""

import pandas as pd

from packedbed.reports.common import places
from packedbed.reports.irrigated.recompute import SHAPE, SYSTEM, packing_name
from packedbed.reports.shape import Tables
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Row, Transcription

FLUX_UNIT = "lb/hr/ft^2"
_GROUP_COLUMNS = ("nominal_size", "gas_flux_low", "gas_flux_high", "intercept", "slope")


def dry_sizes(report: Transcription) -> list[Row]:
    """The rows of Table 2 that are ring sizes, not summaries."""
    return [row for row in report["2"] if row.label not in ("mean", "deviation")]


def dry_means(report: Transcription) -> pd.DataFrame:
    """Table 2, one row a ring size."""
    return pd.DataFrame(
        {
            "table": size.table,
            "row": size.label,
            "packing": packing_name(size),
            "shape": SHAPE,
            "system": "air",
            "D": size["nominal_size"].to("ft"),
            "Pe": size["peclet_nominal"].value,
            "points": size["run_count"].value,
            "rests_on": places(size["nominal_size"], size["peclet_nominal"]),
        }
        for size in dry_sizes(report)
    )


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
    """Table 4, one row a group of runs, with the span of each flux and the middle of G's."""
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
            **{
                f"{symbol}_{end}": group[f"{fluid}_flux_{end}"].value
                for symbol, fluid in (("L", "liquid"), ("G", "gas"))
                for end in ("low", "high")
            },
            "rests_on": places(*(group[name] for name in _GROUP_COLUMNS)),
        }
        for group in report["4"]
    )
