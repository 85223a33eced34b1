"""A user's table as rows in a model's variables and units, and an account of how it was read."""

import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from packedbed.errors import PackedbedError, UsageError, unknown_name
from packedbed.presentation.values import interval
from packedbed.regression.least_squares.rows import records
from packedbed.regression.model import Model
from packedbed.regression.refitting.measurements import basis
from packedbed.regression.refitting.measurements.columns import (
    Column,
    choose,
    file_column,
    frame_column,
    given_column,
)
from packedbed.regression.results import Row
from packedbed.regression.spec import Variable
from packedbed.tabular.reading import NumberTable, ReadOptions, folded, is_summary, read_numbers
from packedbed.tabular.units import unit_notes

_GAPS_LISTED = 20


@dataclass(frozen=True)
class ColumnUse:
    """The column that gave a variable. `unit` is the one that it was read in."""

    variable: str
    heading: str
    position: int
    unit: str
    unit_stated: bool

    def __str__(self) -> str:
        place = repr(self.heading) if self.heading else self.position
        unit = f", {'in' if self.unit_stated else 'taken in'} {self.unit}" if self.unit else ""
        return f"{self.variable} from column {place}{unit}"


@dataclass(frozen=True)
class Measurements:
    """The complete rows, and what the user should know about how they were read."""

    source: str
    sheet: str | None
    columns: tuple[ColumnUse, ...]
    # The model's inputs, and any further ones that a user's equation takes from the table.
    inputs: tuple[Variable, ...]
    rows: list[Row] = field(repr=False)
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    # False if Pe is on a length that is unknown, and not the model's diameter.
    keeps_basis: bool = True


@dataclass(frozen=True)
class Request:
    """What to take from a table. `names` are those in the equations to be fitted."""

    names: Collection[str]
    columns: Mapping[str, str | int]
    basis_diameter_m: float | None = None
    pool: bool = False


@dataclass
class _Reading:
    """A table on its way to rows."""

    source: str
    found: list[Column]
    lines: list[int]
    table: NumberTable | None = None
    used: dict[str, Column] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    keeps_basis: bool = True

    @property
    def spare(self) -> list[Column]:
        return [c for c in self.found if c.heading and c not in self.used.values()]

    def take(self, name: str, column: Column, unit: str) -> np.ndarray:
        self.used[name], self.units[name] = column, column.unit or unit
        self.notes += [f"{name}: {note}." for note in unit_notes(column.unit)]
        return column.values_in(unit)

    def length(self, name: str) -> np.ndarray | None:
        """The column of this name in metres, if there is one. It must state its unit."""
        if not any(column.is_named(name) for column in self.found):
            return None
        column = given_column(self.found, name, name)
        if not column.unit:
            raise UsageError(f"column {column} needs its unit, as in '{name} (mm)'")
        values = self.take(name, column, "m")
        if (values <= 0).any():
            raise PackedbedError(f"{self.source}: every length in column {column} must be above 0")
        return values


def read_measurements(
    model: Model, data: Any, request: Request, options: ReadOptions
) -> Measurements:
    """Read a file or a DataFrame."""
    reading = _opened(data, options)
    try:
        given = {n: given_column(reading.found, n, key) for n, key in request.columns.items()}
        model = replace(model, inputs=(*model.inputs, *_further_inputs(model, given, request)))
        needed = [model.response, *(v for v in model.inputs if v.name in request.names)]
        chosen = choose(model, needed, reading.found, given)
        response = chosen.pop(model.response)
        values = {v.name: reading.take(v.name, column, v.unit) for v, column in chosen.items()}
        values[model.response.name] = _response(model, response, values, reading, request)
    except UsageError as error:
        raise UsageError(f"{reading.source}: {error}") from None
    labels = {"table": reading.source, "row": _labels(reading)}
    frame = pd.DataFrame(_other_columns(model, reading) | values | labels)
    rows = records(_complete(frame, [variable.name for variable in needed], reading))
    reading.warnings += _bare_units(model, reading, values)
    return _account(model, reading, rows)


def _opened(data: Any, options: ReadOptions) -> _Reading:
    if isinstance(data, pd.DataFrame):
        return _opened_frame(data)
    if not isinstance(data, str | os.PathLike):
        raise UsageError("data must be the path of a file, or a pandas DataFrame")
    table = read_numbers(Path(data), options)
    found = [file_column(column) for column in table.columns]
    skipped = [f"skipped {row}" for row in table.skipped if row.reason != "units"]
    return _Reading(Path(data).name, found, table.lines.tolist(), table, warnings=skipped)


