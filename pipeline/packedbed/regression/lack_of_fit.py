"""Whether rows depart from a form by more than their scatter, and the band that allows for it.

Each test is an F test of the linearised fit against a freer one. The module needs no solver, so
that opening a model of format 1 stays quick.
"""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from packedbed.presentation.values import counted
from packedbed.regression.equation import parse
from packedbed.regression.results import Band, Fit, ModelRecord, Row, column, matrix, residuals
from packedbed.regression.spec import SIGNIFICANCE, LackOfFit

# Values within this share of each other, and of their input's range, are one level: a flow or a
# pressure is set again only about so closely. The tests stay exact whatever it is.
_SAME_LEVEL = 0.05
# Rows of a run are readings of one condition if this share of the fitted variation, at most, is
# within runs. Otherwise a run is a series of conditions, and is tested for an offset.
_WITHIN_RUNS = 0.1
# Pure error assumes nothing about the departure, so it gets this share of the significance level.
_PURE_ERROR_SHARE = 0.5
# With few levels the tests are weak, so passing them does not show that a form is right. Lack of
# fit is pooled with pure error, as if there were none, only if its own p-value is above this.
_POOLING_LEVEL = 0.25
_PURE_ERROR = "against pure error"
# Below this share, a column's length or a residual is rounding.
_ROUNDING = 1e-7


@dataclass(frozen=True)
class Points:
    """A fit's rows, weighted and on the fitting scale."""

    rows: Sequence[Row]
    residuals: np.ndarray
    jacobian: np.ndarray
    # The square roots of the weights.
    roots: np.ndarray
    # Which equation each row belongs to, where siblings are fitted together.
    family: np.ndarray

    @classmethod
    def of(cls, model: ModelRecord) -> "Points":
        """The model's own rows about its primary fit."""
        assert model.fit
        inputs = {v.name: column(model.rows, v.name) for v in model.required_inputs}
        equation, ones = parse(model.equation), np.ones(len(model.rows))
        values = {**model.constants, **inputs, **model.fit.estimates}
        with np.errstate(all="ignore"):
            factor = ones / equation(values) if model.scale == "log" else ones
            jacobian = equation.gradient(values, model.parameter_names) * factor[:, None]
        return cls(model.rows, residuals(model, model.fit.estimates), jacobian, ones, 0 * ones)


class _Alternative(NamedTuple):
    """A freer form: one with an offset for each of `groups`, or with more `terms`."""

    name: str
    groups: np.ndarray | None = None
    terms: np.ndarray | None = None


class _Test(NamedTuple):
    name: str
    # Its share of the significance level.
    share: float
    # Sums of squares and their degrees of freedom: what the freer form gains, and what it leaves.
    gained: float
    extra: int
    left: float
    spare: int
    # The points that share one departure from the form.
    groups: np.ndarray

    @property
    def scatter(self) -> float:
        """The variance about the freer form."""
        return self.left / self.spare

    @property
    def ratio(self) -> float:
        return self.gained / self.extra / self.scatter

    @property
    def own_p_value(self) -> float:
        return float(fdtrc(self.extra, self.spare, self.ratio))

    @property
    def p_value(self) -> float:
        return min(self.own_p_value / self.share, 1.0)

    @property
    def fails(self) -> bool:
        return self.p_value < SIGNIFICANCE


def conditions(model: ModelRecord, rows: Sequence[Row]) -> np.ndarray:
    """A number for each row, shared by rows at the same level of every input of the equation."""
    levels = [_levels(column(rows, variable.name)) for variable in model.required_inputs]
    return _numbered(zip(*levels, strict=True)) if levels else np.zeros(len(rows), dtype=int)


