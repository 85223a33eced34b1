"""An added study's correlation, in the form of a released model."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from packedbed.errors import PackedbedError, unknown_name
from packedbed.regression.model import Model
from packedbed.regression.spec import Correlation, Variable
from packedbed.reports.shape import Tables
from packedbed.reports.study.settings import TABLE, CorrelationSettings, StudySettings
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Table, Transcription

ModelDocuments = Callable[[str], dict[str, Any]]


def correlations(
    settings: StudySettings, documents: ModelDocuments, transcription: Transcription, tables: Tables
) -> Iterator[Correlation]:
    wanted, report = settings.correlation, transcription.report
    if wanted is None:
        return
    form = Model.from_document(documents(wanted.like))
    _check_names(wanted, form)
    inputs = tuple(replace(v, stated_range=None) for v in form.inputs if v.name in wanted.inputs)
    response = Variable(form.response.name, "", "packing Péclet number")
    measured = tables["peclet"]
    rows = measured[["table", "row", "packing", "shape", "system"]].assign(
        **{v.name: _values(transcription[TABLE], wanted.inputs[v.name], v) for v in inputs},
        **{response.name: measured["peclet_printed"].fillna(measured["peclet_recomputed"])},
    )
    starts = form.fit.estimates if form.fit else {}
    yield Correlation(
        id=f"{report}_peclet",
        report=report,
        label="peclet",
        title=f"Péclet number, {settings.study.packing}",
        equation=form.equation,
        response=response,
        inputs=inputs,
        parameters=tuple(
            replace(
                p, published=wanted.published.get(p.name), start=starts.get(p.name, p.published)
            )
            for p in form.parameters
        ),
        constants=form.constants,
        rows=rows,
        assumptions=(f"The form and its units are those of {form.id}.",),
    )


def _check_names(wanted: CorrelationSettings, form: Model) -> None:
    inputs = [variable.name for variable in form.inputs]
    for name in wanted.inputs.keys() - set(inputs):
        raise unknown_name(f"input of {form.id}", name, inputs)
    for name in wanted.published.keys() - set(form.parameter_names):
        raise unknown_name(f"parameter of {form.id}", name, form.parameter_names)
    missing = [v.name for v in form.required_inputs if v.name not in wanted.inputs]
    if missing:
        raise PackedbedError(f"correlation.inputs needs a column for {', '.join(missing)}")


def _values(table: Table, column: str, variable: Variable) -> pd.Series:
    numbers = [field.name for field in table.schema.fields if field.is_numeric]
    if column not in numbers:
        raise unknown_name("column in correlation.inputs", column, numbers)
    return convert(
        table.frame[column].astype(float), table.schema.by_name[column].unit, variable.unit
    )
