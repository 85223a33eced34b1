"""`packedbed dev`, with the real web server and daemon."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from urllib.request import ProxyHandler, Request, build_opener

import psutil
import pytest

import packedbed

PATIENCE_SECONDS = 300
SCHEDULES = """{ repositoriesOrError { ... on RepositoryConnection {
    nodes { schedules { scheduleState { id } } } } } }"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def as_a_background_job():
    signal.signal(signal.SIGINT, signal.SIG_IGN)


class Server:
    def __init__(self, folder, *arguments):
        self.port, self.log = free_port(), folder / "log"
        command = [sys.executable, "-m", "packedbed", "dev", "--port", str(self.port), *arguments]
        environment = os.environ | {"PACKEDBED_SENSOR_SECONDS": "1", "DAGSTER_HOME": ""}
        with self.log.open("w") as log:
            self.process = psutil.Popen(
                command,
                cwd=folder,
                env=environment,
                stdout=log,
                stderr=subprocess.STDOUT,
                preexec_fn=as_a_background_job,
            )

    def ask(self, query):
        request = Request(
            f"http://127.0.0.1:{self.port}/graphql",
            json.dumps({"query": query}).encode(),
            {"Content-Type": "application/json"},
        )
        with build_opener(ProxyHandler({})).open(request, timeout=60) as response:
            return json.load(response)["data"]

    def schedules(self):
        repositories = self.ask(SCHEDULES)["repositoriesOrError"].get("nodes", [])
        return [schedule for repository in repositories for schedule in repository["schedules"]]

    def runs_tagged(self, tag, status=None):
        runs = self.ask("{ runsOrError { ... on Runs { results { status tags { key } } } } }")
        return [
            run
            for run in runs["runsOrError"]["results"]
            if {"key": tag} in run["tags"] and status in (None, run["status"])
        ]

    def wait_for(self, condition):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while time.monotonic() < deadline and self.process.poll() is None:
            with suppress(OSError):
                if found := condition():
                    return found
            time.sleep(1)
        pytest.fail(self.log.read_text()[-5000:])

    def stop(self):
        """Whether `kill` was enough to end the command."""
        if self.process.poll() is not None:
            return False
        family = self.process.children(recursive=True)
        self.process.terminate()
        survivors = psutil.wait_procs([self.process], timeout=60)[1]
        for process in [*survivors, *family]:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        return not survivors


def test_the_ui_serves_the_schedule(tmp_path):
    """tools/check_installs.sh runs this against a wheel too."""
    server = Server(tmp_path)
    try:
        assert len(server.wait_for(server.schedules)) == 1
    finally:
        server.stop()


def test_the_schedule_publishes_and_an_edit_triggers_the_next_release(source, edit, tmp_path):
    out = tmp_path / "out"
    server = Server(tmp_path, "--source", source, "--out", out, "--cron", "* * * * *")
    try:
        server.wait_for(lambda: server.runs_tagged("dagster/schedule_name"))
        # With the schedule stopped, only the sensor can publish the edit.
        (schedule,) = server.schedules()
        state = json.dumps(schedule["scheduleState"]["id"])
        server.ask(f"mutation {{ stopRunningSchedule(id: {state}) {{ __typename }} }}")
        server.wait_for(lambda: server.runs_tagged("dagster/schedule_name", "SUCCESS"))
        assert packedbed.versions(out) == packedbed.versions()[-1:]

        edit(source / "naphthalene" / "I.csv", "1", inlet_temperature="23.10")
        server.wait_for(lambda: server.runs_tagged("dagster/sensor_name", "SUCCESS"))
        assert len(packedbed.versions(out)) == 2
        assert packedbed.load("naphthalene_i", source=out)["inlet_temperature"][0] == 23.1

        addresses = {
            connection.laddr.ip
            for process in server.process.children(recursive=True)
            if process.is_running()
            for connection in process.net_connections()
            if connection.status == psutil.CONN_LISTEN
        }
        assert addresses == {"127.0.0.1"}
    finally:
        stopped = server.stop()
    assert stopped
    home = tmp_path / ".packedbed-dagster"
    assert "telemetry:\n  enabled: false" in (home / "dagster.yaml").read_text()
    assert (home / "history" / "runs.db").is_file()


def test_a_wrong_cron_line_is_refused(command, tmp_path):
    outcome = command("dev", "--cron", "daily at noon", "--home", tmp_path)
    assert outcome.status == 2
    assert "not a cron line" in outcome.err


def test_a_port_in_use_is_refused(command, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = command("dev", "--port", taken.getsockname()[1], "--home", tmp_path)
    assert outcome.status == 2
    assert "cannot listen" in outcome.err


def test_a_missing_web_server_is_explained(command, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "dagster_webserver", None)
    outcome = command("dev", "--home", tmp_path)
    assert outcome.status == 1
    assert "dagster-webserver" in outcome.err
