"""What a report declares about a correlation, for `fitting.fit` to turn into a `Model`.

An ordinary correlation, with one variant::

    Correlation(
        id="absorption_eq14",
        report="absorption",
        label="14",
        title="Liquid-phase Péclet number, 1-in. Berl saddles",
        equation="a * 10**(c*L)",
        response=Variable("P", "", "liquid-phase packing Péclet number"),
        inputs=(
            Variable("L", "lb/hr/ft^2", "liquid mass flux"),
            Variable("G", "lb/hr/ft^2", "gas mass flux"),  # not in the equation: range only
        ),
        parameters=(Parameter("a", 0.033), Parameter("c", 4.93e-5, unit="hr*ft^2/lb")),
        rows=means,  # columns table, row, L, G, P, and any others to filter on
        variants=(Variant("replicates", "Every reading.", rows=readings, cluster="row"),),
    )

A correlation is one of three kinds: fitted to its `rows`, assembled from separately fitted
`parts`, or `not_refittable`.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from packedbed.errors import UsageError
from packedbed.tabular.quantities import Quantity, read_quantity

if TYPE_CHECKING:
    import pandas as pd

# Least squares on the logarithm of the response, or on the response itself.
Scale = Literal["log", "linear"]
# Pe itself, Pe over that of single-phase flow, or D over the molecular diffusivity.
MixingQuantity = Literal["peclet", "peclet_ratio", "dispersion_ratio"]
# The most that a sound form risks of being said to lack fit.
SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Variable:
    """An input or the response. Its name is both its symbol and its column in the rows."""

    name: str
    # In pint's spelling, such as "lb/hr/ft^2"; empty for a pure number.
    unit: str
    description: str
    # What is physically possible, ends included; None is no limit. Beyond is an error.
    minimum: float | None = 0.0
    maximum: float | None = None
    # The range that the report states: the valid range, unless fitted rows give one.
    stated_range: tuple[float, float] | None = None
    # In its place, a stated range that has only one end; the other is None.
    open_range: tuple[float | None, float | None] | None = None

    @property
    def limits(self) -> tuple[float, float]:
        """The lowest and highest possible values."""
        return (
            -math.inf if self.minimum is None else self.minimum,
            math.inf if self.maximum is None else self.maximum,
        )

    def is_possible(self, values: Any) -> Any:
        """Whether a value, or each of an array, is within the limits."""
        lowest, highest = self.limits
        return (values >= lowest) & (values <= highest)

    def why_impossible(self, value: float) -> str:
        lowest, highest = self.limits
        side, limit = ("below", lowest) if value < lowest else ("above", highest)
        return f"{self.show(value)} is impossible: it cannot be {side} {self.show(limit)}"

    def describe(self) -> str:
        return f"{self.name} ({self.description}{self.unit and ', '}{self.unit})"

    def show(self, *values: float) -> str:
        """A value or a range with the unit, such as "300 to 1100 lb/hr/ft^2"."""
        numbers = " to ".join(dict.fromkeys(f"{value:.5g}" for value in values))
        return f"{numbers} {self.unit}".strip()


@dataclass(frozen=True)
class Parameter:
    """A coefficient to estimate, in the published equation's own form and units."""

    name: str
    # None where nothing was published; the verdict is then "new".
    published: float | None = None
    # Where the search begins. It defaults to the published value, or else to 1.
    start: float | None = None
    unit: str = ""
    description: str = ""


@dataclass(frozen=True)
class PecletBasis:
    """What a model of mixing is a model of, and the diameter d in its Pe = u·d/D."""

    quantity: MixingQuantity
    # These three are in the words of the `peclet` table.
    phase: str
    packings: tuple[str, ...]
    systems: tuple[str, ...]
    # The equivalent sphere has the packing's ratio of surface to volume; a study states its own.
    diameter: Literal["nominal", "equivalent_sphere", "stated"]
    # Either its value, or the name of the input that holds it.
    diameter_m: float | None = None
    diameter_input: str = ""

    @classmethod
    def of_rows(
        cls, quantity: MixingQuantity, phase: str, rows: pd.DataFrame, size: str
    ) -> PecletBasis:
        """For the packings and systems of these rows, on the nominal size in the input `size`."""
        packings, systems = (tuple(dict.fromkeys(rows[name])) for name in ("packing", "system"))
        return cls(quantity, phase, packings, systems, "nominal", diameter_input=size)


@dataclass(frozen=True)
class LackOfFit:
    """Whether the rows depart from an equation's form by more than their own scatter."""

    verdict: Literal["found", "not_found", "untested"]
    # It allows for the number of tests that were made.
    p_value: float | None
    # The test that came nearest to finding it, or why there is none.
    test: str

    @classmethod
    def judged(cls, p_value: float, test: str) -> LackOfFit:
        return cls("found" if p_value < SIGNIFICANCE else "not_found", p_value, test)

    @property
    def found(self) -> bool:
        return self.verdict == "found"

    @property
    def phrase(self) -> str:
        """A few words, to stand beside a verdict on the coefficients.

        >>> LackOfFit.judged(0.00104, "").phrase, LackOfFit.judged(0.3, "").phrase
        ('lack of fit (p = 0.001)', 'no lack of fit found')
        """
        if not self.found:
            return "no lack of fit found" if self.p_value else "lack of fit not tested"
        p_value = self.p_value or 0.0
        return f"lack of fit ({'p < 0.0001' if p_value < 1e-4 else f'p = {p_value:.2g}'})"


