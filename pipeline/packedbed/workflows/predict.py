"""Find a model, and predict with it."""

import os
from pathlib import Path
from typing import Any, TypeAlias

from packedbed.errors import UsageError
from packedbed.regression import prediction
from packedbed.regression.intervals import DEFAULT_CONFIDENCE
from packedbed.regression.model import Model
from packedbed.release.store import open_release

Location: TypeAlias = str | os.PathLike[str]


def model(id: Location, version: str | None = None, source: Location | None = None) -> Model:
    """The released model with this id, or the one in a saved `.json` file.

    >>> model("absorption_eq11")
    <Model absorption_eq11: P = (a - b*G) * 10**(-c*L)>
    """
    return find_model(id, version, source)


def predict(
    model: Model | Location,
    /,
    *,
    confidence: float = DEFAULT_CONFIDENCE,
    version: str | None = None,
    source: Location | None = None,
    **inputs: Any,
) -> prediction.Prediction:
    """The published and refitted values of a correlation, with intervals.

    An input is text with a unit, a pint quantity, or a number in the model's own unit; or an
    array or list of these. Outside the data's range it gives a `PackedbedWarning`.

    >>> result = predict("absorption_eq11", L="5 kg/m^2/s", G="500 lb/hr/ft^2")
    >>> result.prediction_low < result.low < result.refitted < result.high
    True
    """
    return prediction.predict(find_model(model, version, source), inputs, confidence).warn()


def find_model(given: Model | Location, version: str | None, source: Location | None) -> Model:
    """A model from whatever a user may give for one."""
    if isinstance(given, Model):
        return given
    if not isinstance(given, str | os.PathLike):
        raise UsageError(f"expected a model, its id or the path of its file, not {given!r}")
    if is_file_name(given):
        return Model.load(given)
    return Model.from_document(open_release(version, source).model_document(str(given)))


def is_file_name(given: Any) -> bool:
    """Whether this is a path. An id has no dot and no slash, whatever files lie about."""
    if isinstance(given, str):
        return "." in given or Path(given).name != given
    return isinstance(given, os.PathLike)
