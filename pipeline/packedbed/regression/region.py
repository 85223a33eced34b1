"""The measured region: each input's range, and the outline of what each pair had together."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import Any

import numpy as np

from packedbed.regression.results import ModelRecord, Outline, Ranges, Row
from packedbed.regression.spec import Variable

# An input that is off by this share is still inside: rounding to three digits does no more.
SLACK = 0.005
# An input that varied by less than this share was being held constant, and has no outline.
_HELD_CONSTANT = 0.05
# With both ranges scaled to one, a corner that turns less than this is rounding on a straight edge.
_STRAIGHT = 1e-9


@dataclass(frozen=True)
class Placement:
    """Whether each point is in the measured region, and a sentence for each way it is not."""

    inside: np.ndarray
    warnings: tuple[str, ...]


def check(model: ModelRecord, inputs: Mapping[str, Any]) -> Placement:
    """Place the given inputs, in the model's units, against what was measured."""
    arrays = np.broadcast_arrays(*(np.asarray(values, dtype=float) for values in inputs.values()))
    given = dict(zip(inputs, arrays, strict=True))
    variables = {v.name: v for v in model.inputs if v.name in given}
    inside, warnings = np.full(arrays[0].shape if arrays else (), True), []
    for name, variable in variables.items():
        low, high = range_of(model, variable)
        values, slack = given[name], SLACK * np.abs(given[name])
        if (outside := (values + slack < low) | (values - slack > high)).any():
            warnings.append(_out_of_range(model, variable, values, outside))
            inside = inside & ~outside
    for outline in model.region:
        if set(outline.inputs) <= set(variables):
            x, y = (given[name] for name in outline.inputs)
            if (outside := inside & _beyond(outline, x, y)).any():
                warnings.append(_never_together(variables, outline, x, y, outside))
                inside = inside & ~outside
    return Placement(inside, tuple(warnings))


def range_of(model: ModelRecord, variable: Variable) -> tuple[float, float]:
    """An input's lowest and highest value; an end that is not known is infinite."""
    low, high = model.data_range.get(variable.name) or variable.open_range or (None, None)
    return -np.inf if low is None else low, np.inf if high is None else high


def range_text(variable: Variable, low: float, high: float) -> str:
    """Such as "300 to 1100 lb/hr/ft^2" or "1 or more"; empty if neither end is known."""
    if np.isinf(low):
        return "" if np.isinf(high) else f"{variable.show(high)} or less"
    return f"{variable.show(low)} or more" if np.isinf(high) else variable.show(low, high)


def _edges(outline: Outline) -> Iterator[tuple[tuple[float, float], tuple[float, float]]]:
    return zip(outline.corners, (*outline.corners[1:], outline.corners[0]), strict=True)


def _beyond(outline: Outline, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    outside = np.full(x.shape, False)
    with np.errstate(all="ignore"):
        for (x0, y0), (x1, y1) in _edges(outline):
            a, b = y1 - y0, x0 - x1
            outside |= a * (x - x0) + b * (y - y0) > SLACK * (np.abs(a * x) + np.abs(b * y))
    return outside


def _share(outside: np.ndarray) -> str:
    return f" ({outside.sum()} of {outside.size} values)" if outside.size > 1 else ""


def _out_of_range(
    model: ModelRecord, variable: Variable, values: np.ndarray, outside: np.ndarray
) -> str:
    wrong = variable.show(values[outside].min(), values[outside].max())
    return (
        f"{variable.name} = {wrong}{_share(outside)} is outside the range of the data, "
        f"{range_text(variable, *range_of(model, variable))}"
    )


def _never_together(
    variables: Mapping[str, Variable],
    outline: Outline,
    x: np.ndarray,
    y: np.ndarray,
    outside: np.ndarray,
) -> str:
    first, second = (variables[name] for name in outline.inputs)
    at, other = x[outside][0], y[outside][0]
    low, high = _reach(outline, at)
    are_flows = first.unit == second.unit and all(
        "flux" in v.description or "velocity" in v.description for v in (first, second)
    )
    if low <= other <= high:
        # The rows at this value of the first input have none for the second.
        return (
            f"{first.name} = {first.show(at)}{_share(outside)} is in range, but no row there has "
            f"a value of {second.name}, so they may never have been run together"
        )
    side, limit = ("above", high) if other > high else ("below", low)
    return (
        f"{second.name} = {second.show(other)}{_share(outside)} is {side} the {limit:.5g} that the "
        f"data reach at {first.name} = {first.show(at)}: each is in range, but they were never run "
        f"together{', and the column may be flooding' if are_flows and other > high else ''}"
    )


def _reach(outline: Outline, x: float) -> tuple[float, float]:
    """The lowest and highest value of the second input within the outline, at the first."""
    xs = [corner[0] for corner in outline.corners]
    x = min(max(x, min(xs)), max(xs))
    crossings = [y0 for x0, y0 in outline.corners if x0 == x] + [
        y0 + (y1 - y0) * (x - x0) / (x1 - x0)
        for (x0, y0), (x1, y1) in _edges(outline)
        if min(x0, x1) < x < max(x0, x1)
    ]
    return float(f"{min(crossings):.4g}"), float(f"{max(crossings):.4g}")


def ranges(inputs: Sequence[Variable], rows: Sequence[Row]) -> Ranges:
    """The range of each input that the rows have."""
    found = {v.name: [value for row in rows for value in _values(row, v.name)] for v in inputs}
    return {name: (min(values), max(values)) for name, values in found.items() if values}


def outlines(inputs: Sequence[Variable], rows: Sequence[Row]) -> tuple[Outline, ...]:
    """An outline for each pair of inputs that the rows do not have in every combination.

    A row that sums up several runs gives their span, in columns such as `L_low` and `L_high`.
    """
    found = []
    for names in combinations([variable.name for variable in inputs], 2):
        points = {xy for row in rows for xy in product(*(_values(row, name) for name in names))}
        if corners := _hull(sorted(points)):
            found.append(Outline(names, corners))
    return tuple(found)


def _values(row: Row, name: str) -> list[float]:
    values = (row.get(key) for key in (name, f"{name}_low", f"{name}_high"))
    return [float(value) for value in values if isinstance(value, int | float)]


def _hull(points: list[tuple[float, ...]]) -> tuple[tuple[float, float], ...]:
    """Andrew's monotone chain; no corners where the ranges say it all.

    SciPy's hull refuses points on one line, and is slow to import for a prediction.
    """
    if not points:
        return ()
    low, high = np.min(points, axis=0), np.max(points, axis=0)
    if (high - low <= _HELD_CONSTANT * np.maximum(np.abs(low), np.abs(high))).any():
        return ()
    straight = _STRAIGHT * float(np.prod(high - low))
    corners = _chain(points, straight) + _chain(points[::-1], straight)
    return () if set(corners) == set(product(*zip(low, high, strict=True))) else tuple(corners)


def _chain(points: list[tuple[float, ...]], straight: float) -> list[tuple[float, float]]:
    chain: list[tuple[float, float]] = []
    for x, y in points:
        while len(chain) > 1:
            (x0, y0), (x1, y1) = chain[-2:]
            area = (x1 - x0) * (y - y0) - (y1 - y0) * (x - x0)
            turns_back = (x1 - x0) * (x - x1) + (y1 - y0) * (y - y1) < 0
            if area > straight or (area > 0 and turns_back):
                break
            chain.pop()
        chain.append((x, y))
    return chain[:-1]
