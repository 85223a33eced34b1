"""Least squares: signal = baseline + size × response(t; tau, Pe).

The baseline and the size enter linearly and are solved for at each step, so the scale of the signal
cannot matter. The search is over *coordinates*: log tau and log Pe, and for a stagnant zone also
the logit of the moving share and the log of the exchange number.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares
from scipy.special import expit, logit

from packedbed.physics.mixing import STAGNANT, stagnant
from packedbed.physics.mixing.models import PECLET_RANGE, mixing_model
from packedbed.physics.mixing.response import Floats
from packedbed.tracer.curves.curve import Curve
from packedbed.tracer.curves.outline import Outline
from packedbed.tracer.methods.inlet import Inlet

COORDINATES = ("log_space_time", "log_peclet", "logit_moving_share", "log_exchange")
MOVING_SHARE_RANGE = (0.02, 0.999)
EXCHANGE_RANGE = (1e-3, 1e3)
# tau is sought within this factor of the record's length, either way.
_TAU_REACH = 1e5
_STEP = 1e-6
# A search with more than two coordinates can creep along a valley that the data do not resolve.
# It stops when the squares fall by far less than one reading's share of them.
_IN_A_VALLEY = {"ftol": 1e-5, "max_nfev": 40}
# Moving share, exchange number, and Pe over the closed model's: from a faint tail to a heavy one.
_ZONES = (
    *((0.9, 0.2, 1.1), (0.85, 1, 1.6), (0.7, 0.4, 1.3), (0.55, 0.3, 1.3)),
    *((0.65, 1.5, 3), (0.7, 4, 2.5), (0.85, 3, 1.6)),
)
# A correlation between neighbouring residuals that white noise does not reach.
_UNEXPLAINED = 0.25
# One fit must be this many times likelier than another to win.
_DECISIVE = 100
# A model fits better if it leaves this share of the squares: a fifth off the rms misfit.
BETTER = 0.8**2

Shape = Callable[[Floats], Floats]
Levels = tuple[float | None, float | None]


@dataclass(frozen=True, eq=False)
class Flow:
    """All that shapes a curve but its parameters: what went in, and the model of the bed."""

    model: str
    inlet: Inlet | None
    is_pulse: bool

    @property
    def mixing(self) -> Any:
        """The model's module, whose functions take Pe and then the stagnant zone's parameters."""
        return stagnant if self.model == STAGNANT else mixing_model(self.model)

    def shape(self, time: Floats) -> Shape:
        """The response to a unit step or a pulse of unit area, as a function of the coordinates."""
        mixing = self.mixing
        outlet = self.inlet.outlet(time, self.is_pulse) if self.inlet else None

        def response(coordinates: Floats) -> Floats:
            tau, *parameters = parameters_of(coordinates)
            if outlet:
                return outlet(lambda at: mixing.step(at / tau, *parameters))
            if self.is_pulse:
                return mixing.pulse(time / tau, *parameters) / tau
            return mixing.step(time / tau, *parameters)

        return response


def parameters_of(coordinates: Floats) -> list[float]:
    """tau and Pe, and then the moving share and the exchange number if there are any."""
    values = np.exp(coordinates)
    values[2:3] = expit(coordinates[2:3])
    return values.tolist()


@dataclass(frozen=True, eq=False)
class CurveFit:
    curve: Curve
    outline: Outline
    flow: Flow
    coordinates: Floats
    baseline: float
    size: float
    """The area of a pulse, or the height of a step."""
    held: Levels
    """The baseline and the final level, where they were not fitted."""
    fitted: Floats
    passed: Floats
    """The share of the tracer that has left by each time."""
    jacobian: dict[str, Floats]
    """The change in the fitted signal with each free parameter."""

    @property
    def model(self) -> str:
        return self.flow.model

    @property
    def space_time(self) -> float:
        return parameters_of(self.coordinates)[0]

    @property
    def peclet(self) -> float:
        return parameters_of(self.coordinates)[1]

    @property
    def mean_time(self) -> float:
        """In the bed alone."""
        tau, *parameters = parameters_of(self.coordinates)
        return tau * self.flow.mixing.mean(*parameters)

    def at(self, time: Floats) -> Floats:
        """The fitted signal at other times."""
        return self.baseline + self.size * self.flow.shape(time)(self.coordinates)

    @cached_property
    def inlet_errors(self) -> list[Floats]:
        """How the fitted signal moves with each other draw of a measured inlet's noise."""
        inlets, time = self.flow.inlet.redrawn if self.flow.inlet else (), self.curve.time
        others = [replace(self, flow=replace(self.flow, inlet=inlet)) for inlet in inlets]
        return list(np.array([x.at(time) for x in others]) - self.at(time)) if others else []

    @cached_property
    def residuals(self) -> Floats:
        return self.curve.signal - self.fitted

    @property
    def squares(self) -> float:
        return float(self.residuals @ self.residuals)

    @property
    def rms(self) -> float:
        return (self.squares / self.fitted.size) ** 0.5

    @property
    def degrees_of_freedom(self) -> int:
        return self.fitted.size - len(self.jacobian)

    @property
    def decisive_gain(self) -> float:
        """How many times this fit's squares another's must be, for this one to win."""
        return _DECISIVE ** (2 / max(self.degrees_of_freedom, 1))

    @property
    def noise(self) -> float:
        """The scatter of the readings, judged without the model and so free of its misfit."""
        return max(self.curve.noise, self.outline.tail.scatter)

    @property
    def quiet_scatter(self) -> float:
        """The noise where the signal is level. Unlike `jitter`, it includes slow noise."""
        stretches = [s for s in (self.outline.lead, self.outline.tail) if s and s.count > 5]
        return max((stretch.scatter for stretch in stretches), default=0)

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
    curve: Curve, outline: Outline, flow: Flow, held: Levels, near: CurveFit | None = None
) -> CurveFit:
    """Fit the model. A baseline or a step's final level is held if given, and fitted if None.

    A stagnant zone is sought from the fit that is `near`, with or without such a zone.
    """
    shape, used = flow.shape(curve.time), _usable(curve, outline)
    bounds = bounds_of(curve, flow)
    if near and flow.model == STAGNANT:
        coordinates = _search_zone(lambda x: search(shape, x, bounds, curve, outline, held), near)
    else:
        coordinates, _ = search(
            shape, starts_of(curve, outline, flow), bounds, curve, outline, held
        )
    response = shape(coordinates)
    level, size = _linear_part(response[used], curve.signal[used], *held)
    jacobian = {
        name: size * (shape(coordinates + step) - response) / _STEP
        for name, step in zip(COORDINATES, _STEP * np.eye(coordinates.size), strict=False)
    }
    if held[0] is None:
        jacobian["baseline"] = np.ones_like(response) if flow.is_pulse else 1 - response
    if held[1] is None:
        jacobian["area" if flow.is_pulse else "final"] = response
    jacobian = {name: column * used for name, column in jacobian.items()}
    fitted = np.where(used, level + size * response, curve.signal)
    step = Flow(flow.model, flow.inlet, is_pulse=False)
    passed = step.shape(curve.time)(coordinates) if flow.is_pulse else response
    return CurveFit(curve, outline, flow, coordinates, level, size, held, fitted, passed, jacobian)


