"""`packedbed.reduce`, the twin of the command, and its forms for one file and for arrays."""

import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any, Never

import numpy as np
from numpy.typing import ArrayLike

from packedbed.errors import PackedbedError, PackedbedWarning, UsageError, unknown_name
from packedbed.tracer.choices import DEFAULT_METHOD, DEFAULT_MODEL
from packedbed.tracer.curves.curve import as_numbers
from packedbed.tracer.curves.preparation import Readings
from packedbed.tracer.curves.time_units import amount
from packedbed.tracer.reduce import reduce_readings
from packedbed.tracer.result import Origin, RawRecord, Reduction, Refusal, Remarks
from packedbed.tracer.runs import Outputs, Reductions, pooled
from packedbed.tracer.settings import Settings

_SECOND = np.timedelta64(1, "s")


def reduce_curve(
    time: ArrayLike,
    signal: ArrayLike,
    *,
    start: Any = None,
    stop: Any = None,
    inlet: ArrayLike | None = None,
    end_section: tuple[ArrayLike, ArrayLike] | None = None,
    input: str | None = None,
    model: str = DEFAULT_MODEL,
    method: str = DEFAULT_METHOD,
    duration: float | str | None = None,
    baseline: float | None = None,
    final: float | None = None,
    drift: float = 0.0,
    dead_time: float | str = 0.0,
    end_mean: float | str | None = None,
    end_variance: float | str | None = None,
    keep_spikes: bool = False,
    time_unit: str | None = None,
    bed_length: float | str | None = None,
    packing_size: float | str | None = None,
    phase: str | None = None,
    version: str | None = None,
    source: str | Path | None = None,
    plot: str | Path | None = None,
    out: str | Path | None = None,
    save_curve: str | Path | None = None,
    **unknown: Never,
) -> Reduction:
    """The column Péclet number of a tracer curve, Pe = uL/D, with its 95% interval.

    The fit is by least squares of signal = baseline + size × response(t/tau, Pe), where the
    response is that of a model in `packedbed.physics.mixing`. Pe is sought from 0.01 to 1e6. The
    moments are the `irrigated` report's method, and the midpoint slope the `extraction` report's.

    Parameters
    ----------
    time : array_like
        Numbers in any one unit, or NumPy or pandas dates or durations, which count in seconds.
        A keyword that is a time is a number in this unit, or text such as "5 s".
    signal : array_like
        Anything linear in the tracer's concentration, at any scale and offset.
    start, stop : optional
        The injection (by default 0, or the first date), and the end of the run.
    inlet : array_like, optional
        The signal at the bed's inlet at the same times, to be taken out.
    end_section : (array_like, array_like), optional
        The time and signal of a run without the bed, to be taken out.
    input : {"step", "washout", "pulse"}, optional
        What was injected. Detected by default.
    model : {"closed", "open", "semi-infinite", "random-walk", "tanks", "stagnant"}
        The model of the bed. "stagnant" also fills in `.stagnant`.
    method : {"fit", "moments", "slope"}
        The method to lead with. All three are in `.methods`.
    duration : optional
        How long the injection of a pulse lasted, [time]
    baseline, final : float, optional
        The signal before the tracer, and at the end of a step. Found by default.
    drift : float
        A steady change to be subtracted, [signal/time]
    dead_time : float or str
        A pure delay between the bed and the detector, [time]
    end_mean, end_variance : optional
        An end section known by its moments, [time] and [time²]. One tank, given its mean alone.
    keep_spikes : bool
        Do not drop stray readings.
    time_unit : str, optional
        The unit of `time`: such as "min", or "mL" or "PV" where it counts volume.
    bed_length, packing_size : float or str, optional
        They fill in `.bed`, [m] or text such as "25 mm"
    phase, version, source : optional
        "gas" or "liquid", and the release, for the nearest historical measurements.
    plot, out, save_curve : path, optional
        Files for a picture (.png, .svg, .pdf), the result (.csv), and the fit with E and F (.csv).
    **unknown
        A misspelt keyword is refused, and the nearest is named.

    Returns
    -------
    Reduction
        Each of its `.warnings` is also issued as a `PackedbedWarning`. A curve that carries no
        answer raises `PackedbedError`.

    Examples
    --------
    >>> from packedbed.physics.mixing import closed
    >>> time = np.linspace(0, 300, 151)
    >>> result = reduce_curve(time, 40 + 7 * closed.pulse(time / 60, 12))
    >>> result.input, round(result.peclet, 3), round(result.mean_time, 3)
    ('pulse', 12.0, 60.0)
    """
    keywords = _known(locals())
    settings, outputs, remarks = _of(Settings, keywords), _of(Outputs, keywords), Remarks()
    outputs.check()
    unit = settings.time_unit
    outlet = _readings(time, signal, start, stop, unit, remarks)
    inlets = [] if inlet is None else [_readings(time, inlet, start, stop, unit, Remarks())]
    if end_section is not None:
        inlets.append(_section(end_section, time, start, stop, unit, remarks))
    outcome: Reduction | Refusal
    try:
        outcome = reduce_readings(outlet, inlets, settings, remarks)
    except PackedbedError as error:
        outcome = Refusal(Origin(), error, _raw(outlet))
    return _delivered(Reductions([outcome]), outputs)[0]


