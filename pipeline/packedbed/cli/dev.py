"""`packedbed dev`: the Dagster UI and daemon."""

import argparse
import os
from dataclasses import replace
from pathlib import Path

from packedbed.cli.build import add_folder_options
from packedbed.cli.options import Commands, add_command
from packedbed.settings import ServiceSettings

_DEFAULT_HOME = ".packedbed-dagster"


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "dev",
        "start the Dagster UI, the daily schedule and the sensor, on loopback",
        run,
        example='packedbed dev --source my-reports --cron "0 6 * * 1"',
        json=False,
    )
    add_folder_options(parser)
    parser.add_argument("--cron", help=f"when to build, in UTC (default: {ServiceSettings.cron})")
    parser.add_argument("--port", type=int, default=3000, help="port of the UI (default: 3000)")
    parser.add_argument(
        "--home",
        metavar="DIR",
        help=f"folder for Dagster's run history (default: $DAGSTER_HOME, or {_DEFAULT_HOME})",
    )


def run(args: argparse.Namespace) -> int:
    from packedbed.assets.server import HOST, prepare, serve

    given = {name: getattr(args, name) for name in ("source", "out", "cron") if getattr(args, name)}
    settings = replace(ServiceSettings.from_environment(), **given)
    home = Path(args.home or os.environ.get("DAGSTER_HOME") or _DEFAULT_HOME).expanduser()
    environment = prepare(settings, home, args.port)
    print(
        f"Dagster UI: http://{HOST}:{args.port}  (Ctrl-C stops it)\n"
        f"  builds   at '{settings.cron}' UTC, and when a transcription changes\n"
        f"  source   {settings.source}\n"
        f"  out      {settings.out}\n"
        f"  history  {home}",
        flush=True,
    )
    serve(environment, args.port)