def search(
    shape: Shape, starts: ArrayLike, bounds: Floats, curve: Curve, outline: Outline, held: Levels
) -> tuple[Floats, Floats]:
    """The coordinates that fit best, going on from the best of the starts, and the residuals."""
    used = _usable(curve, outline)
    # Working in units of the height keeps the tolerances meaningful at any scale.
    signal = (curve.signal[used] - outline.base) / outline.height
    levels = [None if x is None else (x - outline.base) / outline.height for x in held]

    def residuals(coordinates: Floats) -> Floats:
        response = shape(coordinates)[used]
        level, size = _linear_part(response, signal, *levels)
        return signal - level - size * response

    start = min(np.clip(starts, *bounds), key=lambda x: np.square(residuals(x)).sum())
    # Searching for the move from the start makes the path the same in any unit of time.
    found = least_squares(
        lambda move: residuals(start + move),
        np.zeros(start.size),
        bounds=bounds - start,
        gtol=1e-12,
        **(_IN_A_VALLEY if start.size > 2 else {}),
    )
    left = np.zeros_like(curve.signal)
    left[used] = found.fun * outline.height
    return start + found.x, left


def bounds_of(curve: Curve, flow: Flow) -> Floats:
    """The least coordinates, and the greatest."""
    length = curve.time[-1]
    ranges = [np.log([length / _TAU_REACH, length * _TAU_REACH]), np.log(PECLET_RANGE)]
    if flow.model == STAGNANT:
        ranges += [logit(MOVING_SHARE_RANGE), np.log(EXCHANGE_RANGE)]
    return np.array(ranges).T


