"""What a reduction returns: its numbers, and what the user is told beside them."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import Any

from packedbed.physics.mixing.response import Floats


@dataclass
class Remarks:
    """Notes say what was assumed or done. Warnings say why the result may be wrong."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def include(self, other: "Remarks", about: str) -> None:
        """Take over the remarks on a second curve, saying which one they concern."""
        self.notes += [f"{about}: {note}" for note in other.notes]
        self.warnings += [f"{about}: {warning}" for warning in other.warnings]


@dataclass(frozen=True)
class Estimate:
    """One method's column Péclet number, uL/D, with its 95% interval."""

    peclet: float
    low: float
    high: float
    mean_time: float


@dataclass(frozen=True)
class Shape:
    """Central moments on the time scale t/mean, as the `irrigated` report defines them."""

    variance: float
    skewness: float
    """The third moment."""
    standardised_skewness: float
    """The third moment over variance^1.5, as statisticians define skewness."""
    excess_skewness: float
    """skewness - 2·variance², which is 0 for uniform flow through stirred tanks."""
    non_uniform_flow: bool


@dataclass(frozen=True)
class Bed:
    """The result on the scale of the bed and its packing, in SI units."""

    mixing_length_m: float
    velocity_m_s: float
    """Interstitial: the bed's length over tau."""
    dispersion_coefficient_m2_s: float
    packing_peclet: float | None = None
    packing_peclet_low: float | None = None
    packing_peclet_high: float | None = None
    nearest: list[dict[str, Any]] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Trace:
    """The readings that were used, with time counted from the injection, and the fit to them."""

    time: Floats
    signal: Floats
    fitted: Floats
    model: Callable[[Floats], Floats]
    """The fitted signal at any rising times."""


@dataclass(frozen=True)
class Reduction:
    """The first four fields come from `method`; `methods` has all three side by side."""

    peclet: float
    low: float
    high: float
    mean_time: float
    time_unit: str | None
    input: str
    input_detected: bool
    model: str
    method: str
    methods: dict[str, Estimate | None]
    """None where a method has no answer; `notes` says why."""
    moments: Shape | None
    midpoint_slope: float | None
    tanks: float | None
    baseline: float
    final: float | None
    points: int
    rms_residual: float
    """As a share of the curve's height."""
    residual_correlation: float
    bed: Bed | None
    warnings: list[str]
    notes: list[str]
    trace: Trace = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """Everything but the trace, as `packedbed reduce --json` prints it."""
        plain = asdict(self)
        del plain["trace"]
        return plain
