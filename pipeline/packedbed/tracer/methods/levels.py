"""The levels that a signal starts from and ends at.

A level is fitted unless the record shows it better. A model that does not quite fit pulls a
free baseline away from the quiet readings before the tracer, and then those readings win.
"""

from dataclasses import dataclass

import numpy as np

from packedbed.physics.mixing import STAGNANT
from packedbed.physics.mixing.response import Floats
from packedbed.tracer.curves.curve import Curve
from packedbed.tracer.curves.outline import Outline, Stretch, outline_of
from packedbed.tracer.methods.fit import CurveFit, Flow, fit_curve
from packedbed.tracer.methods.inlet import Inlet
from packedbed.tracer.settings import Settings

# Residuals below this share of the height are rounding, not misfit.
EXACT = 1e-5
# Up to this many readings are a table, whose levels are read off it as one would by hand.
TABLE = 30


@dataclass(frozen=True, eq=False)
class Level:
    value: float
    source: str
    influence: Floats


@dataclass(frozen=True, eq=False)
class Levelled:
    """A fit, and the levels that turn its signal into a response that starts at 0."""

    fit: CurveFit
    baseline: Level
    final: Level | None
    """None for a pulse."""

    @property
    def height(self) -> float:
        return self.final.value - self.baseline.value if self.final else self.fit.outline.height

    @property
    def response(self) -> Floats:
        return (self.fit.curve.signal - self.baseline.value) / self.height

    def influence(self, gradient: Floats) -> Floats:
        """The influence of an estimate with this gradient in `response`, levels included."""
        influence = gradient - gradient.sum() * self.baseline.influence
        if self.final:
            stretch = self.final.influence - self.baseline.influence
            influence -= (gradient @ self.response) * stretch
        return influence / self.height

    def fit_influence(self, parameter: str) -> Floats:
        """The influence of a fitted parameter, with that of a baseline held at a measured level."""
        influence = self.fit.influence(parameter)
        if "baseline" in self.fit.jacobian:
            return influence
        shift = influence @ (1 - self.fit.passed) if self.final else influence.sum()
        return influence - shift * self.baseline.influence


def level_and_fit(
    curve: Curve,
    is_pulse: bool,
    settings: Settings,
    inlet: Inlet | None,
    near: CurveFit | None = None,
) -> Levelled:
    """Fit one shape. A stagnant zone is added only to a fit without one, which is then `near`."""
    model = "closed" if settings.model == STAGNANT and not near else settings.model
    flow = Flow(model, inlet, is_pulse)
    outline = outline_of(curve, is_pulse)
    start, end = (settings.baseline, None) if is_pulse else _in_time_order(outline, settings)
    zeros, lead = np.zeros_like(curve.time), outline.lead
    baseline = None if start is None else Level(start, "given", zeros)
    if baseline is None and lead and not curve.signal[lead.rows].any():
        baseline = Level(0.0, "the record starts at exactly 0", zeros)
    held = baseline.value if baseline else None
    fit = fit_curve(curve, outline, flow, (held, end), near)
    if baseline is None and (baseline := _better_baseline(fit)):
        fit = fit_curve(curve, outline, flow, (baseline.value, end), fit)
    return Levelled(
        fit, baseline or _free_baseline(fit), None if is_pulse else _final_level(fit, end)
    )


def _better_baseline(fit: CurveFit) -> Level | None:
    """A level to hold the baseline at, where the fitted one is not to be trusted."""
    outline = fit.outline
    quiet = outline.lead or (outline.tail if outline.is_pulse and outline.tail_is_level else None)
    if quiet and _misses(fit, quiet):
        return _measured(fit, quiet, "first" if outline.lead else "last")
    if not outline.lead and _table_allows(fit, "baseline", fit.baseline):
        return Level(0.0, "assumed, as no reading shows it", np.zeros_like(fit.fitted))
    return None


def _free_baseline(fit: CurveFit) -> Level:
    lead = fit.outline.lead
    if lead and _table_allows(fit, "baseline", fit.baseline - lead.level):
        return _measured(fit, lead, "first")
    return Level(fit.baseline, "fitted", fit.influence("baseline"))


def _final_level(fit: CurveFit, given: float | None) -> Level:
    if given is not None:
        return Level(given, "given", np.zeros_like(fit.fitted))
    if fit.outline.tail_is_level and _misses(fit, fit.outline.tail):
        return _measured(fit, fit.outline.tail, "last")
    fitted, last, size = fit.baseline + fit.size, fit.curve.signal[-1], fit.fitted.size
    flattens = fit.passed[-1] > 0.85 and abs(last - fit.curve.signal[-2]) < 0.05 * abs(fit.size)
    if flattens and _table_allows(fit, "final", fitted - last):
        return Level(last, "the last reading", np.eye(size)[-1])
    return Level(fitted, "fitted", fit.influence("final"))


def _table_allows(fit: CurveFit, parameter: str, difference: float) -> bool:
    """Whether this is a table, and a level read off it is within 3 standard errors of the fit."""
    if fit.fitted.size > TABLE:
        return False
    variance = fit.squares / fit.degrees_of_freedom
    return difference**2 < 9 * variance * (1 + np.square(fit.influence(parameter)).sum())


def _misses(fit: CurveFit, stretch: Stretch) -> bool:
    miss = abs(fit.residuals[stretch.rows].mean())
    return miss > max(stretch.doubt, EXACT * abs(fit.outline.height))


def _measured(fit: CurveFit, stretch: Stretch, end: str) -> Level:
    count = stretch.count
    source = f"mean of the {end} {count} readings" if count > 1 else f"the {end} reading"
    # The margins take the residuals for noise. Here they are misfit, and the stretch is quieter.
    quietness = min(stretch.doubt / fit.residuals.std(), 1)
    return Level(stretch.level, source, quietness * stretch.averaging(fit.fitted.size))


def _in_time_order(outline: Outline, settings: Settings) -> tuple[float | None, float | None]:
    """A washout's "baseline" may mean its tracer-free level, which is the one it ends at."""
    baseline, final = settings.baseline, settings.final
    if baseline is None or (baseline - outline.base) / outline.height < 0.5:
        return baseline, final
    if final is not None and (final - outline.base) / outline.height > 0.5:
        return baseline, final
    return final, baseline
