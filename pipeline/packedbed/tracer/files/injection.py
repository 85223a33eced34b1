"""When the tracer went in, where no flag says so. Whatever is assumed is said."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from packedbed.physics.mixing.response import Floats
from packedbed.tabular.reading import Column, NumberTable
from packedbed.tabular.units import convert
from packedbed.tracer.curves.curve import clean_curve
from packedbed.tracer.curves.outline import is_plainly_pulse, outline_of
from packedbed.tracer.curves.preparation import without_spikes
from packedbed.tracer.curves.time_units import is_time, unit_of_word
from packedbed.tracer.files.clock import Clock
from packedbed.tracer.files.columns import (
    finite,
    is_constant,
    is_headed_as_time,
    label,
    with_unit,
    words,
)
from packedbed.tracer.result import Remarks

_INJECTION = words(
    r"inj|\w*in[jyi]e[ckzç]\w*|tracer|dye|salt|nacl|kcl|pulse|slug|spiked?|dos(e|ed|ing)"
    r"|\w*zugabe|\w*(注入|投加)\w*"
)
# Words that may mean the injection, or as well the start of a pump or a logger.
_BEGINNING = words(r"step|add\w*|start\w*|switch\w*|valve|event|mark\w*|trigger")
_OTHER_MOMENT = words(
    r"arriv\w*|visible|seen|appear\w*|detect\w*|end\w*|stop\w*|off|finish\w*|done|prepar\w*|ready"
    r"|before|pre|not|no(?! (air|bubbl|leak))"
)
_ANYTHING = re.compile(".")
_OVER = words(r"end\w*|stop\w*|off|finish\w*|done|fin")
_LENGTH = words(r"duration|length|width|for|over|last\w*|\w*dauer|durée")
_MOMENT = words(r"at|after|time|start\w*|\w*zeit\w*|bei|nach")
_DOSE = words(r"vol\w*|mass\w*|amount|conc\w*|konz\w*|size|no|nr|number|id")
_AMOUNT = re.compile(r"(?<![\w:./-])(\d+(?:\.\d+)?) ?([^\W\d]*)(?![\w:/-]|\.\d)")
# As a share of the mean time: a shorter injection, or shift, moves Pe by under about 2%.
_NEGLIGIBLE = 0.01
_MOST_MARKS = 50


class _Mark(NamedTuple):
    time: float
    text: str
    place: str
    is_timed: bool
    """A cell is on a reading's own row. A note row only lies between two readings."""

    def says(self, *patterns: re.Pattern[str]) -> bool:
        is_other = _OTHER_MOMENT.search(self.text)
        return not is_other and any(x.search(self.text) for x in patterns)

    @property
    def ends_injection(self) -> bool:
        return bool(_INJECTION.search(self.text) and _OVER.search(self.text))


def injection_time(
    table: NumberTable, clock: Clock, signal: Column, remarks: Remarks, earlier: float | None = None
) -> float:
    """Elapsed time keeps its zero unless a cell marks another. A clock has none of its own.

    `earlier` is the last time of the run before this one, where a table holds several.
    """
    marks = [*_note_rows(table, clock), *_marked_cells(table, clock, signal)]
    marks = _before_arrival(marks, clock, signal.values)
    named = [x for x in marks if x.says(_INJECTION)] or [x for x in marks if x.says(_BEGINNING)]
    if clock.is_elapsed and not named and _follows(clock.times, earlier):
        remarks.warnings.append(
            "its times go on from the run before, so the injection is taken at its first reading. "
            "If all the runs share time zero, give --start 0."
        )
        return float(np.nanmin(clock.times))
    if clock.is_elapsed:
        # A lone remark on a reading before the tracer arrives may say "injection" in any language.
        lone = [x for x in marks if len(marks) == 1 and x.says(_ANYTHING)]
        lone = lone or [x for x in marks if x.ends_injection][:1]
        return _on_elapsed_time(named or lone, clock, earlier, remarks)
    if not marks:
        remarks.warnings.append(
            f"the times are {clock.kind} and nothing marks the injection, so it is taken at the "
            "first reading. If it was at another time Pe is wrong: give it with --start."
        )
        return min(float(np.nanmin(clock.times)), clock.began)
    mark = (named or marks)[-1]
    where = mark.place if mark.is_timed else f"the reading after {mark.place}"
    said = f"the times are {clock.kind}; the injection is taken at {where}"
    # One note that speaks of a tracer is evidence. Any other choice is a guess.
    if len(named) == 1:
        remarks.notes.append(said)
    else:
        remarks.warnings.append(f"{said}, the last note before the tracer arrives; see --start")
    return mark.time


def _follows(times: Floats, earlier: float | None) -> bool:
    """Whether one log goes on through the runs. Probes further down a bed also begin later."""
    first, step = np.nanmin(times), np.nanmedian(np.diff(times))
    return earlier is not None and bool(earlier < first <= earlier + 1.5 * step)


