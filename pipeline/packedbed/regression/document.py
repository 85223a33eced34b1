"""Read and check a model file, which may have come from anywhere."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from pydantic import ConfigDict, TypeAdapter, ValidationError

from packedbed.errors import Fault, FaultsError, PackedbedError
from packedbed.regression import region
from packedbed.regression.equation import parse
from packedbed.regression.lack_of_fit import (
    Points,
    assess,
    assess_assembled,
    untested,
)
from packedbed.regression.results import FORMAT_VERSION, Fit, Matrix, ModelRecord, column, residuals

Record = TypeVar("Record", bound=ModelRecord)

MAX_BYTES = 64 * 2**20
_FAULTS_SHOWN = 10
# The rows' scatter about the equation must be the fit's, but for digits that an editor dropped.
_SAME_SCATTER = 1e-3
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


def model_in(content: Any, kind: type[Record]) -> Record:
    """The model in a document of any format, or an error that says what is wrong with it."""
    model = _validated(content, kind)
    causes = list(dict.fromkeys(_contradictions(model))) or list(_foreign_fits(model))
    if causes:
        raise FaultsError([Fault(cause) for cause in causes[:_FAULTS_SHOWN]])
    if model.format_version == FORMAT_VERSION:
        return model
    try:
        with np.errstate(all="ignore"):
            return _from_format_1(model)
    except (ArithmeticError, np.linalg.LinAlgError):
        raise PackedbedError("rows: they cannot have given this fit") from None


@cache
def _reader(kind: type) -> TypeAdapter:
    """A strict validator made from the fields of the dataclasses."""
    # Settings reach standard dataclasses only through a type that holds them.
    return TypeAdapter(tuple[kind], config=_STRICT)  # type: ignore[valid-type]


def _validated(content: Any, kind: type) -> Any:
    """The model, if every field is there and has the right type."""
    if not isinstance(content, dict) or "format_version" not in content:
        raise PackedbedError("not a model file: it has no format_version")
    if content["format_version"] not in range(1, FORMAT_VERSION + 1):
        raise PackedbedError(
            f"model format {content['format_version']!r} is not one of formats 1 to "
            f"{FORMAT_VERSION}, which this version of packedbed reads"
        )
    try:
        return _reader(kind).validate_json(json.dumps([content]))[0]
    except ValidationError as error:
        found = error.errors()[:_FAULTS_SHOWN]
        causes = [f"{'.'.join(map(str, e['loc'][1:])) or 'model'}: {e['msg']}" for e in found]
        raise FaultsError([Fault(cause) for cause in causes]) from None
    except (TypeError, ValueError, RecursionError) as error:
        raise PackedbedError(f"not a model file: {error}") from None


def _from_format_1(model: Record) -> Record:
    """Work out from the rows what format 1 does not store: lack of fit, bands and the region."""
    parts = tuple(map(_from_format_1, model.parts))
    conditions = [row for part in parts for row in part.rows] or model.rows
    outlines = region.outlines(model.inputs, conditions)
    model = replace(model, format_version=FORMAT_VERSION, parts=parts, region=outlines)
    if model.equation.startswith("1 / (1 + ") and model.response.maximum is None:
        # Format 1 declared no bound for the continuous phase's ratio, whose form tends to one.
        model = replace(model, response=replace(model.response, maximum=1.0))
    if model.fit is None:
        return model
    if parts:
        fit = assess_assembled(model)
    elif model.rows:
        fit = assess(model, model.fit, Points.of(model))
    else:
        fit = untested(model.fit, "the file holds no rows")
    return replace(model, fit=fit, variants=tuple(_like(fit, other) for other in model.variants))


def _like(primary: Fit, variant: Fit) -> Fit:
    """A variant's rows are not in the file, so it takes over any lack of fit of the primary."""
    variant = untested(variant, "a file of format 1 holds no rows for a variant")
    assert primary.lack_of_fit and primary.band and variant.band
    if not primary.lack_of_fit.found:
        return variant
    misfit = primary.band.misfit_sd if variant.scale == primary.scale else 0.0
    band = replace(variant.band, misfit_sd=misfit)
    return replace(variant, lack_of_fit=primary.lack_of_fit, band=band)


def name_faults(model: ModelRecord) -> Iterator[str]:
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


def _contradictions(model: ModelRecord) -> Iterator[str]:
    yield from name_faults(model)
    yield from _row_faults(model)
    if (model.fit is None) != bool(model.not_refittable):
        yield "a model has either a fit or a reason under not_refittable"
    if model.fit is None and model.published is None:
        yield "a model without a fit needs every published coefficient"
    for fit in filter(None, [model.fit, *model.variants]):
        yield from (f"{fit.name} fit: {cause}" for cause in _fit_faults(fit, model))
    yield from _region_faults(model)
    for part in model.parts:
        yield from (f"part {part.id}: {cause}" for cause in _contradictions(part))
        if part.format_version != model.format_version or part.fit is None:
            yield f"part {part.id}: expected a fitted model, in the format of the whole"
    estimated = sorted(name for part in model.parts if part.fit for name in part.parameter_names)
    if model.parts and estimated != sorted(model.parameter_names):
        yield "parts: each parameter must be estimated by exactly one part"