def _opened_frame(data: pd.DataFrame) -> _Reading:
    """A summary's label may stand in the index, or in a column of text."""
    texts = (data.index, *(data.iloc[:, place] for place in range(data.shape[1])))
    summaries = {
        at: label
        # A column of nothing but "mean" says how each row was got.
        for labels in (list(text) for text in texts if text.dtype.kind in "OU")
        if labels and not is_summary(str(labels[0]))
        for at, label in enumerate(labels)
        if isinstance(label, str) and is_summary(label, str(labels[0]))
    }
    kept = [at for at in range(len(data)) if at not in summaries]
    found = [frame_column(data.iloc[kept], place) for place in range(data.shape[1])]
    skipped = [f"skipped row {at + 1} (summary): {label!r}" for at, label in summaries.items()]
    return _Reading("data", found, [at + 1 for at in kept], warnings=skipped)


def _further_inputs(
    model: Model, given: Mapping[str, Column], request: Request
) -> Iterator[Variable]:
    """A column that is given a name from the user's own equation is an input, in its own unit."""
    known = [variable.name for variable in (*model.inputs, model.response)]
    for name, column in given.items():
        if name in known:
            continue
        if name not in request.names or name in ("table", "row"):
            raise unknown_name("variable", name, known)
        if request.pool:
            raise UsageError(f"{name} is no input of {model.id}, so its rows cannot be pooled")
        yield Variable(name, column.unit, column.name, minimum=None)


def _response(
    model: Model,
    column: Column,
    inputs: Mapping[str, np.ndarray],
    reading: _Reading,
    request: Request,
) -> np.ndarray:
    """The response; a packing Pe on the model's diameter, whichever it was stated on."""
    name = model.response.name
    if not basis.is_peclet(model):
        if request.basis_diameter_m:
            raise UsageError(f"--basis-diameter is for a packing Pe, which {name} is not")
        return reading.take(name, column, model.response.unit)
    values, own = _peclet_and_length(name, column, reading, request.basis_diameter_m)
    target = basis.diameter(model, inputs)
    if not reading.keeps_basis:
        needs = "needs a column with that length, or --basis-diameter"
        if request.pool:
            raise UsageError(f"column {column} is not on the model's diameter, and {needs}")
        reading.warnings.append(
            f"column {column} is fitted as it is, on a length of its own: to convert it {needs}"
        )
        return values
    if own is None:
        _say_unconverted(model, column, values, target, reading, request.pool)
        return values
    if target is None:
        is_on_packing = not column.is_named(basis.MIXING_LENGTH, basis.COLUMN_PECLET)
        if request.pool or not is_on_packing:
            raise UsageError(f"{model.id} does not say which diameter its Pe is on: none can match")
        reading.notes.append(f"{name} stays on your diameter, {_millimetres(own)}.")
        return values
    was = "from the mixing length" if column.is_named(basis.MIXING_LENGTH) else None
    reading.notes.append(
        f"{name} was converted {was or f'from a Pe on {_millimetres(own)}'} to a Pe on the "
        f"diameter of {model.id}, {_millimetres(target)}."
    )
    return values * target / own


def _peclet_and_length(
    name: str, column: Column, reading: _Reading, stated: float | None
) -> tuple[np.ndarray, Any]:
    """Péclet numbers, and the length in metres that they are on, if that is known."""
    if column.is_named(basis.MIXING_LENGTH):
        lengths = reading.length(basis.MIXING_LENGTH)
        assert lengths is not None
        reading.used[name] = reading.used.pop(basis.MIXING_LENGTH)
        reading.units[name] = column.unit
        return 1 / lengths, 1.0
    values = reading.take(name, column, "")
    others = {basis.COLUMN_PECLET: basis.BED_LENGTH, basis.NOMINAL_PECLET: basis.NOMINAL_SIZE}
    holder = next((x for on, x in others.items() if column.is_named(on)), basis.BASIS_DIAMETER)
    lengths = reading.length(holder)
    reading.keeps_basis = lengths is not None or bool(stated) or holder == basis.BASIS_DIAMETER
    if lengths is not None and stated:
        # Three digits are all that a table may keep.
        if (np.abs(lengths / stated - 1) > 5e-3).any():
            raise UsageError(f"--basis-diameter contradicts column {reading.used[holder]}")
        lengths = np.where(np.isnan(lengths), stated, lengths)
    return values, stated if lengths is None else lengths