def assess(model: ModelRecord, fit: Fit, points: Points, cluster: str | None = None) -> Fit:
    """The fit with its verdict and its band. `cluster` names the column of runs, if not `run`."""
    fitted = _fitted(model, fit, points.rows)
    size = 1.0 if fit.scale == "log" else np.abs(fitted).max()
    if np.abs(points.residuals).max() <= _ROUNDING * size:
        return untested(fit, "the rows lie on the equation, with no scatter")
    runs, count = _runs(points, fitted, cluster), points.jacobian.shape[1]
    if runs.max() < count:
        few = counted(int(runs.max()) + 1, "run")
        return untested(fit, f"{few} cannot show the scatter between runs: intervals may be narrow")
    means = _run_means(model, points, runs)
    tests = _tests(model, means, _mean_by(runs, fitted))
    band = _band(points, runs, means, _allowed_for(tests))
    if band.misfit_sd or len(means.rows) < len(points.rows):
        own = len(model.parameters)
        covariance = matrix(np.array(band.covariance)[:own, :own])
    else:
        covariance = fit.covariance
    return replace(fit, lack_of_fit=_verdict(tests), band=replace(band, covariance=covariance))


def assess_assembled(model: ModelRecord) -> Fit:
    """The same for an equation that was put together from parts, and never fitted to its rows."""
    assert model.fit
    fits = [part.fit for part in model.parts if part.fit]
    covariance = np.zeros((len(model.parameters),) * 2)
    for part, own in zip(model.parts, fits, strict=True):
        assert own.band
        places = [model.parameter_names.index(name) for name in part.parameter_names]
        covariance[np.ix_(places, places)] = own.band.covariance
    verdict, misfit = _departure_of_whole(model)
    for part in model.parts:
        if part.lack_of_fit.found and not verdict.found:
            verdict = replace(part.lack_of_fit, test=f"in {part.id}, {part.lack_of_fit.test}")
    fewest = min(own.band.degrees_of_freedom for own in fits if own.band)
    band = Band(matrix(covariance), fewest, misfit, None)
    return replace(model.fit, lack_of_fit=verdict, band=band)


def untested(fit: Fit, reason: str) -> Fit:
    """The fit with the band of ordinary least squares."""
    band = Band(fit.covariance, fit.degrees_of_freedom, 0.0, fit.residual_sd)
    return replace(fit, lack_of_fit=LackOfFit("untested", None, reason), band=band)


def _departure_of_whole(model: ModelRecord) -> tuple[LackOfFit, float]:
    assert model.fit
    points = Points.of(model) if model.rows else None
    if points is None or not np.isfinite(points.residuals).all():
        return LackOfFit("untested", None, "only its parts have rows to test it on"), 0.0
    fitted = _fitted(model, model.fit, model.rows)
    runs = _runs(points, fitted, None)
    means = _run_means(model, points, runs)
    tests = _tests(model, means, _mean_by(runs, fitted))
    scatters = [test.scatter for test in tests if test.fails]
    misfit = max(np.mean(means.residuals**2) - min(scatters), 0.0) if scatters else 0.0
    return _verdict(tests), math.sqrt(misfit)


def _verdict(tests: Sequence[_Test]) -> LackOfFit:
    if not tests:
        return LackOfFit("untested", None, "the rows are too few or too alike to test the form")
    test = min(tests, key=lambda test: test.own_p_value / test.share)
    words = f"{test.name}, F({test.extra}, {test.spare}) = {test.ratio:.3g}"
    others = f", the strongest of {len(tests)} tests" if len(tests) > 1 else ""
    return LackOfFit.judged(test.p_value, words + others)


def _allowed_for(tests: Sequence[_Test]) -> _Test | None:
    """The failed test that explains the most, or else pure error's if it leaves doubt."""
    doubtful = [t for t in tests if t.name == _PURE_ERROR and t.own_p_value < _POOLING_LEVEL]
    failed = [test for test in tests if test.fails]
    return min(failed or doubtful, key=lambda test: test.scatter, default=None)


def _band(points: Points, runs: np.ndarray, means: Points, test: _Test | None) -> Band:
    """Each run scatters; given a test, each of its groups also departs from the form as a whole."""
    basis = _basis(means.jacobian)
    spare = len(means.rows) - basis.shape[1]
    # How the estimates move with the mean of each run.
    influence = _sum_by(runs, _pseudo_inverse(points.jacobian).T)
    misfit, scatter, shared = 0.0, _left_by(basis, means.residuals) / spare, influence
    if test:
        misfit, scatter = _misfit(means, basis, test), test.scatter
        shared = _sum_by(test.groups, influence * means.roots[:, None])
    covariance = scatter * influence.T @ influence + misfit * shared.T @ shared
    scatter += float(np.mean((points.residuals - means.residuals[runs]) ** 2))
    # With weights, the scatter of a new measurement would depend on its own weight.
    scatter_sd = None if np.ptp(points.roots) else math.sqrt(scatter)
    return Band(matrix((covariance + covariance.T) / 2), spare, math.sqrt(misfit), scatter_sd)


