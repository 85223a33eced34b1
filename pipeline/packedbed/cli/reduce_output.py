"""How `packedbed reduce` prints one curve in full, and several as one table."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from packedbed.cli.output import print_table, print_wrapped, shown
from packedbed.errors import PackedbedError
from packedbed.tracer.choices import METHODS

if TYPE_CHECKING:
    from packedbed.tracer.result import Bed, Reduction

_NEAREST_COLUMNS = {
    "report": "report",
    "table": "table",
    "row": "row",
    "phase": "phase",
    "packing": "packing",
    "velocity_m_s": "m/s",
    "other_velocity_m_s": "other phase",
    "peclet_nominal": "packing Pe",
}


def print_reduction(file: str, result: "Reduction") -> None:
    how = "detected" if result.input_detected else "as given"
    print(f"{shown(file)}: {result.input} ({how}), {result.points} points")
    print(
        f"Pe = uL/D = {shown(result.peclet)} (95%: {shown(result.low)} to {shown(result.high)}), "
        f"{result.model} model, {result.method} method"
    )
    if result.tanks:
        print(f"tanks in series = Pe/2 = {shown(result.tanks)}")
    print()
    unit = f" ({result.time_unit})" if result.time_unit else ""
    rows = [
        [name, *(vars(estimate).values() if estimate else [None] * 4)]
        for name, estimate in result.methods.items()
    ]
    print_table(["method", "Pe", "low", "high", f"mean time{unit}"], rows, "  ")
    print()
    print_table(["", ""], _details(result), "  ")
    if result.bed and result.bed.nearest:
        _print_nearest(result.bed)
    print()
    for note in result.notes:
        print_wrapped(note, "      ", "note: ")


def print_reductions(outcomes: Sequence[tuple[str, "Reduction | PackedbedError"]]) -> None:
    results = [(file, x) for file, x in outcomes if not isinstance(x, PackedbedError)]
    rows: list[dict[str, Any]] = [
        {"file": file, **({"input": "failed"} if isinstance(x, PackedbedError) else _summary(x))}
        for file, x in outcomes
    ]
    header = list(dict.fromkeys(name for row in rows for name in row))
    print_table(header, [[row.get(name) for name in header] for row in rows])
    print()
    for file, result in results:
        for note in result.notes:
            print_wrapped(f"{file}: {note}", "      ", "note: ")


def _summary(result: "Reduction") -> dict[str, Any]:
    row: dict[str, Any] = {"input": result.input, "model": result.model, "method": result.method}
    row |= {"Pe": result.peclet, "low": result.low, "high": result.high}
    for name in METHODS:
        if name != result.method:
            row[f"by {name}"] = (estimate := result.methods[name]) and estimate.peclet
    row |= {"mean time": result.mean_time, "unit": result.time_unit}
    if bed := result.bed:
        row |= {"packing Pe": bed.packing_peclet, "D/u (m)": bed.mixing_length_m}
        row["D (m²/s)"] = bed.dispersion_coefficient_m2_s
    return row | {"warnings": len(result.warnings)}


def _details(result: "Reduction") -> list[tuple[str, str]]:
    misfit = f"{result.rms_residual:.2%} of the height"
    rows = [("rms residual", f"{misfit}, lag-1 correlation {result.residual_correlation:.2f}")]
    if result.midpoint_slope:
        rows.append(("midpoint slope", f"{shown(result.midpoint_slope)} on t/t50"))
    if shape := result.moments:
        verdict = "non-uniform flow" if shape.non_uniform_flow else "no sign of non-uniform flow"
        rows += [
            ("variance", f"{shown(shape.variance)} on t/mean"),
            ("skewness", f"{shown(shape.skewness)} on t/mean"),
            ("skewness - 2 variance²", f"{shown(shape.excess_skewness)}: {verdict}"),
        ]
    if bed := result.bed:
        rows += [
            ("interstitial velocity u", f"{shown(bed.velocity_m_s)} m/s"),
            ("mixing length D/u", f"{shown(bed.mixing_length_m)} m"),
            ("dispersion coefficient D", f"{shown(bed.dispersion_coefficient_m2_s)} m²/s"),
        ]
        if bed.packing_peclet:
            interval = f"95%: {shown(bed.packing_peclet_low)} to {shown(bed.packing_peclet_high)}"
            rows.append(("packing Pe = ud/D", f"{shown(bed.packing_peclet)} ({interval})"))
    return rows


def _print_nearest(bed: "Bed") -> None:
    print("\nHistorical measurements nearest in packing size and velocity (superficial):")
    rows = [
        [*(row[name] for name in _NEAREST_COLUMNS), "disputed" if row["disputed"] else ""]
        for row in bed.nearest
    ]
    print_table([*_NEAREST_COLUMNS.values(), ""], rows, "  ")