def _say_unconverted(
    model: Model, column: Column, values: np.ndarray, target: Any, reading: _Reading, pool: bool
) -> None:
    size = "" if target is None else f", {_millimetres(target)}"
    taken = (
        f"column {column} states no diameter, and is taken on that of {model.id}{size}. "
        "If it is on another, give --basis-diameter"
    )
    if sizes := [c for c in reading.spare if basis.is_packing_size(c.name, c.unit)]:
        reading.warnings.append(f"{taken}, or head column {sizes[0]} {basis.BASIS_DIAMETER}")
    elif pool:
        reading.warnings.append(taken)
    else:
        reading.notes.append(f"C{taken[1:]}.")
    reading.warnings += filter(None, [basis.column_peclet_warning(f"column {column}", values)])


def _millimetres(metres: Any) -> str:
    known = 1000 * np.ravel(metres)[np.isfinite(np.ravel(metres))]
    return f"{interval(known.min(), known.max())} mm" if known.size else "none"


def _labels(reading: _Reading) -> list[str]:
    """The table's own column `row`, if it names every row; else the line numbers."""
    for column in reading.found:
        if column.heading == "row":
            labels = [f"{x:.15g}" if isinstance(x, float) else str(x) for x in column.cells()]
            if len(set(labels) - {"", "nan", "<NA>"}) == len(labels):
                return labels
    return list(map(str, reading.lines))


def _other_columns(model: Model, reading: _Reading) -> dict[str, Any]:
    """Columns to filter on, spelt as in the model's rows so that one filter reaches both."""
    variables = {variable.name for variable in (*model.inputs, model.response)}
    spelling = {folded(n): n for row in model.rows[:1] for n in row if n not in variables}
    # A pressure headed P must not pass for the variable P.
    return {
        f"column_{c.position}" if c.name in variables else spelling.get(folded(c.name), c.name): (
            c.cells()
        )
        for c in reading.spare
    }


def _complete(frame: pd.DataFrame, required: Sequence[str], reading: _Reading) -> pd.DataFrame:
    complete = frame[required].notna().all(axis=1)
    if not complete.any():
        empty = [name for name in required if frame[name].isna().all()]
        cause = f"; there is none for {' or '.join(empty)}" if empty else ""
        raise PackedbedError(
            f"{reading.source}: no row has values for all of {', '.join(required)}{cause}"
        )
    if not complete.all():
        gaps = ", ".join(frame["row"][~complete].head(_GAPS_LISTED))
        reading.warnings.append(f"left out {(~complete).sum()} with a missing value: row {gaps}")
    return frame[complete]


def _bare_units(model: Model, reading: _Reading, values: Mapping[str, np.ndarray]) -> Iterator[str]:
    """The two ranges side by side show at once whether the model's unit was the right guess."""
    for variable in (*model.inputs, model.response):
        name = variable.name
        if variable.unit and name in values and not reading.used[name].unit:
            known, ranges = values[name][np.isfinite(values[name])], ""
            if known.size and name in model.data_range:
                theirs = variable.show(*model.data_range[name])
                ranges = f": yours are {interval(known.min(), known.max())}, the model's {theirs}"
            yield f"{name} has no unit in its heading and is taken in {variable.unit}{ranges}"


def _account(model: Model, reading: _Reading, rows: list[Row]) -> Measurements:
    table, notes, warnings = reading.table, reading.notes, reading.warnings
    if table:
        places = {column.position for column in reading.used.values()}
        used = [column for column in table.columns if column.position in places]
        # The table's first note names its sheet, which has a field of its own here.
        taken = [
            f"In {reading.source}: {note}." for note in table.notes(*used)[bool(table.sheet) :]
        ]
        notes, warnings = [*taken, *notes], [*table.warnings(*used), *warnings]
    uses = [
        ColumnUse(name, column.heading, column.position, reading.units[name], bool(column.unit))
        for name, column in reading.used.items()
    ]
    return Measurements(
        source=reading.source,
        sheet=table.sheet if table else None,
        columns=tuple(uses),
        inputs=model.inputs,
        rows=rows,
        keeps_basis=reading.keeps_basis,
        notes=tuple(notes),
        warnings=tuple(f"{reading.source}: {warning}" for warning in warnings),
    )