def _misfit(means: Points, basis: np.ndarray, test: _Test) -> float:
    """The variance of the groups' departures, by Henderson's method of fitting constants."""
    total = (means.roots**2).sum()
    unabsorbed = total - (_sum_by(test.groups, basis * means.roots[:, None]) ** 2).sum()
    beyond_chance = test.gained - test.extra * test.scatter
    # Groups that the fit absorbs whole say nothing: the departure is then spread over the points.
    return max(beyond_chance, 0.0) / (unabsorbed if unabsorbed > 1 else total)


def _tests(model: ModelRecord, means: Points, fitted: np.ndarray) -> list[_Test]:
    """The distinct tests that the rows allow, with Bonferroni's allowance for their number."""
    repeats = _numbered(zip(means.family, conditions(model, means.rows), strict=True))
    pure = _test(means, _Alternative(_PURE_ERROR, groups=repeats), repeats)
    distinct = [pure] if pure else []
    for alternative in _alternatives(model, means, fitted):
        test = _test(means, alternative, repeats)
        if test and not any(_is_same(test, earlier) for earlier in distinct):
            distinct.append(test)
    others = len(distinct) - bool(pure)
    first = (_PURE_ERROR_SHARE if others else 1.0) if pure else 0.0
    return [
        test._replace(share=first if test is pure else (1 - first) / others) for test in distinct
    ]


def _is_same(one: _Test, other: _Test) -> bool:
    return one.spare == other.spare and bool(np.isclose(one.left, other.left, _ROUNDING, 0))


def _alternatives(model: ModelRecord, means: Points, fitted: np.ndarray) -> Iterator[_Alternative]:
    groupings = {}
    if np.ptp(fitted):
        yield _Alternative("for curvature", terms=_powers(fitted, 2))
    for variable in model.inputs:
        name, values = variable.name, column(means.rows, variable.name)
        if not np.ptp(values) > 0:
            continue
        if variable not in model.required_inputs:
            yield _Alternative(f"for a trend with {name}", terms=_powers(values, 1))
        elif len(model.required_inputs) > 1:
            yield _Alternative(f"for curvature in {name}", terms=_powers(values, 2))
        groupings[f"levels of {name}"] = _levels(values)
    for name in dict.fromkeys(name for row in means.rows for name in row if name != "row"):
        labels = [row.get(name) for row in means.rows]
        if name.lower() == "run" or any(isinstance(label, str) for label in labels):
            groupings[f"values of {name}"] = _numbered(labels)
    for name, groups in groupings.items():
        # With fewer than two rows to a group, on average, these are not groups.
        if 1 < groups.max() + 1 <= len(groups) / 2:
            yield _Alternative(f"for offsets between {name}", groups=groups)


def _test(means: Points, alternative: _Alternative, repeats: np.ndarray) -> _Test | None:
    basis = _basis(means.jacobian)
    remaining, groups = means.residuals, alternative.groups
    if groups is None:
        assert alternative.terms is not None
        freer = _basis(np.hstack([basis, _unit(alternative.terms * means.roots[:, None])]))
        free = freer.shape[1]
    else:
        remaining = _within(groups, remaining[:, None], means.roots)[:, 0]
        freer = _span(_within(groups, basis, means.roots))
        free = freer.shape[1] + int(groups.max()) + 1
    extra, spare = free - basis.shape[1], len(remaining) - free
    total, left = _left_by(basis, means.residuals), _left_by(freer, remaining)
    # Repeats that agree exactly are copies, or were rounded alike: they hide their scatter.
    if extra < 1 or spare < 1 or left <= _ROUNDING**2 * max(total, _ROUNDING):
        return None
    shared = repeats if groups is None else groups
    return _Test(alternative.name, 1.0, max(total - left, 0.0), extra, left, spare, shared)


