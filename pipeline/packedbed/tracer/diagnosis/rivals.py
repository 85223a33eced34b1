"""Why a fit misses. Each likely cause is fitted in its turn, and only what helps is advised.

A late injection, a long one and a stagnant zone all reshape a curve in similar ways. Where several
fit nearly as well as the best, all are named, and none is called the cause.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from packedbed.physics.mixing import ONE_PARAMETER_MODELS, STAGNANT
from packedbed.physics.mixing.models import PECLET_RANGE
from packedbed.physics.mixing.response import Floats
from packedbed.tracer.curves.curve import Curve, jitter
from packedbed.tracer.curves.outline import Outline
from packedbed.tracer.methods.fit import (
    BETTER,
    CurveFit,
    bounds_of,
    fit_curve,
    influences,
    search,
    starts_of,
)
from packedbed.tracer.methods.inlet import slug
from packedbed.tracer.methods.levels import Levelled
from packedbed.tracer.methods.noise import Noise
from packedbed.tracer.result import Alternative

# Readings on the response, and as many around it, that are enough to compare two fits.
_ENOUGH = 200
# The squares that one more parameter must remove, in variances of a reading: 3.5 standard errors.
_SIGNIFICANT = 12
# A cause leaves at most this share of the misfit beyond the noise, and this many times
# what the best cause leaves.
_LEFT_OVER = 1 / 3
_TIE = 2
# A simpler cause is named beside the best if it falls short by less than this share of the gain.
_NEARLY = 0.1
# In 95% margins: about 3.5 standard errors, which noise alone reaches once in 2,000 curves.
_STANDS_OUT = 1.8
# Changes in log Pe that are worth a warning. Any slight misfit looks like a shift in time.
_DRIFT_MATTERS = 0.03
_SHIFT_MATTERS = 0.1
# Residuals are worth a search for their cause above this share of the height and multiple of noise.
_VISIBLE, _PATTERN = 0.02, 1.5
_FEWEST_CLIPPED = 3
_FEWEST_READINGS = 20


@dataclass(frozen=True, eq=False)
class Rival:
    """The fit under one other assumption, and the flag that makes it."""

    cause: str
    flag: str
    peclet: float
    residuals: Floats
    added_parameters: int = 1

    @property
    def variance(self) -> float:
        return float(np.mean(self.residuals**2))

    @property
    def is_model(self) -> bool:
        return self.flag.startswith("--model")

    def __str__(self) -> str:
        if not self.flag:
            return f"{self.cause} (the other readings give Pe {self.peclet:.3g})"
        outcome = "fits better, with" if self.is_model else "gives"
        return f"{self.cause} ({self.flag} {outcome} Pe {self.peclet:.3g})"


@dataclass(frozen=True, eq=False)
class Rivals:
    """The rivals of one fit. `delay_flag` spells the flag, if any, that delays the bed so much."""

    levelled: Levelled
    delay_flag: Callable[[float], str | None]
    drift_given: float
    tries_models: bool
    fraction_width: float

    @cached_property
    def causes(self) -> list[Rival]:
        """Those that remove most of the misfit, the best first."""
        causes = sorted(filter(self._explains, self._rivals), key=lambda rival: rival.variance)
        if not causes:
            return []
        best = causes[0].variance
        tie = best + (_TIE - 1) * (best - self._noise(causes[0]))
        tie += _SIGNIFICANT * best / self._fit.degrees_of_freedom
        models = [rival for rival in causes if rival.is_model and rival.added_parameters == 0]
        # Two more parameters can outdo the true cause, where the model itself is a little off.
        nearly = best + _NEARLY * (self._variance - best) if causes[0].added_parameters > 1 else tie
        named = [x for x in causes if x.variance <= max(tie, nearly) and x not in models[1:]]
        # Between equals, the one with fewer parameters comes first.
        return sorted(named, key=lambda x: (x.variance > tie, x.added_parameters > 1))

    @cached_property
    def better_models(self) -> list[Alternative]:
        """The other models that fit clearly better, the best first."""
        fit, height = self._fit, abs(self.levelled.height)
        return [
            Alternative(x.flag.split()[1], x.peclet, _rms(x.residuals[fit.across]) / height)
            for x in sorted(self._rivals, key=lambda rival: rival.variance)
            if x.is_model and x.variance < BETTER * self._variance and self._is_significant(x)
        ]

    @cached_property
    def _fit(self) -> CurveFit:
        """The fit again, on few enough readings to try many others."""
        fit = self.levelled.fit
        parts = np.flatnonzero(fit.across), np.flatnonzero(~fit.across)
        rows = np.union1d(*(part[:: math.ceil(part.size / _ENOUGH) or 1] for part in parts))
        if rows.size == fit.fitted.size:
            return fit
        return fit_curve(*_part(fit, rows), fit.flow, fit.held, fit)

    @property
    def _variance(self) -> float:
        return self._fit.rms**2

    @cached_property
    def _rivals(self) -> list[Rival]:
        fit = self._fit
        if fit.degrees_of_freedom < 4 or not fit.across.any():
            return []
        return [
            *_later_start(fit, self.delay_flag),
            *_longer_injection(fit),
            *_drift(fit, self.drift_given),
            *_saturation(fit),
            *(_other_models(fit) if self.tries_models else ()),
        ]

    def _is_significant(self, rival: Rival) -> bool:
        removed = (self._variance - rival.variance) * (self._fit.degrees_of_freedom - 2)
        return removed > _SIGNIFICANT * max(rival.added_parameters, 1) * rival.variance

    def _noise(self, rival: Rival) -> float:
        return min(max(jitter(rival.residuals), self._fit.quiet_scatter) ** 2, rival.variance)

    def _explains(self, rival: Rival) -> bool:
        noise = self._noise(rival)
        is_enough = rival.variance - noise <= _LEFT_OVER * (self._variance - noise)
        return is_enough and self._is_significant(rival)


def is_distorted(rivals: Rivals) -> bool:
    """Whether a fit that is not plainly poor still misses in a way that noise would not."""
    fit, width = rivals.levelled.fit, rivals.fraction_width
    if fit.fitted.size < _FEWEST_READINGS or (width and _rms(_blur(fit, width)) > fit.rms):
        return False
    return _is_shifted(fit) or (_leaves_a_pattern(fit) and bool(rivals.causes))


def _leaves_a_pattern(fit: CurveFit) -> bool:
    """Over the whole record, since a tail lies beyond the response that was fitted."""
    noise = max(jitter(fit.residuals), fit.quiet_scatter)
    is_visible = np.abs(fit.residuals).max() > _VISIBLE * abs(fit.outline.height)
    return bool(is_visible and fit.rms > _PATTERN * noise)


def _is_shifted(fit: CurveFit) -> bool:
    """Whether the residuals have the mark of a drift or a wrong time 0 that would move Pe.

    This is a first-order look, cheap enough for every curve.
    """
    time, step = fit.curve.time, 1e-4 * fit.space_time / (1 + fit.peclet) ** 0.5
    delayed = np.where(time > 0, (fit.fitted - fit.at(time + step)) / step, 0)
    # A pulse's ends show a drift directly, as a baseline that does not return.
    drifts = not fit.flow.is_pulse and _matters(fit, _elapsed(fit), _DRIFT_MATTERS)
    return drifts or _matters(fit, delayed, _SHIFT_MATTERS)


def _blur(fit: CurveFit, width: float) -> Floats:
    """What collecting in fractions alone does to the curve, by Simpson's rule."""
    before, after = (fit.at(fit.curve.time + side * width / 2) for side in (-1, 1))
    return (before + after - 2 * fit.fitted) / 6


