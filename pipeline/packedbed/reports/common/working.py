"""The working behind one row of an SI table: each reading, assumption and step of arithmetic."""

import math
import re
from collections.abc import Iterable
from typing import Any

from scipy.constants import gas_constant

from packedbed.regression.equation import parse
from packedbed.reports.common.fluids import Assumed
from packedbed.reports.shape import Result, Step
from packedbed.tabular.cell import Cell
from packedbed.tabular.schema import load_schema
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Row

# An equation may use these without a step for them.
CONSTANTS = {"pi": math.pi, "R": gas_constant}
# A name that is neither a function's nor the e of 1e7.
_QUANTITY = re.compile(r"\b[A-Za-z_]\w*\b(?!\()")


class Working:
    """Named quantities, in the order worked out. Those named as columns of `table` fill them.

    Whatever a row's numbers come from is recorded here, so `rests_on`, `assumed`, `disputed` and
    `packedbed explain` all follow from it. A column's unit is its schema's.

    >>> working = Working("peclet")
    >>> working.state("velocity_m_s", 0.2)
    >>> working.state("void_fraction", 0.4)
    >>> working.work("interstitial_velocity_m_s", "velocity_m_s / void_fraction")
    0.5
    """

    def __init__(self, table: str) -> None:
        self.table = table
        self.steps: dict[str, Step] = {}
        self._columns = load_schema(table).by_name

    def __contains__(self, name: str) -> bool:
        return name in self.steps

    def __getitem__(self, name: str) -> float:
        return self.steps[name].value

    def read(self, name: str, cell: Cell, unit: str = "", note: str = "") -> None:
        """A printed number, in `unit`, or its column's, or else its own."""
        unit = self._unit(name, unit, cell.unit)
        self._add(Step(name, cell.to(unit), unit, "printed", note, cell))

    def borrow(self, name: str, cell: Cell, unit: str = "") -> None:
        """Read another measurement, which the row does without if it is in doubt."""
        self.read(name, cell, unit)
        self.steps[name] = self.steps[name]._replace(optional=True)

    def read_all(self, prefix: str, cells: Iterable[Cell]) -> list[str]:
        """Repeated readings, numbered from 1. Returns their names."""
        named = {f"{prefix}_{number}": cell for number, cell in enumerate(cells, 1)}
        for name, cell in named.items():
            self.read(name, cell)
        return list(named)

    def state(self, name: str, value: float, unit: str = "", note: str = "") -> None:
        """A number that the source gives in words or settings, and not in a cell."""
        self._add(Step(name, value, self._unit(name, unit), "stated", note))

    def assume(self, name: str, assumed: Assumed, instead_of: Cell | None = None) -> None:
        """A number of our own, for one that is not printed or is lost."""
        self._add(Step(name, assumed.value, assumed.unit, "assumed", assumed.note, instead_of))

    def work(
        self, name: str, equation: str, unit: str = "", note: str = "", value: float | None = None
    ) -> float:
        """A step of arithmetic on earlier ones; NaN where they allow no result.

        `value` is the result where the report's own formula, which the audit shares, gives it.
        """
        inputs = {each: self[each] for each in _quantities(equation)}
        value = float(parse(equation)(inputs | CONSTANTS) if value is None else value)
        value = value if math.isfinite(value) else math.nan
        unit = self._unit(name, unit)
        self._add(Step(name, value, unit, "calculated", note, None, equation, tuple(inputs)))
        return value

    def derive(self, name: str, equation: str, note: str = "") -> None:
        """Work a quantity out, unless it is known already or the source gives no input for it."""
        if name not in self and all(each in self for each in _quantities(equation)):
            self.work(name, equation, note=note)

    def convert(self, name: str, source: str, unit: str = "") -> None:
        """An earlier quantity in another unit."""
        old, new = self.steps[source].unit, self._unit(name, unit)
        zero, one = convert(0.0, old, new), convert(1.0, old, new)
        equation = f"{source} + {zero:.7g}" if zero else f"{source} * {one:.7g}"
        self.work(name, equation, new, value=convert(self[source], old, new))

    def include(self, other: "Working", name: str, prefix: str) -> str:
        """Enter another row's quantity with its inputs, each prefixed if new. Returns its name."""
        step = other.steps[name]
        inputs = {each: self.include(other, each, prefix) for each in step.inputs}
        equation = _QUANTITY.sub(lambda found: inputs.get(found[0], found[0]), step.equation)
        step = step._replace(equation=equation, inputs=tuple(inputs.values()))
        if self.steps.get(name) == step:
            return name
        self.steps[prefix + name] = step._replace(quantity=prefix + name)
        return prefix + name

    def result(self, source: Row, **labels: Any) -> Result:
        """The row for the printed row `source`. `labels` are its columns that are not worked."""
        worked = {name: step.value for name, step in self.steps.items() if name in self._columns}
        place = {"report": source.report, "table": source.table, "row": source.label}
        return Result(self.table, place | labels | worked, tuple(self.steps.values()))

    def _unit(self, name: str, unit: str, default: str = "") -> str:
        column = self._columns.get(name)
        return unit or (column.unit if column else default) or "dimensionless"

    def _add(self, step: Step) -> None:
        if step.quantity in self:
            raise KeyError(f"{step.quantity} is worked out twice")
        self.steps[step.quantity] = step


def _quantities(equation: str) -> list[str]:
    return [name for name in dict.fromkeys(_QUANTITY.findall(equation)) if name not in CONSTANTS]
