"""An added study's correlation: the form of a released model, or an equation of its own."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import pandas as pd

from packedbed.errors import PackedbedError, unknown_name
from packedbed.presentation.values import number
from packedbed.regression.least_squares.rows import records
from packedbed.regression.model import Model
from packedbed.regression.refitting.forms.fitting import fit_unaided
from packedbed.regression.refitting.forms.typed import with_equation
from packedbed.regression.spec import Correlation, Parameter, PecletBasis, Variable
from packedbed.reports.shape import Tables
from packedbed.reports.study.settings import (
    SI_COLUMNS,
    TABLE,
    Conditions,
    CorrelationSettings,
    StudySettings,
)
from packedbed.tabular.schema import Field, load_schema
from packedbed.tabular.units import convert, kind_of
from packedbed.transcription.tables import Table, Transcription

ModelDocuments = Callable[[str], dict[str, Any]]

# An input may be one of these columns of `peclet`, where the study's table has no such column.
_WORKED_OUT = {
    **{name: column for name, column in SI_COLUMNS.items() if name != "peclet"},
    "reynolds": "reynolds",
    "schmidt": "schmidt",
}
_RESERVED = ("table", "row", "packing", "shape", "system", "disputed")
_RESPONSE = Variable("Pe", "", "packing Péclet number")


def form_of(wanted: CorrelationSettings, table: Table, documents: ModelDocuments) -> Model:
    """The equation in the study's inputs, not yet fitted. An error begins with the key at fault."""
    with _blaming("like"):
        like = Model.from_document(documents(wanted.like)) if wanted.like else _no_form()
    inputs = []
    for name, column in wanted.inputs.items():
        with _blaming(f"inputs.{name}"):
            inputs.append(_input(name, _source(table, column), like, bool(wanted.equation)))
    form = like
    if wanted.equation:
        unmapped = [variable for variable in like.inputs if variable.name not in wanted.inputs]
        with _blaming("equation"):
            named = replace(like, inputs=(*inputs, *unmapped))
            form = with_equation(named, wanted.equation, wanted.start, table.schema.names)
    if missing := [v.name for v in form.required_inputs if v.name not in wanted.inputs]:
        raise PackedbedError(f"correlation.inputs needs a column for {', '.join(missing)}")
    for key in ("published", "start"):
        for name in getattr(wanted, key).keys() - set(form.parameter_names):
            with _blaming(key):
                raise unknown_name("parameter", name, form.parameter_names)
    order = {variable.name: place for place, variable in enumerate(like.inputs)}
    inputs.sort(key=lambda variable: order.get(variable.name, len(order)))
    return replace(form, inputs=tuple(inputs), response=replace(_RESPONSE, name=like.response.name))


def correlations(
    settings: StudySettings, form: Model | None, transcription: Transcription, tables: Tables
) -> Iterator[Correlation]:
    wanted, report, measured = settings.correlation, transcription.report, tables["peclet"]
    if wanted is None or form is None:
        return
    basis = _basis(settings.study, measured)
    peclet = measured["peclet_printed"].fillna(measured["peclet_recomputed"])
    rows = measured[["table", "row", "packing", "shape", "system"]].assign(
        **{
            v.name: _values(transcription[TABLE], measured, wanted.inputs[v.name], v)
            for v in form.inputs
        },
        **{form.response.name: peclet * (basis.diameter_m / measured["basis_diameter_m"])},
    )
    origin = "The equation is the study's own." if wanted.equation else ""
    units = f"The {'' if origin else 'form and its '}units are those of {form.id}."
    size = number(1000 * (basis.diameter_m or math.nan))
    yield Correlation(
        id=f"{report}_peclet",
        report=report,
        label="peclet",
        title=f"Péclet number, {settings.study.packing}",
        equation=form.equation,
        response=form.response,
        inputs=form.inputs,
        parameters=_parameters(wanted, form, rows),
        constants=form.constants,
        rows=rows,
        basis=basis,
        assumptions=(
            *filter(None, [origin, wanted.like and units]),
            f"{form.response.name} = u·d/D, with the interstitial velocity u and d = {size} mm.",
        ),
    )


@contextmanager
def _blaming(key: str) -> Iterator[None]:
    try:
        yield
    except PackedbedError as error:
        raise PackedbedError(f"correlation.{key}: {error}") from None


def _no_form() -> Model:
    """What an equation of the study's own starts from, if it borrows no model's units."""
    return Model(
        id="the study",
        report="",
        label="",
        title="",
        equation="0",
        response=_RESPONSE,
        inputs=(),
        parameters=(),
        constants={},
        assumptions=(),
        published_note="",
        not_refittable="",
        data_range={},
        fit=None,
        rows=(),
    )


def _source(table: Table, column: str) -> Field:
    own = {field.name: field for field in table.schema.fields if field.is_numeric}
    worked_out = {name: load_schema("peclet").by_name[x] for name, x in _WORKED_OUT.items()}
    if column not in own | worked_out:
        raise unknown_name("column", column, own | worked_out)
    return replace((worked_out | own)[column], name=column)


def _input(name: str, source: Field, like: Model, may_be_new: bool) -> Variable:
    """The released model's input of this name, or a new one in its column's unit."""
    known = {variable.name: variable for variable in like.inputs}
    if name not in known:
        if not may_be_new:
            raise unknown_name(f"input of {like.id}", name, known)
        if not name.isidentifier() or name in (*_RESERVED, like.response.name, *like.constants):
            raise PackedbedError(f"{name!r} cannot name an input; choose a symbol such as L")
        unit = source.unit.removeprefix("dimensionless")
        return Variable(name, unit, source.name.replace("_", " "), minimum=None)
    try:
        convert(1.0, source.unit, known[name].unit)
    except PackedbedError as error:
        advice = ""
        if {kind_of(source.unit), kind_of(known[name].unit)} == {"velocity", "mass flux"}:
            advice = " With study.density, velocity and mass_flux each follow from the other."
        meant = f"{name} of {like.id} is the {known[name].description}"
        raise PackedbedError(f"{meant}, but in {source.name}, {error}.{advice}") from None
    return replace(known[name], stated_range=None, open_range=None)


def _values(table: Table, measured: pd.DataFrame, column: str, variable: Variable) -> pd.Series:
    values = table.frame[column] if column in table.frame else measured[_WORKED_OUT[column]]
    if values.isna().all():
        raise PackedbedError(
            f"correlation.inputs.{variable.name} in report.toml: no row has a {column}, and too "
            "little is stated under [study] to work it out"
        )
    return convert(values.astype(float), _source(table, column).unit, variable.unit)


def _basis(study: Conditions, measured: pd.DataFrame) -> PecletBasis:
    """One diameter for all rows: the study's, or the one that its rows share, or the nominal."""
    first, *others = measured["basis_diameter_m"].unique().tolist()
    metres = study.basis_diameter or (study.nominal_size if others else first)
    return PecletBasis(
        quantity="peclet",
        phase=study.phase,
        packings=(study.packing,),
        systems=(study.system,),
        diameter="nominal" if math.isclose(metres, study.nominal_size) else "stated",
        diameter_m=metres,
    )


def _parameters(
    wanted: CorrelationSettings, form: Model, rows: pd.DataFrame
) -> tuple[Parameter, ...]:
    with _blaming("equation"):
        fit = fit_unaided(form, records(rows), "log").fit if wanted.equation else form.fit
    starts = fit.estimates if fit else {}
    starts = starts if wanted.equation else starts | wanted.start
    return tuple(
        replace(p, published=wanted.published.get(p.name), start=starts.get(p.name, p.published))
        for p in form.parameters
    )
