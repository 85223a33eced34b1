"""Refuse a curve that carries no answer."""

import numpy as np

from packedbed.errors import PackedbedError
from packedbed.tracer.fit import Fit

_FEWEST_ACROSS = 3


def check_answerable(fit: Fit) -> None:
    """Raise unless the record shows a response, above its noise and in enough readings."""
    if not (_stands_out_of_noise(fit) or _is_orderly(fit)):
        raise PackedbedError(
            "no tracer response was found: the signal is flat but for noise, or has no shape that "
            "the model knows. Check --signal and --input. If the record holds more than one run, "
            "or goes on after the probe was taken out, mark the run with --start and --stop."
        )
    if fit.passed[-1] < (0.5 if "final" in fit.jacobian else 0.2):
        raise PackedbedError(
            "the record ends before half of the tracer is out, or the signal only drifts: "
            "there is no curve to reduce. If a step's final level is known, give it with --final."
        )
    if (across := int(fit.across.sum())) < _FEWEST_ACROSS:
        raise PackedbedError(
            f"too few points: only {across} fall on the response itself, "
            f"and {_FEWEST_ACROSS} are needed"
        )


def _stands_out_of_noise(fit: Fit) -> bool:
    signal, residuals = fit.curve.signal, fit.residuals
    freedom = signal.size - len(fit.jacobian)
    unexplained = max(fit.squares, 1e-300) / freedom
    if unexplained <= 0.15 * signal.var() and signal.size >= 20:
        return True
    correlation = max(float(residuals[1:] @ residuals[:-1]) / (unexplained * freedom), 0)
    # The variance explained, against what noise this slow would explain by chance.
    evidence = (signal.var() * signal.size / unexplained - freedom) * (1 - correlation)
    return bool(evidence >= 60 * (1 + correlation))


def _is_orderly(fit: Fit) -> bool:
    """A table too short for statistics is a curve if it turns only once, as noise seldom does."""
    signal = fit.curve.signal
    directions = np.sign(np.diff(signal))
    turns = np.count_nonzero(np.diff(directions[directions != 0]))
    # Fewer than eight readings fall into that order too often, unless they look like amounts.
    is_telling = signal.size >= 8 or 0 <= signal.min() < signal.max() / 2
    return bool(turns <= 1 and is_telling and fit.squares < 0.3 * signal.size * signal.var())
