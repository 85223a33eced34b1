"""Read and check a model file, which may have come from anywhere."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from pydantic import ConfigDict, TypeAdapter, ValidationError

from packedbed.errors import Fault, FaultsError, PackedbedError
from packedbed.regression.equation import parse
from packedbed.regression.results import Fit

if TYPE_CHECKING:
    from packedbed.regression.model import Model

FORMAT_VERSION = 1
MAX_BYTES = 64 * 2**20
_FAULTS_SHOWN = 10
_STRICT = ConfigDict(strict=True, extra="forbid", allow_inf_nan=False)


def read(path: Path) -> Any:
    """The JSON in a file, in UTF-8, UTF-16 or UTF-32."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
        if len(content) > MAX_BYTES:
            raise PackedbedError(f"a model file may be at most {MAX_BYTES // 2**20} MB")
        return json.loads(content, object_pairs_hook=_without_repeats)
    except OSError as error:
        raise PackedbedError(f"cannot be read: {error.strerror}") from None
    except UnicodeDecodeError:
        raise PackedbedError("not a model file: it is not text in UTF-8 or UTF-16") from None
    except (ValueError, RecursionError) as error:
        raise PackedbedError(f"not a model file: {error}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for key, value in pairs:
        if key in content:
            raise ValueError(f"{key!r} is given twice")
        content[key] = value
    return content


def reader_for(model_class: type[Model]) -> TypeAdapter[tuple[Model]]:
    """A strict validator made from the fields of the dataclasses."""
    # Settings reach standard dataclasses only through a type that holds them.
    return TypeAdapter(tuple[model_class], config=_STRICT)  # type: ignore[valid-type, arg-type]


def validate(reader: TypeAdapter[tuple[Model]], content: Any) -> Model:
    """The model, if every field is there and has the right type."""
    if not isinstance(content, dict) or "format_version" not in content:
        raise PackedbedError("not a model file: it has no format_version")
    if content["format_version"] != FORMAT_VERSION:
        raise PackedbedError(
            f"model format {content['format_version']!r} is not format {FORMAT_VERSION}, "
            "which this version of packedbed reads"
        )
    try:
        return reader.validate_json(json.dumps([content]))[0]
    except ValidationError as error:
        found = error.errors()[:_FAULTS_SHOWN]
        causes = [f"{'.'.join(map(str, e['loc'][1:])) or 'model'}: {e['msg']}" for e in found]
        raise FaultsError([Fault(cause) for cause in causes]) from None
    except (TypeError, ValueError, RecursionError) as error:
        raise PackedbedError(f"not a model file: {error}") from None


def check_consistency(model: Model) -> None:
    """Refuse a model whose fields contradict each other."""
    causes = list(dict.fromkeys(_contradictions(model)))
    if causes:
        raise FaultsError([Fault(cause) for cause in causes[:_FAULTS_SHOWN]])


def name_faults(model: Model) -> Iterator[str]:
    """Whatever is wrong between the equation and the names declared for it."""
    used = parse(model.equation).names
    declared = [*(v.name for v in model.inputs), *model.parameter_names, *model.constants]
    if not re.fullmatch(r"[\w-]+", model.id):
        yield "id: only letters, digits, - and _ are allowed"
    if not model.parameters:
        yield "parameters: there are none"
    if len({*declared, model.response.name}) <= len(declared):
        yield "a name is declared twice among the response, inputs, parameters and constants"
    for name in sorted(used.difference(declared)):
        yield f"equation: {name} is not an input, a parameter or a constant"
    for name in sorted(set(model.parameter_names) - used):
        yield f"parameters: {name} is not in the equation"


def _contradictions(model: Model) -> Iterator[str]:
    yield from name_faults(model)
    yield from _row_faults(model)
    if (model.fit is None) != bool(model.not_refittable):
        yield "a model has either a fit or a reason under not_refittable"
    if model.fit is None and model.published is None:
        yield "a model without a fit needs every published coefficient"
    for fit in filter(None, [model.fit, *model.variants]):
        yield from (f"{fit.name} fit: {cause}" for cause in _fit_faults(fit, model))
    for name, (low, high) in model.data_range.items():
        if low > high or name not in [variable.name for variable in model.inputs]:
            yield f"data_range.{name}: expected an input, with its lowest value and its highest"
    for part in model.parts:
        yield from (f"part {part.id}: {cause}" for cause in _contradictions(part))
    estimated = sorted(name for part in model.parts if part.fit for name in part.parameter_names)
    if model.parts and estimated != sorted(model.parameter_names):
        yield "parts: each parameter must be estimated by exactly one part"


def _row_faults(model: Model) -> Iterator[str]:
    required = [model.response, *model.required_inputs]
    for number, row in enumerate(model.rows):
        if not (isinstance(row.get("table"), str) and isinstance(row.get("row"), str)):
            yield f"rows.{number}: table and row must be text"
        for variable in (model.response, *model.inputs):
            value = row.get(variable.name)
            is_number = isinstance(value, int | float) and abs(value) < 1e308
            if not is_number and (value is not None or variable in required):
                yield f"rows.{number}.{variable.name}: expected a number"


def _fit_faults(fit: Fit, model: Model) -> Iterator[str]:
    count = len(model.parameters)
    if set(fit.estimates) != set(model.parameter_names):
        yield f"expected estimates of {', '.join(model.parameter_names)}"
    if not 1 <= fit.degrees_of_freedom < fit.points < MAX_BYTES:
        yield "degrees_of_freedom must be at least 1, and fewer than the points"
    if fit.residual_sd is not None and fit.residual_sd < 0:
        yield "residual_sd cannot be negative"
    if [len(row) for row in fit.covariance] != [count] * count:
        yield f"the covariance must be {count} by {count}"
    elif count and not _is_covariance(np.array(fit.covariance)):
        yield "the covariance must be symmetric and positive semi-definite"


def _is_covariance(matrix: np.ndarray) -> bool:
    sizes = np.sqrt(np.abs(np.diag(matrix)))
    sizes[sizes == 0] = 1.0
    with np.errstate(all="ignore"):
        scaled = matrix / sizes / sizes[:, None]
    symmetric = np.isfinite(scaled).all() and np.allclose(scaled, scaled.T)
    return bool(symmetric and np.linalg.eigvalsh(scaled)[0] > -1e-8)
