"""`packedbed.reduce_curve` and `packedbed.reduce_file`, the Python twins of `packedbed reduce`."""

import math
import warnings
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from packedbed.errors import PackedbedWarning, UsageError, unknown_name
from packedbed.tracer.curves.preparation import Readings
from packedbed.tracer.reduce import reduce_readings
from packedbed.tracer.result import Reduction, Remarks
from packedbed.tracer.settings import Settings, check_finite


def reduce_curve(
    time: ArrayLike,
    signal: ArrayLike,
    *,
    start: Any = None,
    stop: Any = None,
    inlet: ArrayLike | None = None,
    end_section: tuple[ArrayLike, ArrayLike] | None = None,
    plot: str | Path | None = None,
    **settings: Any,
) -> Reduction:
    """The column Péclet number uL/D of a tracer curve, with its 95% interval.

    Args:
        time: Numbers in any one unit, or NumPy or pandas dates or durations (in seconds).
        signal: Anything linear in the tracer's concentration, at any scale and offset.
        start: The time of the injection. By default 0, or the first of a series of dates.
        stop: The time after which readings are left out.
        inlet: The signal at the bed's inlet at the same times, to be taken out.
        end_section: The (time, signal) of a run without the bed, to be taken out.
        plot: A .png, .svg or .pdf file for the data, the fit and the residuals.
        input: "step", "washout" or "pulse". Detected by default.
        model: "closed" (the default), "open", "semi-infinite", "random-walk" or "tanks".
        method: "fit" (the default), "moments" or "slope". All three are in `.methods`.
        baseline, final: The signal before the tracer, and at the end. Found by default.
        drift: A steady change in the signal per unit of time, to be subtracted.
        dead_time: A pure delay between the bed and the detector, in the unit of `time`.
        end_mean, end_variance: An end section known by its moments; one tank if by its mean only.
        keep_spikes: Do not drop stray readings.
        bed_length, packing_size: Metres, or text such as "25 mm". They fill in `.bed`.
        time_unit: The unit of `time`, such as "min", for the dispersion coefficient.
        phase, version, source: "gas" or "liquid", and the release, for the nearest measurements.

    Each entry of `.warnings` is also issued as a `PackedbedWarning`. A curve that carries no
    answer raises `PackedbedError`.

    >>> from packedbed.physics.mixing import closed
    >>> time = np.linspace(0, 300, 151)
    >>> result = reduce_curve(time, 40 + 7 * closed.pulse(time / 60, 12))
    >>> result.input, round(result.peclet, 3), round(result.mean_time, 3)
    ('pulse', 12.0, 60.0)
    """
    [checked] = split_keywords(settings, Settings)
    remarks = Remarks()
    outlet = _readings(time, signal, start, stop, remarks)
    inlets = [] if inlet is None else [_readings(time, inlet, start, stop, Remarks())]
    if end_section is not None:
        inlets.append(_readings(*end_section, None, None, remarks))
    return _delivered(reduce_readings(outlet, inlets, checked, remarks), "", plot)


def reduce_file(path: str | Path, *, plot: str | Path | None = None, **keywords: Any) -> Reduction:
    """Reduce the curve in a text file or workbook, as `packedbed reduce` does.

    The keywords are the command's flags, and those of `reduce_curve`. Here `time`, `signal` and
    `inlet` name columns, `end_section` names a file, and `start` and `stop` may be times such as
    "14:03:20".
    """
    # The file reader brings in Arrow, which `reduce_curve` has no use for.
    from packedbed.tabular.reading import ReadOptions
    from packedbed.tracer.files.record import Selection, reduce_record

    result = reduce_record(path, *split_keywords(keywords, Selection, ReadOptions, Settings))
    return _delivered(result, str(path), plot)


def split_keywords(keywords: dict[str, Any], *kinds: Any) -> list[Any]:
    """One instance of each dataclass, from the keywords that are its fields."""
    names = [[field.name for field in fields(kind)] for kind in kinds]
    known = [name for own in names for name in own]
    for name in keywords.keys() - known:
        raise unknown_name("keyword", name, known)
    return [
        kind(**{name: keywords[name] for name in own if keywords.get(name) is not None})
        for kind, own in zip(kinds, names, strict=True)
    ]


def _readings(
    time: ArrayLike, signal: ArrayLike, start: Any, stop: Any, remarks: Remarks
) -> Readings:
    kind = np.asarray(time).dtype.kind if hasattr(time, "dtype") else None
    second = np.timedelta64(1, "s")
    if kind == "M":
        if start is None:
            remarks.warnings.append("the times are dates, so the injection is taken at the first")
        zero = np.nanmin(np.asarray(time)) if start is None else _date(start, "start")
        end = math.inf if stop is None else (_date(stop, "stop") - zero) / second
        return Readings((np.asarray(time) - zero) / second, signal, 0.0, end, "s")
    origin = 0.0 if start is None else check_finite(start, "start")
    end = math.inf if stop is None else check_finite(stop, "stop")
    if kind == "m":
        return Readings(np.asarray(time) / second, signal, origin, end, "s")
    return Readings(time, signal, origin, end)


def _date(value: Any, name: str) -> np.datetime64:
    try:
        return np.datetime64(value)
    except ValueError:
        raise UsageError(f"the times are dates, so {name} must be one, not {value!r}") from None


def _delivered(result: Reduction, title: str, plot: str | Path | None) -> Reduction:
    for message in result.warnings:
        warnings.warn(message, PackedbedWarning, stacklevel=3)
    if plot is not None:
        from packedbed.tracer.plot import plot_reductions

        plot_reductions({title: result}, Path(plot))
    return result
