"""Find a model, and predict with it."""

import os
import re
import unicodedata
from pathlib import Path
from typing import Any, TypeAlias

from packedbed.errors import UsageError
from packedbed.regression import prediction
from packedbed.regression.intervals import DEFAULT_CONFIDENCE
from packedbed.regression.model import Model
from packedbed.release.store import Release, open_release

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
    release = open_release(version, source)
    if given not in release.model_ids and (titled := _with_title_like(str(given), release)):
        raise UsageError("\n  ".join([f"unknown model {given!r}. Did you mean:", *titled]))
    return Model.from_document(release.model_document(str(given)))


def _with_title_like(text: str, release: Release) -> list[str]:
    """The models whose id and title hold every word of the text, as in "gas 1-in rings"."""
    titles = [f"{id}: {release.model_document(id)['title']}" for id in release.model_ids]
    return [title for title in titles if _words(text) <= _words(title)]


def _words(text: str) -> set[str]:
    plain = unicodedata.normalize("NFKD", text.lower()).encode("ascii", "ignore").decode()
    return {word.removesuffix("s") for word in re.findall(r"[a-z0-9/]+", plain)}


def is_file_name(given: Any) -> bool:
    """Whether this is a path. An id has no suffix and no slash, whatever files lie about."""
    if isinstance(given, str):
        return bool(re.search(r"\.\w+$", given)) or Path(given).name != given
    return isinstance(given, os.PathLike)
