"""Least squares: signal = baseline + size × response(t; tau, Pe).

The baseline and the size enter linearly and are solved for at each step, so the search is over
log tau and log Pe alone, and the scale of the signal cannot matter.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import least_squares

from packedbed.physics.mixing.models import PECLET_RANGE, mixing_model
from packedbed.physics.mixing.response import Floats
from packedbed.tracer.curves.curve import Curve
from packedbed.tracer.curves.outline import Outline
from packedbed.tracer.methods.inlet import Inlet

# tau is sought within this factor of the record's length, either way.
_TAU_REACH = 1e5
_STEP = 1e-6

Shape = Callable[[float, float], Floats]


@dataclass(frozen=True, eq=False)
class CurveFit:
    curve: Curve
    outline: Outline
    model: str
    inlet: Inlet | None
    space_time: float
    peclet: float
    baseline: float
    size: float
    """The area of a pulse, or the height of a step."""
    fitted: Floats
    passed: Floats
    """The share of the tracer that has left by each time."""
    jacobian: dict[str, Floats]
    """The change in the fitted signal with each free parameter."""

    def at(self, time: Floats) -> Floats:
        """The fitted signal at other times."""
        shape = _shape(time, self.model, self.inlet, self.outline.is_pulse)
        return self.baseline + self.size * shape(self.space_time, self.peclet)

    @cached_property
    def residuals(self) -> Floats:
        return self.curve.signal - self.fitted

    @property
    def squares(self) -> float:
        return float(self.residuals @ self.residuals)

    @property
    def noise(self) -> float:
        """The scatter of the readings, judged without the model and so free of its misfit."""
        return max(self.curve.noise, self.outline.tail.scatter)

    @cached_property
    def across(self) -> np.ndarray:
        """Which readings fall on the response, and not on the level stretches around it."""
        return (self.passed > 0.001) & (self.passed < 0.999)

    @cached_property
    def design(self) -> Floats:
        """The Jacobian as a matrix."""
        return np.column_stack(list(self.jacobian.values()))

    @cached_property
    def _influences(self) -> dict[str, Floats]:
        return dict(zip(self.jacobian, influences(self.design), strict=True))

    def influence(self, parameter: str) -> Floats:
        """The change in a parameter with each reading; zero if it was not free."""
        return self._influences.get(parameter, np.zeros_like(self.fitted))


def influences(design: Floats) -> Floats:
    """The change in each parameter (a row) with each reading, whatever the parameters' scales."""
    norms = np.linalg.norm(design, axis=0).clip(1e-150)
    return np.linalg.pinv(design / norms) / norms[:, None]


def fit_curve(
    curve: Curve,
    outline: Outline,
    model: str,
    inlet: Inlet | None,
    baseline: float | None,
    final: float | None,
) -> CurveFit:
    """Fit the model. A baseline or a step's final level is held if given, and fitted if None."""
    shape = _shape(curve.time, model, inlet, outline.is_pulse)
    used = _usable(curve, outline)
    # Working in units of the height keeps the tolerances meaningful at any scale.
    signal = (curve.signal - outline.base) / outline.height
    held = [None if x is None else (x - outline.base) / outline.height for x in (baseline, final)]

    def residuals(logs: Floats) -> Floats:
        response = shape(*np.exp(logs))[used]
        level, size = _linear_part(response, signal[used], *held)
        return level + size * response - signal[used]

    length = curve.time[-1]
    bounds = np.log([[length / _TAU_REACH, length * _TAU_REACH], PECLET_RANGE]).T
    starts = np.clip(np.log(_starts(curve, outline, model, inlet)), *bounds)
    start = min(starts, key=lambda logs: np.square(residuals(logs)).sum())
    # Searching for the move from the start makes the path the same in any unit of time.
    move = least_squares(
        lambda move: residuals(start + move), np.zeros(2), bounds=bounds - start, gtol=1e-12
    ).x
    tau, peclet = map(float, np.exp(start + move))

    response = shape(tau, peclet)
    level, size = _linear_part(response[used], signal[used], *held)
    level, size = outline.base + outline.height * level, outline.height * size
    jacobian = {
        "log_space_time": size * (shape(tau * math.exp(_STEP), peclet) - response) / _STEP,
        "log_peclet": size * (shape(tau, peclet * math.exp(_STEP)) - response) / _STEP,
    }
    if baseline is None:
        jacobian["baseline"] = np.ones_like(response) if outline.is_pulse else 1 - response
    if final is None:
        jacobian["area" if outline.is_pulse else "final"] = response
    jacobian = {name: column * used for name, column in jacobian.items()}
    fitted = np.where(used, level + size * response, curve.signal)
    passed = _shape(curve.time, model, inlet, False)(tau, peclet) if outline.is_pulse else response
    return CurveFit(
        curve, outline, model, inlet, tau, peclet, level, size, fitted, passed, jacobian
    )


def _shape(time: Floats, model: str, inlet: Inlet | None, is_pulse: bool) -> Shape:
    """The response to a unit step or a pulse of unit area, as a function of tau and Pe."""
    mixing = mixing_model(model)
    if inlet:
        return inlet.outlet_shape(time, mixing, is_pulse)
    if is_pulse:
        return lambda tau, peclet: mixing.pulse(time / tau, peclet) / tau
    return lambda tau, peclet: mixing.step(time / tau, peclet)


def _usable(curve: Curve, outline: Outline) -> np.ndarray:
    """All readings but one that shows a pulse at time 0, where a well-mixed vessel's jumps."""
    return ~((curve.time == 0) & (outline.rise > 0.03) & outline.is_pulse)


def _linear_part(
    response: Floats, signal: Floats, baseline: float | None, final: float | None
) -> tuple[float, float]:
    """The best baseline and size for this response."""
    if baseline is not None and final is not None:
        return baseline, final - baseline
    # The line of signal against response pivots on a held level, or else on the two means.
    if baseline is not None:
        pivot, level = 0.0, baseline
    elif final is not None:
        pivot, level = 1.0, final
    else:
        pivot, level = response.mean(), signal.mean()
    centred = response - pivot
    size = float(centred @ (signal - level) / max(float(centred @ centred), 1e-200))
    return level - size * pivot, size


def _starts(
    curve: Curve, outline: Outline, model: str, inlet: Inlet | None
) -> list[tuple[float, float]]:
    """Pairs of tau and Pe around what the position and width of the curve suggest."""
    mixing = mixing_model(model)
    middle = max(outline.middle - (inlet.mean if inlet else 0), 0.01 * outline.spread)
    middle = max(middle, curve.time[-1] / _TAU_REACH)
    guess = 2 * (middle / max(outline.spread, 1e-3 * middle)) ** 2
    starts = []
    for peclet in np.clip(guess * np.array([0.05, 0.25, 0.7, 2]), 0.2, PECLET_RANGE[1]):
        mean = mixing.mean(peclet)
        # A skewed curve has its median before its mean.
        median = mean / (1 + 0.45 * mixing.variance(peclet) / mean**2)
        starts.append((middle / median, peclet))
    return starts
