"""When the tracer went in, by the file's own time. Whatever is assumed is said."""

import re

import numpy as np

from packedbed.physics.mixing.response import Floats
from packedbed.tabular.reading import NumberTable, SkippedRow
from packedbed.tracer.clock import Clock
from packedbed.tracer.curve import clean_curve
from packedbed.tracer.outline import is_plainly_pulse, outline_of
from packedbed.tracer.remarks import Remarks
from packedbed.tracer.spikes import without_spikes

_INJECTION = re.compile(r"inje[ck]|tracer|dye|salt|pulse|step|dos(e|ing)|add|start", re.IGNORECASE)


def injection_time(table: NumberTable, clock: Clock, signal: Floats, remarks: Remarks) -> float:
    """Elapsed time keeps its zero. A clock has none, and takes a note row or its first reading."""
    first = float(np.nanmin(clock.times))
    marks = _marks(table, clock, signal)
    named = [(time, row) for time, row in marks if _INJECTION.search(row.text)]
    if clock.is_elapsed:
        remarks.notes.append(
            f"the times are {clock.kind}, with the injection at 0; "
            "if the logger was started before it, give --start"
        )
        if named and named[-1][0] > 0:
            time, row = named[-1]
            remarks.warnings.append(
                f"{row} may mark the injection. Time 0 was kept; to move it, "
                f"give --start {time:.10g}"
            )
        return 0.0
    if not marks:
        remarks.warnings.append(
            f"the times are {clock.kind} and nothing marks the injection, so it is taken at the "
            "first reading. If it was at another time Pe is wrong: give it with --start."
        )
        return first
    time, row = (named or marks)[-1]
    said = f"the times are {clock.kind}; the injection is taken at the reading after {row}"
    # One note that speaks of a tracer is evidence. Any other choice is a guess.
    if len(named) == 1:
        remarks.notes.append(said)
    else:
        remarks.warnings.append(f"{said}, the last note before the tracer arrives; see --start")
    return time


def _marks(table: NumberTable, clock: Clock, signal: Floats) -> list[tuple[float, SkippedRow]]:
    """The notes before the tracer arrives, in order, each with the time of the next reading."""
    rows = [r for r in table.skipped if r.reason in ("note", "comment") and r.position < len(table)]
    rows = [row for row in rows if row.position or row.reason == "note"]
    if not rows:
        return []
    first, unheard = float(np.nanmin(clock.times)), Remarks()
    curve = without_spikes(clean_curve(clock.times, signal, first, unheard), unheard)
    outline = outline_of(curve, is_plainly_pulse(curve))
    # A fast vessel responds by the first reading after the note.
    latest = first + curve.time[np.argmax(outline.rise >= 0.1)]
    # In a file that runs backwards, the reading after a note is the one above it.
    marks = [(float(clock.times[max(r.position - 1, 0) : r.position + 1].max()), r) for r in rows]
    return sorted((mark for mark in marks if mark[0] <= latest), key=lambda mark: mark[0])