@dataclass(frozen=True, eq=False)
class Variant:
    """The same equation fitted another way. Whatever is left out is as in the primary fit."""

    # Such as "recomputed", "replicates", "with_excluded", "shared_exponent", "unlogged".
    name: str
    # One sentence on how it differs.
    description: str
    rows: pd.DataFrame | None = None
    scale: Scale | None = None
    # A column of weights, each proportional to 1/variance on the fitting scale.
    weights: str | None = None
    # A column that names groups of rows whose errors are not independent.
    cluster: str | None = None
    # The rows of sibling equations of the same form, by any short name, fitted together with
    # these. The parameters in `shared` are common to all; each sibling has its own of the rest.
    siblings: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    shared: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Correlation:
    """An equation, its published coefficients and the data behind it."""

    # Lower-case letters, digits and underscores; it names the model file.
    id: str
    report: str
    # The printed equation number, such as "11" or "13a"; a short name where the form is ours.
    label: str
    title: str
    # Arithmetic in inputs, parameters and constants: + - * / **, exp, log, log10 and sqrt.
    # A constant-only model is just "a".
    equation: str
    response: Variable
    # An input that the equation does not use still belongs to the valid range: `predict`
    # accepts it and checks its range, but does not require it.
    inputs: tuple[Variable, ...]
    parameters: tuple[Parameter, ...]
    # Names in the equation that are held fixed.
    constants: Mapping[str, float] = field(default_factory=dict)
    # One point a condition: `table` and `row` (text), each input, the response, and any other
    # columns to filter on, such as `packing`, `shape` and `system`. A row that lacks the
    # response or an input of the equation is left out, and the model says so. Rows that share a
    # `run` are readings of one run, and not independent.
    rows: pd.DataFrame | None = None
    scale: Scale = "log"
    # Sentences that a user should read before relying on the model.
    assumptions: tuple[str, ...] = ()
    # Where the published values come from, if not simply from this equation in this report.
    published_note: str = ""
    # Their rows, as "table/row". Those named after its own number, such as eq14_a, need no listing.
    printed_at: tuple[str, ...] = ()
    variants: tuple[Variant, ...] = ()
    # For an assembled equation: each parameter is estimated by the part that has one of the
    # same name. It has a confidence interval but no prediction interval. Its own `rows`, if
    # any, are not fitted: they are plotted, and show how well it does.
    parts: tuple[Correlation, ...] = ()
    # Why the equation cannot be refitted. It then ships as published, and needs no rows.
    not_refittable: str = ""
    # For such an equation: a test of its form from the report's summaries, where they allow one.
    published_lack_of_fit: LackOfFit | None = None
    # The inputs that were run together, where no fitted rows show them. See `region.outlines`.
    conditions: pd.DataFrame | None = None
    basis: PecletBasis | None = None
    # The id of a model whose form predicts left-out conditions worse than this one does, and
    # every equation that was tried in its place, this one included.
    supersedes: str = ""
    forms_tried: tuple[str, ...] = ()

    def better_form(
        self, id: str, forms: tuple[str, ...], parameters: tuple[Parameter, ...], *why: str
    ) -> Correlation:
        """The first of `forms`, which was the best of them, in place of this one's equation."""
        choice = (
            f"The form is ours. Of {len(forms)} that were tried in place of {self.id}'s, it best "
            "predicts conditions that were left out of the fit."
        )
        return replace(
            self,
            id=id,
            label=id.removeprefix(f"{self.report}_"),
            title=f"{self.title} (a better form)",
            equation=forms[0],
            parameters=parameters,
            assumptions=(choice, *why),
            published_note="",
            printed_at=(),
            variants=(),
            supersedes=self.id,
            forms_tried=forms,
        )

    def pointing_to(self, better: Correlation) -> Correlation:
        """This one, telling its users of a form that supersedes it."""
        advice = f"{better.id} has a form that predicts these measurements better."
        return replace(self, assumptions=(*self.assumptions, advice))


def quantity_of(variable: Variable, given: Any) -> Quantity:
    """The value in the variable's unit. An error says what the variable is."""
    try:
        return read_quantity(given, variable.name, variable.unit)
    except UsageError as error:
        meaning = variable.description and f" {variable.name} is the {variable.description}."
        raise UsageError(f"{error}.{meaning}") from None


def magnitude(variable: Variable, given: Any) -> tuple[np.ndarray, bool]:
    """The value in the variable's unit, and whether any of it came without a unit.

    >>> depth = Variable("h", "in", "bed depth")
    >>> magnitude(depth, ["1/2 ft", 3])[0].round(9)
    array([6., 3.])
    """
    quantity = quantity_of(variable, given)
    return np.asarray(quantity.value), quantity.bare