def may_be_clipped(fit: CurveFit) -> bool:
    """Whether several readings stop at the signal's extreme while the fit is still on the move."""
    rows = _at_the_limit(fit)
    if rows.sum() < _FEWEST_CLIPPED:
        return False
    scatter = max(fit.curve.resolution, jitter(fit.residuals[fit.across]))
    return bool(np.ptp(fit.fitted[rows]) >= max(2.5 * scatter, 0.01 * abs(fit.outline.height)))


def _matters(fit: CurveFit, column: Floats, least_change: float) -> bool:
    design = np.column_stack([fit.design, column])
    weights = influences(design)
    changes = weights @ fit.residuals
    if abs(changes[list(fit.jacobian).index("log_peclet")]) < least_change:
        return False
    left = fit.residuals - design @ changes
    # A term that leaves most of the misfit is not its cause.
    if fit.squares - left @ left < (fit.squares - left.size * fit.noise**2) / 4:
        return False
    return abs(changes[-1]) > _STANDS_OUT * Noise(left, design, fit.across.sum()).margin(
        weights[-1]
    )


def _later_start(fit: CurveFit, delay_flag: Callable[[float], str | None]) -> Iterator[Rival]:
    """The last coordinate shrinks the bed's time, and keeps the curve's place and width."""

    def split(coordinates: Floats) -> tuple[float, Floats]:
        bed, shrink = coordinates[:-1].copy(), coordinates[-1]
        bed[0] += shrink
        bed[1] = np.clip(bed[1] + 2 * shrink, *np.log(PECLET_RANGE))
        return math.exp(coordinates[0]) - math.exp(bed[0]), bed

    def shape(coordinates: Floats) -> Floats:
        delay, bed = split(coordinates)
        return fit.flow.shape(fit.curve.time - delay)(bed)

    starts = [[*fit.coordinates, math.log(share)] for share in (1.5, 0.7, 0.4, 0.15, 0.05)]
    found, residuals = _search_with(fit, shape, starts, np.log([0.002, 5]))
    delay, bed = split(found)
    cause = (
        "time zero came before the injection, or the detector lags"
        if delay > 0
        else "time zero came after the injection"
    )
    if flag := delay_flag(float(f"{delay:.3g}")):
        yield Rival(cause, flag, math.exp(bed[1]), residuals)


