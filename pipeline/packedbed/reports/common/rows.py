"""Rows of `peclet`, put on the bases that all reports share, and rows of `recomputed`."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from packedbed.reports.common.working import Working
from packedbed.reports.shape import Result
from packedbed.tabular.cell import Cell
from packedbed.tabular.schema import load_schema
from packedbed.transcription.tables import Row

# Each column that follows from others. It stays empty where one of them is unknown.
_DERIVED = {
    "mass_flux_kg_m2_s": "velocity_m_s * density_kg_m3",
    "velocity_m_s": "mass_flux_kg_m2_s / density_kg_m3",
    "peclet_nominal": "nominal_size_m / mixing_length_m",
    "column_peclet": "bed_length_m / mixing_length_m",
    "reynolds": "mass_flux_kg_m2_s * nominal_size_m / viscosity_pa_s",
    "schmidt": "viscosity_pa_s / (density_kg_m3 * diffusivity_m2_s)",
    "interstitial_velocity_m_s": "velocity_m_s / (void_fraction * phase_fraction)",
    "dispersion_m2_s": "interstitial_velocity_m_s * mixing_length_m",
}


@dataclass(frozen=True)
class Packing:
    """A packing, in the columns of `peclet`. Names read like "1-in. Raschig rings"."""

    packing: str
    shape: str
    nominal_size_m: float
    basis_diameter_m: float
    void_fraction: float = math.nan


def peclet(source: Row, packing: Packing, working: Working | None = None, **columns: Any) -> Result:
    """A row of `peclet`, with every column that follows from those known.

    `working` holds the numbers that come from cells. Any other in `packing` or `columns` is taken
    as stated.
    """
    working = working or Working("peclet")
    labels = _state_numbers(working, asdict(packing) | columns)
    has_printed = "peclet_printed" in working and not math.isnan(working["peclet_printed"])
    best = "peclet_printed" if has_printed else "peclet_recomputed"
    working.derive("mixing_length_m", f"basis_diameter_m / {best}")
    if _flows_alone(working, labels["phase"]):
        working.derive("peclet_single_phase", best)
        working.derive("phase_fraction", "1", note="no other phase flows")
    for name, equation in _DERIVED.items():
        working.derive(name, equation)
    return working.result(source, **labels)


def _state_numbers(working: Working, columns: dict[str, Any]) -> dict[str, Any]:
    """Enter the numbers that the working lacks, and return the other columns."""
    fields = load_schema("peclet").by_name
    numbers = [name for name in columns if fields[name].type == "number"]
    for name in numbers:
        if name not in working and columns[name] is not None and not math.isnan(columns[name]):
            working.state(name, columns[name])
    return {name: value for name, value in columns.items() if name not in numbers}


def _flows_alone(working: Working, phase: str) -> bool:
    """Whether the phase fills the voids. Trickling and dispersed liquids never do."""
    other_flows = ("other_velocity_m_s", "other_mass_flux_kg_m2_s")
    is_still = any(name in working and working[name] == 0 for name in other_flows)
    return phase == "single" or (phase in ("gas", "continuous") and is_still)


def recomputed(printed: Cell, value: float, recomputed_from: str) -> Result:
    """A row of `recomputed`: a value from the rawest readings beside its printed cell."""
    place = {"report": printed.report, "table": printed.table, "row": printed.row}
    found = {"printed": printed.value, "recomputed": value, "recomputed_from": recomputed_from}
    return Result("recomputed", place | {"quantity": printed.column, "unit": printed.unit} | found)


def unprinted(source: Row, quantity: str, unit: str, value: float, recomputed_from: str) -> Result:
    """A row of `recomputed` for a quantity that the report does not print."""
    place = {"report": source.report, "table": source.table, "row": source.label}
    found = {"recomputed": value, "recomputed_from": recomputed_from}
    return Result("recomputed", place | {"quantity": quantity, "unit": unit} | found)
