"""Refit a correlation, and set the result beside the published and released coefficients."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from packedbed.errors import PackedbedWarning, UsageError
from packedbed.regression import intervals
from packedbed.regression.display.coefficients import verdict
from packedbed.regression.least_squares import bootstrap as resampling
from packedbed.regression.measurements import Measurements, read_measurements
from packedbed.regression.model import Model
from packedbed.regression.refitting import refitted
from packedbed.tabular.reading import ReadOptions
from packedbed.workflows.predict import Location, find_model, is_file_name

_FEW_ROWS = 10


@dataclass(frozen=True, eq=False)
class Refit:
    """The new `model`, the `released` one that it began from, and their coefficients."""

    model: Model
    released: Model
    confidence: float
    coefficients: pd.DataFrame
    bootstrap: resampling.Bootstrap | None
    warnings: tuple[str, ...]


def refit(
    model: Model | Location,
    *,
    where: str | Sequence[str] = (),
    data: Location | pd.DataFrame | None = None,
    columns: Mapping[str, str | int] | None = None,
    pool: bool = False,
    confidence: float = intervals.DEFAULT_CONFIDENCE,
    bootstrap: int = 0,
    seed: int = 0,
    progress: bool = True,
    save: Location | None = None,
    plot: Location | None = None,
    version: str | None = None,
    source: Location | None = None,
    **reading: Any,
) -> Refit:
    """Fit a model's equation to the rows that pass the filters in `where`.

    The rows are the model's own, or those of `data`, or with `pool` both. `data` is a file or a
    DataFrame with a column for each variable, headed like "L (kg/m^2/s)"; `columns` maps a
    variable to any other heading or position. `bootstrap` is a number of resamples. `reading`
    settles an ambiguous file: `decimal`, `delimiter`, `encoding` and `sheet`.

    >>> result = refit("absorption_eq11", where="L <= 8000")
    >>> result.model.data_range["L"], result.released.data_range["L"]
    ((0.0, 8000.0), (0.0, 11000.0))
    """
    intervals.check_confidence(confidence)
    if data is None and (pool or columns):
        raise UsageError("--pool and --column are for your own measurements: give --data")
    _check_outputs([save, plot], [given for given in (model, data) if is_file_name(given)])
    released = find_model(model, version, source)
    options = ReadOptions(**reading)
    own = None if data is None else read_measurements(released, data, columns or {}, options)
    # Said at once, since a skipped row or an assumed unit may be why the fit then fails.
    read = _warned(own.warnings if own else [])
    new = refitted(released, [where] if isinstance(where, str) else list(where or ()), own, pool)
    drawn = resampling.bootstrap(new, bootstrap, seed, confidence, progress) if bootstrap else None
    repeats = _repeats(released, own) if own and pool else ()
    doubts = _warned([*repeats, *_doubts(new, drawn, confidence)])
    if plot is not None:
        _save_plot(new, confidence, Path(plot))
    if save is not None:
        new.save(save)
    table = _side_by_side(new, released, confidence, drawn)
    return Refit(new, released, confidence, table, drawn, (*read, *doubts))


def _check_outputs(outputs: Sequence[Location | None], inputs: Sequence[Any]) -> None:
    taken = [Path(path).resolve() for path in inputs]
    for output in (Path(path) for path in outputs if path is not None):
        if output.resolve() in taken:
            raise UsageError(f"{output} is already an input or an output here; choose another name")
        taken.append(output.resolve())
    if outputs[0] is not None and Path(outputs[0]).suffix.lower() != ".json":
        raise UsageError(f"{outputs[0]}: a saved model's name must end in .json")


def _warned(messages: list[str]) -> list[str]:
    for message in messages:
        warnings.warn(message, PackedbedWarning, stacklevel=3)
    return messages


def _repeats(released: Model, own: Measurements) -> Iterator[str]:
    """Pooling a saved model with the file that it came from would narrow every interval."""
    names = [variable.name for variable in (released.response, *released.required_inputs)]
    theirs, mine = (
        [tuple(f"{row[name]:.6g}" for name in names) for row in rows]
        for rows in (released.rows, own.rows)
    )
    if count := sum(map(set(theirs).__contains__, mine)):
        yield (
            f"{count} of the {len(mine)} rows of {own.source} are already in {released.id}; "
            "counted twice, they make the intervals too narrow"
        )


def _doubts(new: Model, drawn: resampling.Bootstrap | None, confidence: float) -> Iterator[str]:
    if weak := new.diagnostics.weakly_determined:
        yield f"these rows determine {' and '.join(weak)} only weakly"
    if drawn and drawn.failed:
        yield (
            f"{drawn.failed} of {drawn.resamples} resamples could not be fitted, "
            "so the bootstrap intervals may be too narrow"
        )
    if drawn and (fewest := min(len(piece.rows) for piece in new.parts or [new])) < _FEW_ROWS:
        yield f"a bootstrap of only {fewest} rows runs too narrow: prefer the t intervals"
    if drawn and round(drawn.resamples * (1 - confidence)) < 10:
        yield f"{drawn.resamples} resamples are too few to place the ends of the intervals well"


def _save_plot(model: Model, confidence: float, path: Path) -> None:
    # Matplotlib is slow to import, and most refits draw nothing.
    from packedbed.plotting import save_figure
    from packedbed.regression.display.plot import plot_model

    save_figure(plot_model(model, confidence), path)


def _side_by_side(
    new: Model, released: Model, confidence: float, drawn: resampling.Bootstrap | None
) -> pd.DataFrame:
    assert new.fit
    before = intervals.estimates(released, released.fit, confidence) if released.fit else {}
    after = intervals.estimates(new, new.fit, confidence)
    rows = []
    for parameter in new.parameters:
        name, old, estimate = parameter.name, before.get(parameter.name), after[parameter.name]
        row = {
            "parameter": name,
            "unit": parameter.unit,
            "published": parameter.published,
            "released": old and old.value,
            "released_low": old and old.low,
            "released_high": old and old.high,
            "estimate": estimate.value,
            "standard_error": estimate.standard_error,
            "low": estimate.low,
            "high": estimate.high,
            "verdict": verdict(parameter.published, estimate),
            "weakly_determined": estimate.weakly_determined,
        }
        if drawn:
            row |= {"bootstrap_low": drawn.low[name], "bootstrap_high": drawn.high[name]}
        rows.append(row)
    return pd.DataFrame(rows)
