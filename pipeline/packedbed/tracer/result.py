"""What a reduction returns: its numbers, and what the user is told beside them."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from packedbed.errors import PackedbedError
from packedbed.physics.mixing.response import Floats
from packedbed.presentation.blocks import Block, Presentable
from packedbed.tracer.display.tables import result_rows
from packedbed.tracer.display.text import reduction_blocks

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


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
class StagnantZone:
    """The share of the fluid that moves, and its transfer units of exchange with the rest.

    The intervals are 95%. They span the whole range where the data do not determine the two.
    """

    moving_share: float
    moving_share_low: float
    moving_share_high: float
    exchange_number: float | None
    """None where the data show no zone at all."""
    exchange_number_low: float
    exchange_number_high: float
    determined: bool
    """Whether the data determine these and Pe."""


@dataclass(frozen=True)
class Alternative:
    """Another mixing model, which fits clearly better."""

    model: str
    peclet: float
    rms_residual: float


@dataclass(frozen=True)
class Bed:
    """The result on the scale of the bed and its packing, in SI units."""

    mixing_length_m: float
    velocity_m_s: float | None
    """Interstitial, of the fluid that moves. None where the record counts volume, not time."""
    dispersion_coefficient_m2_s: float | None
    packing_peclet: float | None = None
    packing_peclet_low: float | None = None
    packing_peclet_high: float | None = None
    nearest: list[dict[str, Any]] = field(default_factory=list)
    basis_diameter_m: float | None = None
    """The diameter in the packing Péclet number."""
    bed_length_m: float | None = None


@dataclass(frozen=True)
class Origin:
    """Where in a file a curve was, and the columns that were constant beside it."""

    file: str = ""
    sheet: str | None = None
    part: str = ""
    """What tells it from the file's other curves: a sheet, a table, a group, a column."""
    time_column: str | None = None
    signal_column: str | None = None
    signal_unit: str | None = None
    constants: dict[str, float | str] = field(default_factory=dict)

    def __str__(self) -> str:
        return ", ".join(filter(None, [self.file, self.part]))

    @property
    def short(self) -> str:
        """Without the file's folder."""
        return str(replace(self, file=Path(self.file).name))


@dataclass(frozen=True, eq=False)
class Trace:
    """The readings that were used, with time counted from the injection, and the fit to them."""

    time: Floats
    signal: Floats
    fitted: Floats
    model: Callable[[Floats], Floats]
    """The fitted signal at any rising times."""
    distributions: Callable[[], dict[str, Floats]] = dict
    """E(t) and F(t) at these times: from the readings, and of the fitted bed."""

    def to_frame(self) -> "pd.DataFrame":
        """The columns of `--save-curve`."""
        import pandas as pd

        readings = {"time": self.time, "signal": self.signal, "fitted": self.fitted}
        return pd.DataFrame(readings | self.distributions())


@dataclass(frozen=True, repr=False)
class Reduction(Presentable):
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
    trace: Trace = field(compare=False)
    duration: float | None = None
    stagnant: StagnantZone | None = None
    better_models: list[Alternative] = field(default_factory=list)
    """The best first. They are tried only where the fit is in doubt."""
    origin: Origin = field(default_factory=Origin)

    def to_dict(self) -> dict[str, Any]:
        """Everything but the trace, as `packedbed reduce --json` prints it."""
        plain = asdict(replace(self, trace=None))  # type: ignore[arg-type]
        del plain["trace"]
        return plain

    def to_frame(self) -> "pd.DataFrame":
        """The result as one row of `--out`. The curve itself is `.trace.to_frame()`."""
        import pandas as pd

        return pd.DataFrame(result_rows([[self]]))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the readings and the fitted curve, on new axes if none are given."""
        from packedbed.tracer.display.plot import plot_on

        return plot_on(ax, [self])

    def _blocks(self) -> Iterator[Block]:
        return reduction_blocks(self)


@dataclass(frozen=True, eq=False)
class RawRecord:
    """Readings before anything is made of them, on the scale that --start and --stop take."""

    time: Floats
    time_label: str
    signals: dict[str, Floats]


@dataclass(frozen=True)
class Refusal:
    """A curve that has no result, and why."""

    origin: Origin
    error: PackedbedError
    record: RawRecord | None = None