def starts_of(curve: Curve, outline: Outline, flow: Flow) -> Floats:
    """Coordinates around what the position and width of the curve suggest."""
    inlet, mixing = flow.inlet, flow.mixing
    places = [(outline.middle - (inlet.mean if inlet else 0), outline.spread)]
    if inlet and flow.is_pulse:
        # The width of a long injection hides the bed's, which then shows only in the front.
        early, half, late = (curve.time[np.argmax(outline.rise >= x)] for x in (0.16, 0.5, 0.84))
        front = inlet.mean - math.sqrt(3 * max(inlet.moments.variance, 0))
        places.append((half - front, max((late - early) / 2, outline.spread / 100)))
    starts = []
    for middle, spread in places:
        middle = max(middle, 0.01 * spread, curve.time[-1] / _TAU_REACH)
        guess = 2 * (middle / max(spread, 1e-3 * middle)) ** 2
        for peclet in np.clip(guess * np.array([0.05, 0.25, 0.7, 2]), 0.2, PECLET_RANGE[1]):
            mean = mixing.mean(peclet)
            # A skewed curve has its median before its mean.
            median = mean / (1 + 0.45 * mixing.variance(peclet) / mean**2)
            starts.append((middle / median, peclet))
    return np.log(starts)


def _search_zone(search_from: Callable[[Floats], tuple[Floats, Floats]], near: CurveFit) -> Floats:
    """Slow and fast exchange are two valleys, and a fit without the zone can miss the front
    altogether. Each further place is searched only while misfit is left."""
    if near.model == STAGNANT:
        return search_from(near.coordinates[None])[0]
    starts = []
    for share, exchange, sharper in _ZONES:
        # A fit without the zone follows the peak, which slow exchange hardly delays.
        seen = share + (1 - share) * exchange / (2 + exchange)
        tau, peclet = near.space_time / seen, near.peclet * sharper
        starts.append((math.log(tau), math.log(peclet), logit(share), math.log(exchange)))
    best, left = search_from(np.array(starts))
    other_valley = [x for x in starts if (x[3] > 0) != (best[3] > 0)]
    for more in (other_valley, _starts_at_the_front(near)):
        is_exact = np.abs(left).max() < _STEP * abs(near.outline.height)
        if is_exact or left[1:] @ left[:-1] <= _UNEXPLAINED * (left @ left):
            break
        tried = (best, left), search_from(np.array(more))
        best, left = min(tried, key=lambda found: found[1] @ found[1])
    return best


def _starts_at_the_front(near: CurveFit) -> list[tuple[float, float, float, float]]:
    """The first tracer to come out has been in the moving fluid alone."""
    time = near.curve.time
    front = max(time[np.argmax(near.outline.rise >= 0.3)], time[-1] / _TAU_REACH)
    return [
        (math.log(front / share), math.log(peclet), logit(share), math.log(exchange))
        for share, exchange in ((0.5, 0.3), (0.6, 1), (0.8, 0.5))
        for peclet in (20, 150)
    ]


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
