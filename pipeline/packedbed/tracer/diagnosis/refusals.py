"""Refuse a curve that carries no answer, and say what would give it one."""

import numpy as np

from packedbed.errors import PackedbedError
from packedbed.tracer.diagnosis.rivals import Rivals
from packedbed.tracer.methods.fit import CurveFit
from packedbed.tracer.result import Remarks

_FEWEST_ACROSS = 3
# Noise, even slow noise, does not span this many times its scatter from reading to reading.
_CLEAR_SIGNAL = 30
_FEWEST_FOR_STATISTICS = 20


def check_answerable(rivals: Rivals, remarks: Remarks) -> None:
    """Raise unless the record shows a response, above its noise and in enough readings."""
    if cause := _why_not(rivals):
        # A peak that is narrower than the sampling looks like a spike.
        hints = [f" The fit {x}." for x in remarks.warnings if "--keep-spikes" in x]
        hints += [f" Note that {x}" for x in remarks.warnings if "clock readings" in x]
        raise PackedbedError(cause + "".join(hints))


def _why_not(rivals: Rivals) -> str | None:
    fit = rivals.levelled.fit
    if not (_stands_out_of_noise(fit) or _is_orderly(fit)):
        return _no_response(rivals)
    if fit.passed[-1] < (0.5 if "final" in fit.jacobian else 0.2):
        return (
            "the record ends before half of the tracer is out, or the signal only drifts: "
            "there is no curve to reduce. If a step's final level is known, give it with --final."
        )
    if (across := int(fit.across.sum())) < _FEWEST_ACROSS:
        return (
            f"too few points: only {across} fall on the sharpest change, near time "
            f"{fit.mean_time:.4g}, and {_FEWEST_ACROSS} are needed. If that is no tracer but a "
            "probe's wetting or a failed reading, cut it off with --start or empty its cell; "
            "--plot shows the record."
        )
    return None


def _no_response(rivals: Rivals) -> str:
    curve = rivals.levelled.fit.curve
    is_clear = np.ptp(curve.signal) > _CLEAR_SIGNAL * curve.noise
    if not is_clear or curve.time.size < _FEWEST_FOR_STATISTICS:
        return (
            "no tracer response was found: the signal is flat but for noise, or has no shape that "
            "the model knows. Check --signal, and look at the record with --plot."
        )
    lead = "the signal is clear, but is not one response to a step or a short pulse."
    if causes := rivals.causes:
        return f"{lead} It fits if {', or if '.join(map(str, causes))}."
    return (
        f"{lead} If the record holds more than one run, or readings from a dry probe, look at it "
        "with --plot and mark the run with --start and --stop."
    )


def _stands_out_of_noise(fit: CurveFit) -> bool:
    signal, residuals = fit.curve.signal, fit.residuals
    degrees_of_freedom = fit.degrees_of_freedom
    unexplained = max(fit.squares, 1e-300) / degrees_of_freedom
    if unexplained <= 0.15 * signal.var() and signal.size >= _FEWEST_FOR_STATISTICS:
        return True
    correlation = max(float(residuals[1:] @ residuals[:-1]) / (unexplained * degrees_of_freedom), 0)
    # The variance explained, against what noise this slow would explain by chance.
    evidence = (signal.var() * signal.size / unexplained - degrees_of_freedom) * (1 - correlation)
    return bool(evidence >= 60 * (1 + correlation))


def _is_orderly(fit: CurveFit) -> bool:
    """A table too short for statistics is a curve if it turns only once, as noise seldom does."""
    signal = fit.curve.signal
    directions = np.sign(np.diff(signal))
    turns = np.count_nonzero(np.diff(directions[directions != 0]))
    # Fewer than eight readings fall into that order too often, unless they look like amounts.
    is_telling = signal.size >= 8 or 0 <= signal.min() < signal.max() / 2
    return bool(turns <= 1 and is_telling and fit.squares < 0.3 * signal.size * signal.var())
