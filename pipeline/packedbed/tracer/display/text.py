"""Results as the command prints them."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from packedbed.presentation.blocks import Block, Paragraph, Table
from packedbed.presentation.values import counted, estimate, number, shown
from packedbed.tracer.choices import METHODS

if TYPE_CHECKING:
    from packedbed.tracer.result import Bed, Reduction, StagnantZone
    from packedbed.tracer.runs import Reductions

_INDENT = "  "
_MM = 1000


def reduction_blocks(result: "Reduction") -> Iterator[Block]:
    """One curve in full."""
    how = "detected" if result.input_detected else "as given"
    title = f"{result.origin}: " if str(result.origin) else ""
    yield _line(f"{title}{result.input} ({how}), {result.points} points")
    peclet = estimate(result.peclet, result.low, result.high, "95%")
    yield _line(f"Pe = uL/D = {peclet}, {result.model} model, {result.method} method")
    if result.tanks:
        yield _line(f"tanks in series = Pe/2 = {number(result.tanks)}")
    yield Paragraph()
    unit = f" ({result.time_unit})" if result.time_unit else ""
    rows = [[name, *(vars(x).values() if x else [None] * 4)] for name, x in result.methods.items()]
    yield Table(["method", "Pe", "low", "high", f"mean time{unit}"], rows, _INDENT)
    yield Paragraph()
    yield Table(["", ""], [*_details(result)], _INDENT)
    if result.bed and result.bed.nearest:
        yield from _nearest(result.bed)
    yield Paragraph()
    yield from map(_note, result.notes)


def reductions_blocks(runs: "Reductions") -> Iterator[Block]:
    """A line for each curve, and for each set of replicates."""
    from packedbed.tracer.result import Reduction

    yield _table(
        [
            {"file": str(x.origin)}
            | (_summary(x) if isinstance(x, Reduction) else {"input": "failed"})
            for x in runs.outcomes
        ]
    )
    if runs.replicates:
        yield Paragraph()
        yield Paragraph("Replicates pooled, with 95% intervals:")
        yield _table([_pool_summary(row, runs.pooled_by) for row in runs.rows()], _INDENT)
    yield Paragraph()
    common = [note for note in runs[0].notes if all(note in x.notes for x in runs)] if runs else []
    yield from map(_note, common)
    for result in runs:
        yield from (_note(f"{result.origin}: {x}") for x in result.notes if x not in common)


def _line(text: str) -> Table:
    """Text that is never wrapped, so that a program can find it."""
    return Table([""], [[text]])


def _note(text: str) -> Paragraph:
    return Paragraph(text, "      ", "note: ")


def _table(rows: Sequence[dict[str, Any]], indent: str = "") -> Table:
    header = list(dict.fromkeys(name for row in rows for name in row))
    return Table(header, [[row.get(name) for name in header] for row in rows], indent)


def _summary(result: "Reduction") -> dict[str, Any]:
    row: dict[str, Any] = {"input": result.input, "model": result.model, "method": result.method}
    row |= {"Pe": result.peclet, "low": result.low, "high": result.high}
    if zone := result.stagnant:
        row |= {"moving share": zone.moving_share, "exchange": zone.exchange_number}
        row["determined"] = "yes" if zone.determined else "no"
    else:
        others = {name: result.methods[name] for name in METHODS if name != result.method}
        row |= {f"by {name}": other and other.peclet for name, other in others.items()}
    row |= {"mean time": result.mean_time, "unit": result.time_unit}
    if bed := result.bed:
        if bed.basis_diameter_m:
            row[f"packing Pe on {_millimetres(bed.basis_diameter_m)}"] = bed.packing_peclet
        row |= {"D/u (m)": bed.mixing_length_m, "D (m²/s)": bed.dispersion_coefficient_m2_s}
    return row | {"warnings": len(result.warnings)}


def _pool_summary(row: dict[str, Any], keys: Sequence[str]) -> dict[str, Any]:
    summary = {key: row.get(key) for key in keys} | {"runs": row["replicates"]}
    summary |= {"Pe": row["column_peclet"], "low": row["column_peclet_low"]}
    summary["high"] = row["column_peclet_high"]
    if diameter := row.get("basis_diameter (m)"):
        summary[f"packing Pe on {_millimetres(diameter)}"] = row["peclet"]
    return summary


def _details(result: "Reduction") -> Iterator[tuple[str, str]]:
    if result.stagnant:
        yield from _zone(result.stagnant)
    misfit = f"{result.rms_residual:.2%} of the height"
    yield "rms residual", f"{misfit}, lag-1 correlation {result.residual_correlation:.2f}"
    if result.midpoint_slope:
        yield "midpoint slope", f"{shown(result.midpoint_slope)} on t/t50"
    if shape := result.moments:
        verdict = "sign" if shape.non_uniform_flow else "no sign"
        in_time = ""
        if by_moments := result.methods["moments"]:
            unit = f"{result.time_unit}²" if result.time_unit else "in the record's time"
            in_time = f", or {shown(shape.variance * by_moments.mean_time**2)} {unit}"
        yield "variance", f"{shown(shape.variance)} on t/mean{in_time}"
        yield "skewness", f"{shown(shape.skewness)} on t/mean"
        excess = shown(shape.excess_skewness)
        yield "skewness - 2 variance²", f"{excess}: {verdict} of non-uniform flow"
    if result.bed:
        yield from _bed(result.bed)


def _zone(zone: "StagnantZone") -> Iterator[tuple[str, str]]:
    share = zone.moving_share, zone.moving_share_low, zone.moving_share_high
    exchange = zone.exchange_number, zone.exchange_number_low, zone.exchange_number_high
    for name, values in ("moving share", share), ("exchange number", exchange):
        yield name, estimate(*values, "95%") if zone.moving_share_low else "not determined"


def _bed(bed: "Bed") -> Iterator[tuple[str, str]]:
    if bed.velocity_m_s:
        yield "interstitial velocity u", f"{shown(bed.velocity_m_s)} m/s"
    yield "mixing length D/u", f"{shown(bed.mixing_length_m)} m"
    if bed.dispersion_coefficient_m2_s:
        yield "dispersion coefficient D", f"{shown(bed.dispersion_coefficient_m2_s)} m²/s"
    if bed.basis_diameter_m:
        value = estimate(bed.packing_peclet, bed.packing_peclet_low, bed.packing_peclet_high, "95%")
        yield "packing Pe = ud/D", f"{value}, on d = {_millimetres(bed.basis_diameter_m)}"


def _nearest(bed: "Bed") -> Iterator[Block]:
    yield Paragraph()
    yield Paragraph(
        f"The {counted(len(bed.nearest), 'historical measurement')} nearest in packing size and "
        "velocity. Compare yours with Pe on the nominal size; a report's models use its own d."
    )
    rows = [
        {
            "row": f"{row['report']} {row['table']} {row['row']}",
            "phase": row["phase"],
            "packing": row["packing"],
            "superficial m/s": row["velocity_m_s"],
            "other phase": row["other_velocity_m_s"],
            "Pe on nominal size": _on(row["nominal_size_m"], row),
            "on the report's d": _on(row["basis_diameter_m"], row),
            "": "disputed" if row["disputed"] else "",
        }
        for row in bed.nearest
    ]
    yield _table(rows, _INDENT)


def _on(diameter: float, row: dict[str, Any]) -> str:
    return f"{diameter / row['mixing_length_m']:.3g} on {_millimetres(diameter)}"


def _millimetres(metres: float) -> str:
    return f"{number(_MM * metres)} mm"
