"""`packedbed design`: what axial mixing costs a counter-current column."""

import argparse
import re
from typing import Any

from packedbed.cli.estimate import FLOW_OPTIONS, Groups, add_column_options, column_arguments
from packedbed.cli.options import Commands, add_command
from packedbed.cli.output import print_result
from packedbed.cli.predict import assignments
from packedbed.errors import PackedbedError, unknown_name

_SYMBOLS = ("L", "G")
_OPTIONS: Groups = {
    "the column": (
        ("packing", "TEXT", 'size and name, such as "25 mm Raschig rings" or 1-in-saddles'),
        ("x_phase", "PHASE", "gas, liquid, continuous or dispersed: transfer units count on it"),
        ("height", "LENGTH", 'packed height, such as "2 m"; leave it out to have it found'),
        ("void_fraction", "X", "of the dry bed, to be held against the measured one"),
        ("plot", "FILE", "draw the concentration profiles to a .png, .svg or .pdf"),
    ),
    "the equilibrium (give one)": (
        ("extraction_factor", "NUMBER", "m*Fx/Fy; 0 if phase y never loads up"),
        ("henry", "VALUE", "its unit says which: atm (p = Hx), Pa m3/mol (p = Hc), M/atm (c = Hp)"),
        ("equilibrium_slope", "NUMBER", "the gas's mole fraction over the liquid's"),
        ("distribution_coefficient", "NUMBER", "by volume: gas/liquid, or dispersed/continuous"),
    ),
    "the separation (give one, or neither to have it found)": (
        ("apparent_ntu", "NUMBER", "transfer units from the end concentrations, as in piston flow"),
        ("remaining", "FRACTION", "share of the removable solute that is left in phase x"),
    ),
    "the rate of mass transfer (give one, or none to have it found)": (
        ("true_ntu", "NUMBER", "transfer units from the mass-transfer coefficient"),
        ("true_htu", "LENGTH", "height of one such unit, free of mixing"),
        ("apparent_htu", "LENGTH", "overall HTU from end concentrations, as in handbooks"),
        ("measured_height", "LENGTH", "of the bed that gave the apparent HTU, if it is another"),
    ),
    "your own mixing data, in place of a correlation": (
        ("peclet_x", "NUMBER", "column Peclet number u*h/D of phase x"),
        ("peclet_y", "NUMBER", "the same for phase y"),
        ("mixing_length_x", "LENGTH", "D/u of phase x"),
        ("mixing_length_y", "LENGTH", "the same for phase y"),
    ),
    **FLOW_OPTIONS,
}
# Messages use the other names as ordinary words too.
_ARGUMENTS = "|".join(
    name
    for options in _OPTIONS.values()
    for name, *_ in options
    if "_" in name or name == "remaining"
)


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "design",
        "correct transfer units, or find a column's height, for axial mixing",
        run,
        example='packedbed design --packing "25 mm Raschig rings" --gas "0.5 m/s" \\\n'
        '    --liquid "10 m3/m2/h" --x-phase gas --henry "0.76 atm" --true-htu "0.3 m" \\\n'
        "    --remaining 0.01",
    )
    parser.add_argument(
        "flows", nargs="*", metavar="NAME=VALUE", help="L and G: other names for --liquid and --gas"
    )
    add_column_options(parser, _OPTIONS)


def run(args: argparse.Namespace) -> int:
    from packedbed.workflows.design import design

    flows: dict[str, Any] = assignments(args.flows, 'L="5 kg/m^2/s"')
    if unknown := [name for name in flows if name not in _SYMBOLS]:
        raise unknown_name("flow", unknown[0], _SYMBOLS)
    try:
        result = design(**column_arguments(args, _OPTIONS) | flows)
    except PackedbedError as error:
        error.args = (_with_flags(str(error)),)
        raise
    print_result(result, args.json)
    return 0


def _with_flags(message: str) -> str:
    """The message of `design`, with its arguments spelt as they are typed here."""
    return re.sub(
        rf"(?<![\w/-])(?:{_ARGUMENTS})\b", lambda x: f"--{x[0].replace('_', '-')}", message
    )
