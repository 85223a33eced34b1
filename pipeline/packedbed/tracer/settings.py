"""What a user can say about a curve and its column, checked once."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from pathlib import Path

from packedbed.errors import UsageError, unknown_name
from packedbed.physics.mixing import MODEL_NAMES, STAGNANT
from packedbed.tabular.quantities import read_quantity
from packedbed.tracer.choices import DEFAULT_METHOD, DEFAULT_MODEL, INPUTS, METHODS, PHASES
from packedbed.tracer.curves.time_units import amount, time_unit_named, typed
from packedbed.tracer.result import Remarks

# In metres. A bare number above these was more likely meant in centimetres or millimetres.
_USUAL_LARGEST = {"--bed-length": 10, "--packing-size": 0.1}


@dataclass(frozen=True)
class Timing:
    """The settings that are times, in the unit of one record. Each is 0 if it was not given."""

    dead_time: float
    duration: float
    end_mean: float
    end_variance: float


@dataclass(frozen=True)
class Settings:
    """The keywords of `reduce_curve`, which describes them."""

    input: str | None = None
    model: str = DEFAULT_MODEL
    method: str = DEFAULT_METHOD
    baseline: float | None = None
    final: float | None = None
    drift: float = 0.0
    dead_time: float | str = 0.0
    end_mean: float | str | None = None
    end_variance: float | str | None = None
    keep_spikes: bool = False
    time_unit: str | None = None
    bed_length: float | str | None = None
    packing_size: float | str | None = None
    phase: str | None = None
    version: str | None = None
    source: str | Path | None = None
    duration: float | str | None = None

    def __post_init__(self) -> None:
        self._check_names()
        self._check_numbers()
        self._check_bed()

    @cached_property
    def bed_length_m(self) -> float | None:
        return _metres(self.bed_length, "--bed-length")

    @cached_property
    def packing_size_m(self) -> float | None:
        return _metres(self.packing_size, "--packing-size")

    def timing(self, unit: str | None) -> Timing:
        """A bare number is in the record's unit already."""
        return Timing(
            amount(self.dead_time, "--dead-time", unit),
            amount(self.duration or 0, "--duration", unit),
            amount(self.end_mean or 0, "--end-mean", unit),
            amount(self.end_variance or 0, "--end-variance", unit, power=2),
        )

    def remark_on_lengths(self, remarks: Remarks) -> None:
        """Say which lengths came without a unit."""
        for flag, given in ("--bed-length", self.bed_length), ("--packing-size", self.packing_size):
            if given is not None and (length := read_quantity(given, flag, "m")).bare:
                said = f"{flag} {length.value:g} was taken in metres"
                if length.value > _USUAL_LARGEST[flag]:
                    remarks.warnings.append(f"{said}; give another unit as in {length.value:g}cm")
                else:
                    remarks.notes.append(said)

    def _check_names(self) -> None:
        for kind, name, known in (
            ("mixing model", self.model, MODEL_NAMES),
            ("input", self.input, INPUTS),
            ("method", self.method, METHODS),
            ("phase", self.phase, PHASES),
        ):
            if name is not None and name not in known:
                raise unknown_name(kind, str(name), known)
        if self.time_unit:
            object.__setattr__(self, "time_unit", time_unit_named(self.time_unit))
        if self.model == STAGNANT and self.method != "fit":
            raise UsageError(
                f"--method {self.method} gives one number, and the {STAGNANT} model has three"
            )
        if self.duration is not None and self.input not in (None, "pulse"):
            raise UsageError(f"--duration is the length of a pulse, and a {self.input} has none")

    def _check_numbers(self) -> None:
        for name in ("baseline", "final", "drift"):
            if (value := getattr(self, name)) is not None:
                check_finite(value, f"--{name}")
        for flag, number in self._typed_times():
            if flag == "--dead-time" and number < 0:
                raise UsageError("--dead-time cannot be negative; move the injection with --start")
            if flag != "--dead-time" and number <= 0:
                raise UsageError(f"{flag} must be positive")
        if self.end_variance and not self.end_mean:
            raise UsageError("--end-variance needs --end-mean")
        if self.baseline is not None and self.baseline == self.final:
            raise UsageError("--baseline and --final are equal; a pulse needs no --final")

    def _typed_times(self) -> Iterator[tuple[str, float]]:
        for name in ("dead_time", "duration", "end_mean", "end_variance"):
            if (given := getattr(self, name)) is not None:
                flag = f"--{name.replace('_', '-')}"
                yield flag, typed(given, flag)[0]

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
    if length is None:
        return None
    metres = read_quantity(length, flag, "m").value
    if not (isinstance(metres, float) and metres > 0):
        raise UsageError(f"{flag} must be a positive length such as 1.5 or 25mm, not {length!r}")
    return metres
