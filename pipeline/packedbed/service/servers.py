"""Start Dagster's processes: for working, or as a service that fails if any of them ends."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NoReturn

import dagster as dg

from packedbed.errors import PackedbedError
from packedbed.files import write_text
from packedbed.service.home import history, occupying
from packedbed.settings import HOST

_DEFINITIONS = "packedbed.definitions"
# Dagster's commands advise `dg`, which is a further package and adds nothing here.
_PYTHON = (sys.executable, "-W", "ignore")
_POLL_SECONDS = 0.2
_UNDER_WAY = (
    dg.DagsterRunStatus.STARTING,
    dg.DagsterRunStatus.STARTED,
    dg.DagsterRunStatus.CANCELING,
)
Processes = dict[str, subprocess.Popen[bytes]]


def develop(environment: Mapping[str, str], port: int) -> NoReturn:
    """Become `dagster dev`, so that a signal to this process stops all the servers."""
    os.chdir(environment["DAGSTER_HOME"])
    # A script's background job ignores Ctrl-C, and Dagster would then ignore `kill` as well.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    command = [*_PYTHON, "-m", "dagster", "dev", "-m", _DEFINITIONS, "-h", HOST, "-p", str(port)]
    os.execve(sys.executable, command, environment)


def serve(environment: Mapping[str, str], port: int | None) -> None:
    """Run the code server, the daemon and, on `port`, the UI, until a signal asks for a stop.

    Raises `PackedbedError` as soon as one of them ends.
    """
    if not hasattr(os, "killpg"):
        raise PackedbedError("`packedbed serve` needs Linux or macOS; schedule `packedbed build`")
    home = Path(environment["DAGSTER_HOME"])
    with _stop_requests() as stops, occupying(home):
        _clear_dead_runs(home, dg.DagsterInstance.report_run_failed)
        with ExitStack() as stack:
            processes: Processes = {}
            # In a private folder with a short path, as the length of a socket's is limited.
            socket = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "code"
            code_server, *clients = _commands(home, socket, port).items()

            def start(name: str, command: list[str]) -> None:
                processes[name] = stack.enter_context(_running(command, environment))

            start(*code_server)
            _watch(processes, until=lambda: bool(stops) or socket.exists())
            for client in clients:
                start(*client)
            _watch(processes, until=lambda: bool(stops))
        _clear_dead_runs(home, dg.DagsterInstance.report_run_canceled)


def _commands(home: Path, socket: Path, port: int | None) -> dict[str, list[str]]:
    """One code server is shared. The daemon's own would be started afresh every minute."""
    workspace = home / "serve-workspace.yaml"
    server = {"socket": str(socket), "location_name": _DEFINITIONS}
    write_text(workspace, json.dumps({"load_from": [{"grpc_server": server}]}))
    common = ["--workspace", str(workspace), "--log-level", "warning"]
    serving = ["api", "grpc", "-m", _DEFINITIONS, "--socket", str(socket), "--log-level", "warning"]
    commands = {
        "code server": ["dagster", *serving],
        "daemon": ["dagster-daemon", "run", *common],
    }
    if port is not None:
        commands["web server"] = ["dagster-webserver", *common, "-h", HOST, "-p", str(port)]
    return commands


@contextmanager
def _running(
    command: list[str], environment: Mapping[str, str]
) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen(
        [*_PYTHON, "-m", "packedbed.service.child", *command],
        stdin=subprocess.PIPE,
        env=environment,
        cwd=environment["DAGSTER_HOME"],
        start_new_session=True,
    ) as process:
        try:
            yield process
        finally:
            # Releases and Dagster's databases are safe from a kill, which takes a build along too.
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)


def _watch(processes: Processes, until: Callable[[], bool]) -> None:
    while not until():
        ended = {name: p.returncode for name, p in processes.items() if p.poll() is not None}
        time.sleep(_POLL_SECONDS)
        # A service manager may signal all the processes, and this one last.
        if ended and not until():
            name, status = ended.popitem()
            how = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
            raise PackedbedError(f"the service has stopped, because Dagster's {name} {how}")


@contextmanager
def _stop_requests() -> Iterator[list[int]]:
    """A list that is empty until Ctrl-C or `kill`."""
    received: list[int] = []
    former = {
        number: signal.signal(number, lambda number, _: received.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield received
    finally:
        for number, handler in former.items():
            signal.signal(number, handler)


def _clear_dead_runs(home: Path, report: Callable[..., object]) -> None:
    """While no code server runs, a run that is under way is dead, and only holds the queue."""
    with history(home) as instance:
        for run in instance.get_runs(dg.RunsFilter(statuses=_UNDER_WAY)):
            report(instance, run, "The service stopped during this run.")
