"""`packedbed serve`: the service that builds unattended."""

import argparse

from packedbed.cli.build import add_base_url_option, add_folder_options
from packedbed.cli.options import Commands, add_command
from packedbed.settings import DEFAULT_HOME, HOST, ServiceSettings, home_folder


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "serve",
        "run the service that builds on a schedule, and after each edit",
        run,
        example="packedbed serve --source my-reports --out my-releases",
        json=False,
    )
    add_service_options(parser)
    parser.add_argument("--ui", action="store_true", help="also serve the Dagster UI, on loopback")


def add_service_options(parser: argparse.ArgumentParser) -> None:
    add_folder_options(parser)
    add_home_option(parser)
    add_base_url_option(parser)
    parser.add_argument("--cron", help=f"when to build, in UTC (default: {ServiceSettings.cron})")
    parser.add_argument("--port", type=int, default=3000, help="port of the UI (default: 3000)")
    parser.add_argument(
        "--webhook",
        metavar="URL",
        help="post each failed build here (default: $PACKEDBED_WEBHOOK, which `ps` does not show)",
    )


def add_home_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--home",
        metavar="DIR",
        help=f"folder for Dagster's run history (default: $DAGSTER_HOME, or {DEFAULT_HOME})",
    )


def run(args: argparse.Namespace) -> int:
    from packedbed.service.servers import serve

    port = args.port if args.ui else None
    serve(prepared(args, port), port)
    return 0


def prepared(args: argparse.Namespace, port: int | None) -> dict[str, str]:
    """Check the flags, say what is about to run, and return the servers' environment."""
    from packedbed.service.home import prepare

    given = {name: getattr(args, name) for name in ("source", "out", "cron", "base_url", "webhook")}
    settings, home = ServiceSettings.from_environment(**given), home_folder(args.home)
    environment = prepare(settings, home, port)
    heading = "The service is starting" if port is None else f"Dagster UI: http://{HOST}:{port}"
    print(
        f"{heading}  (Ctrl-C stops it)\n"
        f"  builds   at '{settings.cron}' UTC, and whenever the source is not what is published\n"
        f"  source   {settings.source}\n"
        f"  out      {settings.out}\n"
        f"  history  {home}",
        flush=True,
    )
    return environment
