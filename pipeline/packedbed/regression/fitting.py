"""Turn a declared correlation into a fitted model."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.linalg import block_diag

from packedbed.errors import PackedbedError
from packedbed.regression.diagnostics import diagnose
from packedbed.regression.document import name_faults
from packedbed.regression.estimation import estimate
from packedbed.regression.model import Model
from packedbed.regression.results import PRIMARY, Fit, Row, column
from packedbed.regression.rows import records, split_complete
from packedbed.regression.spec import Correlation, Parameter, Scale, Variant

_PRIMARY_FITS = {
    "log": Variant(PRIMARY, "Least squares on the logarithm of the response."),
    "linear": Variant(PRIMARY, "Least squares on the response."),
}


def fit(correlation: Correlation) -> Model:
    """The model of a correlation, with its variants and diagnostics."""
    try:
        model, rows = _unfitted(correlation), records(correlation.rows)
        if correlation.not_refittable:
            return _with_rows(model, rows)
        if correlation.parts:
            return assemble(model, [fit(part) for part in correlation.parts], rows)
        model = fit_rows(model, rows, correlation.scale)
        return replace(model, variants=tuple(_variant(model, how) for how in correlation.variants))
    except PackedbedError as error:
        raise PackedbedError(f"model {correlation.id}: {error}") from None


def fit_rows(model: Model, rows: Sequence[Row], scale: Scale) -> Model:
    """A model's equation fitted to these rows alone, from its estimates if it has any."""
    start = model.fit.estimates if model.fit else {p.name: _start(p) for p in model.parameters}
    primary = estimate(model, rows, start, scale, _PRIMARY_FITS[scale])
    return _with_rows(replace(model, fit=primary, not_refittable="", variants=(), parts=()), rows)


def assemble(model: Model, parts: Sequence[Model], rows: Sequence[Row]) -> Model:
    """A model whose parameters come from separate fits, taken to be independent of each other."""
    return _with_rows(replace(model, fit=join_fits(model, parts), parts=tuple(parts)), rows)


def join_fits(model: Model, parts: Sequence[Model]) -> Fit:
    """The parts' estimates and covariances, in the order of the whole model's parameters."""
    fits = [part.fit for part in parts if part.fit]
    names = [name for part in parts if part.fit for name in part.parameter_names]
    if sorted(names) != sorted(model.parameter_names):
        raise PackedbedError("each parameter must be estimated by exactly one part")
    order = [names.index(name) for name in model.parameter_names]
    covariance = block_diag(*(own.covariance for own in fits))[np.ix_(order, order)]
    values = {name: value for own in fits for name, value in own.estimates.items()}
    return Fit(
        name=PRIMARY,
        description=f"Assembled from the fits of {' and '.join(part.id for part in parts)}.",
        scale="log",
        estimates={name: values[name] for name in model.parameter_names},
        covariance=tuple(map(tuple, covariance.tolist())),
        degrees_of_freedom=min(own.degrees_of_freedom for own in fits),
        residual_sd=None,
        points=max(own.points for own in fits),
    )


def _unfitted(correlation: Correlation) -> Model:
    model = Model(
        id=correlation.id,
        report=correlation.report,
        label=correlation.label,
        title=correlation.title,
        equation=correlation.equation,
        response=correlation.response,
        inputs=tuple(correlation.inputs),
        parameters=tuple(correlation.parameters),
        constants={name: float(value) for name, value in correlation.constants.items()},
        assumptions=tuple(correlation.assumptions),
        published_note=correlation.published_note,
        not_refittable=correlation.not_refittable,
        data_range={},
        fit=None,
        rows=(),
    )
    faults = list(name_faults(model))
    if model.not_refittable and model.published is None:
        faults.append("it can be neither refitted nor given as published: a coefficient is missing")
    if faults:
        raise PackedbedError("; ".join(faults))
    return model


def _start(parameter: Parameter) -> float:
    return next(x for x in (parameter.start, parameter.published, 1.0) if x is not None)


def _variant(model: Model, how: Variant) -> Fit:
    assert model.fit
    rows = model.rows if how.rows is None else records(how.rows)
    try:
        return estimate(model, rows, model.fit.estimates, how.scale or model.fit.scale, how)
    except PackedbedError as error:
        raise PackedbedError(f"variant {how.name}: {error}") from None


def _with_rows(model: Model, rows: Sequence[Row]) -> Model:
    """The model with the rows that it can use, their range, and its diagnostics on them."""
    model = replace(model, rows=tuple(split_complete(model, rows)[0]))
    return replace(model, data_range=_data_range(model), diagnostics=diagnose(model))


def _data_range(model: Model) -> dict[str, tuple[float, float]]:
    ranges = {}
    for variable in model.inputs:
        sources = [part for part in model.parts if variable.name in part.data_range] or [model]
        values = np.concatenate([column(source.rows, variable.name) for source in sources])
        # The rows of an assembled model only summarise the measurements, whose range is stated.
        if variable.stated_range and (model.parts or np.isnan(values).all()):
            values = np.array(variable.stated_range, dtype=float)
        if not np.isnan(values).all():
            ranges[variable.name] = (float(np.nanmin(values)), float(np.nanmax(values)))
    return ranges
