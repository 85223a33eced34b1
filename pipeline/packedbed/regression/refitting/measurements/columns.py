"""Which column of a user's table holds which variable."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from packedbed.errors import PackedbedError, UsageError
from packedbed.regression.model import Model
from packedbed.regression.refitting.measurements import basis
from packedbed.regression.spec import Variable
from packedbed.tabular import reading
from packedbed.tabular.reading import folded, is_remark, split_heading, unaccented, without_remark
from packedbed.tabular.units import convert, kind_of, matching_unit

# Pe_L may be a liquid's or a length's, and Bo is on the bed or the packing: these are asked about.
_LIKE_PECLET = re.compile(r"peclet|bodenstein|^(pe|bo)([a-z]|ax)?(?![a-z])")
_UNCERTAINTY = re.compile(r"[ _](low|high|sd|std|se|err|error|uncertainty)$")
_FLUXES = {"gas": ("G", "L"), "liquid": ("L", "G")}
_VELOCITIES = {"continuous": ("Uc", "Ud"), "dispersed": ("Ud", "Uc")}


@dataclass(frozen=True)
class Column:
    """What a file's column and a DataFrame's have in common."""

    position: int
    heading: str
    name: str
    unit: str
    numbers: Callable[[], np.ndarray]
    # For filtering: text where the column is not one of numbers.
    cells: Callable[[], Any]

    def __str__(self) -> str:
        return repr(self.heading) if self.heading else str(self.position)

    def is_named(self, *names: str) -> bool:
        """Whether it has one of these names, whatever its case, accents and spaces."""
        own = (self.heading, self.name, without_remark(self.name, self.unit))
        return not set(map(folded, own)).isdisjoint(map(folded, names))

    def can_be_in(self, unit: str) -> bool:
        try:
            matching_unit(self.unit or unit, unit)
        except UsageError:
            return False
        return True

    def values_in(self, unit: str) -> np.ndarray:
        """Its numbers, which are taken in `unit` already if it states none."""
        # A pure number has no unit to mistake, so the brackets of "Pe (liquid)" hold a remark.
        stated = "" if is_remark(self.unit) and not (unit or kind_of(self.unit)) else self.unit
        try:
            values = convert(self.numbers(), stated or unit, unit)
        except UsageError as error:
            raise UsageError(f"column {self}: {error}") from None
        if np.isinf(values).any():
            raise PackedbedError(f"column {self} holds an infinite value")
        return values


def file_column(column: reading.Column) -> Column:
    def cells() -> Any:
        # A column that the fit does not use must not stop it.
        try:
            return column.values if column.kind == "number" else column.texts
        except PackedbedError:
            return column.texts

    return Column(
        column.position, column.heading, column.name, column.unit, lambda: column.values, cells
    )


def frame_column(frame: pd.DataFrame, place: int) -> Column:
    heading, series = str(frame.columns[place]), frame.iloc[:, place].reset_index(drop=True)

    def numbers() -> np.ndarray:
        try:
            return series.to_numpy(dtype=float, na_value=np.nan)
        except (TypeError, ValueError) as error:
            raise PackedbedError(f"column {heading!r} must hold numbers: {error}") from None

    def cells() -> Any:
        return series if pd.api.types.is_numeric_dtype(series) else series.astype("string")

    return Column(place + 1, heading, *split_heading(heading), numbers, cells)


def given_column(found: Sequence[Column], name: str, key: str | int) -> Column:
    """The column with this heading or position. Case counts only where it has to."""
    tests = (
        lambda column: key == column.heading,
        lambda column: key == column.name,
        lambda column: column.is_named(str(key)),
        lambda column: str(key) == str(column.position),
    )
    for test in tests:
        if matches := list(filter(test, found)):
            return _only(matches, name)
    raise UsageError(f"--column {name}={key}: there is no such column among {_listed(found)}")


def choose(
    model: Model, needed: Sequence[Variable], found: Sequence[Column], given: Mapping[str, Column]
) -> dict[Variable, Column]:
    """A column for each `needed` variable, and for any other input that plainly has one."""
    chosen: dict[Variable, Column] = {}
    for variable in (*model.inputs, model.response):
        free = [column for column in found if column not in [*given.values(), *chosen.values()]]
        if variable.name in given:
            matches = [] if given[variable.name] in chosen.values() else [given[variable.name]]
        else:
            matches = _candidates(model, variable, free)
        if variable in needed or variable.name in given:
            if not matches:
                raise UsageError(_why_none(model, variable, found))
            chosen[variable] = _only(matches, variable.name)
        elif len(matches) == 1 and matches[0].can_be_in(variable.unit):
            chosen[variable] = matches[0]
    return chosen


def _candidates(model: Model, variable: Variable, free: Sequence[Column]) -> list[Column]:
    """The columns that may hold a variable. One in a unit of another kind is the last resort."""
    symbols = [v.name for v in (*model.inputs, model.response)]
    # Where a model has both p and P, a column headed as one cannot stand for the other.
    free = [c for c in free if c.name == variable.name or c.name not in symbols]
    exact = [c for c in free if variable.name in (c.heading, c.name)]
    in_words = [c for c in free if c not in exact and c.is_named(*_other_names(model, variable))]
    in_any_case = [c for c in free if c.is_named(variable.name)]
    stated = [c for c in exact if c.unit and variable.unit]
    for group in (stated, exact + in_words, in_any_case):
        if fitting := [column for column in group if column.can_be_in(variable.unit)]:
            break
    if variable is model.response and basis.is_peclet(model):
        # A lone P is as often a pressure, if anything beside it looks like a Péclet number.
        if fitting and _is_our_table(free):
            return fitting
        if all(column.is_named("P") for column in fitting):
            fitting = (fitting and fitting + _like_peclet(free)) or _on_the_bed(free)
        return fitting or ([] if _like_peclet(free) else exact)
    return fitting or exact + in_words or in_any_case


def _other_names(model: Model, variable: Variable) -> Iterator[str]:
    """The variable in words, and its names in our own tables."""
    yield variable.description or variable.name
    if variable is model.response and basis.is_peclet(model):
        yield from basis.PECLET_NAMES
    for kind, symbols in (("mass_flux", _FLUXES), ("velocity", _VELOCITIES)):
        own, other = symbols.get(basis.phase(model), ("", ""))
        if variable.name in (own, other):
            yield kind if variable.name == own else f"other_{kind}"


def _on_the_bed(free: Sequence[Column]) -> list[Column]:
    """A column from which a packing Pe follows, for want of the Pe itself."""
    lengths = [column for column in free if column.is_named(basis.MIXING_LENGTH)]
    has_bed = any(column.is_named(basis.BED_LENGTH) for column in free)
    return lengths or [c for c in free if has_bed and c.is_named(basis.COLUMN_PECLET)]


def _is_our_table(found: Sequence[Column]) -> bool:
    """In `peclet` the pressure has a name, so a P there can only be a Pe that was renamed."""
    return {basis.NOMINAL_PECLET, "mixing_length_m"} <= {column.heading for column in found}


def _like_peclet(found: Sequence[Column]) -> list[Column]:
    names = [unaccented(column.name).casefold() for column in found]
    return [
        column
        for column, name in zip(found, names, strict=True)
        if _LIKE_PECLET.search(name) and not _UNCERTAINTY.search(name)
    ]


def _only(matches: Sequence[Column], name: str) -> Column:
    if len(matches) > 1:
        places = " or ".join(f"{column.position} ({column})" for column in matches)
        raise UsageError(
            f"{name} could be column {places}. Choose with --column {name}=HEADING_OR_POSITION."
        )
    return matches[0]


def _why_none(model: Model, variable: Variable, found: Sequence[Column]) -> str:
    name = variable.name
    cause = (
        f"no column of its own for {variable.describe()} among {_listed(found)}. "
        f"Head one {name}, or give --column {name}=HEADING_OR_POSITION."
    )
    if variable is model.response and any(c.is_named(basis.COLUMN_PECLET) for c in found):
        cause += f" A Pe on the bed needs a column {basis.BED_LENGTH}: reduce with --bed-length."
    return cause


def _listed(found: Sequence[Column]) -> str:
    return ", ".join(map(str, found))
