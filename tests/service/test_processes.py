"""`packedbed serve`, with Dagster's real processes."""

import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import packedbed

# Sensors are polled every five seconds at best.
TWO_TICKS_SECONDS = 11


def test_the_service_outlasts_each_fault_and_tells_of_it(service, webhook, edit):
    """One story, because each start of the service and each build takes many seconds."""
    serve = ("serve", "--webhook", webhook.url)

    def build_after(calls):
        service.wait_for(lambda: len(webhook.calls) >= calls)
        return service.wait_for(lambda: service.find("build"))

    # It builds at start. A build that is killed is reported, and tried again with no new edit.
    service.start(*serve)
    build_after(0).kill()
    assert (service.addresses(), service.find("web server")) == (set(), None)
    service.wait_for(lambda: webhook.calls)
    assert webhook.calls[0]["reason"] == "other"

    # The machine dies during a build. That run does not hold the queue at the next start.
    build_after(1)
    assert service.end(service.process) == -signal.SIGKILL
    assert service.runs()[-1] in ("STARTING", "STARTED")
    assert (service.status().service, service.status().ok) == ("died", False)
    service.start(*serve, "--ui")

    # The next build can write nothing, not even that it has failed.
    service.wait_for(lambda: service.find("build")).rlimit(psutil.RLIMIT_FSIZE, (0, 0))
    service.wait_for(lambda: (service.out / "index.html").exists() and not service.find("build"))
    before = service.runs()
    assert before[-3:] == ["FAILURE", "FAILURE", "SUCCESS"]
    found = service.status()
    assert (found.attention, found.service) == ([], "running")
    assert (found.published, found.last_build.outcome) == (packedbed.versions()[-1], "succeeded")
    assert service.wait_for(service.schedules)[0]["scheduleState"]["status"] == "RUNNING"
    assert service.addresses() == {"127.0.0.1"}

    # A burst of saves starts one build. It ends on bad data, which is not tried again.
    for reading in [*(f"23.{hundredths}" for hundredths in range(10, 30)), "warm"]:
        edit(service.source / "naphthalene" / "I.csv", "1", inlet_temperature=reading)
        time.sleep(0.3)
    service.wait_for(lambda: webhook.calls[-1]["reason"] == "bad data")
    assert "row 1, column inlet_temperature" in webhook.calls[-1]["text"]
    time.sleep(TWO_TICKS_SECONDS)
    assert service.runs() == [*before, "FAILURE"]
    assert len({call["run_id"] for call in webhook.calls}) == service.runs().count("FAILURE")
    found = service.status()
    assert (found.ok, found.source_changed, found.last_build.outcome) == (False, True, "failed")
    assert "'warm' is not a number" in " ".join(found.attention)

    # The daemon itself exits with 0 on this signal.
    assert service.end(service.find("daemon"), signal.SIGTERM) == 1
    assert "Dagster's daemon ended with status 0" in service.log.read_text()
    assert "secret" not in service.log.read_text()
    assert "telemetry:\n  enabled: false" in (service.home / "dagster.yaml").read_text()


@pytest.mark.parametrize("role", ["code server", "web server"])
def test_the_service_fails_when_a_server_is_killed(service, role):
    service.start("serve", "--ui", settle_seconds=3600)
    assert service.end(service.wait_for(lambda: service.find(role))) == 1
    assert f"Dagster's {role} was killed" in service.log.read_text()


def test_one_service_has_a_home_and_stops_when_asked(service, command, monkeypatch):
    service.start("serve", settle_seconds=3600)
    service.wait_for(lambda: service.find("code server"))
    monkeypatch.setattr("packedbed.service.home._LOCK_PATIENCE_SECONDS", 0)
    assert "another `packedbed serve`" in command("serve", "--home", service.home).err
    assert service.end(service.process, signal.SIGTERM) == 0
    assert service.status().service == "stopped"


def test_the_documented_unit_is_valid(tmp_path):
    if not shutil.which("systemd-analyze"):
        pytest.skip("systemd-analyze is not installed")
    page = (Path(__file__).parents[2] / "docs" / "schedule.md").read_text("utf-8")
    (unit,) = re.findall(r"```ini\n(.*?)```", page, re.DOTALL)
    path = tmp_path / "packedbed.service"
    path.write_text(unit.replace("/srv/packedbed/.venv/bin", str(Path(sys.executable).parent)))
    verify = ["systemd-analyze", "verify", "--man=no", path]
    run = subprocess.run(verify, capture_output=True, text=True)
    # A misspelt key is only a warning.
    assert (run.returncode, "packedbed.service" in run.stderr) == (0, False), run.stderr


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--cron", "daily at noon"), "not a cron line"),
        (("--webhook", "secret.example.org/hook"), "not an http"),
    ],
)
def test_a_wrong_setting_is_refused(command, tmp_path, flags, cause):
    outcome = command("serve", *flags, "--home", tmp_path)
    assert outcome.status == 2
    assert cause in outcome.err
    assert "secret" not in outcome.err


def test_a_port_in_use_is_refused(command, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = command("dev", "--port", taken.getsockname()[1], "--home", tmp_path)
    assert outcome.status == 2
    assert "cannot listen" in outcome.err


def test_only_the_ui_needs_the_web_server(command, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "dagster_webserver", None)
    outcome = command("serve", "--ui", "--home", tmp_path)
    assert outcome.status == 1
    assert "dagster-webserver" in outcome.err
    (tmp_path / "dagster.yaml").write_text("telemetry: [")
    assert "Dagster cannot open its history" in command("serve", "--home", tmp_path).err
