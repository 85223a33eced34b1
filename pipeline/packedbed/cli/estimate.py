"""`packedbed estimate`: from a column's packing and flows to its axial mixing."""

import argparse
from collections.abc import Mapping, Sequence
from typing import Any

from packedbed.cli.options import Commands, add_command, add_confidence_option, add_release_options
from packedbed.cli.output import print_result
from packedbed.errors import UsageError

# The title of a group of flags, and each flag's name, metavar and help.
Groups = Mapping[str, Sequence[tuple[str, str, str]]]

_PHASES = ("gas", "liquid", "continuous", "dispersed")
FLOW_OPTIONS: Groups = {
    'the flows, as velocities, fluxes or totals; a name may lead, as in "toluene at 2 mm/s"': (
        ("gas", "FLOW", 'such as "0.5 m/s", "500 lb/hr/ft2" or "800 Nm3/h" (default fluid: air)'),
        ("liquid", "FLOW", 'such as "10 m3/m2/h" or "5 kg/m2s" (default fluid: water)'),
        ("continuous", "FLOW", "the continuous one of two liquids (default fluid: water)"),
        ("dispersed", "FLOW", "the one that flows as drops (default fluid: kerosene)"),
        ("column_diameter", "LENGTH", "needed with a total flow"),
    ),
    "the fluids; air, water, kerosene and mineral oil are built in": (
        ("temperature", "T", "(default: 20 C)"),
        ("pressure", "P", "(default: 1 atm)"),
        *(
            (f"{phase}_{name}", "VALUE", f"of another fluid, in a unit such as {unit}")
            for phase in _PHASES
            for name, unit in (("density", "kg/m3"), ("viscosity", "cP"))
        ),
        ("liquid_molar_mass", "VALUE", 'such as "92 g/mol", for molar quantities'),
        ("wetting", "PHASE", "continuous or dispersed: which wets the packing (default: water)"),
    ),
}
_OPTIONS: Groups = {
    "the bed": (
        ("packing", "TEXT", 'size and name, such as "25 mm Raschig rings" or "3 mm glass beads"'),
        ("void_fraction", "X", "of the dry bed (default: that of the measured packing)"),
        ("holdup", "X", "share of the bed's volume that the liquid or dispersed phase fills"),
        ("holdup_of", "VOLUME", "bed (default), or voids if the holdup is a share of those"),
        ("diffusivity", "VALUE", 'of the solute in a fluid that flows alone, such as "0.2 cm2/s"'),
    ),
    **FLOW_OPTIONS,
}


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "estimate",
        "find the mixing length, Pe and dispersion coefficient for a packing and its flows",
        run,
        example='packedbed estimate --packing "25 mm Raschig rings" --gas "0.5 m/s" '
        '--liquid "10 m3/m2/h"',
    )
    parser.add_argument("words", nargs="*", metavar="PACKING", help="in place of --packing")
    add_column_options(parser, _OPTIONS)


def run(args: argparse.Namespace) -> int:
    from packedbed.workflows.estimate import estimate

    # A unit that has come apart from its number must not be read as part of the packing.
    if args.words and (args.packing is not None or len(args.words) > 1):
        raise UsageError(
            f"{' '.join(args.words)!r} belongs to no flag. Each value follows its flag, in quotes "
            'if it has a space: --packing "25 mm Raschig rings" --gas "0.5 m/s"'
        )
    packing = args.words[0] if args.words else args.packing
    print_result(estimate(**column_arguments(args, _OPTIONS) | {"packing": packing}), args.json)
    return 0


def add_column_options(parser: argparse.ArgumentParser, groups: Groups) -> None:
    """Add these flags, and those that choose the evidence."""
    for title, options in groups.items():
        group = parser.add_argument_group(title)
        for name, metavar, summary in options:
            group.add_argument(f"--{name.replace('_', '-')}", metavar=metavar, help=summary)
    parser.add_argument(
        "--model",
        action="append",
        metavar="ID_OR_FILE",
        help="use this correlation or saved model for its phase; once for each phase",
    )
    add_confidence_option(parser)
    add_release_options(parser)


def column_arguments(args: argparse.Namespace, groups: Groups) -> dict[str, Any]:
    """The flags of `add_column_options` that were given, as keyword arguments."""
    names = [name for options in groups.values() for name, *_ in options]
    given = {
        name: getattr(args, name) for name in (*names, "model", "confidence", "version", "source")
    }
    return {name: value for name, value in given.items() if value is not None}