def reduce_file(
    path: str | Path,
    *,
    time: str | int | None = None,
    signal: str | int | None = None,
    inlet: str | int | None = None,
    end_section: str | Path | None = None,
    start: float | str | None = None,
    stop: float | str | None = None,
    interval: float | str | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    clock: str | None = None,
    input: str | None = None,
    model: str = DEFAULT_MODEL,
    method: str = DEFAULT_METHOD,
    duration: float | str | None = None,
    baseline: float | None = None,
    final: float | None = None,
    drift: float = 0.0,
    dead_time: float | str = 0.0,
    end_mean: float | str | None = None,
    end_variance: float | str | None = None,
    keep_spikes: bool = False,
    time_unit: str | None = None,
    bed_length: float | str | None = None,
    packing_size: float | str | None = None,
    phase: str | None = None,
    version: str | None = None,
    source: str | Path | None = None,
    plot: str | Path | None = None,
    out: str | Path | None = None,
    save_curve: str | Path | None = None,
    **unknown: Never,
) -> Reduction:
    """The column Péclet number of the one curve in a text file or workbook.

    Parameters
    ----------
    path : path
        The file. For one that holds several curves, see `reduce`.
    time, signal, inlet : str or int, optional
        Columns, by name or by position from 1. The first two are found by default.
    end_section : path, optional
        The file of a run without the bed, or of a probe ahead of it.
    start, stop : float or str, optional
        The injection and the end of the run: in the file's unit, as "5 min", or as "14:03:20".
    interval : float or str, optional
        The time between readings, in a file that has no times, [time]
    sheet, decimal, delimiter, encoding, date_order, clock : optional
        How to read the file. Needed only where a message asks.
    input, model, method, duration, baseline, final, drift, dead_time, end_mean, end_variance
        As for `reduce_curve`, which gives the method and its range.
    keep_spikes, time_unit, bed_length, packing_size, phase, version, source, plot, out, save_curve
        Likewise.
    **unknown
        A misspelt keyword is refused, and the nearest is named.

    Returns
    -------
    Reduction
        Its `.origin` names the sheet and the columns that were used.

    Examples
    --------
    >>> import tempfile
    >>> from packedbed.physics.mixing import closed
    >>> rows = [f"{t},{c}" for t, c in enumerate(closed.pulse(np.arange(60) / 12, 20))]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "run.csv")
    ...     _ = path.write_text("\\n".join(["t (min),c", *rows]))
    ...     result = reduce_file(path)
    >>> round(result.peclet), round(result.mean_time), result.time_unit
    (20, 12, 'min')
    """
    runs, outputs = reduce_files([path], _known(locals()))
    if len(runs.outcomes) > 1:
        parts = "; ".join(outcome.origin.part for outcome in runs.outcomes)
        raise PackedbedError(f"{path} holds several curves ({parts}): use packedbed.reduce")
    return _delivered(runs, outputs)[0]


