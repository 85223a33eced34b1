"""`packedbed verify`: check that releases are whole and unchanged."""

import argparse

from packedbed.cli.options import Commands, add_command
from packedbed.cli.output import print_result
from packedbed.errors import FaultsError


def register(commands: Commands) -> None:
    summary = "check a release's hashes, schemas and files"
    parser = add_command(commands, "verify", summary, run)
    parser.add_argument(
        "folder",
        nargs="?",
        metavar="RELEASE_DIR",
        help="a release's folder, or an output folder for all its releases (default: the bundled)",
    )


def run(args: argparse.Namespace) -> int:
    from packedbed.release.verification import verify

    result = verify(args.folder)
    if not (result.ok or args.json):
        raise FaultsError(result.faults)
    print_result(result, args.json)
    return 0 if result.ok else 1
