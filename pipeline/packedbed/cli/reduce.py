"""`packedbed reduce`: the Péclet number of a user's own tracer curves."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from packedbed.cli.options import (
    Commands,
    add_command,
    add_reading_options,
    add_release_options,
    reading_options,
)
from packedbed.cli.output import print_json, print_table, print_wrapped
from packedbed.errors import PackedbedError, UsageError
from packedbed.presentation.values import shown
from packedbed.tracer.choices import DEFAULT_METHOD, DEFAULT_MODEL, INPUTS, METHODS, PHASES

if TYPE_CHECKING:
    from packedbed.tracer.result import Reduction
if TYPE_CHECKING:
    from packedbed.tracer.result import Bed, Reduction


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "reduce",
        "turn a tracer curve into a Péclet number",
        run,
        example="packedbed reduce run.csv --bed-length 1.2m --packing-size 25mm --plot run.png",
    )
    parser.add_argument("files", nargs="+", metavar="FILE", help="text files or workbooks")
    parser.add_argument("--input", choices=INPUTS, help="what was injected (default: detected)")
    parser.add_argument(
        "--model",
        default=DEFAULT_MODEL,
        help="closed (the default), open, semi-infinite, random-walk or tanks",
    )
    parser.add_argument(
        "--method",
        choices=METHODS,
        default=DEFAULT_METHOD,
        help="the method to lead with; all are shown (default: %(default)s)",
    )
    parser.add_argument("--plot", type=Path, metavar="IMAGE", help="draw to .png, .svg or .pdf")
    _add_curve_options(parser)
    _add_end_options(parser)
    _add_bed_options(parser)
    add_reading_options(parser)


def _add_curve_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the curve", "A column is a name or a position.").add_argument
    add("--time", metavar="COL", help="the column of times")
    add("--signal", metavar="COL", help="the column that follows the tracer")
    add("--start", metavar="T", help="the injection, in the file's time unit or as 14:03:20")
    add("--stop", metavar="T", help="leave out the readings after this time")
    add("--baseline", type=float, metavar="X", help="the signal before the tracer arrives")
    add("--final", type=float, metavar="X", help="the level that a step or washout ends at")
    add("--drift", type=float, default=0.0, metavar="RATE", help="subtract RATE × time")
    add("--keep-spikes", action="store_true", help="do not drop stray readings")


def _add_end_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("what to take out").add_argument
    add("--dead-time", type=float, default=0.0, metavar="T", help="a delay before the detector")
    add("--inlet", metavar="COL", help="the column of the signal at the bed's inlet")
    add("--end-section", metavar="FILE", help="a run without the bed")
    add("--end-mean", type=float, metavar="T", help="an end section's mean residence time")
    add("--end-variance", type=float, metavar="T2", help="its variance (default: one tank's)")


def _add_bed_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the bed", "A length is in metres, or like 25mm.").add_argument
    add("--bed-length", metavar="L", help="gives the mixing length and dispersion coefficient")
    add("--packing-size", metavar="D", help="gives the packing Pe and the nearest measurements")
    add("--time-unit", metavar="UNIT", help="s, min or h, if the file does not say")
    add("--phase", choices=PHASES, help="compare with measurements on this phase only")
    add_release_options(parser)


def run(args: argparse.Namespace) -> int:
    _check_plot(args)
    outcomes = _reduce_all(args)
    results = {file: x for file, x in outcomes if not isinstance(x, PackedbedError)}
    if args.json:
        documents = [_document(file, outcome) for file, outcome in outcomes]
        print_json(documents if len(documents) > 1 else documents[0])
    elif len(outcomes) > 1:
        print_reductions(outcomes)
    else:
        print_reduction(*next(iter(results.items())))
    sys.stdout.flush()
    for file, outcome in outcomes:
        if isinstance(outcome, PackedbedError):
            print(f"error: {shown(str(outcome))}", file=sys.stderr)
            continue
        for warning in outcome.warnings:
            place = f"{file}: " if len(outcomes) > 1 else ""
            print(f"warning: {shown(place + warning)}", file=sys.stderr)
    if args.plot and results:
        from packedbed.tracer.plot import plot_reductions

        plot_reductions(results, args.plot)
    return int(any(isinstance(outcome, PackedbedError) for _, outcome in outcomes))


def _reduce_all(args: argparse.Namespace) -> list[tuple[str, "Reduction | PackedbedError"]]:
    from tqdm import tqdm

    from packedbed.tracer.files.record import Selection, reduce_record
    from packedbed.tracer.settings import Settings

    selection = Selection(**{f.name: getattr(args, f.name) for f in fields(Selection)})
    settings = Settings(**{f.name: getattr(args, f.name) for f in fields(Settings)})
    options, is_single = reading_options(args), len(args.files) == 1
    outcomes: list[tuple[str, Reduction | PackedbedError]] = []
    for file in tqdm(args.files, unit="file", leave=False, disable=is_single or None):
        try:
            outcomes.append((file, reduce_record(file, selection, options, settings)))
        except PackedbedError as error:
            if is_single:
                raise
            outcomes.append((file, error))
    return outcomes


def _document(file: str, outcome: "Reduction | PackedbedError") -> dict:
    if isinstance(outcome, PackedbedError):
        return {"file": file, "error": str(outcome)}
    return {"file": file, **outcome.to_dict()}


def _check_plot(args: argparse.Namespace) -> None:
    """Refuse a plot that cannot be drawn before any work is done."""
    if args.plot is None:
        return
    from packedbed.tracer.plot import check_plot

    check_plot(args.plot, len(args.files))
    inputs = [Path(file) for file in (*args.files, args.end_section) if file]
    if args.plot.resolve() in [path.resolve() for path in inputs]:
        raise UsageError(f"--plot {args.plot} would overwrite an input")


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
