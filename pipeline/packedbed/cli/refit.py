"""`packedbed refit`: fit a correlation again, to chosen rows or to a user's own."""

import argparse
from dataclasses import asdict

from packedbed.cli.options import (
    Commands,
    add_command,
    add_reading_options,
    add_release_options,
    reading_options,
)
from packedbed.cli.output import print_result
from packedbed.cli.predict import add_model_options, assignments
from packedbed.presentation.values import shown


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "refit",
        "fit a correlation again, or your own equation, to chosen rows or to your measurements",
        run,
        example='packedbed refit extraction_wetting --where "shape != sphere" --bootstrap 2000',
    )
    add_model_options(parser)
    add = parser.add_argument
    add(
        "--equation",
        action="append",
        default=[],
        metavar="TEXT",
        help='your own equation in the model\'s inputs, such as "k * L**n"; several are ranked',
    )
    add(
        "--start",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a starting value to try, which also declares NAME a parameter; seldom needed",
    )
    add(
        "--scale",
        choices=["log", "linear"],
        help="relative or absolute errors (default: the model's)",
    )
    add(
        "--where",
        action="append",
        default=[],
        metavar="FILTER",
        help='keep only the rows that pass, such as "G <= 800" or "row not in 3, 7"; repeatable',
    )
    add("--data", metavar="FILE", help='your measurements, with headings like "L (kg/m^2/s)"')
    add(
        "--column",
        action="append",
        default=[],
        metavar="NAME=HEADING",
        help="the heading or position of a variable's column, if not its name; repeatable",
    )
    add(
        "--basis-diameter",
        metavar="LENGTH",
        help='the diameter in your packing Pe, such as "25 mm"; it is converted to the model\'s',
    )
    add("--pool", action="store_true", help="fit your measurements together with the model's rows")
    add("--bootstrap", type=int, default=0, metavar="N", help="add intervals from N resamples")
    add("--seed", type=int, default=0, help="seed of the bootstrap (default: %(default)s)")
    add("--save", metavar="FILE", help="write the new model to a .json file, for `predict`")
    add("--plot", metavar="FILE", help="draw data, curves and residuals to a .png, .svg or .pdf")
    add_release_options(parser)
    add_reading_options(parser)


def run(args: argparse.Namespace) -> int:
    from packedbed.workflows.refit import refit

    result = refit(
        args.model,
        equation=args.equation,
        start=assignments(args.start, "n=0.5"),
        scale=args.scale,
        where=args.where,
        data=args.data,
        columns=assignments(args.column, "P=peclet"),
        basis_diameter=args.basis_diameter,
        pool=args.pool,
        confidence=args.confidence,
        bootstrap=args.bootstrap,
        seed=args.seed,
        save=args.save,
        plot=args.plot,
        version=args.version,
        source=args.source,
        **asdict(reading_options(args)),
    )
    print_result(result.to_dict() if args.json else result, args.json)
    for path in () if args.json else filter(None, [args.save, args.plot]):
        print(f"Wrote {shown(path)}")
    return 0
