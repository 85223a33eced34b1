"""Results and curves as tables, with units in the headings, that `refit` and a study read as is."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy.special import stdtrit

from packedbed.files import write_text
from packedbed.physics.mixing.models import PECLET_RANGE
from packedbed.tabular.units import convert
from packedbed.tracer.curves.time_units import PORE_VOLUMES, is_time

if TYPE_CHECKING:
    from packedbed.tracer.result import Reduction

Row = dict[str, Any]
_UPPER_TAIL = 0.975


class _Scatter(NamedTuple):
    """The standard deviation of log Pe between replicates, over all the conditions."""

    deviation: float
    degrees_of_freedom: int


def result_rows(conditions: Sequence[Sequence["Reduction"]]) -> list[Row]:
    """A row for each condition: the result of its one curve, or the mean of its replicates."""
    logs = [np.log([x.peclet for x in replicates]) for replicates in conditions]
    degrees_of_freedom = sum(values.size - 1 for values in logs)
    squares = sum(values.size * values.var() for values in logs)
    scatter = _Scatter(float(squares / max(degrees_of_freedom, 1)) ** 0.5, degrees_of_freedom)
    return [_row(replicates, number, scatter) for number, replicates in enumerate(conditions, 1)]


def _row(replicates: Sequence["Reduction"], number: int, scatter: _Scatter) -> Row:
    first = replicates[0]
    peclet, low, high, error = _pooled(replicates, scatter)
    own: Row = {
        "input": "; ".join(dict.fromkeys(x.input for x in replicates)),
        "mixing_model": first.model,
        "method": first.method,
        "replicates": len(replicates),
        "column_peclet": peclet,
        "column_peclet_low": low,
        "column_peclet_high": high,
        **_means(map(mean_time_of, replicates)),
    }
    if (bed := first.bed) and (length := bed.bed_length_m):
        velocity = _mean([x.bed and x.bed.velocity_m_s for x in replicates])
        own |= {"bed_length (m)": length, "interstitial_velocity (m/s)": velocity}
        own["mixing_length (m)"] = length / peclet
        own["dispersion (m^2/s)"] = velocity and velocity * length / peclet
        if diameter := bed.basis_diameter_m:
            scale = diameter / length
            own |= {"basis_diameter (m)": diameter, "peclet": scale * peclet}
            own |= {"peclet_low": scale * low, "peclet_high": scale * high}
            own["standard_error"] = error and scale * error
    if first.stagnant:
        own |= _zone(replicates)
    own["warnings"] = sum(len(x.warnings) for x in replicates)
    labels: Row = {"row": number, "curve": "; ".join(x.origin.short for x in replicates)}
    return labels | dict(_shared_constants(replicates, [*labels, *own])) | own


def _pooled(
    replicates: Sequence["Reduction"], scatter: _Scatter
) -> tuple[float, float, float, Any]:
    """The mean, its 95% interval and its standard error.

    Two runs may agree by chance. So Student's interval takes the scatter at all the conditions,
    unless this one's is greater, and is never narrower than the runs' own intervals allow.
    """
    if not scatter.degrees_of_freedom:
        return replicates[0].peclet, replicates[0].low, replicates[0].high, None
    values, lows, highs = np.array([(x.peclet, x.low, x.high) for x in replicates]).T
    mean, root = float(values.mean()), values.size**0.5
    error = float(values.std(ddof=1)) / root if values.size > 1 else None
    relative = max(scatter.deviation / root, (error or 0) / mean)
    between = stdtrit(scatter.degrees_of_freedom, _UPPER_TAIL) * relative
    below, above = (
        max(between, float(np.linalg.norm(np.log(ends / values))) / values.size)
        for ends in (lows, highs)
    )
    least, most = PECLET_RANGE
    return mean, max(mean * math.exp(-below), least), min(mean * math.exp(above), most), error


def mean_time_of(result: "Reduction") -> Row:
    """Under the heading that says what it counts."""
    unit, mean = result.time_unit, result.mean_time
    if unit is None:
        return {"mean_time": mean}
    if is_time(unit):
        return {"mean_time (s)": convert(mean, unit, "s")}
    if unit == PORE_VOLUMES:
        return {"mean_pore_volumes": mean}
    return {"mean_volume (mL)": convert(mean, unit, "mL")}


def _zone(replicates: Sequence["Reduction"]) -> Row:
    """Empty unless every replicate determines it. A pooled interval spans all of theirs."""
    zones = [vars(x.stagnant) for x in replicates if x.stagnant and x.stagnant.moving_share_low]
    row: Row = {}
    for name in ("moving_share", "exchange_number"):
        for key, combine in (name, np.mean), (f"{name}_low", min), (f"{name}_high", max):
            values = [zone[key] for zone in zones]
            row[key] = float(combine(values)) if len(zones) == len(replicates) else None
    return row


def _mean(values: Sequence[Any]) -> float | None:
    return None if None in values else float(np.mean(values))


def _means(rows: Iterable[Row]) -> Row:
    rows = list(rows)
    return {name: _mean([row.get(name) for row in rows]) for name in rows[0]}


def _shared_constants(
    replicates: Sequence["Reduction"], taken: Sequence[str]
) -> Iterator[tuple[str, Any]]:
    """The user's own columns. One whose name is among ours is marked as given."""
    ours = {_name(heading) for heading in taken}
    for heading, value in replicates[0].origin.constants.items():
        if all(x.origin.constants.get(heading) == value for x in replicates):
            is_ours = _name(heading) in ours
            yield (
                re.sub(r"(?=\s*[(\[])|$", "_given", heading, count=1) if is_ours else heading,
                value,
            )


def _name(heading: str) -> str:
    return re.sub(r"[(\[].*|[\W_]", "", heading.lower())


def curve_rows(results: Sequence["Reduction"]) -> Iterator[Row]:
    """Each reading that was used, with the fitted signal, E(t) and F(t)."""
    for result in results:
        time, signal = result.time_unit, result.origin.signal_unit
        units = {"time": time, "signal": signal, "fitted": signal}
        units |= dict.fromkeys(["E", "E_bed"], time and f"1/{time}")
        frame = result.trace.to_frame()
        frame.columns = [f"{name} ({units[name]})" if units.get(name) else name for name in frame]
        label = {"curve": result.origin.short} if len(results) > 1 else {}
        yield from (label | row for row in frame.to_dict("records"))


def headings_of(rows: Sequence[Mapping[str, Any]]) -> list[str]:
    """Every heading, each after the one that it follows in its own row."""
    headings: list[str] = []
    for keys in dict.fromkeys(tuple(row) for row in rows):
        for before, key in zip((None, *keys), keys, strict=False):
            if key not in headings:
                headings.insert(headings.index(before) + 1 if before else 0, key)
    return headings


def write_table(path: Path, rows: Sequence[Row]) -> None:
    """A CSV file whose text a spreadsheet leaves as text."""
    from packedbed.release.export import guarded

    def cell(value: Any) -> Any:
        if isinstance(value, float):
            return f"{value:.10g}" if math.isfinite(value) else ""
        return guarded(value) if isinstance(value, str) else value

    headings, text = headings_of(rows), io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([[*map(cell, headings)], *([cell(x.get(h)) for h in headings] for x in rows)])
    # Excel reads a file without the byte-order mark in the system's code page.
    write_text(path, ("" if text.getvalue().isascii() else "\ufeff") + text.getvalue())