def _on_elapsed_time(
    named: Sequence[_Mark], clock: Clock, earlier: float | None, remarks: Remarks
) -> float:
    if len(named) == 1 and named[0].is_timed and named[0].says(_INJECTION):
        time, place = named[0].time, named[0].place
        remarks.notes.append(
            f"the injection is at {time:.10g}, marked in {place}; --start overrides"
        )
        return time
    # Times that begin below zero were counted from the injection by someone who knew.
    is_later = bool(named) and named[-1].time > np.nanmin(clock.times) >= 0
    if len(named) == 1 and named[0].says(_INJECTION) and is_later:
        remarks.warnings.append(
            f"the injection is taken at {named[0].time:.10g}, the reading after {named[0].place}. "
            "If it was earlier, or at 0, give it with --start."
        )
        return named[0].time
    remarks.notes.append(
        f"the times are {clock.kind}, with the injection at 0; "
        "if the logger was started before it, give --start"
    )
    if earlier is not None and np.nanmin(clock.times) > earlier:
        remarks.warnings.append(
            "it begins after the run before has ended, but keeps the same time zero. If it had an "
            "injection of its own, reduce it alone with --start and --stop."
        )
    if named and named[-1].time > max(np.nanmin(clock.times), 0):
        remarks.warnings.append(
            f"{named[-1].place} may mark the injection. Time 0 was kept; to move it, "
            f"give --start {named[-1].time:.10g}"
        )
    return 0.0


def _note_rows(table: NumberTable, clock: Clock) -> Iterator[_Mark]:
    for row in table.skipped:
        is_note = row.reason == "note" or (row.reason == "comment" and row.position)
        if is_note and row.position < len(table):
            # In a file that runs backwards, the reading after a note is the one above it.
            time = clock.times[max(row.position - 1, 0) : row.position + 1].max()
            yield _Mark(float(time), row.text, str(row), is_timed=False)


def _marked_cells(table: NumberTable, clock: Clock, signal: Column) -> Iterator[_Mark]:
    """Where a column of remarks, or a flag that is headed as an event, takes a new value."""
    for column in table.columns:
        is_headed = _INJECTION.search(column.name) or _BEGINNING.search(column.name)
        is_flag = column.kind == "number" and column not in (signal, *clock.columns)
        is_flag = is_flag and bool(is_headed or _is_switch(column))
        most = 3 if is_flag else _MOST_MARKS * (column.kind == "text")
        if not 1 < len(column.cells.unique()) <= most:
            continue
        texts = np.array(column.texts)
        is_new = texts != np.roll(texts, 1)
        # A first row's text is as likely to describe the run, and a flag's return is no event.
        rows = np.flatnonzero(is_new & (texts != ""))
        for row in rows[rows > 0][: 1 if is_flag else _MOST_MARKS]:
            text = str(texts[row])
            place = f"line {table.lines[row]} of {label(column)} ({text!r})"
            said = f"{column.name} {text}" if is_headed else text
            yield _Mark(float(clock.times[row]), said, place, is_timed=True)


def _is_switch(column: Column) -> bool:
    """A digital input that is thrown once, and perhaps back."""
    values = finite(column)
    changes = np.diff(values)
    return changes[changes != 0][:3].tolist() in ([1], [1, -1]) and bool(values[0] == 0)


def stated_injections(
    table: NumberTable, clock: Clock, signal: Column, mean_time: float
) -> Iterator[tuple[str, str]]:
    """Where the file seems to give the injection's time or length, each with the flag for it."""
    said = [(str(row), row.text) for row in table.skipped if not row.position]
    said += [
        (f"{label(column)} ({value:g})", f"{with_unit(column)} at {value:g} {column.unit}")
        for column in table.numeric_columns
        if is_constant(column) and is_headed_as_time(column) and (value := finite(column)[0])
    ]
    for place, text in said:
        if _DOSE.search(text) and not (_LENGTH.search(text) or "time" in text.lower()):
            continue
        if _INJECTION.search(text) and _has_time(text, clock, mean_time):
            if _LENGTH.search(text):
                yield "--duration", f"{place} may say how long the injection lasted"
            elif _MOMENT.search(text):
                yield "--start", f"{place} may say when the injection was"
    marks = [*_note_rows(table, clock), *_marked_cells(table, clock, signal)]
    begin = next((mark for mark in marks if mark.says(_INJECTION)), None)
    for end in (mark for mark in marks if mark.ends_injection):
        if begin and (length := end.time - begin.time) > 5 * _NEGLIGIBLE * mean_time:
            yield "--duration", f"{end.place} may end an injection that lasted {length:.4g}"


def _has_time(text: str, clock: Clock, mean_time: float) -> bool:
    """Whether the text has a number that could be a time in this record, and one that matters."""
    for number, word in _AMOUNT.findall(text):
        unit = unit_of_word(word)
        if word and not (unit and (is_time(unit) or unit == clock.unit)):
            continue
        is_convertible = is_time(unit) and is_time(clock.unit)
        time = float(number) * (convert(1.0, str(unit), str(clock.unit)) if is_convertible else 1)
        if _NEGLIGIBLE * mean_time < time < np.nanmax(clock.times) - np.nanmin(clock.times):
            return True
    return False


def _before_arrival(marks: list[_Mark], clock: Clock, signal: Floats) -> list[_Mark]:
    if not marks:
        return []
    first, unheard = float(np.nanmin(clock.times)), Remarks()
    curve = without_spikes(clean_curve(clock.times, signal, first, unheard), unheard)
    outline = outline_of(curve, is_plainly_pulse(curve))
    # A fast vessel responds by the first reading after the note.
    latest = first + curve.time[np.argmax(outline.rise >= 0.1)]
    early = [mark for mark in marks if mark.time <= latest]
    # What looks like the arrival may be a probe's wetting, which a plain word outweighs.
    plain = [mark for mark in marks if mark.says(_INJECTION) and mark.is_timed]
    return sorted(early if any(x in early for x in plain) else early + plain[:1])