def reduce(
    files: str | Path | Iterable[str | Path],
    *,
    group: str | int | Sequence[str | int] | None = None,
    pool_replicates: bool = False,
    pool_by: str | Sequence[str] | None = None,
    time: str | int | None = None,
    signal: str | int | Sequence[str | int] | None = None,
    inlet: str | int | None = None,
    end_section: str | Path | None = None,
    start: float | str | None = None,
    stop: float | str | None = None,
    interval: float | str | None = None,
    sheet: str | int | Sequence[str | int] | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    clock: str | None = None,
    input: str | None = None,
    model: str = DEFAULT_MODEL,
    method: str = DEFAULT_METHOD,
    duration: float | str | None = None,
    baseline: float | None = None,
    final: float | None = None,
    drift: float = 0.0,
    dead_time: float | str = 0.0,
    end_mean: float | str | None = None,
    end_variance: float | str | None = None,
    keep_spikes: bool = False,
    time_unit: str | None = None,
    bed_length: float | str | None = None,
    packing_size: float | str | None = None,
    phase: str | None = None,
    version: str | None = None,
    source: str | Path | None = None,
    plot: str | Path | None = None,
    out: str | Path | None = None,
    save_curve: str | Path | None = None,
    **unknown: Never,
) -> Reductions:
    """The column Péclet numbers of all the curves in some files, as `packedbed reduce` gives them.

    Replicates are pooled by their mean, with Student's 95% interval from the scatter between them.

    Parameters
    ----------
    files : path or iterable of paths
        Text files or workbooks.
    group : str or int, or several, optional
        The columns that tell the runs in one table apart.
    pool_replicates : bool
        Give one row of the table to all runs that agree in their constant columns.
    pool_by : str or several, optional
        Pool the runs that agree in these columns alone.
    signal, sheet : optional
        As for `reduce_file`, or several of them. `sheet` may be "all".
    time, inlet, end_section, start, stop, interval, decimal, delimiter, encoding, date_order, clock
        As for `reduce_file`.
    input, model, method, duration, baseline, final, drift, dead_time, end_mean, end_variance
        As for `reduce_curve`, which gives the method and its range.
    keep_spikes, time_unit, bed_length, packing_size, phase, version, source, plot, out, save_curve
        Likewise.
    **unknown
        A misspelt keyword is refused, and the nearest is named.

    Returns
    -------
    Reductions
        A sequence of `Reduction`, whose `.to_frame()` is the table of `out`. Of several curves, one
        that fails is listed in `.errors` and issued as a `PackedbedWarning`.

    Examples
    --------
    >>> import tempfile
    >>> from packedbed.physics.mixing import closed
    >>> pulse = closed.pulse(np.arange(60) / 12, 20)
    >>> rows = [f"{run},{run * 5 * i},{c}" for run in (1, 2) for i, c in enumerate(pulse)]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "runs.csv")
    ...     _ = path.write_text("\\n".join(["run,t (s),c", *rows]))
    ...     runs = reduce(path, group="run")
    >>> [(round(run.peclet), round(run.mean_time)) for run in runs]
    [(20, 60), (20, 120)]
    """
    keywords = _known(locals())
    paths = [files] if isinstance(files, str | Path) else list(files)
    return _delivered(*reduce_files(paths, keywords))


