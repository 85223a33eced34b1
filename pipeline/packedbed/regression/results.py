"""What a model file stores: an equation, its rows, and the numbers that fitting yields."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from packedbed.errors import UsageError, unknown_name
from packedbed.regression.equation import parse
from packedbed.regression.spec import LackOfFit, Parameter, PecletBasis, Scale, Variable

FORMAT_VERSION = 2
PRIMARY = "primary"

# One measurement: its `table` and `row`, the inputs, the response, and columns to filter on.
Row = dict[str, str | bool | int | float | None]
Matrix = tuple[tuple[float, ...], ...]
# Each input's lowest and highest value.
Ranges = dict[str, tuple[float, float]]


def column(rows: Sequence[Row], name: str) -> np.ndarray:
    """One column as floats, NaN where a row has no value."""
    return np.array([row.get(name) for row in rows], dtype=float)


def matrix(values: np.ndarray) -> Matrix:
    return tuple(map(tuple, values.tolist()))


@dataclass(frozen=True)
class Outline:
    """The convex polygon around the values that two inputs had together."""

    inputs: tuple[str, str]
    # Anticlockwise. Two corners are a line: the inputs only ever moved together.
    corners: tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Band:
    """All that a prediction's intervals rest on, on the fitting scale."""

    # The fit's own, unless rows share a run or the form lacks fit.
    covariance: Matrix
    degrees_of_freedom: int
    # How far the true mean at a condition may lie from the form; 0 if there is no sign of it.
    misfit_sd: float
    # Of one measurement about that mean; None where it is unknown.
    scatter_sd: float | None


@dataclass(frozen=True)
class Fit:
    """One least-squares fit: the primary one, or a variant."""

    name: str
    description: str
    scale: Scale
    estimates: dict[str, float]
    # In the order of the model's parameters.
    covariance: Matrix
    degrees_of_freedom: int
    # On the fitting scale. An assembled equation was never fitted as a whole, and has none.
    residual_sd: float | None
    points: int
    # Rows that lack a value which the fit needs.
    left_out: tuple[str, ...] = ()
    # These two are None only until the fit has been assessed.
    lack_of_fit: LackOfFit | None = None
    band: Band | None = None
    # A variant's own, since its rows may not be the model's. The primary fit has None.
    data_range: Ranges | None = None
    region: tuple[Outline, ...] | None = None
    # The rows of a variant, or of its siblings, that are not the model's, as "table/row".
    other_rows: tuple[str, ...] = ()


@dataclass(frozen=True)
class InfluentialRow:
    """A row whose Cook's distance is above 4/n."""

    table: str
    row: str
    cooks_distance: float


@dataclass(frozen=True)
class Diagnostics:
    """How well a model does on its rows.

    Errors are root mean squares on the fitting scale, so 0.1 on the log scale is about 10%.
    One that cannot be had is None.
    """

    fitted_error: float | None = None
    # Each row predicted by a fit that has not seen it.
    leave_one_out_error: float | None = None
    published_error: float | None = None
    influential_rows: tuple[InfluentialRow, ...] = ()
    weakly_determined: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True, repr=False)
class ModelRecord:
    """The fields of a model file (docs/reference/formats.md). `Model` adds what users call."""

    format_version: int = FORMAT_VERSION
    id: str
    report: str
    label: str
    title: str
    equation: str
    response: Variable
    inputs: tuple[Variable, ...]
    parameters: tuple[Parameter, ...]
    constants: dict[str, float]
    basis: PecletBasis | None = None
    supersedes: str = ""
    forms_tried: tuple[str, ...] = ()
    assumptions: tuple[str, ...]
    published_note: str
    printed_at: tuple[str, ...] = ()
    not_refittable: str
    published_lack_of_fit: LackOfFit | None = None
    data_range: Ranges
    region: tuple[Outline, ...] = ()
    fit: Fit | None
    variants: tuple[Fit, ...] = ()
    diagnostics: Diagnostics = field(default_factory=Diagnostics)
    parts: tuple["ModelRecord", ...] = ()
    rows: tuple[Row, ...]

    @property
    def parameter_names(self) -> tuple[str, ...]:
        return tuple(parameter.name for parameter in self.parameters)

    @property
    def required_inputs(self) -> tuple[Variable, ...]:
        """The inputs that the equation uses. The others only bound its valid range."""
        return tuple(input for input in self.inputs if input.name in parse(self.equation).names)

    @property
    def scale(self) -> Scale:
        """The scale on which errors are measured. Without a fit it is the usual one."""
        return self.fit.scale if self.fit else "log"

    @property
    def published(self) -> dict[str, float] | None:
        """The published coefficients, unless some have no published value."""
        values = {p.name: p.published for p in self.parameters if p.published is not None}
        return values if len(values) == len(self.parameters) else None

    @property
    def lack_of_fit(self) -> LackOfFit:
        """Whether the rows depart from the equation's form by more than their own scatter."""
        tested = self.fit.lack_of_fit if self.fit else self.published_lack_of_fit
        return tested or LackOfFit("untested", None, "there are no measurements to test it on")

    @property
    def lack_of_fit_warning(self) -> str:
        """What a user must be told if the form lacks fit; otherwise empty."""
        tested = self.lack_of_fit
        if not tested.found:
            return ""
        text, misfit = f"{self.id} shows {tested.phrase}", misfit_text(self)
        if not misfit:
            return f"{text}: {tested.test}"
        return f"{text}: the intervals are widened for a departure of about {misfit} from its form"


def published_value(model: ModelRecord, inputs: Mapping[str, np.ndarray]) -> np.ndarray | None:
    """The equation with its published coefficients, if it has them all."""
    if model.published is None:
        return None
    return parse(model.equation)({**model.constants, **inputs, **model.published})


def misfit_text(model: ModelRecord) -> str:
    """The departure from the form that the intervals allow for, such as "16%"; empty if none."""
    if not (model.fit and model.fit.band and model.fit.band.misfit_sd):
        return ""
    rounded = float(f"{model.fit.band.misfit_sd:.2g}")
    return f"{100 * rounded:g}%" if model.scale == "log" else model.response.show(rounded)


def residuals(model: ModelRecord, coefficients: Mapping[str, Any]) -> np.ndarray:
    """Each row's response less the equation's, on the fitting scale."""
    inputs = {v.name: column(model.rows, v.name) for v in model.required_inputs}
    fitted = parse(model.equation)({**model.constants, **inputs, **coefficients})
    measured = column(model.rows, model.response.name)
    with np.errstate(all="ignore"):
        return np.log(measured / fitted) if model.scale == "log" else measured - fitted


def as_variant(model: ModelRecord, name: str) -> ModelRecord:
    """The model with the fit of this name in place of its primary one."""
    if name == PRIMARY:
        return model
    if not model.variants:
        raise UsageError(f"{model.id} has no variants")
    for fit in model.variants:
        if fit.name == name:
            return replace(
                model,
                fit=fit,
                data_range=model.data_range if fit.data_range is None else fit.data_range,
                region=model.region if fit.region is None else fit.region,
            )
    raise unknown_name("variant", name, [PRIMARY, *(fit.name for fit in model.variants)])
