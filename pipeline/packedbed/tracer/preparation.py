"""From readings as given to a curve that is ready to be fitted."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from packedbed.tracer.curve import Curve, clean_curve
from packedbed.tracer.outline import is_plainly_pulse, outline_of
from packedbed.tracer.remarks import Remarks
from packedbed.tracer.spikes import without_spikes

# Averaging a long record down to this many readings, over the whole and within a standard
# deviation of the response, moves Pe by less than one part in 10,000.
_ENOUGH = 5000
_ENOUGH_PER_DEVIATION = 100


@dataclass(frozen=True, eq=False)
class Readings:
    """Times and signal in any order, and the time of the injection on the same scale."""

    time: ArrayLike
    signal: ArrayLike
    start: float = 0.0
    time_unit: str | None = None


def prepared(readings: Readings, dead_time: float, keep_spikes: bool, remarks: Remarks) -> Curve:
    curve = clean_curve(readings.time, readings.signal, readings.start + dead_time, remarks)
    if dead_time:
        remarks.notes.append(f"subtracted a dead time of {dead_time:g}")
    first, length = curve.time[0], np.ptp(curve.time)
    if first > 3 * length:
        remarks.warnings.append(
            f"the record begins {first:.6g} after the injection but lasts only {length:.4g}. "
            "If its times are clock readings, Pe is far too high: give the injection with --start."
        )
    elif first > 0:
        remarks.notes.append(f"the record begins {first:.6g} after the injection")
    if not keep_spikes:
        curve = without_spikes(curve, remarks)
    return _shortened(curve, remarks)


def _shortened(curve: Curve, remarks: Remarks) -> Curve:
    if curve.time.size < 2 * _ENOUGH:
        return curve
    outline = outline_of(curve, is_plainly_pulse(curve))
    half_height = curve.time[np.argmax(outline.rise >= 0.5)]
    # A broad curve changes fastest on its first rise, which the averaging must not blunt either.
    scale = min(outline.spread, max(half_height, outline.spread / 10))
    within = int((np.abs(curve.time - half_height) < scale / 2).sum())
    size = min(curve.time.size // _ENOUGH, within // _ENOUGH_PER_DEVIATION)
    if size < 2:
        return curve
    remarks.notes.append(f"averaged the {curve.time.size:,} readings in runs of {size}")
    return curve.averaged(size)
