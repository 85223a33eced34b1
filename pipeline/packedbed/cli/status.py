"""`packedbed status`: how the output folder and the service stand."""

import argparse

from packedbed.cli.build import add_folder_options
from packedbed.cli.options import Commands, add_command
from packedbed.cli.output import print_result
from packedbed.cli.serve import add_home_option


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "status",
        "say what is published and how the last build ended; exit with 1 if anything is wrong",
        run,
        example="packedbed status --source my-reports --out my-releases",
    )
    add_folder_options(parser)
    add_home_option(parser)


def run(args: argparse.Namespace) -> int:
    from packedbed.service.status import status

    found = status(args.source, args.out, args.home)
    print_result(found, args.json)
    return 0 if found.ok else 1