def reduce_files(
    paths: Sequence[str | Path], keywords: Mapping[str, Any]
) -> tuple[Reductions, Outputs]:
    """Reduce every curve, and check the files that are to be written. Nothing is written yet."""
    # The file reader brings in Arrow, which `reduce_curve` has no use for.
    from tqdm import tqdm

    from packedbed.tabular.reading import ReadOptions
    from packedbed.tracer.record import Run, Selection, listed, reduce_run, runs_in

    selection, options = _of(Selection, keywords), _of(ReadOptions, keywords)
    settings, outputs = _of(Settings, keywords), _of(Outputs, keywords)
    outputs.check(*paths, selection.end_section)
    if not paths:
        raise UsageError("no files were given")
    outcomes: list[Reduction | Refusal] = []
    for path in tqdm(paths, unit="file", leave=False, disable=len(paths) == 1 or None):
        runs = runs_in(path, selection, options, listed(keywords.get("group")))
        for run in tqdm(runs, unit="curve", leave=False, disable=len(runs) == 1 or None):
            outcomes.append(reduce_run(run, settings) if isinstance(run, Run) else run)
    if keywords.get("pool_replicates") or keywords.get("pool_by"):
        return pooled(outcomes, listed(keywords.get("pool_by"))), outputs
    return Reductions(outcomes), outputs


def _known(arguments: dict[str, Any]) -> dict[str, Any]:
    """A function's arguments, of which none may be misspelt."""
    for name in arguments["unknown"]:
        if name in ("group", "pool_replicates", "pool_by"):
            raise UsageError(f"{name} is for several curves: use packedbed.reduce")
        raise unknown_name("keyword", name, arguments.keys() - {"unknown"})
    return dict(arguments)


def _of(kind: Any, keywords: Mapping[str, Any]) -> Any:
    """An instance of a dataclass, from the keywords that are its fields. None is the default."""
    given = {field.name: keywords.get(field.name) for field in fields(kind)}
    return kind(**{name: value for name, value in given.items() if value is not None})


def _delivered(runs: Reductions, outputs: Outputs) -> Reductions:
    outputs.raise_lone_refusal(runs)
    for message in (*runs.errors, *runs.warnings):
        warnings.warn(message, PackedbedWarning, stacklevel=3)
    outputs.write(runs)
    return runs


def _kind(time: ArrayLike) -> str | None:
    return np.asarray(time).dtype.kind if hasattr(time, "dtype") else None


def _readings(
    time: ArrayLike, signal: ArrayLike, start: Any, stop: Any, unit: str | None, remarks: Remarks
) -> Readings:
    if _kind(time) == "M":
        if start is None:
            remarks.warnings.append("the times are dates, so the injection is taken at the first")
        zero = np.nanmin(np.asarray(time)) if start is None else _date(start, "start")
        end = math.inf if stop is None else (_date(stop, "stop") - zero) / _SECOND

        def spelling(seconds: float) -> str:
            return str(zero + np.timedelta64(round(1000 * seconds), "ms"))

        return Readings((np.asarray(time) - zero) / _SECOND, signal, 0.0, end, "s", spelling)
    if _kind(time) == "m":
        time, unit = np.asarray(time) / _SECOND, "s"
    origin = 0.0 if start is None else amount(start, "start", unit)
    end = math.inf if stop is None else amount(stop, "stop", unit)
    return Readings(time, signal, origin, end, unit)


def _section(
    section: tuple[ArrayLike, ArrayLike],
    time: ArrayLike,
    start: Any,
    stop: Any,
    unit: str | None,
    remarks: Remarks,
) -> Readings:
    """Dates that overlap the run's are on its clock. Any other times have their own zero."""
    if _kind(time) == _kind(section[0]) == "M":
        own, run = np.asarray(section[0]), np.asarray(time)
        if np.nanmin(own) < np.nanmax(run) and np.nanmax(own) > np.nanmin(run):
            zero = np.nanmin(run) if start is None else start
            return _readings(*section, zero, stop, unit, remarks)
    return _readings(*section, None, None, unit, remarks)


def _date(value: Any, name: str) -> np.datetime64:
    try:
        return np.datetime64(value)
    except ValueError:
        raise UsageError(f"the times are dates, so {name} must be one, not {value!r}") from None


def _raw(readings: Readings) -> RawRecord | None:
    with suppress(PackedbedError):
        time, signal = as_numbers(readings.time, "time"), as_numbers(readings.signal, "signal")
        if time.size == signal.size:
            return RawRecord(time, "time", {"signal": signal})
    return None
