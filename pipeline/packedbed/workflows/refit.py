"""Refit a correlation, and set the result beside the published and released coefficients."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

import pandas as pd

from packedbed.errors import PackedbedWarning, UsageError, unknown_name
from packedbed.plotting import new_axes
from packedbed.presentation.blocks import Block, Presentable
from packedbed.presentation.values import plain
from packedbed.regression import intervals
from packedbed.regression.equation import parse
from packedbed.regression.least_squares import bootstrap as resampling
from packedbed.regression.model import Model
from packedbed.regression.refitting import report
from packedbed.regression.refitting.forms.fitting import denominators_through_zero
from packedbed.regression.refitting.forms.ranking import Ranking
from packedbed.regression.refitting.forms.typed import right_hand_sides, unusual_parameters
from packedbed.regression.refitting.measurements.table import (
    Measurements,
    Request,
    read_measurements,
)
from packedbed.regression.refitting.plan import Plan, own_form_error, refitted
from packedbed.regression.results import Row
from packedbed.regression.spec import Scale
from packedbed.tabular.quantities import read_quantity
from packedbed.tabular.reading import ReadOptions
from packedbed.workflows.predict import Location, find_model, is_file_name

if TYPE_CHECKING:
    from packedbed.regression.refitting.comparison import Comparison

_FEW_ROWS = 10


@dataclass(frozen=True, eq=False, repr=False)
class Refit(Presentable):
    """The new `model`, the `released` one that it began from, and their coefficients.

    Of several equations, `model` is the first in `ranking`. `data` says how a user's was read.
    """

    model: Model
    released: Model
    confidence: float
    coefficients: pd.DataFrame
    bootstrap: resampling.Bootstrap | None
    warnings: tuple[str, ...]
    ranking: Ranking | None = None
    data: Measurements | None = None
    notes: tuple[str, ...] = ()

    def to_frame(self) -> pd.DataFrame:
        """The coefficients, one row for each parameter."""
        return self.coefficients.copy()

    def to_dict(self) -> dict[str, Any]:
        """What `packedbed refit --json` prints."""
        model, ranking, data = self.model, self.ranking, self.data
        assert model.fit
        summary = {
            "model": model.id,
            "released": self.released.id,
            "equation": model.equation,
            "units": {v.name: v.unit for v in (model.response, *model.required_inputs)},
            "scale": model.scale,
            "points": model.fit.points,
            "degrees_of_freedom": model.fit.degrees_of_freedom,
            "residual_sd": model.fit.residual_sd,
            "data_range": model.data_range,
            "confidence": self.confidence,
            "coefficients": self.coefficients,
            "diagnostics": model.diagnostics,
            "lack_of_fit": model.lack_of_fit,
            "bootstrap": self.bootstrap,
            "ranking": ranking and ranking.records(),
            "conclusion": ranking and ranking.conclusion,
            "not_ranked": ranking and ranking.failed,
            "data": data and {"file": data.source, "sheet": data.sheet, "columns": data.columns},
            "notes": self.notes,
            "warnings": self.warnings,
        }
        return plain(summary)

    def plot(self, ax: Any = None) -> Any:
        """Draw the rows and each fitted equation, a user's points beside the report's.

        They are drawn against the first input that varies, on `ax` or on new axes, which are
        returned.
        """
        ax = ax or new_axes()
        self._comparison().draw(ax)
        return ax

    def _comparison(self) -> "Comparison":
        # Matplotlib is slow to import, and most refits draw nothing.
        from packedbed.regression.refitting.comparison import Comparison

        forms = [form.model for form in self.ranking.forms] if self.ranking else [self.model]
        source = self.data.source if self.data else ""
        is_alone = all(row["table"] == source for row in self.model.rows)
        return Comparison(forms, source, self.released if is_alone else None, self.confidence)

    def _blocks(self) -> Iterator[Block]:
        yield from report.heading(self.model, self.data)
        if self.ranking:
            yield from report.ranking(self.ranking)
        yield from report.coefficients(self.coefficients, self.confidence, self.bootstrap)
        yield from report.diagnostics(self.model)
        yield from report.remarks(self.notes, self.released if self.data else None)


def refit(
    model: Model | Location,
    *,
    equation: str | Sequence[str] = (),
    start: Mapping[str, float | str] | None = None,
    scale: Scale | None = None,
    where: str | Sequence[str] = (),
    data: Location | pd.DataFrame | None = None,
    columns: Mapping[str, str | int] | None = None,
    basis_diameter: Any = None,
    pool: bool = False,
    confidence: float = intervals.DEFAULT_CONFIDENCE,
    bootstrap: int = 0,
    seed: int = 0,
    progress: bool = True,
    save: Location | None = None,
    plot: Location | None = None,
    version: str | None = None,
    source: Location | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    date_order: str | None = None,
    clock: str | None = None,
) -> Refit:
    r"""Fit a model's equation, or your own, to its rows, to yours, or to both.

    .. math:: \min_\theta \sum_i \left(\ln y_i - \ln f(x_i; \theta)\right)^2

    Parameters
    ----------
    model : str, path or Model
        A released model's id, or a saved model. It gives the response, the inputs and their units.
    equation : str or list of str, optional
        Arithmetic in the model's inputs, such as "k * L**n"; any other name is a parameter.
        Several are ranked by their leave-one-out error.
    start : dict, optional
        Starting values to try beside those that are found. They also declare names as parameters.
    scale : {"log", "linear"}, optional
        Whether errors are relative or absolute. By default it is as in the model.
    where : str or list of str, optional
        Filters that a row must pass, such as "G <= 800" or "disputed == false".
    data : path or DataFrame, optional
        Your measurements, with a column for each variable, headed like "L (kg/m^2/s)".
    columns : dict, optional
        A variable's heading or position, where that is not its name.
    basis_diameter : str or pint quantity, optional
        The diameter in your packing Pe, such as "25 mm". The Pe is converted to the model's.
    pool : bool
        Fit `data` together with the model's rows, in place of them.
    confidence : float
        The level of the intervals, [-].
    bootstrap, seed, progress : int, int, bool
        A number of resamples for percentile intervals, their seed, and whether to show a bar.
    save, plot : path, optional
        Files for the new model (.json) and for its plot (.png, .svg or .pdf).
    version, source : str, optional
        The release to read, and its folder or URL.
    decimal, delimiter, encoding, sheet, date_order, clock : optional
        These settle a file that can be read in two ways.

    Returns
    -------
    Refit
        The new model, its coefficients with their intervals, and any ranking.

    Notes
    -----
    The new model is valid over the range of the rows that were fitted, and its coefficients are
    for inputs in the model's units. docs/refit.md gives the methods.

    Examples
    --------
    >>> result = refit("absorption_eq15", equation=["k * L**n", "a"])
    >>> result.model.equation, round(result.model.diagnostics.leave_one_out_error, 2)
    ('k * L**n', 0.19)
    """
    intervals.check_confidence(confidence)
    _check_options(data, bool(pool or columns or basis_diameter is not None), scale)
    _check_outputs([save, plot], [given for given in (model, data) if is_file_name(given)])
    released = find_model(model, version, source)
    equations = right_hand_sides(released, _listed(equation))
    options = ReadOptions(decimal, delimiter, encoding, sheet, date_order, clock)
    own = None
    if data is not None:
        names = {name for text in equations or [released.equation] for name in parse(text).names}
        names -= set() if equations else {*released.parameter_names, *released.constants}
        request = Request(names, columns or {}, _metres(basis_diameter), pool)
        own = read_measurements(released, data, request, options)
    # Said at once, since a skipped row or an assumed unit may be why the fit then fails.
    read = _warned(own.warnings if own else ())
    plan = Plan(_listed(where), own, pool, equations, _numbers(start, equations), scale)
    new, ranking = refitted(released, plan)
    drawn = resampling.bootstrap(new, bootstrap, seed, confidence, progress) if bootstrap else None
    doubts = [*_doubts(released, new, ranking, plan), *_bootstrap_doubts(new, drawn, confidence)]
    result = Refit(
        model=new,
        released=released,
        confidence=confidence,
        coefficients=report.side_by_side(new, released, confidence, drawn),
        bootstrap=drawn,
        warnings=(*read, *_warned(doubts)),
        ranking=ranking,
        data=own,
        notes=tuple(_notes(released, new, plan)),
    )
    if plot is not None:
        _save_plot(result, Path(plot))
    if save is not None:
        new.save(save)
    return result


def _listed(texts: str | Sequence[str] | None) -> list[str]:
    return [texts] if isinstance(texts, str) else list(texts or ())


def _check_options(data: Any, needs_data: bool, scale: str | None) -> None:
    if data is None and needs_data:
        raise UsageError(
            "--pool, --column and --basis-diameter are for your own measurements: give --data"
        )
    if scale not in (None, *get_args(Scale)):
        raise unknown_name("scale", str(scale), get_args(Scale))


def _check_outputs(outputs: Sequence[Location | None], inputs: Sequence[Any]) -> None:
    taken = [Path(path).resolve() for path in inputs]
    for output in (Path(path) for path in outputs if path is not None):
        if output.resolve() in taken:
            raise UsageError(f"{output} is already an input or an output here; choose another name")
        taken.append(output.resolve())
    if outputs[0] is not None and Path(outputs[0]).suffix.lower() != ".json":
        raise UsageError(f"{outputs[0]}: a saved model's name must end in .json")


def _metres(diameter: Any) -> float | None:
    if diameter is None:
        return None
    length = read_quantity(diameter, "--basis-diameter", "m")
    if length.bare or not isinstance(length.value, float) or length.value <= 0:
        raise UsageError('--basis-diameter must be one length above 0 with its unit, as in "25 mm"')
    return length.value


def _numbers(start: Mapping[str, Any] | None, equations: Sequence[str]) -> dict[str, float]:
    if start and not equations:
        raise UsageError("--start is for an equation of your own: give --equation")
    return {n: float(read_quantity(x, f"--start {n}", "").value) for n, x in (start or {}).items()}


def _warned(messages: Sequence[str]) -> Sequence[str]:
    for message in messages:
        warnings.warn(message, PackedbedWarning, stacklevel=3)
    return messages


def _notes(released: Model, new: Model, plan: Plan) -> Iterator[str]:
    yield from plan.own.notes if plan.own else ()
    if any("log(" in equation for equation in plan.equations):
        yield "log is the natural logarithm; log10 is the common one."
    is_rival = plan.equations and not any(
        parse(equation).is_same(parse(released.equation)) for equation in plan.equations
    )
    if is_rival and (error := own_form_error(released, new)):
        yield (
            f"On these rows the form of {released.id}, {released.equation}, has a leave-one-out "
            f"error of {error:.3g}. Give it as a further equation to see whether they differ."
        )


def _doubts(released: Model, new: Model, ranking: Ranking | None, plan: Plan) -> Iterator[str]:
    if plan.own and plan.pool:
        yield from _repeats(released, new, plan.own)
    if doubted := [str(row["row"]) for row in new.rows if _was_warned_of(row)]:
        yield (
            f"reduce warned of the curves of row {', '.join(doubted)}; "
            'leave them out with --where "warnings == 0"'
        )
    for form in [ranked.model for ranked in ranking.forms] if ranking else [new]:
        if plan.equations and (names := unusual_parameters(form, released, plan.start)):
            yield f"fitted as a parameter, being no input of {released.id}: {', '.join(names)}"
        for denominator in denominators_through_zero(form):
            yield f"{form.equation} is infinite between its rows, where {denominator} is 0"
    if weak := new.diagnostics.weakly_determined:
        yield f"these rows determine {' and '.join(weak)} only weakly"
    if new.lack_of_fit_warning:
        yield (
            f"{new.lack_of_fit_warning}. The coefficients' own intervals take the form as true, "
            "and may be too narrow"
        )


def _was_warned_of(row: Row) -> bool:
    count = row.get("warnings")
    return isinstance(count, int | float) and count > 0


def _repeats(released: Model, new: Model, own: Measurements) -> Iterator[str]:
    """Pooling a saved model with the file that it came from would narrow every interval."""
    names = [variable.name for variable in (new.response, *new.required_inputs)]
    theirs, mine = (
        [tuple(f"{row.get(name) or 0:.6g}" for name in names) for row in rows]
        for rows in (released.rows, own.rows)
    )
    if count := sum(map(set(theirs).__contains__, mine)):
        yield (
            f"{count} of the {len(mine)} rows of {own.source} are already in {released.id}; "
            "counted twice, they make the intervals too narrow"
        )


def _bootstrap_doubts(
    new: Model, drawn: resampling.Bootstrap | None, confidence: float
) -> Iterator[str]:
    if drawn and drawn.failed:
        yield (
            f"{drawn.failed} of {drawn.resamples} resamples could not be fitted, "
            "so the bootstrap intervals may be too narrow"
        )
    if drawn and (fewest := min(len(piece.rows) for piece in new.parts or [new])) < _FEW_ROWS:
        yield f"a bootstrap of only {fewest} rows runs too narrow: prefer the t intervals"
    if drawn and round(drawn.resamples * (1 - confidence)) < 10:
        yield f"{drawn.resamples} resamples are too few to place the ends of the intervals well"


def _save_plot(result: Refit, path: Path) -> None:
    from packedbed.plotting import save_figure
    from packedbed.regression.display.plot import plot_model

    if result.ranking or (result.data and result.model.data_range):
        save_figure(result._comparison().figure(), path)
    else:
        save_figure(plot_model(result.model, result.confidence), path)
