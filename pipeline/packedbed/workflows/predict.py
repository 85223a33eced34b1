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
from packedbed.regression.results import PRIMARY
from packedbed.release.store import Release, open_release

Location: TypeAlias = str | os.PathLike[str]


def model(id: Location, version: str | None = None, source: Location | None = None) -> Model:
    """A correlation, with its published and refitted coefficients and the rows behind them.

    Parameters
    ----------
    id : str or path
        An id from `packedbed.list()`, or the path of a saved `.json` model.
    version : str, optional
        The release to read; by default the newest.
    source : str or path, optional
        An output folder, its URL or one release's folder; by default the bundled releases.

    Returns
    -------
    Model
        It prints its coefficients, ranges and lack-of-fit test, and has `predict`, `plot`,
        `to_frame` and `save`. docs/reference/formats.md describes its fields.

    Examples
    --------
    >>> saddles = model("absorption_eq11")
    >>> saddles.equation, saddles.data_range["G"], saddles.lack_of_fit.phrase
    ('(a - b*G) * 10**(-c*L)', (300.0, 1100.0), 'no lack of fit found')
    """
    return find_model(id, version, source)


def predict(
    model: Model | Location,
    /,
    *,
    confidence: float = DEFAULT_CONFIDENCE,
    variant: str = PRIMARY,
    version: str | None = None,
    source: Location | None = None,
    **inputs: Any,
) -> prediction.Prediction:
    """The published and refitted values of a correlation, with intervals.

    On the fitting scale, usually the logarithm, the interval for the mean is the refitted value
    ± t·√(g·C·g + m²). g is the equation's gradient by its parameters, C their covariance, and m
    the departure from the form that the rows show, often 0. One measurement adds its own scatter.

    Parameters
    ----------
    model : str, path or Model
        An id from `packedbed.list()`, a saved `.json` file, or a model.
    confidence : float
        The level of both intervals, between 0 and 1.
    variant : str
        Another fit of the same equation, by its name in `coefficients`.
    version, source : optional
        The release to read, as for `packedbed.load`.
    **inputs
        Each input by its symbol: text with a unit, a pint quantity, or a number in the model's
        own unit, which is seldom SI; or an array or list of these. Arrays broadcast.

    Returns
    -------
    Prediction
        `published` and `refitted`, `low` and `high` for the mean, and `prediction_low` and
        `prediction_high` for one measurement, all in `unit`; `inside`, `lacks_fit`, `warnings`
        and `notes`.

    Notes
    -----
    A model holds for the inputs that were run, in the column and fluids of its report, which its
    `report` and `label` name. Outside that region, or where its form lacks fit, there is a
    `PackedbedWarning`.

    Examples
    --------
    >>> result = predict("absorption_eq11", L="5 kg/m^2/s", G="500 lb/hr/ft^2")
    >>> result.prediction_low < result.low < result.refitted < result.high
    True
    """
    found = find_model(model, version, source)
    return prediction.predict(found, inputs, confidence, variant).warn()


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
