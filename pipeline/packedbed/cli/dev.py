"""`packedbed dev`: the Dagster UI and daemon, for working."""

import argparse

from packedbed.cli.options import Commands, add_command
from packedbed.cli.serve import add_service_options, prepared


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "dev",
        "start the Dagster UI, the daily schedule and the sensor, on loopback",
        run,
        example='packedbed dev --source my-reports --cron "0 6 * * 1"',
        json=False,
    )
    add_service_options(parser)


def run(args: argparse.Namespace) -> int:
    from packedbed.service.servers import develop

    develop(prepared(args, args.port), args.port)