def _longer_injection(fit: CurveFit) -> Iterator[Rival]:
    inlet = fit.flow.inlet
    if not fit.flow.is_pulse or (inlet and not inlet.duration):
        return
    width = max(float(fit.curve.widths @ (fit.outline.rise > 0.5)), fit.outline.spread)

    def shape(coordinates: Floats) -> Floats:
        flow = replace(fit.flow, inlet=slug(math.exp(coordinates[-1])))
        return flow.shape(fit.curve.time)(coordinates[:-1])

    starts = []
    for duration in width * np.array([0.5, 0.8, 1]):
        flow = replace(fit.flow, model="closed", inlet=slug(duration))
        beds = starts_of(fit.curve, fit.outline, flow)
        starts += [[*bed, *fit.coordinates[2:], math.log(duration)] for bed in beds]
    found, residuals = _search_with(fit, shape, starts, np.log([width / 100, 3 * width]))
    flag = f"--duration {math.exp(found[-1]):.3g}"
    cause = "the injection had another length" if inlet else "the injection was a long one"
    yield Rival(cause, flag, math.exp(found[1]), residuals)


def _search_with(
    fit: CurveFit, shape: Callable[[Floats], Floats], starts: list[list[float]], reach: Floats
) -> tuple[Floats, Floats]:
    bounds = np.column_stack([bounds_of(fit.curve, fit.flow), reach])
    return search(shape, starts, bounds, fit.curve, fit.outline, fit.held)


def _drift(fit: CurveFit, given: float) -> Iterator[Rival]:
    elapsed = _elapsed(fit)
    rate = influences(np.column_stack([fit.design, elapsed]))[-1] @ fit.residuals
    level = Curve(fit.curve.time, fit.curve.signal - rate * elapsed)
    other = fit_curve(level, fit.outline, fit.flow, fit.held, fit)
    flag = f"--drift={given + rate:.3g}"
    yield Rival("the baseline drifts", flag, other.peclet, other.residuals)


def _saturation(fit: CurveFit) -> Iterator[Rival]:
    """Rounding also makes equal readings at a peak, but then the rest do not point beyond them."""
    clipped = _at_the_limit(fit)
    if not may_be_clipped(fit) or (~clipped).sum() < 2 * len(fit.jacobian):
        return
    limit, side = fit.curve.signal[clipped][0], _side(fit)
    slack = 1e-6 * abs(fit.outline.height)
    first, last = (None if x is not None and side * (x - limit) > -slack else x for x in fit.held)
    other = fit_curve(*_part(fit, ~clipped), fit.flow, (first, last), fit)
    beyond = side * (other.at(fit.curve.time)[clipped] - limit)
    least = max(3 * other.rms, 2 * fit.curve.resolution, 0.02 * abs(fit.outline.height))
    if beyond.max() > least and np.median(beyond) > least / 2:
        cause = f"the detector is saturated, as its readings stop at exactly {limit:g}, "
        yield Rival(cause + "and the run needs less tracer", "", other.peclet, other.residuals)


def _other_models(fit: CurveFit) -> Iterator[Rival]:
    # A stagnant zone has two more parameters, which need readings to spare.
    for model in (*ONE_PARAMETER_MODELS, *[STAGNANT] * (fit.degrees_of_freedom > 6)):
        if model != fit.model:
            other = fit_curve(fit.curve, fit.outline, replace(fit.flow, model=model), fit.held, fit)
            cause = (
                "tracer lingers in a stagnant zone" if model == STAGNANT else "the model is changed"
            )
            added = other.coordinates.size - fit.coordinates.size
            yield Rival(cause, f"--model {model}", other.peclet, other.residuals, added)


def _part(fit: CurveFit, rows: np.ndarray) -> tuple[Curve, Outline]:
    return fit.curve.part(rows), replace(fit.outline, rise=fit.outline.rise[rows])


def _elapsed(fit: CurveFit) -> Floats:
    """Time from where the baseline is best known, which is when the lead's readings are level."""
    time = fit.curve.time
    lead = time[fit.passed <= 0.001]
    return time - (lead.mean() if lead.size else time[0])


def _side(fit: CurveFit) -> int:
    return -1 if fit.flow.is_pulse and fit.outline.height < 0 else 1


def _at_the_limit(fit: CurveFit) -> np.ndarray:
    upright = _side(fit) * fit.curve.signal
    return upright == upright.max()


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))
