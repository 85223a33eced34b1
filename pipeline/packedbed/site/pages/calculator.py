"""All that `calculator.js` needs to know of a model, as plain data.

The equation goes as a tree that has passed the whitelist, so that no text is ever run as code.
"""

import ast
import math
from dataclasses import asdict
from typing import Any

from scipy.special import stdtrit

from packedbed.regression import prediction, region
from packedbed.regression.display.views import Shown
from packedbed.regression.equation import operands, parse
from packedbed.regression.intervals import DEFAULT_CONFIDENCE
from packedbed.regression.results import PRIMARY, ModelRecord, as_variant
from packedbed.regression.spec import Variable
from packedbed.site.pages import formats
from packedbed.site.pages.snippets import example_inputs


def calculator_data(model: ModelRecord) -> dict[str, Any]:
    examples = example_inputs(model)
    names = [PRIMARY, *(variant.name for variant in model.variants)]
    return {
        "equation": _tree(parse(model.equation).tree),
        "constants": model.constants,
        "parameters": model.parameter_names,
        "published": model.published,
        "response": _variable(model.response),
        # An input has an example just if the equation needs it.
        "inputs": [_variable(v) | {"example": examples.get(v.name)} for v in model.inputs],
        "fits": [_fit(as_variant(model, name)) for name in names],
        "slack": region.SLACK,
    }


def _tree(node: Any) -> Any:
    """A number, a name, or a list of an operation and its operands.

    >>> _tree(parse("a * exp(-x) + 1").tree)
    ['Add', ['Mult', 'a', ['exp', ['USub', 'x']]], 1.0]
    """
    if isinstance(node, ast.Name):
        return node.id
    if not (inner := operands(node)):
        return float(node.value)
    operation = ast.unparse(node.func) if isinstance(node, ast.Call) else type(node.op).__name__
    return [operation, *map(_tree, inner)]


def _variable(variable: Variable) -> dict[str, Any]:
    systems = {"own": Shown.of(variable, si=False), "si": Shown.of(variable, si=True)}
    return {
        "name": variable.name,
        "description": variable.description,
        "limits": _ends(variable.limits),
        "units": {
            system: {"name": formats.unit(s.variable.unit), "scale": s.scale, "zero": s.zero}
            for system, s in systems.items()
        },
    }


def _fit(model: ModelRecord) -> dict[str, Any]:
    """One way of fitting, or a model that stands as published."""
    band = model.fit.band if model.fit else None
    return {
        "estimates": model.fit and model.fit.estimates,
        "logarithmic": model.scale == "log",
        "band": band and asdict(band),
        "t": band and float(stdtrit(band.degrees_of_freedom, (1 + DEFAULT_CONFIDENCE) / 2)),
        "ranges": [_ends(region.range_of(model, variable)) for variable in model.inputs],
        "region": [asdict(outline) for outline in model.region],
        "warning": model.lack_of_fit_warning,
        "notes": [note.replace("`", "") for note in prediction.notes(model)],
    }


def _ends(ends: tuple[float, float]) -> list[float | None]:
    """JSON has no infinity."""
    return [end if math.isfinite(end) else None for end in ends]
