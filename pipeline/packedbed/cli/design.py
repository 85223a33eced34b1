"""`packedbed design`: what axial mixing costs a counter-current column."""

import argparse
import math
import re
from typing import TYPE_CHECKING

from packedbed.cli.options import Commands, add_command, add_confidence_option, add_release_options
from packedbed.cli.output import print_json, print_table, print_wrapped
from packedbed.cli.predict import assignments
from packedbed.errors import PackedbedError, unknown_name
from packedbed.presentation.values import shown

if TYPE_CHECKING:
    from packedbed.workflows.design_result import Design

_FLOWS = ("L", "G")
_OPTIONS = {
    "the column": (
        ("packing", "NAME", "1-in-saddles, 1-in-rings or 2-in-rings"),
        ("x_phase", "PHASE", "gas or liquid: the phase on which transfer units are counted"),
        ("extraction_factor", "NUMBER", "m*Fx/Fy; 0 if phase y never loads up (required)"),
        ("height", "LENGTH", 'packed height, such as "2 m"; leave it out to have it found'),
    ),
    "the separation (give one, or neither to have it found)": (
        ("apparent_ntu", "NUMBER", "transfer units from the end concentrations, as in piston flow"),
        ("remaining", "FRACTION", "share of the removable solute that is left in phase x"),
    ),
    "the rate of mass transfer (give one, or neither to have it found)": (
        ("true_ntu", "NUMBER", "transfer units from the mass-transfer coefficient"),
        ("true_htu", "LENGTH", "height of one such unit, free of mixing"),
    ),
    "your own mixing data, in place of a correlation": (
        ("peclet_x", "NUMBER", "column Peclet number u*h/D of phase x"),
        ("peclet_y", "NUMBER", "the same for phase y"),
        ("mixing_length_x", "LENGTH", "D/u of phase x"),
        ("mixing_length_y", "LENGTH", "the same for phase y"),
    ),
}
_NAMES = [name for options in _OPTIONS.values() for name, *_ in options]
_LABELS = {
    "true_ntu": "true NTU",
    "apparent_ntu": "apparent NTU",
    "remaining": "remaining",
    "height_m": "height, m",
    "true_htu_m": "true HTU, m",
    "apparent_htu_m": "apparent HTU, m",
}


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "design",
        "correct transfer units, or find a column's height, for axial mixing",
        run,
        example='packedbed design --packing 1-in-rings L="5 kg/m^2/s" G="500 lb/hr/ft^2" \\\n'
        '    --x-phase gas --extraction-factor 0.5 --true-htu "0.3 m" --remaining 0.01',
    )
    parser.add_argument(
        "flows", nargs="*", metavar="NAME=VALUE", help="the mass fluxes L and G, with their units"
    )
    for title, options in _OPTIONS.items():
        group = parser.add_argument_group(title)
        for name, metavar, summary in options:
            group.add_argument(_flag(name), metavar=metavar, help=summary)
    add_confidence_option(parser)
    add_release_options(parser)


def run(args: argparse.Namespace) -> int:
    from packedbed.workflows.design import design

    flows = assignments(args.flows, 'L="5 kg/m^2/s"')
    if unknown := [name for name in flows if name not in _FLOWS]:
        raise unknown_name("flow", unknown[0], _FLOWS)
    given = {name: getattr(args, name) for name in _NAMES}
    try:
        result = design(
            **flows, **given, confidence=args.confidence, version=args.version, source=args.source
        )
    except PackedbedError as error:
        error.args = (_with_flags(str(error)),)
        raise
    if args.json:
        print_json(result)
    else:
        _print_answer(result)
        _print_comparison(result)
        _print_mixing(result)
    return 0


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _with_flags(message: str) -> str:
    """The message of `design`, with its arguments spelt as they are typed here."""
    # Messages use "height" and "packing" as ordinary words too.
    names = "|".join(name for name in _NAMES if name not in ("height", "packing"))
    return re.sub(rf"\b(?:{names})\b", lambda match: _flag(match[0]), message)


def _print_answer(result: "Design") -> None:
    print(f"{_LABELS[result.solved_for]}: {shown(result.value)}")
    level = f"{100 * result.confidence:g}%"
    bands = {
        f"{level} confidence band, for mean mixing": (result.low, result.high),
        f"{level} prediction band, for one column": (result.prediction_low, result.prediction_high),
    }
    rows = [
        (name, f"{shown(low)} to {'unattainable' if high == math.inf else shown(high)}")
        for name, (low, high) in bands.items()
        if low is not None
    ]
    print_table(["", ""], rows, "  ")
    print()


def _print_comparison(result: "Design") -> None:
    answers = {
        "exact": result.exact,
        "report's approximation": result.approximate,
        "exact, published Pe": result.published,
        "no mixing": result.piston_flow,
    }
    fields = [name for name in _LABELS if getattr(result.exact, name) is not None]
    rows = [
        [title, *(getattr(column, name) for name in fields)]
        for title, column in answers.items()
        if column
    ]
    print_table(["", *(_LABELS[name] for name in fields)], rows)
    print()


def _print_mixing(result: "Design") -> None:
    packing = f"{result.packing}, " if result.packing else ""
    print_wrapped(f"{packing}extraction factor {shown(result.extraction_factor)}")
    rows = [
        [f"{role} {x.phase or ''}", x.model or "given", x.column_peclet, x.mixing_length_m]
        for role, x in (("x", result.x), ("y", result.y))
        if x
    ]
    print_table(["phase", "from", "column Pe", "mixing length, m"], rows, "  ")
    print()
    for note in result.notes:
        print_wrapped(_with_flags(note), "  ", first="- ")
