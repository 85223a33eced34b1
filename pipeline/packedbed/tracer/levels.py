"""Which input a curve answers, and the levels that its signal starts from and ends at.

A level is fitted unless the record shows it better. A model that does not quite fit pulls a
free baseline away from the quiet readings before the tracer, and then those readings win.
"""

from dataclasses import dataclass

import numpy as np

from packedbed.physics.mixing.response import Floats
from packedbed.tracer.curve import Curve
from packedbed.tracer.fit import Fit, fit_curve
from packedbed.tracer.inlet import Inlet
from packedbed.tracer.outline import Outline, Stretch, is_plainly_pulse, outline_of
from packedbed.tracer.remarks import Remarks, counted
from packedbed.tracer.settings import Settings

# Residuals below this share of the height are rounding, not misfit.
_EXACT = 1e-5


@dataclass(frozen=True, eq=False)
class Level:
    value: float
    source: str
    influence: Floats


@dataclass(frozen=True, eq=False)
class Levelled:
    """A fit, and the levels that turn its signal into a response that starts at 0."""

    fit: Fit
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
    curve: Curve, settings: Settings, inlet: Inlet | None, remarks: Remarks
) -> Levelled:
    """Fit the input that was named, or else the one that suits the curve."""

    def attempt(is_pulse: bool) -> tuple[Levelled, Remarks]:
        own = Remarks()
        return _fit_as(curve, is_pulse, settings, inlet, own), own

    levelled, own = attempt(
        settings.input == "pulse" if settings.input else is_plainly_pulse(curve)
    )
    fit = levelled.fit
    explained = curve.time.size * max(2 * curve.noise, _EXACT * abs(fit.outline.height)) ** 2
    # A pulse that is cut short, or peaks at once, can pass for a step until both are fitted.
    if not (settings.input or fit.outline.is_pulse) and fit.squares > explained:
        pulse = attempt(True)
        if pulse[0].fit.squares < fit.squares / 2 and pulse[0].fit.passed[-1] > 0.2:
            levelled, own = pulse
    remarks.notes += own.notes
    return levelled


def _fit_as(
    curve: Curve, is_pulse: bool, settings: Settings, inlet: Inlet | None, remarks: Remarks
) -> Levelled:
    outline = outline_of(curve, is_pulse)
    start, end = settings.baseline, settings.final
    if is_pulse and end is not None:
        curve = _without_drift(curve, outline, start, end, remarks)
        outline, end = outline_of(curve, is_pulse), None
    elif not is_pulse:
        start, end = _in_time_order(outline, start, end, remarks)

    zeros, lead = np.zeros_like(curve.time), outline.lead
    baseline = None if start is None else Level(start, "given", zeros)
    if baseline is None and lead and not curve.signal[lead.rows].any():
        baseline = Level(0.0, "the record starts at exactly 0", zeros)
    held = baseline.value if baseline else None
    fit = fit_curve(curve, outline, settings.model, inlet, held, end)
    quiet = lead or (outline.tail if is_pulse and outline.tail_is_level else None)
    if baseline is None and quiet and _misses(fit, quiet):
        baseline = _measured(fit, quiet, "first" if lead else "last")
        fit = fit_curve(curve, outline, settings.model, inlet, baseline.value, end)
    baseline = baseline or Level(fit.baseline, "fitted", fit.influence("baseline"))
    remarks.notes.append(f"baseline {baseline.value:.6g} ({baseline.source})")
    if is_pulse:
        return Levelled(fit, baseline, None)
    final = _final_level(fit, end)
    remarks.notes.append(f"final level {final.value:.6g} ({final.source})")
    return Levelled(fit, baseline, final)


def _final_level(fit: Fit, given: float | None) -> Level:
    if given is not None:
        return Level(given, "given", np.zeros_like(fit.fitted))
    if fit.outline.tail_is_level and _misses(fit, fit.outline.tail):
        return _measured(fit, fit.outline.tail, "last")
    return Level(fit.baseline + fit.size, "fitted", fit.influence("final"))


def _misses(fit: Fit, stretch: Stretch) -> bool:
    miss = abs(fit.residuals[stretch.rows].mean())
    return miss > max(stretch.doubt, _EXACT * abs(fit.outline.height))


def _measured(fit: Fit, stretch: Stretch, end: str) -> Level:
    source = f"mean of the {end} {counted(stretch.count, 'reading')}"
    # The margins take the residuals for noise. Here they are misfit, and the stretch is quieter.
    quietness = min(stretch.doubt / fit.residuals.std(), 1)
    return Level(stretch.level, source, quietness * stretch.averaging(fit.fitted.size))


def _in_time_order(
    outline: Outline, baseline: float | None, final: float | None, remarks: Remarks
) -> tuple[float | None, float | None]:
    """A washout's "baseline" may mean its tracer-free level, which is the one it ends at."""
    if baseline is None or (baseline - outline.base) / outline.height < 0.5:
        return baseline, final
    if final is not None and (final - outline.base) / outline.height > 0.5:
        return baseline, final
    remarks.notes.append(f"--baseline {baseline:g} is taken as the level that the curve ends at")
    return final, baseline


def _without_drift(
    curve: Curve, outline: Outline, baseline: float | None, final: float, remarks: Remarks
) -> Curve:
    """Subtract a straight drift of the baseline, from the first reading to `final` at the last."""
    share = (curve.time - curve.time[0]) / np.ptp(curve.time)
    if baseline is None:
        rows = outline.lead.rows if outline.lead else slice(1)
        along = share[rows].mean()
        baseline = float((curve.signal[rows].mean() - along * final) / (1 - along))
    remarks.notes.append(f"subtracted a straight drift from {baseline:.6g} to {final:.6g}")
    return Curve(curve.time, curve.signal - (final - baseline) * share)
