"""The diameter in a packing Péclet number, u·d/D, which differs severalfold between sources."""

import re
from collections.abc import Mapping

import numpy as np

from packedbed.regression.model import Model
from packedbed.tabular.reading import folded
from packedbed.tabular.units import convert, kind_of

PECLET_NAMES = ("Pe", "peclet", "peclet_number", "packing_peclet", "packing_Pe")
# Columns of our own tables, and of those that `reduce` writes.
BASIS_DIAMETER, NOMINAL_SIZE, BED_LENGTH = "basis_diameter", "nominal_size", "bed_length"
MIXING_LENGTH, COLUMN_PECLET, NOMINAL_PECLET = "mixing_length", "column_peclet", "peclet_nominal"
_PACKING_SIZE = re.compile(r"d[pe]?|size|(nominal|packing|particle|ring|sphere)(size|diam(eter)?)")

# A packing Pe levels off near 2, and none in the five reports reaches 5. A bed's is seldom below.
HIGHEST_PACKING_PECLET = 5.0


def is_peclet(model: Model) -> bool:
    """Whether the response is a packing Pe, and not a ratio of two."""
    if model.basis:
        return model.basis.quantity == "peclet"
    return "Péclet number" in model.response.description and model.response.name != "ratio"


def phase(model: Model) -> str:
    """The traced phase, or empty if it is not known."""
    return model.basis.phase if model.basis else model.response.description.partition("-phase")[0]


def diameter(model: Model, inputs: Mapping[str, np.ndarray]) -> float | np.ndarray | None:
    """The model's diameter in metres, for each row where it is an input; None if it is unknown."""
    if model.basis:
        metres, name = model.basis.diameter_m, model.basis.diameter_input
    else:
        # A model file of format 1 says it in words alone.
        stated = re.search(r"diameter dp = (\d+\.\d+) in\.", " ".join(model.assumptions))
        metres = convert(float(stated[1]), "in", "m") if stated else None
        name = "D" if "nominal ring size" in model.response.description else ""
    for variable in model.inputs:
        if variable.name == name and name in inputs:
            return convert(inputs[name], variable.unit, "m")
    return metres


def is_packing_size(name: str, unit: str) -> bool:
    """Whether a column may hold the diameter in Pe, though it is not named as such."""
    return bool(_PACKING_SIZE.fullmatch(folded(name))) and kind_of(unit) == "length"


def column_peclet_warning(name: str, values: np.ndarray) -> str:
    """What to say of packing Péclet numbers that are too high to be such; else empty."""
    known = values[np.isfinite(values)]
    if not known.size or np.median(known) <= HIGHEST_PACKING_PECLET:
        return ""
    return (
        f"the values of {name}, {known.min():.3g} to {known.max():.3g}, look like column Péclet "
        f"numbers, u·L/D: a packing Pe, u·d/D, is seldom above {HIGHEST_PACKING_PECLET:g}. If they "
        f"are, call the column {COLUMN_PECLET} and give the {BED_LENGTH}"
    )
