"""Choose the columns of time and signal in a file, or say which flag must choose them."""

import re
from collections.abc import Sequence

import numpy as np

from packedbed.errors import PackedbedError
from packedbed.tabular.reading import Column, NumberTable
from packedbed.tracer.result import Remarks


def _words(pattern: str) -> re.Pattern[str]:
    # Unlike \b, this also ends a word at an underscore or a digit, as in time_s and cond1.
    return re.compile(rf"(?<![^\W\d_])(?:{pattern})(?![^\W\d_])", re.IGNORECASE)


_TIME = _words(
    r"\w*time\w*|elapsed|\w*zeit|temps|tiempo|tempo|tijd|tid|czas|время|时间|時間|theta|θ|date"
    r"|^(?-i:t)|^(?:m?s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|days?)$|day fraction"
)
_COUNTER = re.compile(
    r"(index|idx|id|n|no|nr|num|number|row|line|point|sample|scan|record|reading|unnamed|#|column)"
    r"[\s_.:#]*(no|nr|number|index|id|\d*)\.?",
    re.IGNORECASE,
)
_TRACER = _words(
    r"conc\w*|konz\w*|\w*conduct\w*|(?:sp)?cond|leitf\w*|ec|abs|absorb\w*|extin\w*|od|uv|signal"
    r"|tracer|dye|fluor\w*|rhodamine|response|salin\w*|nacl|kcl|outlet|effluent|^[cef]$|^c_?out|c/c"
)
_TRACER_UNIT = re.compile(r"[mµμun]?(g|mol)/m?l|pp[mb]|[mµμu]s/cm", re.IGNORECASE)
_INLET = _words(r"inlet|influent|upstream|^c_?in")
_CONDITION = _words(r"temp|temperat\w*|press\w*|druck|flow\w*|batt\w*|humid\w*|[°º][cf]|k?pa|m?bar")


def time_column(table: NumberTable, key: str | int | None, taken: Sequence[Column]) -> Column:
    """The named column; or the one headed as a time; or else the first that runs one way."""
    if key is not None:
        return _named(table, key)
    columns = [column for column in table.numeric_columns if column not in taken]
    elapsed = [c for c in columns if c.kind == "number" and _TIME.search(c.heading)]
    # Elapsed time comes first, since it knows its own zero.
    if ordered := [column for column in elapsed if _runs_one_way(column)]:
        return ordered[0]
    if clocks := [column for column in columns if column.kind != "number"]:
        # Of a date and a time of day, the time has the more values.
        return max(clocks, key=lambda column: len(set(column.texts[:1000])))
    if len(elapsed) == 1:
        return elapsed[0]
    ordered = [column for column in columns if _runs_one_way(column)]
    if len(columns) > 2 and len(ordered) > 1 and _is_counter(ordered[0]):
        _check_not_time(table, ordered)
        ordered = ordered[1:]
    if ordered or len(columns) == 2:
        return (ordered or columns)[0]
    raise _undecided(table, "the time", columns, "--time")


def signal_column(
    table: NumberTable, key: str | int | None, taken: Sequence[Column], remarks: Remarks
) -> Column:
    """The named column; or the only one that varies; or the only one headed as a tracer."""
    if key is not None:
        return _named(table, key)
    columns = [c for c in table.numeric_columns if c.kind == "number" and c not in taken]
    for is_unlikely in (_is_time_or_counter, _is_constant):
        if len(columns) > 1:
            columns = [column for column in columns if not is_unlikely(column)] or columns
    if len(columns) == 1:
        return columns[0]
    measured = [column for column in columns if not _CONDITION.search(column.heading)]
    inlets = [column for column in measured if _INLET.search(column.name)]
    measured = [column for column in measured if column not in inlets]
    named = [c for c in measured if _TRACER.search(c.name) or _TRACER_UNIT.fullmatch(c.unit)]
    likely = named or measured
    if len(likely) != 1:
        raise _undecided(table, "the signal", columns, "--signal")
    others = ", ".join(label(column) for column in columns if column not in likely)
    remarks.notes.append(f"the signal was chosen by its heading, over {others}; --signal overrides")
    remarks.warnings += [
        f"{label(column)} may be the inlet curve. Unless --inlet takes it out, Pe includes it."
        for column in inlets
    ]
    return likely[0]


def label(column: Column) -> str:
    return repr(column.heading) if column.heading else f"column {column.position}"


def _named(table: NumberTable, key: str | int) -> Column:
    column = table.column(key)
    if column not in table.numeric_columns:
        raise PackedbedError(f"{table.source}: {label(column)} holds no numbers")
    return column


def _finite(column: Column) -> np.ndarray:
    """The column's numbers. A fault in one that is only being considered stops nothing."""
    try:
        return column.values[np.isfinite(column.values)]
    except PackedbedError:
        return np.empty(0)


def _runs_one_way(column: Column) -> bool:
    steps = np.sign(np.diff(_finite(column)))
    return bool(steps.any() and abs(steps.sum()) >= 0.9 * np.abs(steps).sum())


def _is_constant(column: Column) -> bool:
    return bool((values := _finite(column)).size and values.min() == values.max())


def _is_counter(column: Column) -> bool:
    steps = np.abs(np.diff(_finite(column)))
    is_named = bool(_COUNTER.fullmatch(column.name))
    return is_named and bool(steps.size and np.median(steps) == 1 and (steps % 1 == 0).all())


def _is_time_or_counter(column: Column) -> bool:
    return _is_counter(column) or (bool(_TIME.search(column.heading)) and _runs_one_way(column))


def _check_not_time(table: NumberTable, ordered: list[Column]) -> None:
    """Without headings, 1, 2, 3 may be seconds, and the next column a step that only rises."""
    steps = np.diff(_finite(ordered[1]))
    if not table.has_header and np.ptp(steps) > abs(np.median(steps)):
        raise _undecided(table, "the time", ordered, "--time")


def _undecided(table: NumberTable, role: str, columns: list[Column], flag: str) -> PackedbedError:
    if len(table.numeric_columns) < 2 or not columns:
        return PackedbedError(f"{table.source}: a curve needs a column of times and one of signal")
    return PackedbedError(
        f"{table.source}: {role} could be any of {', '.join(map(label, columns))}. "
        f"Choose one with {flag}, by name or by position from 1."
    )
