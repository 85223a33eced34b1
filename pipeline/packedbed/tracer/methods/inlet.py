"""Mixing outside the bed, to be taken out: a long injection, an inlet curve or an end section.

Sections in series convolve, in any order, so all are one thing: a distribution of delays.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import PchipInterpolator
from scipy.signal import fftconvolve, lfilter

from packedbed.errors import PackedbedError
from packedbed.physics.mixing import tanks
from packedbed.physics.mixing.response import Floats
from packedbed.tracer.curves.curve import Curve
from packedbed.tracer.curves.outline import Outline, is_plainly_pulse, outline_of
from packedbed.tracer.methods.moments import Moments, body_of, moments_of
from packedbed.tracer.result import Remarks

_CELLS = 4096
# Enough to give the error that an inlet's noise causes to within a tenth of itself.
_REDRAWS = 50
# Fewer level readings cannot show that their noise is slow.
_FEWEST_FOR_CORRELATION = 20

Step = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Inlet:
    moments: Moments
    earliest: float
    passed: Step
    """The share of the tracer that has entered the bed by each of a grid of times."""
    is_pulse: bool = False
    """Whether it was measured after a pulse, and so holds that injection's length."""
    duration: float = 0.0
    """Its length, if it is nothing but an even injection."""
    redrawn: tuple["Inlet", ...] = ()
    """If it was measured, the same inlet under other draws of its noise."""

    @property
    def mean(self) -> float:
        return self.moments.mean

    def outlet(self, time: Floats, is_pulse: bool) -> Callable[[Step], Floats]:
        """The response at the outlet to this inlet, as a function of the bed's step response."""
        if is_pulse and self.duration:
            return lambda step: (step(time) - step(time - self.duration)) / self.duration
        # A trial time 0 may lie beyond the record.
        end = max(time[-1], self.earliest + np.ptp(time) / 2)
        grid, cell = np.linspace(self.earliest, end, _CELLS, retstep=True)
        entered = self.passed(grid)
        edges = cell * (np.arange(_CELLS + 1) - 0.5)

        def response(step: Step) -> Floats:
            left = fftconvolve(entered, np.diff(step(edges)))[:_CELLS]
            return np.interp(time, grid, np.gradient(left, cell) if is_pulse else left, left=0)

        return response


def slug(duration: float, section: Inlet | None = None) -> Inlet:
    """An even injection of this length, through an end section if there is one."""
    own = Moments(duration / 2, duration**2 / 12, 0.0)
    if section is None:
        return Inlet(own, 0.0, lambda time: np.clip(time / duration, 0, 1), duration=duration)

    def passed(grid: Floats) -> Floats:
        total = cumulative_trapezoid(section.passed(grid), grid, initial=0)
        return (total - np.interp(grid - duration, grid, total, left=0)) / duration

    redrawn = tuple(slug(duration, other) for other in section.redrawn)
    return Inlet(own + section.moments, section.earliest, passed, redrawn=redrawn)


def stirred_section(mean: float, variance: float) -> Inlet:
    """An end section known by its moments alone, taken as stirred tanks in series."""
    peclet = 2 * mean**2 / variance
    moments = Moments(mean, variance, 2 * variance**2 / mean)
    return Inlet(moments, 0.0, lambda time: tanks.step(time / mean, peclet))


def measured_inlet(curve: Curve, remarks: Remarks) -> Inlet:
    """An inlet curve of any shape, pulse or step. No model is fitted to it."""
    rough = outline_of(curve, is_plainly_pulse(curve))
    if abs(rough.height) < 10 * rough.tail.scatter:
        raise PackedbedError("the signal is flat, or lost in its noise")
    if not rough.tail_is_level:
        remarks.warnings.append("the tail is cut short: the signal is still changing at the end")
    remarks.notes.append(f"read as a {'pulse' if rough.is_pulse else 'step'}")
    others = (Curve(curve.time, curve.signal + noise) for noise in _noise_like(curve, rough))
    redrawn = tuple(_as_inlet(other, outline_of(other, rough.is_pulse)) for other in others)
    return replace(_as_inlet(curve, rough), redrawn=redrawn)


def _noise_like(curve: Curve, rough: Outline) -> Iterator[Floats]:
    """Seeded draws of noise, as large and as slow as that of the curve's level end."""
    scatter, correlation = max(curve.noise, rough.tail.scatter), 0.0
    if scatter and rough.tail.count >= _FEWEST_FOR_CORRELATION:
        correlation = min(1 - (curve.noise / scatter) ** 2, 0.95)
    random = np.random.default_rng(0)
    for _ in range(_REDRAWS):
        shocks = random.normal(size=curve.time.size)
        shocks[1:] *= (1 - correlation**2) ** 0.5
        # The sign makes a falling signal's draws mirror a rising one's.
        yield np.sign(rough.height) * scatter * lfilter([1], [1, -correlation], shocks)


def _as_inlet(curve: Curve, rough: Outline) -> Inlet:
    lead, tail = rough.lead, rough.tail
    if rough.is_pulse:
        quiet = [stretch for stretch in (lead, tail) if stretch]
        base = np.average([s.level for s in quiet], weights=[s.count for s in quiet])
        response = (curve.signal - base) / rough.height
    else:
        # A sharp inlet is already rising in what passes for its lead.
        is_level = lead and abs(lead.change) < 3 * curve.noise
        base = lead.level if lead and is_level else curve.signal[0]
        response = (curve.signal - base) / (tail.level - base)
    rows = body_of(curve, response, rough)
    time, response = curve.time[rows], response[rows]
    if rough.is_pulse:
        spline = PchipInterpolator(time, response).antiderivative()
        total = spline(time[-1])
    else:
        spline, total = PchipInterpolator(time, response), 1.0

    def entered(at: Floats) -> Floats:
        return np.select([at < time[0], at > time[-1]], [0, 1], spline(at) / total)

    moments, _ = moments_of(Curve(time, response), rough.is_pulse)
    return Inlet(moments, time[0], entered, rough.is_pulse)