def _region_faults(model: ModelRecord) -> Iterator[str]:
    names = {variable.name for variable in model.inputs}
    own = [(fit.data_range or {}, fit.region or ()) for fit in model.variants]
    for ranges, outlines in [(model.data_range, model.region), *own]:
        for name, (low, high) in ranges.items():
            if low > high or name not in names:
                yield f"data_range.{name}: expected an input, with its lowest value and its highest"
        for outline in outlines:
            if len(names.intersection(outline.inputs)) < 2 or len(set(outline.corners)) < 2:
                yield "region: an outline needs two of the inputs, and two corners or more"
    if basis := model.basis:
        is_input = basis.diameter_input in names and basis.diameter_m is None
        if not (is_input or (not basis.diameter_input and (basis.diameter_m or 0) > 0)):
            yield "basis: expected either a positive diameter_m, or an input as diameter_input"


def _foreign_fits(model: ModelRecord) -> Iterator[str]:
    """Estimates and intervals mean nothing beside an equation that they were not fitted with."""
    for part in model.parts:
        yield from (f"part {part.id}: {cause}" for cause in _foreign_fits(part))
    if model.fit and not _reproduces_fit(model, model.fit):
        yield (
            f"the fit belongs to another equation or to other rows: {model.equation} does not "
            "reproduce it. To fit another equation, use `packedbed refit MODEL --equation`"
        )


def _reproduces_fit(model: ModelRecord, fit: Fit) -> bool:
    of_parts = {n: x for part in model.parts if part.fit for n, x in part.fit.estimates.items()}
    if of_parts and of_parts != fit.estimates:
        return False
    stored = model.diagnostics.fitted_error if model.parts else fit.residual_sd
    if not model.rows or (stored is None and model.parts):
        return True
    count = len(model.rows) if model.parts else fit.degrees_of_freedom
    sizes = np.abs(column(model.rows, model.response.name))
    rounding = _SAME_SCATTER**2 * (1.0 if fit.scale == "log" else sizes.max())
    with np.errstate(all="ignore"):
        scatter = np.sqrt((residuals(model, fit.estimates) ** 2).sum() / count)
        return stored is not None and bool(np.isclose(scatter, stored, _SAME_SCATTER, rounding))


def _row_faults(model: ModelRecord) -> Iterator[str]:
    required = [model.response, *model.required_inputs]
    for number, row in enumerate(model.rows):
        if not (isinstance(row.get("table"), str) and isinstance(row.get("row"), str)):
            yield f"rows.{number}: table and row must be text"
        for variable in (model.response, *model.inputs):
            value = row.get(variable.name)
            is_number = isinstance(value, int | float) and abs(value) < 1e308
            if not is_number and (value is not None or variable in required):
                yield f"rows.{number}.{variable.name}: expected a number"


def _fit_faults(fit: Fit, model: ModelRecord) -> Iterator[str]:
    count = len(model.parameters)
    if set(fit.estimates) != set(model.parameter_names):
        yield f"expected estimates of {', '.join(model.parameter_names)}"
    if not 1 <= fit.degrees_of_freedom < fit.points < MAX_BYTES:
        yield "degrees_of_freedom must be at least 1, and fewer than the points"
    if fit.residual_sd is not None and fit.residual_sd < 0:
        yield "residual_sd cannot be negative"
    yield from _covariance_faults(fit.covariance, count)
    if model.format_version == 1:
        return
    if not (fit.band and fit.lack_of_fit):
        yield "expected a band and a lack_of_fit"
        return
    yield from (f"band: {cause}" for cause in _covariance_faults(fit.band.covariance, count))
    if not 1 <= fit.band.degrees_of_freedom < MAX_BYTES:
        yield "band: degrees_of_freedom must be at least 1"
    if min(fit.band.misfit_sd, fit.band.scatter_sd or 0) < 0:
        yield "band: a standard deviation cannot be negative"


def _covariance_faults(covariance: Matrix, count: int) -> Iterator[str]:
    if [len(row) for row in covariance] != [count] * count:
        yield f"the covariance must be {count} by {count}"
    elif count and not _is_covariance(np.array(covariance)):
        yield "the covariance must be symmetric and positive semi-definite"


def _is_covariance(matrix: np.ndarray) -> bool:
    sizes = np.sqrt(np.abs(np.diag(matrix)))
    sizes[sizes == 0] = 1.0
    with np.errstate(all="ignore"):
        scaled = matrix / sizes / sizes[:, None]
    symmetric = np.isfinite(scaled).all() and np.allclose(scaled, scaled.T)
    return bool(symmetric and np.linalg.eigvalsh(scaled)[0] > -1e-8)
