"""`packedbed cite`: BibTeX for a release and its sources."""

import argparse

from packedbed.cli.options import Commands, add_command, add_release_options
from packedbed.cli.output import print_result


def register(commands: Commands) -> None:
    summary = "print BibTeX for a release, and for the reports behind its models"
    parser = add_command(commands, "cite", summary, run, example="packedbed cite absorption_eq12")
    parser.add_argument(
        "models", nargs="*", metavar="MODEL", help="ids of models or reports (default: all reports)"
    )
    add_release_options(parser)


def run(args: argparse.Namespace) -> int:
    from packedbed.release.citing import cite

    print_result(cite(args.models, version=args.version, source=args.source), args.json)
    return 0
