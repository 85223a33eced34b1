"""Dagster's home folder, and the checks that come before any of its servers starts."""

import os
import shutil
import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

import dagster as dg
from filelock import FileLock, Timeout

from packedbed.assets.inputs import SourceFolder
from packedbed.errors import PackedbedError, UsageError
from packedbed.files import replacing
from packedbed.paths import DAGSTER_SETTINGS
from packedbed.settings import HOST, ServiceSettings

# A service holds the lock while it lives, and removes the mark only if it is asked to stop.
_LOCK, _MARK = "serve.lock", "serve.pid"
# `status` holds the lock for a moment, and a service that is stopping for a little longer.
_LOCK_PATIENCE_SECONDS = 5


def prepare(settings: ServiceSettings, home: Path, port: int | None) -> dict[str, str]:
    """Check the settings, give `home` its dagster.yaml, and return the servers' environment.

    `port` is that of the UI, if there is to be one.
    """
    if port is not None and find_spec("dagster_webserver") is None:
        raise PackedbedError(
            "the Dagster web server is not installed. It is the `ui` extra; add it with\n"
            f"  {sys.executable} -m pip install dagster-webserver=={dg.__version__}"
        )
    SourceFolder(Path(settings.source)).check()
    _check_cron(settings.cron)
    if port is not None:
        _check_port(port)
    if not has_history(home):
        with replacing(home / DAGSTER_SETTINGS.name) as draft:
            shutil.copyfile(DAGSTER_SETTINGS, draft)
    return {
        **os.environ,
        **settings.environment(),
        "DAGSTER_HOME": str(home),
        "DAGSTER_DISABLE_TELEMETRY": "1",
    }


def has_history(home: Path) -> bool:
    return (home / DAGSTER_SETTINGS.name).exists()


@contextmanager
def history(home: Path) -> Iterator[dg.DagsterInstance]:
    """The Dagster instance in `home`."""
    try:
        instance = dg.DagsterInstance.from_config(str(home))
    # Its settings and its databases fail in the ways of YAML, Dagster and SQLAlchemy.
    except Exception as error:
        cause = str(error).strip().partition("\n")[0]
        raise PackedbedError(
            f"{home}: Dagster cannot open its history: {cause}. Mend {DAGSTER_SETTINGS.name}, or "
            "move the folder away; it holds no release"
        ) from error
    with instance:
        yield instance


@contextmanager
def occupying(home: Path) -> Iterator[None]:
    """Be the one service of this home. It has died unless the block ends without an error."""
    lock = FileLock(home / _LOCK)
    try:
        lock.acquire(timeout=_LOCK_PATIENCE_SECONDS)
    except Timeout:
        raise PackedbedError(f"another `packedbed serve` is using {home}") from None
    try:
        (home / _MARK).write_text(f"{os.getpid()}\n")
        yield
        (home / _MARK).unlink(missing_ok=True)
    finally:
        lock.release()


def service_state(home: Path) -> str:
    """One of "running", "died" and "stopped", which covers one that was never started."""
    if not (home / _MARK).exists():
        return "stopped"
    try:
        with FileLock(home / _LOCK, timeout=0):
            return "died" if (home / _MARK).exists() else "stopped"
    except Timeout:
        return "running"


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
