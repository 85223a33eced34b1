"""How strongly a phase mixes: as the user says, or by the absorption report's correlations."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from packedbed.errors import UsageError
from packedbed.regression.model import Model
from packedbed.regression.prediction import predict
from packedbed.release.store import Release
from packedbed.tabular.units import convert


class Packing(NamedTuple):
    """A packing's name in `absorption_i`, and the model of each phase."""

    name: str
    gas: str
    liquid: str


PACKINGS = (
    Packing("1-in. Berl saddles", "absorption_eq11", "absorption_eq14"),
    Packing("1-in. Raschig rings", "absorption_eq12", "absorption_eq15"),
    Packing("2-in. Raschig rings", "absorption_eq13", "absorption_eq16"),
)
_INTERVAL_ENDS = ("low", "high", "prediction_low", "prediction_high")


@dataclass(frozen=True)
class Mixing:
    """A phase's column Péclet number, with the ends of its intervals where it has any."""

    peclet: float
    # The id of the model that gave it; None if the user did.
    model: str | None = None
    # By the published coefficients; None where they give no possible value.
    published: float | None = None
    ends: Mapping[str, float] = field(default_factory=dict)
    not_refittable: bool = False
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def at(self, end: str) -> float:
        return self.ends.get(end, self.peclet)


def find_packing(name: str) -> Packing:
    """The packing of this name, with or without its punctuation and its inventor.

    >>> find_packing("2 inch rings").name
    '2-in. Raschig rings'
    """
    for packing in PACKINGS:
        if _bare_name(packing.name) == _bare_name(str(name)):
            return packing
    known = "; ".join(packing.name for packing in PACKINGS)
    raise UsageError(
        f"unknown packing {name!r}. There are correlations for: {known}. For any other, give "
        "each phase's column Péclet number or mixing length."
    )


def correlated(
    release: Release,
    packing: Packing,
    phase: str,
    flows: Mapping[str, Any],
    height: float,
    confidence: float,
) -> Mixing:
    """The refitted correlation at these flows, or the published one if it cannot be refitted."""
    model = Model.from_document(release.model_document(getattr(packing, phase)))
    result = predict(model, flows, confidence)
    if any(np.ndim(value) for value in result.inputs.values()):
        raise UsageError("L and G must each be one value: design works on one column at a time")
    diameters = release.table("absorption_i").set_index("packing")["equivalent_diameter"]
    lengths = height / convert(float(diameters[packing.name]), "in", "m")
    scaled = {
        name: float(value) * lengths
        for name in ("published", "refitted", *_INTERVAL_ENDS)
        if (value := getattr(result, name)) is not None
    }
    return Mixing(
        peclet=scaled.get("refitted", scaled.get("published", math.nan)),
        published=scaled.get("published"),
        model=model.id,
        ends={end: scaled[end] for end in _INTERVAL_ENDS if end in scaled},
        not_refittable=bool(model.not_refittable),
        warnings=result.warnings,
        notes=result.notes,
    )


def _bare_name(name: str) -> str:
    return re.sub(r"berl|raschig|(?<=in)ch|[\s_-]|(?<=in)\.|s$", "", name.lower())
