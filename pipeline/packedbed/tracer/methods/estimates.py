"""The Péclet number by least squares, by moments and by the midpoint slope, with intervals."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.polynomial import Polynomial
from scipy.integrate import cumulative_trapezoid

from packedbed.errors import PackedbedError
from packedbed.physics.mixing.midpoint import midpoint_slope, midpoint_time, peclet_from_slope
from packedbed.physics.mixing.models import (
    PECLET_RANGE,
    mixing_model,
    peclet_from_variance,
    relative_variance,
)
from packedbed.physics.mixing.response import Floats
from packedbed.tracer.curves.curve import Curve
from packedbed.tracer.curves.outline import Outline
from packedbed.tracer.methods.inlet import Inlet
from packedbed.tracer.methods.levels import Levelled
from packedbed.tracer.methods.moments import Moments, body_of, moments_of
from packedbed.tracer.methods.noise import Noise
from packedbed.tracer.result import Estimate, Shape

# A polynomial through the middle half of the rise stands for the ruler laid on the chart. A cubic
# is up to 2% out in Pe; a quintic is not, but is worth its extra scatter only on a quiet record.
_DEGREE = 3
_QUIET_DEGREE = 5
_QUIET = 0.002


@dataclass(frozen=True, eq=False)
class Midpoint:
    time: float
    slope: float
    """On the time scale t/t50."""
    log_time_gradient: Floats
    log_slope_gradient: Floats


def midpoint_of(response: Curve, outline: Outline) -> Midpoint:
    """The midpoint of a step that runs from 0 to 1, or of the integral of a pulse."""
    time, passed = response.time, response.signal
    if outline.is_pulse:
        area = response.widths @ response.signal
        passed = cumulative_trapezoid(response.signal, time, initial=0) / area
    rows = _middle_rows(passed)
    centre, reach = time[rows].mean(), np.ptp(time[rows]) / 2
    is_quiet = response.noise < _QUIET and time[rows].size > 2 * _QUIET_DEGREE
    degree = _QUIET_DEGREE if is_quiet else _DEGREE
    weights = np.linalg.pinv(np.vander((time[rows] - centre) / reach, degree + 1, increasing=True))
    ruler = Polynomial(weights @ passed[rows])
    rate = ruler.deriv()
    crossings = [x.real for x in map(complex, (ruler - 0.5).roots()) if not x.imag and abs(x) < 1.5]
    crossings = [x for x in crossings if rate(x) > 0 and centre + reach * x > 0]
    if not crossings:
        raise PackedbedError("the record shows no clean crossing of half height")
    x = min(crossings, key=abs)
    half_time = float(centre + reach * x)

    powers = np.arange(degree + 1)
    shift = -(x**powers @ weights) / rate(x)
    tilt = (powers[1:] * x ** powers[:-1] @ weights[1:] + rate.deriv()(x) * shift) / rate(x)
    gradients = np.zeros((2, time.size))
    gradients[:, rows] = reach * shift / half_time, reach * shift / half_time + tilt
    if outline.is_pulse:
        # A reading adds to the integral at all later times, and to the area that scales it.
        later = np.cumsum(gradients[:, ::-1], axis=1)[:, ::-1] - gradients / 2
        gradients = (later - (gradients @ passed)[:, None]) * response.widths / area
    return Midpoint(half_time, float(half_time * rate(x) / reach), *gradients)


def _middle_rows(passed: Floats) -> slice:
    """The middle half of the rise. Counting readings, not finding crossings, resists noise."""
    first, half, last = (int((passed < share).sum()) for share in (0.25, 0.5, 0.75))
    if not 0 < half < passed.size or passed.size <= _DEGREE:
        raise PackedbedError("the record does not cross half height")
    first = max(min(first, half - 2, passed.size - _DEGREE - 1), 0)
    return slice(first, max(last, half + 2, first + _DEGREE + 1))


@dataclass(frozen=True, eq=False)
class Estimator:
    """The three methods on one curve. Each raises if it has no answer for that curve."""

    levelled: Levelled
    noise: Noise

    @property
    def inlet(self) -> Inlet | None:
        return self.levelled.fit.flow.inlet

    def by_fit(self) -> Estimate:
        fit = self.levelled.fit
        margin = self.noise.margin(self.levelled.fit_influence("log_peclet"))
        ends = np.log(fit.peclet) + np.array([-margin, margin])
        low, high = map(float, np.exp(ends.clip(*np.log(PECLET_RANGE))))
        return Estimate(fit.peclet, min(low, fit.peclet), max(high, fit.peclet), fit.mean_time)

    def by_moments(self) -> Estimate:
        moments, gradients = self._moments
        gradient = _relative_gradient(moments, gradients[0], gradients[1])
        return self._from_moments(moments, gradient, self._fitted_moments.relative_variance)

    def by_slope(self) -> Estimate:
        model, point = self.levelled.fit.model, self.midpoint
        peclet = peclet_from_slope(model, point.slope)
        # The slope stands for a variance, and an inlet is taken out of that as for the moments.
        mean = point.time * mixing_model(model).mean(peclet) / midpoint_time(model, peclet)
        spread, nearby = relative_variance(model, peclet), 1.01 * peclet
        power = math.log(relative_variance(model, nearby) / spread) / math.log(
            midpoint_slope(model, nearby) / point.slope
        )
        whole = Moments(mean, spread * mean**2, 0)
        of_variance = 2 * point.log_time_gradient + power * point.log_slope_gradient
        bed = self._of_bed(whole)
        if self.inlet and self.inlet.duration and self.inlet.moments.variance > bed.variance:
            raise PackedbedError("the injection, not the bed, sets the slope")
        gradient = _relative_gradient(
            bed, mean * point.log_time_gradient, whole.variance * of_variance
        )
        misfit = float(self.levelled.influence(gradient) @ self.levelled.fit.residuals)
        return self._from_moments(bed, gradient, bed.relative_variance - misfit)

    def shape(self) -> Shape:
        """The moments, with the `irrigated` report's test for non-uniform flow."""
        moments, (of_mean, of_variance, of_third) = self._moments
        variance, skewness = moments.relative_variance, moments.third / moments.mean**3
        excess = moments.excess_skewness
        gradient = of_third / moments.mean**3 - 4 * variance * of_variance / moments.mean**2
        gradient += (8 * variance**2 - 3 * skewness) * of_mean / moments.mean
        # The report names no limit. Uniform-flow models have an excess of 0 to 1 × variance².
        # What the fitted curve shares comes from a cut tail or coarse sampling, not from the flow.
        beyond = min(
            abs(excess) - 2 * variance**2,
            abs(excess - self._fitted_moments.excess_skewness) - variance**2,
        )
        # The margin takes the residuals for noise, but here their misfit is the evidence.
        fit = self.levelled.fit
        uneven = beyond > self._margin(gradient) / max(fit.residuals.std() / (2 * fit.noise), 1)
        return Shape(variance, skewness, skewness / variance**1.5, excess, bool(uneven))

    @cached_property
    def midpoint(self) -> Midpoint:
        rows, body = self._body
        point = midpoint_of(body, self.levelled.fit.outline)
        return replace(
            point,
            log_time_gradient=self._padded(point.log_time_gradient, rows),
            log_slope_gradient=self._padded(point.log_slope_gradient, rows),
        )

    @cached_property
    def _body(self) -> tuple[slice, Curve]:
        fit, response = self.levelled.fit, self.levelled.response
        rows = body_of(fit.curve, response, fit.outline, fit.passed)
        body = Curve(fit.curve.time[rows], response[rows])
        if fit.outline.is_pulse and not body.widths @ body.signal > 0:
            raise PackedbedError("the pulse has no area above its baseline")
        return rows, body

    @cached_property
    def _moments(self) -> tuple[Moments, Floats]:
        rows, body = self._body
        moments, gradients = moments_of(body, self.levelled.fit.outline.is_pulse)
        return self._of_bed(moments), self._padded(gradients, rows)

    @cached_property
    def _fitted_moments(self) -> Moments:
        """What the same sums give on the fitted curve."""
        fit, (rows, body) = self.levelled.fit, self._body
        response = Curve(body.time, (fit.fitted[rows] - fit.baseline) / fit.size)
        whole, _ = moments_of(response, fit.outline.is_pulse)
        return whole - self.inlet.moments if self.inlet else whole

    def _padded(self, gradient: Floats, rows: slice) -> Floats:
        whole = np.zeros((*gradient.shape[:-1], self.levelled.fit.curve.time.size))
        whole[..., rows] = gradient
        return whole

    def _of_bed(self, whole: Moments) -> Moments:
        bed = whole - self.inlet.moments if self.inlet else whole
        if not (bed.mean > 0 and bed.variance > 0):
            cause = "the inlet is as late or as broad" if self.inlet else "check the baseline"
            raise PackedbedError(f"the mean or the variance is not positive: {cause}")
        return bed

    def _margin(self, gradient: Floats) -> float:
        return self.noise.margin(self.levelled.influence(gradient))

    def _from_moments(self, moments: Moments, gradient: Floats, on_fitted: float) -> Estimate:
        """Coarse sampling or a cut tail misleads a method even on the fitted curve, whose Pe is
        known. The interval reaches further by the error in the relative variance found there.
        """
        fit, variance = self.levelled.fit, moments.relative_variance
        model, margin = fit.model, self._margin(gradient)
        peclet = peclet_from_variance(model, variance)
        bias = on_fitted - relative_variance(model, fit.peclet)
        low = _peclet_or(PECLET_RANGE[0], model, variance + margin - min(bias, 0))
        high = _peclet_or(PECLET_RANGE[1], model, variance - margin - max(bias, 0))
        return Estimate(peclet, min(low, peclet), max(high, peclet), moments.mean)


def _relative_gradient(moments: Moments, of_mean: Floats, of_variance: Floats) -> Floats:
    """The gradient of variance/mean²."""
    return (of_variance - 2 * moments.variance * of_mean / moments.mean) / moments.mean**2


def _peclet_or(bound: float, model: str, variance: float) -> float:
    try:
        return peclet_from_variance(model, variance)
    except PackedbedError:
        return bound
