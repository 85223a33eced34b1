"""A stagnant zone: its fit, its intervals, and whether the data determine it.

Fast exchange widens a curve just as dispersion does, and slow exchange hides in the baseline. So
the three parameters are often not separable, and intervals from a straight-line view of the fit
are trusted only while they are narrow.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from packedbed.errors import PackedbedError
from packedbed.physics.mixing import STAGNANT
from packedbed.physics.mixing.models import PECLET_RANGE
from packedbed.tracer.methods.fit import BETTER, COORDINATES, EXCHANGE_RANGE, bounds_of
from packedbed.tracer.methods.levels import EXACT, Levelled, level_and_fit
from packedbed.tracer.methods.noise import Noise
from packedbed.tracer.result import Estimate, Remarks, StagnantZone
from packedbed.tracer.settings import Settings

# Six parameters are fitted, and an interval needs readings to spare.
_FEWEST_POINTS = 10
# The zone's effect on the curve must be this many 95% margins: 3.5 standard errors.
_SHOWN = 1.8
# The 95% margin of a coordinate beyond which the fit is too curved for it to hold: a factor of 2.
_WIDEST_MARGIN = math.log(2)
_NO_ZONE = StagnantZone(1.0, 0.0, 1.0, None, *EXCHANGE_RANGE, determined=False)


@dataclass(frozen=True, eq=False)
class ZoneFit:
    levelled: Levelled
    noise: Noise
    estimate: Estimate
    zone: StagnantZone


def fit_zone(closed: Levelled, plain: Estimate, settings: Settings, remarks: Remarks) -> ZoneFit:
    """Add a stagnant zone to the closed model's fit, whose estimate is `plain`."""
    near = closed.fit
    if near.fitted.size < _FEWEST_POINTS:
        raise PackedbedError(
            f"too few points: the {STAGNANT} model needs {_FEWEST_POINTS}. Use --model closed."
        )
    levelled = level_and_fit(near.curve, near.flow.is_pulse, settings, near.flow.inlet, near)
    drifts = {name: x for name, x in near.jacobian.items() if name.startswith("drift")}
    fit = replace(levelled.fit, jacobian=levelled.fit.jacobian | drifts)
    levelled, noise = replace(levelled, fit=fit), Noise.of(fit)
    if not _is_shown(levelled, closed, noise):
        remarks.warnings.append(
            "the data do not determine a stagnant zone: the closed model fits as well, and this is "
            "its Pe. A zone with fast exchange would look the same, and mean a higher Pe."
        )
        return ZoneFit(closed, Noise.of(near), replace(plain, high=PECLET_RANGE[1]), _NO_ZONE)
    margins = np.array([noise.margin(levelled.fit_influence(name)) for name in COORDINATES])
    least, most = bounds_of(fit.curve, fit.flow)
    is_known = margins < np.minimum(fit.coordinates - least, most - fit.coordinates)
    is_known &= margins < _WIDEST_MARGIN
    # The share and the exchange trade against each other, so neither is known alone.
    is_known[2:] = is_known[2:].all()
    if not is_known[1:].all():
        unknown = "the moving share and the exchange number" if not is_known[2] else "Pe"
        unknown = unknown if is_known[1:].any() else f"Pe, {unknown}"
        remarks.warnings.append(
            f"the data do not determine {unknown}: other values fit as well. "
            "Less noise, more readings or a longer record of the tail would narrow them."
        )
    estimate = _estimate(levelled, margins[1], plain, bool(is_known[1]))
    return ZoneFit(levelled, noise, estimate, _zone(fit.coordinates, margins, is_known))


def _is_shown(zoned: Levelled, closed: Levelled, noise: Noise) -> bool:
    effect = zoned.fit.fitted - closed.fit.fitted
    if zoned.fit.squares >= closed.fit.squares or np.abs(effect).max() < EXACT * abs(closed.height):
        return False
    # Misfit that remains passes for slow noise, and must not hide a plain gain.
    if closed.fit.squares > max(1 / BETTER, zoned.fit.decisive_gain) * zoned.fit.squares:
        return True
    return _SHOWN * noise.margin(effect / (effect @ effect)) < 1


def _estimate(levelled: Levelled, margin: float, plain: Estimate, is_known: bool) -> Estimate:
    peclet = levelled.fit.peclet
    # Variances add, so it is 1/Pe that trades evenly against the zone.
    high = min(peclet / (1 - margin), PECLET_RANGE[1]) if is_known else PECLET_RANGE[1]
    # With no zone at all, dispersion would account for the whole width.
    low = peclet * math.exp(-margin) if is_known else min(plain.low, peclet / 2)
    return Estimate(peclet, low, high, levelled.fit.mean_time)


def _zone(coordinates: np.ndarray, margins: np.ndarray, is_known: np.ndarray) -> StagnantZone:
    share, exchange = float(expit(coordinates[2])), math.exp(coordinates[3])
    if not is_known[2]:
        return replace(_NO_ZONE, moving_share=share, exchange_number=exchange)
    ends = coordinates[2:, None] + margins[2:, None] * [-1, 1]
    shares, exchanges = expit(ends[0]).tolist(), np.exp(ends[1]).tolist()
    return StagnantZone(
        share, shares[0], shares[1], exchange, exchanges[0], exchanges[1], bool(is_known[1])
    )
