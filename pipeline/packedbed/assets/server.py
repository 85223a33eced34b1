"""Start the Dagster UI and daemon on loopback."""

import os
import shutil
import signal
import socket
import sys
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn

import dagster as dg

from packedbed.errors import PackedbedError, UsageError
from packedbed.paths import DAGSTER_SETTINGS
from packedbed.reports.registry import reports_folder
from packedbed.settings import ServiceSettings

HOST = "127.0.0.1"


def prepare(settings: ServiceSettings, home: Path, port: int) -> dict[str, str]:
    """Check the settings, give `home` its dagster.yaml, and return the servers' environment."""
    if find_spec("dagster_webserver") is None:
        raise PackedbedError(
            "the Dagster web server is not installed. It is the `ui` extra; add it with\n"
            f"  {sys.executable} -m pip install dagster-webserver=={dg.__version__}"
        )
    source, out = (
        Path(folder).expanduser().resolve() for folder in (settings.source, settings.out)
    )
    reports_folder(source)
    _check_cron(settings.cron)
    _check_port(port)
    home.mkdir(parents=True, exist_ok=True)
    if not (home / DAGSTER_SETTINGS.name).exists():
        shutil.copyfile(DAGSTER_SETTINGS, home / DAGSTER_SETTINGS.name)
    return {
        **os.environ,
        **replace(settings, source=str(source), out=str(out)).environment(),
        "DAGSTER_HOME": str(home.resolve()),
        "DAGSTER_DISABLE_TELEMETRY": "1",
    }


def serve(environment: dict[str, str], port: int) -> NoReturn:
    """Become `dagster dev`, so that a signal to this process stops all the servers."""
    os.chdir(environment["DAGSTER_HOME"])
    # A script's background job ignores Ctrl-C, and Dagster would then ignore `kill` as well.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # `dagster dev` advises `dg dev`, which is a further package and adds nothing here.
    python = [sys.executable, "-W", "ignore"]
    dagster = ["-m", "dagster", "dev", "-m", "packedbed.definitions"]
    os.execve(sys.executable, [*python, *dagster, "-h", HOST, "-p", str(port)], environment)


def _check_cron(cron: str) -> None:
    try:
        dg.ScheduleDefinition(name="trial", job_name="trial", cron_schedule=cron)
    except dg.DagsterInvalidDefinitionError:
        raise UsageError(f"{cron!r} is not a cron line such as {ServiceSettings.cron!r}") from None


def _check_port(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except (OSError, OverflowError) as error:
        raise UsageError(f"cannot listen on port {port} ({error}); choose another") from None
