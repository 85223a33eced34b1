"""Drop the stray readings that bubbles and loose contacts leave in a record."""

import numpy as np
from scipy.ndimage import median_filter

from packedbed.physics.mixing.response import Floats
from packedbed.tracer.curve import Curve
from packedbed.tracer.remarks import Remarks, counted

# With fewer readings on its flanks, the peak itself could pass for a spike.
_FEWEST_ON_FLANKS = 10
_LISTED = 5


def without_spikes(curve: Curve, remarks: Remarks) -> Curve:
    """Drop runs of up to three readings that stand far out from noise and local slope alike."""
    smooth = median_filter(curve.signal, 7, mode="mirror")
    span = np.ptp(smooth)
    on_flanks = np.abs(smooth - smooth.min() - span / 2) < 0.4 * span
    if on_flanks.sum() < _FEWEST_ON_FLANKS:
        return curve
    changes = np.abs(np.diff(curve.signal, prepend=curve.signal[1]))
    usual_change = median_filter(changes, 11, mode="mirror")
    limit = np.maximum(10 * usual_change, max(8 * curve.noise, 0.03 * span))
    stray = np.abs(curve.signal - smooth) > limit
    stray[0] &= not _precedes_jump(curve, smooth)
    if not stray.any():
        return curve
    times = [f"{time:.4g}" for time in curve.time[stray][:_LISTED]]
    listed = ", ".join(times) + (", ..." if stray.sum() > _LISTED else "")
    remarks.warnings.append(
        f"left out {counted(int(stray.sum()), 'spike')} (time {listed}); --keep-spikes keeps them"
    )
    return Curve(curve.time[~stray], curve.signal[~stray])


def _precedes_jump(curve: Curve, smooth: Floats) -> bool:
    """Whether the first reading is the baseline of a well-mixed vessel, which jumps and decays."""
    end = np.median(smooth[-10:])
    left, jump = np.abs(smooth - end), abs(smooth[0] - end)
    # Halfway to half height a decay has lost 29%, while a step or washout has hardly begun.
    decays = left[np.argmax(left < jump / 2) // 2] < 0.85 * jump
    return bool(curve.time[0] >= 0 and decays and abs(curve.signal[0] - end) < jump / 4)
