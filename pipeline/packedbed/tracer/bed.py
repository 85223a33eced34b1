"""A column Péclet number on the scale of the packing, beside the historical measurements."""

from typing import Any

import numpy as np

from packedbed.physics.mixing.models import mixing_model
from packedbed.tabular.units import convert
from packedbed.tracer.curves.time_units import is_time
from packedbed.tracer.result import Bed, Estimate, Remarks, StagnantZone
from packedbed.tracer.settings import Settings

_NEAREST = 5
_COLUMNS = [
    "report",
    "table",
    "row",
    "phase",
    "system",
    "packing",
    "nominal_size_m",
    "velocity_m_s",
    "other_velocity_m_s",
    "peclet_nominal",
    "mixing_length_m",
    "disputed",
    "basis_diameter_m",
]
# Only to rank the rows whose report prints no void fraction; no result depends on it.
_TYPICAL_VOID_FRACTION = 0.6


def bed_results(
    estimate: Estimate,
    zone: StagnantZone | None,
    settings: Settings,
    unit: str | None,
    remarks: Remarks,
) -> Bed | None:
    """The mixing length D/u = L/Pe and what follows from it, if the bed's length is known."""
    length, size = settings.bed_length_m, settings.packing_size_m
    if length is None:
        return None
    settings.remark_on_lengths(remarks)
    mixing_length, velocity = length / estimate.peclet, None
    if unit is None:
        remarks.warnings.append(
            "the velocity and the dispersion coefficient take the times as seconds; "
            "confirm or change that with --time-unit"
        )
    if unit is None or is_time(unit):
        # The mean time over the time that the moving fluid takes.
        ratio = (
            1 / zone.moving_share if zone else mixing_model(settings.model).mean(estimate.peclet)
        )
        velocity = length * ratio / convert(estimate.mean_time, unit or "s", "s")
    else:
        remarks.notes.append(f"a record in {unit} gives no velocity or dispersion coefficient")
    overall = mixing_length, velocity, velocity and velocity * mixing_length
    if size is None:
        return Bed(*overall, bed_length_m=length)
    peclet, low, high = (x * size / length for x in (estimate.peclet, estimate.low, estimate.high))
    nearest = nearest_measurements(size, velocity, settings)
    return Bed(*overall, peclet, low, high, nearest, size, length)


def nearest_measurements(
    size: float, velocity: float | None, settings: Settings
) -> list[dict[str, Any]]:
    """The rows of `peclet` nearest in the logarithms of packing size and interstitial velocity.

    The user's own Pe plays no part, or every result would seem to have been seen before.
    """
    from packedbed.release.store import open_release

    rows = open_release(settings.version, settings.source).table("peclet")
    rows = rows[rows["peclet_nominal"].notna() & (rows["velocity_m_s"] > 0)]
    if settings.phase:
        rows = rows[(rows["phase"] == "gas") == (settings.phase == "gas")]
    interstitial = rows["velocity_m_s"] / rows["void_fraction"].fillna(_TYPICAL_VOID_FRACTION)
    in_velocity = np.log(interstitial / velocity) if velocity else 0
    distance = np.hypot(np.log(rows["nominal_size_m"] / size), in_velocity)
    nearest = rows.loc[distance.nsmallest(_NEAREST).index, _COLUMNS].astype(object)
    return nearest.where(nearest.notna(), None).to_dict("records")
