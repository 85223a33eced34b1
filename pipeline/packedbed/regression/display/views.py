"""How to lay a model of any number of inputs along one axis at a time."""

import ast
import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np

from packedbed.presentation.values import number
from packedbed.regression.equation import parse, sole_group
from packedbed.regression.results import ModelRecord, column
from packedbed.regression.spec import Variable
from packedbed.tabular.units import convert, si_unit

_GROUP = "group__"
_POINTS = 60
# Data that span more than this factor get a logarithmic axis.
_WIDE = 25
# The letters that fit beside a panel.
_LABEL_WIDTH = 42
_TYPESET = {"^2": "²", "^3": "³", "degC": "°C", "degF": "°F", "*": "·"}


@dataclass(frozen=True)
class Shown:
    """A variable in the unit that is shown. Calling it converts values from the model's unit."""

    variable: Variable
    scale: float = 1.0
    zero: float = 0.0

    @staticmethod
    @cache
    def of(variable: Variable, si: bool) -> "Shown":
        unit = si_unit(variable.unit) if si else variable.unit
        zero, one = (convert(value, variable.unit, unit) for value in (0.0, 1.0))
        if (zero, one) == (0, 1):
            return Shown(variable)
        return Shown(replace(variable, unit=unit), one - zero, zero)

    def __call__(self, values: Any) -> Any:
        return values * self.scale + self.zero

    def equated(self, value: float) -> str:
        """Such as "G = 0.678 kg/m²/s"."""
        return (
            f"{self.variable.name} = {number(self(value))} {_typeset(self.variable.unit)}".strip()
        )


@dataclass(frozen=True)
class View:
    """A model along one input, or one group of inputs, with any others held at typical values."""

    model: ModelRecord
    si: bool
    name: str
    label: str
    shown: Callable[[np.ndarray], np.ndarray]
    # In the model's units: the place of each of its rows, and the ends of the curves.
    x: np.ndarray
    ends: tuple[float, float]
    held: dict[str, float] = field(default_factory=dict)
    counts_rows: bool = False

    @property
    def is_logarithmic(self) -> bool:
        """Whether the range is wide, or a linear axis would crowd the rows at its low end."""
        ends, x = self.shown(np.array(self.ends)), self.shown(self.x)
        crowded = x.size and 0 < 10 * ends[0] < ends[1] and np.median(x) < ends.sum() / 3
        return is_wide(ends) or bool(crowded)

    @property
    def grid(self) -> np.ndarray:
        return (np.geomspace if self.is_logarithmic and self.ends[0] > 0 else np.linspace)(
            *self.ends, _POINTS
        )

    @property
    def caption(self) -> str:
        """The held inputs, leaving out those that have only ever had one value."""
        held = [
            Shown.of(variable, self.si).equated(self.held[variable.name])
            for variable in self.model.inputs
            if variable.name in self.held and np.ptp(self.model.data_range[variable.name]) > 0
        ]
        lead = "points adjusted to" if self.model.rows else "at"
        return f"{lead} " + ", ".join(held) if held else ""

    def inputs(self, along: np.ndarray) -> dict:
        return {**self.held, self.name: along}


def is_wide(values: tuple[float, float] | np.ndarray) -> bool:
    return bool(np.min(values) > 0 and np.max(values) > _WIDE * np.min(values))


def axis_label(variable: Variable) -> str:
    """The symbol and unit, after what they stand for, in at most three lines.

    >>> axis_label(Variable("L", "lb/hr/ft^2", "liquid mass flux"))
    'liquid mass flux, L (lb/hr/ft²)'
    """
    symbol = f"{variable.name} ({typeset_unit(variable.unit)})"
    if not variable.description:
        return symbol
    lines = textwrap.wrap(
        f"{variable.description},",
        _LABEL_WIDTH,
        max_lines=2,
        placeholder=" …",
        break_on_hyphens=False,
    )
    return "\n".join(lines) + (" " if len(lines[-1] + symbol) < _LABEL_WIDTH else "\n") + symbol


def typeset_unit(unit: str) -> str:
    return _typeset(unit) or "dimensionless"


def _typeset(text: str) -> str:
    return re.sub(
        r"\^[23](?![\d.])|deg[CF]|(?<!\*)\*(?!\*)", lambda found: _TYPESET[found[0]], text
    )


def views(model: ModelRecord, si: bool = False) -> list[View]:
    """One view for each input that varies, and none if the range of an input is unknown."""
    required = model.required_inputs
    if any(variable.name not in model.data_range for variable in required):
        return []
    group = sole_group(parse(model.equation), [v.name for v in required], model.parameter_names)
    if group and model.rows and (view := _along_group(model, group, si)):
        return [view]
    varied = [v for v in required or model.inputs if np.ptp(model.data_range.get(v.name, 0)) > 0]
    varied.sort(key=lambda variable: len({row.get(variable.name) for row in model.rows}) == 1)
    if varied or not model.rows:
        return [_along_input(model, variable, si) for variable in varied]
    count, held = len(model.rows), {v.name: _typical(model, v.name) for v in required}
    order = np.arange(count) + 1.0
    return [View(model, si, "", "row, in order", np.asarray, order, (0, count + 1), held, True)]


def _along_input(model: ModelRecord, variable: Variable, si: bool) -> View:
    name, shown = variable.name, Shown.of(variable, si)
    held = {v.name: _typical(model, v.name) for v in model.required_inputs if v is not variable}
    x, ends = column(model.rows, name), model.data_range[name]
    return View(model, si, name, axis_label(shown.variable), shown, x, ends, held)


def _along_group(model: ModelRecord, group: str, si: bool) -> View | None:
    """None if the group has no value in other units, since it holds a constant or a sum."""
    shown = {v.name: Shown.of(v, si) for v in model.required_inputs}
    inputs = {name: column(model.rows, name) for name in shown}
    x = parse(group)({**model.constants, **inputs})
    converted = parse(group)({**model.constants, **{n: shown[n](inputs[n]) for n in shown}})
    factor = converted.max() / x.max() if x.max() else 1.0
    has_constant = not parse(group).names <= shown.keys()
    if not np.allclose(converted, factor * x, atol=0) or (has_constant and factor != 1):
        return None
    variables = [each.variable for each in shown.values()]
    units = ", ".join(f"{v.name} in {v.unit}" for v in variables if v.unit)
    formula = group.replace(" ** ", "^").replace(" * ", "·").replace(" / ", "/")
    label = _typeset(f"{formula} ({units or 'dimensionless'})")
    grouped = replace(
        model, equation=ast.unparse(parse(model.equation).tree).replace(group, _GROUP)
    )
    return View(grouped, si, _GROUP, label, lambda along: factor * along, x, (x.min(), x.max()))


def _typical(model: ModelRecord, name: str) -> float:
    """A value that was really used, near the middle; without rows, the middle of the range."""
    if not model.rows:
        return float(np.mean(model.data_range[name]))
    return float(np.quantile(column(model.rows, name), 0.5, method="lower"))
