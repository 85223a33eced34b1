"""Which packings, fluids and flows the data cover."""

from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from packedbed.presentation.values import interval
from packedbed.regression.model import Model


def mixing_coverage(peclet: pd.DataFrame, models: Iterable[Model]) -> Iterator[dict[str, Any]]:
    """A row for each packing, pair of fluids and traced phase."""
    bases = [(model, model.basis) for model in models if model.basis]
    for _, rows in peclet.groupby(["report", "packing", "system", "phase"], sort=False):
        first = rows.iloc[0]
        yield first[["report", "packing", "system", "phase"]].to_dict() | {
            "conditions": len(rows),
            "flow": _flow(rows, ""),
            "other_flow": _flow(rows, "other_"),
            "peclet": _span(rows["peclet_nominal"]),
            "models": [
                model
                for model, basis in bases
                if (model.report, basis.phase) == (first["report"], first["phase"])
                and first["packing"] in basis.packings
                and first["system"] in basis.systems
            ],
        }


def gas_coverage(table: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """A row for each gas of `mass_transfer` or `solubility`."""
    for (report, gas), rows in table.groupby(["report", "gas"], sort=False):
        yield {
            "report": report,
            "gas": gas,
            "packing": ", ".join(dict.fromkeys(rows.get("packing", ()))),
            "conditions": len(rows),
            "pressure": _span(rows["pressure_pa"] / 1e6),
            "temperature": _span(rows["temperature_k"]),
            "flow": _span(rows["mass_flux_kg_m2_s"]) if "mass_flux_kg_m2_s" in rows else "",
        }


def _flow(rows: pd.DataFrame, prefix: str) -> str:
    """The mass flux; for a study that gives none, the velocity with its unit."""
    velocity = _span(rows[f"{prefix}velocity_m_s"])
    return _span(rows[f"{prefix}mass_flux_kg_m2_s"]) or (velocity and f"{velocity} m/s")


def _span(values: pd.Series) -> str:
    known = values.dropna()
    return interval(*(float(f"{x:.3g}") for x in (known.min(), known.max()))) if len(known) else ""
