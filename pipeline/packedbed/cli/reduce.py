"""`packedbed reduce`: the Péclet number of a user's own tracer curves."""

import argparse
import sys
from pathlib import Path

from packedbed.cli.options import (
    Commands,
    add_command,
    add_reading_options,
    add_release_options,
    reading_options,
)
from packedbed.cli.output import print_json, print_result
from packedbed.physics.mixing import MODEL_NAMES
from packedbed.presentation.values import shown
from packedbed.tracer.choices import DEFAULT_METHOD, DEFAULT_MODEL, INPUTS, METHODS, PHASES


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
        "--model", default=DEFAULT_MODEL, help=f"{', '.join(MODEL_NAMES)} (default: %(default)s)"
    )
    parser.add_argument(
        "--method",
        choices=METHODS,
        default=DEFAULT_METHOD,
        help="the method to lead with; all are shown (default: %(default)s)",
    )
    _add_curve_options(parser)
    _add_end_options(parser)
    _add_bed_options(parser)
    _add_output_options(parser)
    add_reading_options(parser)


def _add_curve_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "the curve", "A column is a name or a position. A time is in the file's unit, or like 5s."
    ).add_argument
    add("--time", metavar="COL", help="the column of times")
    add("--signal", action="append", metavar="COL", help="the tracer's column; repeat for several")
    add("--group", action="append", metavar="COL", help="the column that tells runs apart")
    add("--interval", metavar="T", help="the time between readings, if the file has no times")
    add("--time-unit", metavar="UNIT", help="s, min, h, mL or PV, if the file does not say")
    add("--start", metavar="T", help="the injection; on a clock, as 14:03:20")
    add("--stop", metavar="T", help="leave out the readings after this time")
    add("--baseline", type=float, metavar="X", help="the signal before the tracer arrives")
    add("--final", type=float, metavar="X", help="the level that a step or washout ends at")
    add("--drift", type=float, default=0.0, metavar="RATE", help="subtract RATE × time")
    add("--keep-spikes", action="store_true", help="do not drop stray readings")


def _add_end_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("what to take out").add_argument
    add("--duration", metavar="T", help="how long the injection lasted")
    add("--dead-time", default=0.0, metavar="T", help="a delay before the detector")
    add("--inlet", metavar="COL", help="the column of the signal at the bed's inlet")
    add("--end-section", metavar="FILE", help="a run without the bed, or a probe ahead of it")
    add("--end-mean", metavar="T", help="an end section's mean residence time")
    add("--end-variance", metavar="T2", help="its variance (default: one tank's)")


def _add_bed_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the bed", "A length is in metres, or like 25mm.").add_argument
    add("--bed-length", metavar="L", help="gives the mixing length and dispersion coefficient")
    add("--packing-size", metavar="D", help="the nominal size, for the packing Pe on it")
    add("--phase", choices=PHASES, help="compare with measurements on this phase only")
    add_release_options(parser)


def _add_output_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("what to save").add_argument
    add("--plot", type=Path, metavar="IMAGE", help="draw to .png, .svg or .pdf, even if refused")
    add("--out", type=Path, metavar="CSV", help="the results, as a table for `refit` or a study")
    add("--pool-replicates", action="store_true", help="one row for runs at the same conditions")
    add("--pool-by", action="append", metavar="COL", help="pool the runs that share this column")
    add("--save-curve", type=Path, metavar="CSV", help="the fitted curve, with E(t) and F(t)")


def run(args: argparse.Namespace) -> int:
    from packedbed.tracer.api import reduce_files

    runs, outputs = reduce_files(args.files, vars(args) | vars(reading_options(args)))
    outputs.raise_lone_refusal(runs)
    if args.json:
        # What asks for several curves gets a list, however many there turn out to be.
        documents, is_list = runs.to_list(), args.group or args.sheet in ("all", ["all"])
        print_json(documents if is_list or len(documents) > 1 else documents[0])
    else:
        print_result(runs, as_json=False)
    sys.stdout.flush()
    for kind, messages in ("error", runs.errors), ("warning", runs.warnings):
        for message in messages:
            print(f"{kind}: {shown(message)}", file=sys.stderr)
    outputs.write(runs)
    return int(bool(runs.errors))
