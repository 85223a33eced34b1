"""What a user can say about a curve and its column, checked once."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from pathlib import Path

from packedbed.errors import UsageError, unknown_name
from packedbed.physics.mixing.models import mixing_model
from packedbed.tabular.units import convert
from packedbed.tracer.choices import DEFAULT_METHOD, DEFAULT_MODEL, INPUTS, METHODS, PHASES

_LENGTH = re.compile(r"\s*([-+]?[\d.]+(?:[eE][-+]?\d+)?)\s*([A-Za-zµμ]*)\.?\s*")


@dataclass(frozen=True)
class Settings:
    """The keywords of `reduce_curve`, which describes them."""

    input: str | None = None
    model: str = DEFAULT_MODEL
    method: str = DEFAULT_METHOD
    baseline: float | None = None
    final: float | None = None
    drift: float = 0.0
    dead_time: float = 0.0
    end_mean: float | None = None
    end_variance: float | None = None
    keep_spikes: bool = False
    time_unit: str | None = None
    bed_length: float | str | None = None
    packing_size: float | str | None = None
    phase: str | None = None
    version: str | None = None
    source: str | Path | None = None

    def __post_init__(self) -> None:
        mixing_model(self.model)
        if self.input not in (None, *INPUTS):
            raise unknown_name("input", str(self.input), INPUTS)
        if self.method not in METHODS:
            raise unknown_name("method", str(self.method), METHODS)
        if self.phase not in (None, *PHASES):
            raise unknown_name("phase", str(self.phase), PHASES)
        if self.time_unit:
            convert(1.0, self.time_unit, "s")
        self._check_numbers()
        self._check_bed()

    @cached_property
    def bed_length_m(self) -> float | None:
        return _metres(self.bed_length, "--bed-length")

    @cached_property
    def packing_size_m(self) -> float | None:
        return _metres(self.packing_size, "--packing-size")

    def _check_numbers(self) -> None:
        for name in ("baseline", "final", "drift", "dead_time", "end_mean", "end_variance"):
            if (value := getattr(self, name)) is not None:
                check_finite(value, f"--{name.replace('_', '-')}")
        if self.dead_time < 0:
            raise UsageError("--dead-time cannot be negative; move the injection with --start")
        if any(x is not None and x <= 0 for x in (self.end_mean, self.end_variance)):
            raise UsageError("--end-mean and --end-variance must be positive")
        if self.end_variance and not self.end_mean:
            raise UsageError("--end-variance needs --end-mean")
        if self.baseline is not None and self.baseline == self.final:
            raise UsageError("--baseline and --final are equal; a pulse needs no --final")

    def _check_bed(self) -> None:
        length, size = self.bed_length_m, self.packing_size_m
        if size and not length:
            raise UsageError("--packing-size needs --bed-length")
        if size and length and size >= length:
            raise UsageError(
                f"the packing ({size:g} m) is no smaller than the bed ({length:g} m). "
                "A bare number is in metres; give others with their unit, as in 25mm."
            )


def check_finite(value: object, flag: str) -> float:
    """The value as a float, or an error that names its flag."""
    if not isinstance(value, Real) or not math.isfinite(value):
        raise UsageError(f"{flag} must be a finite number, not {value!r}")
    return float(value)


def _metres(length: float | str | None, flag: str) -> float | None:
    """A length in metres, from a number of metres or from text such as "5 ft"."""
    if length is None:
        return None
    match = _LENGTH.fullmatch(str(length))
    try:
        number = float(match[1]) if match else math.nan
    except ValueError:
        number = math.nan
    if not (match and 0 < number < math.inf):
        raise UsageError(f"{flag} must be a positive length such as 1.5 or 25mm, not {length!r}")
    return convert(number, match[2] or "m", "m")
