"""How to lay a model of any number of inputs along one axis at a time."""

import ast
import re
import textwrap
from dataclasses import dataclass, field, replace

import numpy as np

from packedbed.regression.equation import parse, sole_group
from packedbed.regression.results import ModelRecord, column
from packedbed.regression.spec import Variable

_GROUP = "group__"
_POINTS = 60
# Data that span more than this factor get a logarithmic axis.
_WIDE = 25
# The letters that fit beside a panel.
_LABEL_WIDTH = 42
_TYPESET = {"^2": "²", "^3": "³", "degC": "°C", "degF": "°F", "*": "·"}


@dataclass(frozen=True)
class View:
    """A model along one input, or one group of inputs, with any others held at typical values."""

    model: ModelRecord
    name: str
    label: str
    # The place of each of the model's rows, and the ends of the curves.
    x: np.ndarray
    ends: tuple[float, float]
    held: dict[str, float] = field(default_factory=dict)
    counts_rows: bool = False

    @property
    def is_logarithmic(self) -> bool:
        """Whether the range is wide, or a linear axis would crowd the rows at its low end."""
        low, high = self.ends
        crowded = self.x.size and 0 < 10 * low < high and np.median(self.x) < (low + high) / 3
        return is_wide(self.ends) or bool(crowded)

    @property
    def grid(self) -> np.ndarray:
        return (np.geomspace if self.is_logarithmic else np.linspace)(*self.ends, _POINTS)

    @property
    def caption(self) -> str:
        """The held inputs, leaving out those that have only ever had one value."""
        held = [
            f"{variable.name} = {self.held[variable.name]:.4g} {_typeset(variable.unit)}".strip()
            for variable in self.model.inputs
            if variable.name in self.held and np.ptp(self.model.data_range[variable.name]) > 0
        ]
        lead = "points adjusted to" if self.model.rows else "at"
        return f"{lead} " + ",\n".join(held) if held else ""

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
    lines = textwrap.wrap(f"{variable.description},", _LABEL_WIDTH, max_lines=2, placeholder=" …")
    return "\n".join(lines) + (" " if len(lines[-1] + symbol) < _LABEL_WIDTH else "\n") + symbol


def typeset_unit(unit: str) -> str:
    return _typeset(unit) or "dimensionless"


def _typeset(text: str) -> str:
    return re.sub(
        r"\^[23](?![\d.])|deg[CF]|(?<!\*)\*(?!\*)", lambda found: _TYPESET[found[0]], text
    )


def views(model: ModelRecord) -> list[View]:
    """One view for each input that varies, and none if the range of an input is unknown."""
    required = model.required_inputs
    if any(variable.name not in model.data_range for variable in required):
        return []
    group = sole_group(parse(model.equation), [v.name for v in required], model.parameter_names)
    if group and model.rows:
        return [_along_group(model, group)]
    varied = [v for v in required or model.inputs if np.ptp(model.data_range.get(v.name, 0)) > 0]
    varied.sort(key=lambda variable: len({row.get(variable.name) for row in model.rows}) == 1)
    if varied or not model.rows:
        return [_along_input(model, variable) for variable in varied]
    count, held = len(model.rows), {v.name: _typical(model, v.name) for v in required}
    return [View(model, "", "row, in order", np.arange(count) + 1.0, (0, count + 1), held, True)]


def _along_input(model: ModelRecord, variable: Variable) -> View:
    name = variable.name
    held = {v.name: _typical(model, v.name) for v in model.required_inputs if v is not variable}
    x = column(model.rows, name)
    return View(model, name, axis_label(variable), x, model.data_range[name], held)


def _along_group(model: ModelRecord, group: str) -> View:
    equation = ast.unparse(parse(model.equation).tree).replace(group, _GROUP)
    inputs = {v.name: column(model.rows, v.name) for v in model.required_inputs}
    x = parse(group)({**model.constants, **inputs})
    units = ", ".join(f"{v.name} in {v.unit}" for v in model.required_inputs if v.unit)
    formula = group.replace(" ** ", "^").replace(" * ", "·").replace(" / ", "/")
    label = _typeset(f"{formula} ({units or 'dimensionless'})")
    return View(replace(model, equation=equation), _GROUP, label, x, (x.min(), x.max()))


def _typical(model: ModelRecord, name: str) -> float:
    """A value that was really used, near the middle; without rows, the middle of the range."""
    if not model.rows:
        return float(np.mean(model.data_range[name]))
    return float(np.quantile(column(model.rows, name), 0.5, method="lower"))