def _runs(points: Points, fitted: np.ndarray, cluster: str | None) -> np.ndarray:
    """A number for each row, shared by the readings of one run."""
    keys = []
    for place, (row, family) in enumerate(zip(points.rows, points.family, strict=True)):
        named = (value for name, value in row.items() if name.lower() == "run")
        run = row[cluster] if cluster else next(named, None)
        keys.append(place if run is None else (family, row["table"], run))
    runs = _numbered(keys)
    within = np.var(fitted - _mean_by(runs, fitted)[runs])
    if cluster or within <= _WITHIN_RUNS * np.var(fitted) or not np.ptp(fitted):
        return runs
    return np.arange(len(runs))


def _run_means(model: ModelRecord, points: Points, runs: np.ndarray) -> Points:
    """One point a run, with the labels of its first reading."""
    if runs.max() + 1 == len(runs):
        return points
    first = np.unique(runs, return_index=True)[1]
    inputs = {v.name: _mean_by(runs, column(points.rows, v.name)).tolist() for v in model.inputs}
    rows = [
        points.rows[place] | {name: values[run] for name, values in inputs.items()}
        for run, place in enumerate(first)
    ]
    errors, slopes = _mean_by(runs, points.residuals), _mean_by(runs, points.jacobian)
    return Points(rows, errors, slopes, _mean_by(runs, points.roots), points.family[first])


def _fitted(model: ModelRecord, fit: Fit, rows: Sequence[Row]) -> np.ndarray:
    inputs = {v.name: column(rows, v.name) for v in model.required_inputs}
    values = parse(model.equation)({**model.constants, **inputs, **fit.estimates})
    with np.errstate(all="ignore"):
        values = np.nan_to_num(np.log(values)) if fit.scale == "log" else values
    return np.broadcast_to(values, len(rows))


def _levels(values: np.ndarray) -> np.ndarray:
    distinct, places = np.unique(values, return_inverse=True)
    widest, start, levels = _SAME_LEVEL * np.ptp(distinct), distinct[0], [0]
    for value in distinct[1:].tolist():
        is_new = value - start > min(widest, _SAME_LEVEL * max(abs(value), abs(start)))
        start = value if is_new else start
        levels.append(levels[-1] + is_new)
    return np.array(levels)[places]


def _numbered(keys: Iterable[Hashable]) -> np.ndarray:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys])


def _powers(values: np.ndarray, highest: int) -> np.ndarray:
    return np.vander((values - values.mean()) / np.ptp(values), highest + 1)


def _sum_by(groups: np.ndarray, values: np.ndarray) -> np.ndarray:
    sums = np.zeros((groups.max() + 1, *values.shape[1:]))
    np.add.at(sums, groups, values)
    return sums


def _mean_by(groups: np.ndarray, values: np.ndarray) -> np.ndarray:
    return (_sum_by(groups, values).T / np.bincount(groups)).T


def _within(groups: np.ndarray, columns: np.ndarray, roots: np.ndarray) -> np.ndarray:
    """Weighted columns less their group's mean, without a column for each group."""
    means = _sum_by(groups, columns * roots[:, None]) / _sum_by(groups, roots**2)[:, None]
    return columns - means[groups] * roots[:, None]


def _lengths(columns: np.ndarray) -> np.ndarray:
    lengths = np.linalg.norm(columns, axis=0)
    return np.where(lengths > 0, lengths, 1.0)


def _unit(columns: np.ndarray) -> np.ndarray:
    return columns / _lengths(columns)


def _pseudo_inverse(columns: np.ndarray) -> np.ndarray:
    return np.linalg.pinv(_unit(columns)) / _lengths(columns)[:, None]


def _span(columns: np.ndarray) -> np.ndarray:
    """Orthonormal columns that span these, which are of length one at most."""
    axes, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    return axes[:, sizes > _ROUNDING]


def _basis(columns: np.ndarray) -> np.ndarray:
    return _span(_unit(columns))


def _left_by(basis: np.ndarray, values: np.ndarray) -> float:
    return float(((values - basis @ (values @ basis)) ** 2).sum())
