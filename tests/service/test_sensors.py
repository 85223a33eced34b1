"""When the sensor builds and when it waits, on a clock that the test moves."""

import errno
import shutil
import time
from types import SimpleNamespace

import dagster as dg
import pytest

from packedbed.assets import automation
from packedbed.assets.inputs import SourceFolder, software_digest
from packedbed.assets.receipt import Receipt, pin
from packedbed.assets.steps.failures import failing_clearly
from packedbed.definitions import defs
from packedbed.errors import Fault, FaultsError, PackedbedError
from packedbed.paths import BUNDLED_RELEASES
from packedbed.settings import JOB_NAME, OUT_TAG, ServiceSettings

SETTLE = ServiceSettings.settle_seconds


class Watch:
    """The sensor over a source that was saved long ago, and builds that end as they are told."""

    def __init__(self, source, out, instance, monkeypatch):
        self.source, self.out, self.instance, self.cursor = source, out, instance, None
        self.sensor = automation.transcriptions_changed(ServiceSettings(str(source), str(out)))
        self.saved, self.ahead = time.time() - 100, -100
        monkeypatch.setattr(SourceFolder, "last_saved", lambda _: self.saved)
        clock = SimpleNamespace(time=lambda: time.time() + self.ahead)
        monkeypatch.setattr(automation, "time", clock)

    def builds(self, after=0):
        self.ahead += after
        context = dg.build_sensor_context(instance=self.instance, cursor=self.cursor)
        tick = self.sensor.evaluate_tick(context)
        self.cursor = tick.cursor
        return bool(tick.run_requests)

    def run_fails(self, error):
        @dg.op
        def fail():
            with failing_clearly():
                raise error

        job = dg.GraphDefinition(JOB_NAME, node_defs=[fail]).to_job()
        tags = {OUT_TAG: str(self.out)}
        return job.execute_in_process(instance=self.instance, tags=tags, raise_on_error=False)

    def publish(self):
        release = shutil.copytree(BUNDLED_RELEASES / "1.0.0", self.out / "1.0.0")
        digests = SourceFolder(self.source).digests()
        Receipt(digests, software_digest(), "1.0.0", pin(release), [], "").write(self.out)


@pytest.fixture
def watch(source, tmp_path, monkeypatch):
    with dg.DagsterInstance.ephemeral() as instance:
        yield Watch(source, tmp_path / "out", instance, monkeypatch)


def test_it_builds_at_start_unless_the_source_is_published(watch):
    watch.cursor = "a hash, as version 1.0.0 left it"
    assert watch.builds(after=SETTLE)
    watch.publish()
    assert not watch.builds(after=SETTLE)
    shutil.rmtree(watch.out / "1.0.0")
    assert watch.builds(after=SETTLE)


def test_it_waits_for_the_last_save_of_a_burst(watch, edit):
    watch.publish()
    assert not watch.builds()
    for flow in ("102", "103", "104"):
        edit(watch.source / "beads" / "I.csv", "101", gas_flow=flow)
        assert not watch.builds(after=SETTLE - 1)
    assert not watch.builds(after=SETTLE - 1)
    assert watch.builds(after=2)


def test_bad_data_wait_for_the_next_save(watch):
    watch.run_fails(FaultsError([Fault("not a number")]))
    assert not watch.builds(after=86400)
    watch.saved += 1
    assert not watch.builds()
    assert watch.builds(after=SETTLE)


def test_a_bad_edit_that_is_undone_builds_again_to_clear_the_failure(watch):
    watch.publish()
    assert not watch.builds()
    watch.run_fails(FaultsError([Fault("not a number")]))
    watch.saved += 1
    assert not watch.builds(after=101)
    assert watch.builds(after=SETTLE)


def test_a_full_disk_is_tried_again_at_growing_intervals(watch):
    watch.builds(after=100)
    for wait in (0, SETTLE, 3 * SETTLE):
        watch.ahead = 0
        watch.run_fails(OSError(errno.ENOSPC, "No space left on device"))
        assert watch.builds(after=wait / 2) == (wait == 0)
        assert watch.builds(after=wait / 2)


def test_the_schedule_builds_the_job_that_the_sensor_counts():
    repository = defs.get_repository_def()
    context = dg.build_schedule_context(repository_def=repository)
    assert len(repository.get_schedule_def("daily_build").evaluate_tick(context).run_requests) == 1
    assert OUT_TAG in repository.get_job(JOB_NAME).run_tags


def test_the_webhook_is_tried_again_and_its_address_is_never_told(watch, webhook):
    result = watch.run_fails(FaultsError([Fault("not a number", "beads", "I")]))
    context = dg.build_run_status_sensor_context(
        "build_failed", result.get_run_failure_event(), watch.instance, result.dagster_run
    ).for_run_failure()
    sensor = automation.build_failed(ServiceSettings(webhook=webhook.url))
    webhook.refusals += [503]
    sensor(context)
    (call,) = webhook.calls
    assert (call["run_id"], call["faults"][0]["table"]) == (result.run_id, "I")
    webhook.refusals += [403]
    with pytest.raises(PackedbedError, match=r"^the webhook answered 403$"):
        sensor(context)
