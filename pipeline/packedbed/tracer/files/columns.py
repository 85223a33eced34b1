"""What a column's heading and cells say that it holds, and which one is the signal."""

import re
from collections.abc import Sequence

import numpy as np

from packedbed.errors import PackedbedError
from packedbed.physics.mixing.response import Floats
from packedbed.tabular.reading import Column, NumberTable
from packedbed.tabular.units import kind_of
from packedbed.tracer.curves.time_units import PORE_VOLUMES, abscissa_unit, unit_of_word
from packedbed.tracer.result import Remarks


def words(pattern: str) -> re.Pattern[str]:
    """Any of these as a whole word, which also ends at an underscore or a digit, as in time_s."""
    return re.compile(rf"(?<![^\W\d_])(?:{pattern})(?![^\W\d_])", re.IGNORECASE)


_TIME = words(
    r"\w*time\w*|elapsed|\w*zeit|zeitraum|temps|tiempo|tempo|tijd|tid|czas|время|时间|時間|date|^(?-i:t)"
    r"|day fraction|volume[ns]?|vol"
)
_DIMENSIONLESS_TIME = words(
    r"theta|θ|t ?/ ?(tau|τ|t_?m(ean)?)|v ?/ ?v_?[0p]|[pb]vs?|(dimensionless|reduced)[ _]time"
    r"|(pore|bed|column|void)[ _]?vol(ume)?s?"
)
_COUNTER = re.compile(
    r"(index|idx|id|n|no|nr|num|number|row|line|point|sample|scan|record|reading|unnamed|#|column"
    r"|(time[\s_-]*)?(step|index)s?|iter(ation)?s?|frame|cycle|count(er)?|fraction|tube|vial)"
    r"[\s_.:#]*(no|nr|number|index|id|\d*)\.?",
    re.IGNORECASE,
)
_TRACER = words(
    r"conc\w*|konz\w*|\w*conduct\w*|(?:sp)?cond|leitf\w*|ec|abs|absorb\w*|extin\w*|od|uv|signal"
    r"|tracer|dye|fluor\w*|rhodamine|response|salin\w*|nacl|kcl|outlet|effluent|^[cef]$|^c_?out|c/c"
)
_TRACER_UNIT = re.compile(r"[mµμun]?(g|mol)/m?l|pp[mb]|[mµμu]s/cm", re.IGNORECASE)
_INLET = words(r"inlet|influent|upstream|feed|^c_?in")
_CONDITION = words(r"temp|temperat\w*|press\w*|druck|flow\w*|batt\w*|humid\w*|[°º][cf]|k?pa|m?bar")
_NOT_LINEAR = words(
    r"(?-i:pH)|resist\w*|\w*widerstand|[kM]?(ohms?|Ω)|transmi(ttance|ssion)|(?-i:%T)|orp|redox"
)
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


def signal_column(table: NumberTable, taken: Sequence[Column], remarks: Remarks) -> Column:
    """The only column that varies, or else the only one that is headed as a tracer."""
    columns = [c for c in table.numeric_columns if c.kind == "number" and c not in taken]
    for is_unlikely in (_is_time_or_counter, is_constant, is_ramp):
        if len(columns) > 1:
            columns = [column for column in columns if not is_unlikely(column)] or columns
    if len(columns) == 1:
        return columns[0]
    measured = [column for column in columns if not _is_condition(column)]
    inlets = [column for column in measured if _INLET.search(column.name)]
    measured = [column for column in measured if column not in inlets]
    likely = [column for column in measured if is_tracer(column)] or measured
    if len(likely) != 1:
        raise undecided(table, "the signal", likely or columns, "--signal")
    others = ", ".join(label(column) for column in columns if column not in likely)
    remarks.notes.append(f"the signal was chosen by its heading, over {others}; --signal overrides")
    remarks.warnings += [
        f"{label(column)} may be the inlet curve. Unless --inlet takes it out, Pe includes it."
        for column in inlets
    ]
    return likely[0]


def remark_on_scale(signal: Column, remarks: Remarks) -> None:
    """A curve on a logarithmic or reciprocal scale fits well, and gives another Pe."""
    if _NOT_LINEAR.search(with_unit(signal)) and not _TRACER_UNIT.fullmatch(signal.unit):
        remarks.warnings.append(
            f"{label(signal)} may not be linear in the tracer's concentration, as Pe needs it to "
            "be. Unless its change is small, convert it to a concentration first."
        )


def named_column(table: NumberTable, key: str | int) -> Column:
    """The column of numbers that a flag names."""
    column = table.column(key)
    if column not in table.numeric_columns:
        raise PackedbedError(f"{table.source}: {label(column)} holds no numbers")
    return column


def constants_of(table: NumberTable, used: Sequence[Column]) -> dict[str, float | str]:
    """The columns that describe a run: the same in every row, or written in its first alone."""
    constants: dict[str, float | str] = {}
    for column in _within_the_run(table, used):
        if column in used or not column.heading or len(column.cells.unique()) > 2:
            continue
        first = column.cells[0].as_py()
        if first and {text.as_py() for text in column.cells.unique()} <= {first, ""}:
            value = numbers(column)[0] if column.kind == "number" else np.nan
            constants[with_unit(column)] = float(value) if np.isfinite(value) else first
    return constants


