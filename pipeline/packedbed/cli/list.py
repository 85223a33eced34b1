"""`packedbed list`: the tables and models of a release."""

import argparse

from packedbed.cli.options import Commands, add_command, add_release_options
from packedbed.cli.output import print_result


def register(commands: Commands) -> None:
    add_release_options(add_command(commands, "list", "list the tables and the models", run))


def run(args: argparse.Namespace) -> int:
    from packedbed.release import listing

    print_result(listing.list(version=args.version, source=args.source), args.json)
    return 0
