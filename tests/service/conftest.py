"""Real `packedbed serve` and `packedbed dev` processes, and a webhook on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.request import ProxyHandler, Request, build_opener

import psutil
import pytest

from packedbed.service.home import history
from packedbed.service.status import status

PATIENCE_SECONDS = 300
# A word of each process's command line.
ROLES = {
    "code server": "grpc",
    "daemon": "dagster-daemon",
    "web server": "dagster-webserver",
    "build": "--multiprocessing-fork",
}


def as_a_background_job():
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Service:
    """One source, output and home, over any number of starts."""

    def __init__(self, folder, source):
        self.folder, self.source, self.log = folder, source, folder / "log"
        self.out, self.home = folder / "out", folder / "home"
        self.process, self.started = None, []
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]

    def start(self, *arguments, settle_seconds=2):
        places = ["--source", self.source, "--out", self.out, "--home", self.home]
        settings = {
            "PACKEDBED_SENSOR_SECONDS": "1",
            "PACKEDBED_SETTLE_SECONDS": str(settle_seconds),
        }
        # The first minute of a year: no test is to meet the schedule.
        timing = ["--port", str(self.port), "--cron", "0 0 1 1 *"]
        with self.log.open("a") as log:
            self.process = psutil.Popen(
                [sys.executable, "-m", "packedbed", *arguments, *places, *timing],
                cwd=self.folder,
                env=os.environ | settings | {"no_proxy": "127.0.0.1"},
                stdout=log,
                stderr=subprocess.STDOUT,
                preexec_fn=as_a_background_job,
            )
        self.started.append(self.process)

    def family(self):
        with suppress(psutil.NoSuchProcess):
            found = self.process.children(recursive=True)
            self.started += set(found) - set(self.started)
            return [*filter(is_alive, found)]
        return []

    def find(self, role):
        for process in self.family():
            with suppress(psutil.Error):
                if ROLES[role] in process.cmdline():
                    return process
        return None

    def wait_for(self, condition):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while time.monotonic() < deadline and self.process.poll() is None:
            with suppress(OSError):
                if found := condition():
                    return found
            time.sleep(0.5)
        pytest.fail(self.log.read_text()[-5000:])

    def end(self, victim, number=signal.SIGKILL):
        """Signal a process, and return the command's exit status once none at all is left."""
        self.family()
        victim.send_signal(number)
        exit_status = self.process.wait(PATIENCE_SECONDS)
        deadline = time.monotonic() + PATIENCE_SECONDS
        while any(map(is_alive, self.started)):
            assert time.monotonic() < deadline, "a process has outlived the service"
            time.sleep(0.1)
        return exit_status

    def runs(self):
        """Each run's state, the oldest first."""
        with history(self.home) as instance:
            return [run.status.value for run in reversed(instance.get_runs())]

    def status(self):
        return status(self.source, self.out, self.home)

    def ask(self, query):
        request = Request(
            f"http://127.0.0.1:{self.port}/graphql",
            json.dumps({"query": query}).encode(),
            {"Content-Type": "application/json"},
        )
        with build_opener(ProxyHandler({})).open(request, timeout=60) as response:
            return json.load(response)["data"]

    def schedules(self):
        query = """{ repositoriesOrError { ... on RepositoryConnection {
            nodes { schedules { cronSchedule scheduleState { status } } } } } }"""
        repositories = self.ask(query)["repositoriesOrError"].get("nodes", [])
        return [schedule for repository in repositories for schedule in repository["schedules"]]

    def addresses(self):
        return {
            connection.laddr.ip
            for process in self.family()
            for connection in process.net_connections()
            if connection.status == psutil.CONN_LISTEN
        }


@pytest.fixture
def service(tmp_path, source):
    running = Service(tmp_path, source)
    yield running
    if running.process:
        running.family()
    for process in running.started:
        with suppress(psutil.NoSuchProcess):
            process.kill()


@pytest.fixture
def webhook(monkeypatch):
    """A server that keeps what is posted in `calls`, and first answers with its `refusals`."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            code = server.refusals.pop() if server.refusals else 204
            if code == 204:
                server.calls.append(body)
            self.send_response(code)
            self.end_headers()

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.calls, server.refusals = [], []
        server.url = f"http://127.0.0.1:{server.server_port}/hook?token=secret"
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        yield server
        server.shutdown()