def _within_the_run(table: NumberTable, used: Sequence[Column]) -> list[Column]:
    """Of runs that stand side by side, each has the columns from its own times to the next."""
    last = max(column.position for column in used)
    times = [c.position for c in table.numeric_columns if _is_time(c) and c.unit == used[0].unit]
    if used[0].position not in times or used[0].position == last:
        return list(table.columns)
    names = {column.position: re.sub(r"\d", "", column.name) for column in table.columns}
    # What stands before the first run's times, and before the second's too, is each run's own.
    lead = 0
    while len(times) > 1 and names.get(times[0] - lead - 1, 0) == names.get(times[1] - lead - 1):
        lead += 1
    begin = used[0].position - lead if used[0].position > times[0] + 1 else 0
    end = min((position - lead for position in times if position > last), default=np.inf)
    shared = times[0] - lead
    return [c for c in table.columns if begin <= c.position < end or c.position < shared]


def label(column: Column) -> str:
    """The column, for a message."""
    return repr(column.heading) if column.heading else f"column {column.position}"


def with_unit(column: Column) -> str:
    """The heading, with a unit that the file gives elsewhere."""
    is_apart = column.kind == "number" and column.unit and column.name == column.heading
    return f"{column.name} ({column.unit})" if is_apart else column.heading or column.name


def stated_unit(column: Column) -> str | None:
    """A unit of time or volume: beside the heading, in brackets, or as a word, as in time_min."""
    if unit := abscissa_unit(column.unit):
        return unit
    if _has_other_unit(column):
        return None
    if _DIMENSIONLESS_TIME.search(column.heading):
        return PORE_VOLUMES
    *others, last = re.split(r"[\s_.,]+", re.sub(r"(?i)of.day", "", column.name).strip()) or [""]
    # A lone capital names a run, as in "time D", and a lone letter counts only at the end.
    stated = [*_BRACKETED.findall(column.heading), *[last] * (last.islower() or len(last) > 1)]
    if _TIME.search(column.name):
        stated += [word for word in others if len(word) > 1]
    return next(filter(None, map(unit_of_word, stated)), None)


def is_headed_as_time(column: Column) -> bool:
    """Whether the heading speaks of a time or a volume, and gives no unit of anything else."""
    is_named = _TIME.search(column.heading) and not _has_other_unit(column)
    return bool(is_named or stated_unit(column))


def _has_other_unit(column: Column) -> bool:
    kind = kind_of(column.unit) if column.unit else None
    return kind not in (None, "pure number", "time", "volume") or bool(
        _TRACER_UNIT.fullmatch(column.unit)
    )


def is_tracer(column: Column) -> bool:
    return bool(_TRACER.search(column.name) or _TRACER_UNIT.fullmatch(column.unit))


def numbers(column: Column) -> Floats:
    """The column's numbers. A fault in one that is only being considered stops nothing."""
    try:
        return column.values
    except PackedbedError:
        return np.full(len(column.cells), np.nan)


def finite(column: Column) -> Floats:
    values = numbers(column)
    return values[np.isfinite(values)]


def runs_one_way(column: Column) -> bool:
    steps = np.sign(np.diff(finite(column)))
    return bool(steps.any() and abs(steps.sum()) >= 0.9 * np.abs(steps).sum())


def is_ramp(column: Column) -> bool:
    """Whether the column goes up in nearly even steps, as a count does and no response."""
    steps = np.diff(finite(column))
    return bool(steps.size and steps.min() > 0 and np.ptp(steps) <= np.median(steps))


def is_constant(column: Column) -> bool:
    return bool((values := finite(column)).size and values.min() == values.max())


def is_counter(column: Column) -> bool:
    """Whether the column numbers the readings, or the steps of a simulation."""
    if not _COUNTER.fullmatch(column.name) or stated_unit(column):
        return False
    steps = np.abs(np.diff(finite(column)))
    is_whole = bool(steps.size and (steps % 1 == 0).all())
    return is_whole and (np.median(steps) == 1 or bool(column.heading and runs_one_way(column)))


def undecided(table: NumberTable, role: str, columns: list[Column], flag: str) -> PackedbedError:
    """The question that settles which column has this role."""
    if len(table.numeric_columns) < 2 or not columns:
        return PackedbedError(
            f"{table.source}: a curve needs a column of times and one of signal. "
            "If the readings are evenly spaced, give the time between them with --interval."
        )
    names = [*map(label, columns)]
    if len(set(names)) < len(names):
        names = [f"{name} (column {c.position})" for name, c in zip(names, columns, strict=True)]
    return PackedbedError(
        f"{table.source}: {role} could be any of {', '.join(names)}. "
        f"Choose one with {flag}, by name or by position from 1."
    )


def _is_condition(column: Column) -> bool:
    """What a heading names first is what it holds, as in "EC, temperature compensated"."""
    condition, tracer = _CONDITION.search(column.heading), _TRACER.search(column.heading)
    if not condition or _TRACER_UNIT.fullmatch(column.unit):
        return False
    is_corrected = re.search(r"(?i)compens|kompens|correct|\bat \d|@", column.heading)
    has_its_unit = kind_of(column.unit) in ("temperature", "pressure") if column.unit else False
    # An outlet has a temperature too.
    is_first = tracer and tracer.start() < condition.start() and "outlet" not in tracer[0].lower()
    return not (tracer and not has_its_unit and (is_corrected or is_first))


def _is_time(column: Column) -> bool:
    return is_headed_as_time(column) and runs_one_way(column)


def _is_time_or_counter(column: Column) -> bool:
    return is_counter(column) or _is_time(column)
