import json
import pickle
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import packedbed


@pytest.fixture
def trial(draft, bundle, out, tmp_path):
    """Run a trial of writers.py on an output folder that holds 1.0.0, with one draft per value."""
    draft().publish(out)

    def run(name, *values):
        datasets = [draft().printed(value).dataset() for value in values]
        (tmp_path / "input.pickle").write_bytes(pickle.dumps((bundle, datasets)))
        script = [sys.executable, Path(__file__).with_name("writers.py"), name, tmp_path]
        done = subprocess.run(script, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout), done.stderr

    return run


def test_a_writer_killed_at_any_step_leaves_whole_releases(trial, draft, tmp_path, snapshot):
    statuses, _ = trial("killed", 0.6)
    assert statuses == [-signal.SIGKILL] * (len(statuses) - 1) + [0]
    finished = tmp_path / f"killed-{len(statuses) - 1}"
    assert packedbed.verify(finished).ok
    seen = set()
    for moment in range(len(statuses) - 1):
        out = tmp_path / f"killed-{moment}"
        versions = packedbed.versions(out)
        for version in versions:
            assert snapshot(out / version) == snapshot(finished / version)
        indexed = json.loads((out / "index.json").read_text())["versions"]
        seen.add((len(versions), len(indexed), (out / ".packedbed-staging").exists()))
        assert packedbed.load("peclet", source=out)["printed"][0] == [0.52, 0.6][len(versions) - 1]
        draft().printed(0.6).publish(out)
        assert snapshot(out) == snapshot(finished)
    # Before the first file, among the files, between the release and its index, and after.
    assert seen == {(1, 1, False), (1, 1, True), (2, 1, False), (2, 2, False)}


def test_a_failed_write_changes_nothing(trial, draft, bundle, out, snapshot):
    statuses, message = trial("starved", 0.6)
    assert statuses == [1]
    assert f"cannot write {out}" in message
    assert snapshot(out) == snapshot(bundle)
    assert draft().printed(0.6).publish(out).is_new


def test_writers_at_once_all_succeed(trial, out):
    statuses, _ = trial("together", 0.6, 0.6, 0.7, 0.8)
    assert statuses == [0, 0, 0, 0]
    versions = packedbed.versions(out)
    found = [packedbed.load("peclet", version, out)["printed"][0] for version in versions]
    assert sorted(found) == [0.52, 0.6, 0.7, 0.8]
    indexed = json.loads((out / "index.json").read_text())["versions"]
    assert [entry["version"] for entry in indexed] == versions
    assert packedbed.verify(out).ok
