"""`packedbed diff`: what changed from one release to another."""

import argparse

from packedbed.cli.options import Commands, add_command
from packedbed.cli.output import print_json
from packedbed.presentation.blocks import as_text


def register(commands: Commands) -> None:
    summary = "show what changed between two releases"
    example = "packedbed diff 1.0.0 packedbed-output"
    parser = add_command(commands, "diff", summary, run, example=example)
    add = parser.add_argument
    add("a", metavar="A", help="a version, a release's folder, or an output folder or its URL")
    add("b", metavar="B", help="the same for the newer one; an output folder means its newest")
    add("--source", metavar="DIR_OR_URL", help="where to find versions that are not bundled")
    add("--all", action="store_true", help="print every change, however many")


def run(args: argparse.Namespace) -> int:
    from packedbed.release.difference import diff

    found = diff(args.a, args.b, source=args.source)
    if args.json:
        print_json(found)
    else:
        print(as_text(found._blocks(everything=args.all)))
    return 0
