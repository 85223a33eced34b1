"""Faults that a fit soaks up, so that it looks good while Pe is wrong.

A clipped signal, a drift and a wrong time zero each leave a small residual of a known shape.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from packedbed.physics.mixing.response import Floats
from packedbed.tracer.curve import jitter
from packedbed.tracer.fit import Fit, influences
from packedbed.tracer.levels import Levelled
from packedbed.tracer.noise import Noise

# In 95% margins: about 3.5 standard errors, which noise alone reaches once in 2,000 curves.
_SIGNIFICANT = 1.8
# Changes in log Pe that are worth a warning. Any slight misfit looks like a shift in time.
_DRIFT_MATTERS = 0.03
_SHIFT_MATTERS = 0.1
_FEWEST_CLIPPED = 3
_FEWEST_READINGS = 20


class _Term(NamedTuple):
    """What one more parameter would do to the fit, to first order."""

    size: float
    log_peclet_change: float
    squares: float


def distortion_warnings(levelled: Levelled) -> Iterator[str]:
    """The one fault, if any, that best explains the residuals."""
    fit = levelled.fit
    if clipped := _clipped(levelled):
        yield clipped
        return
    if fit.fitted.size < _FEWEST_READINGS:
        return
    time, lead = fit.curve.time, fit.outline.lead
    elapsed = time - (time[lead.rows].mean() if lead else time[0])
    drift = _added_term(fit, elapsed, _DRIFT_MATTERS)
    shift = _added_term(fit, _delayed(fit), _SHIFT_MATTERS)
    if drift and not (shift and shift.squares < drift.squares):
        if fit.outline.is_pulse:
            return  # Its ends show the drift directly, as a baseline that does not return.
        yield (
            f"the signal seems to drift, by {abs(drift.size * np.ptp(time) / levelled.height):.1%} "
            f"of the curve's height over the record, and Pe to be too "
            f"{'low' if drift.log_peclet_change > 0 else 'high'} for it. "
            f"Unless that is a slow tail of tracer, --drift={drift.size:.3g} subtracts it."
        )
    elif shift and shift.size > 0:
        yield (
            f"the curve is too skewed for the {fit.model} model at this Pe, as if time 0 came "
            "before the injection. If the logger was started early or the detector lags, Pe is too "
            "high: give --start or --dead-time. Otherwise the flow has a long tail."
        )
    elif shift:
        yield (
            f"the curve is too symmetric for the {fit.model} model at this Pe, as if time 0 came "
            "after the injection. If it did, or the injection was slow, Pe is too low: give "
            "--start or --inlet. Otherwise try another --model."
        )


def _clipped(levelled: Levelled) -> str | None:
    """Identical readings at the signal's extreme, where the fit is still on the move."""
    fit = levelled.fit
    signal = fit.curve.signal
    limit = signal.min() if fit.outline.is_pulse and levelled.height < 0 else signal.max()
    rows = np.flatnonzero(signal == limit)
    if rows.size < _FEWEST_CLIPPED:
        return None
    scatter = max(fit.curve.resolution, jitter(fit.residuals[fit.across]))
    if np.ptp(fit.fitted[rows]) < max(2.5 * scatter, 0.01 * abs(levelled.height)):
        return None
    return (
        f"the detector seems saturated: {rows.size} readings stop at exactly {limit:g}. "
        "Every method is then wrong; repeat the run with less tracer."
    )


def _delayed(fit: Fit) -> Floats:
    """The change in the fitted signal with a delay."""
    time, step = fit.curve.time, 1e-4 * fit.space_time / (1 + fit.peclet) ** 0.5
    return np.where(time > 0, (fit.fitted - fit.at(time + step)) / step, 0)


def _added_term(fit: Fit, column: Floats, least_change: float) -> _Term | None:
    """The term with this shape, if it stands out of the noise and would move Pe."""
    design = np.column_stack([fit.design, column])
    weights = influences(design)
    changes = weights @ fit.residuals
    change = changes[list(fit.jacobian).index("log_peclet")]
    if abs(change) < least_change:
        return None
    left = fit.residuals - design @ changes
    # A term that leaves most of the misfit is not its cause.
    if fit.squares - left @ left < (fit.squares - left.size * fit.noise**2) / 4:
        return None
    if abs(changes[-1]) < _SIGNIFICANT * Noise(left, design, fit.across.sum()).margin(weights[-1]):
        return None
    return _Term(float(changes[-1]), float(change), float(left @ left))
