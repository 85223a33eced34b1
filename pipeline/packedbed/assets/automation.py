"""What acts unattended: the schedule, the sensor on the source, and the call on a failure."""

import json
import time
from pathlib import Path
from typing import Any

import dagster as dg

from packedbed.assets.inputs import SourceFolder, software_digest
from packedbed.assets.receipt import Receipt
from packedbed.assets.steps.failures import BAD_DATA, SUPERSEDED, failure_of
from packedbed.errors import FaultsError, PackedbedError
from packedbed.presentation.values import plain
from packedbed.settings import JOB_NAME, OUT_TAG, ServiceSettings

# A build that keeps failing, as on a full disk, is tried at doubling intervals up to this.
_LONGEST_WAIT_SECONDS = 3600
_RECENT_BUILDS = 20
_WEBHOOK_TIMEOUT_SECONDS, _WEBHOOK_RETRIES = 10, 3


def daily_build(settings: ServiceSettings) -> dg.ScheduleDefinition:
    return dg.ScheduleDefinition(
        name="daily_build",
        job_name=JOB_NAME,
        cron_schedule=settings.cron,
        run_config=logging_from("WARNING"),
        execution_timezone="UTC",
        default_status=dg.DefaultScheduleStatus.RUNNING,
        description="Build on the cron line, and publish if anything has changed.",
    )


def transcriptions_changed(settings: ServiceSettings) -> dg.SensorDefinition:
    @dg.sensor(
        name="transcriptions_changed",
        job_name=JOB_NAME,
        minimum_interval_seconds=settings.sensor_seconds,
        default_status=dg.DefaultSensorStatus.RUNNING,
        description="Build whenever the source folder is not what is published.",
    )
    def sensor(context: dg.SensorEvaluationContext) -> dg.SensorResult:
        source, now = SourceFolder(Path(settings.source)), time.time()
        digests, software, saved = source.digests(), software_digest(), source.last_saved()
        receipt = Receipt.read(Path(settings.out))
        builds = recent_builds(context.instance, settings.out)
        is_done = (
            receipt is not None
            and receipt.is_for(digests, software)
            and receipt.site == settings.base_url
            and not (builds and builds[0].dagster_run.is_failure)
        )
        # The cursor says since when these same inputs have been waiting for their build.
        state = [digests, software, saved, settings.out, settings.base_url]
        seen, since = (
            json.loads(context.cursor or "") if _is_ours(context.cursor) else (state, saved)
        )
        since = now if is_done or seen != state else min(since, now)
        if is_done:
            waiting = "The source is published."
        elif now - since < settings.settle_seconds:
            waiting = "Waiting for the edits to settle."
        else:
            waiting = _reason_to_wait(context.instance, builds, since, now, settings.settle_seconds)
        # No run key: an edit that is undone must build again.
        requests = [] if waiting else [dg.RunRequest(run_config=logging_from("WARNING"))]
        return dg.SensorResult(requests, waiting or None, json.dumps([state, since]))

    return sensor


def build_failed(settings: ServiceSettings) -> dg.SensorDefinition:
    @dg.run_failure_sensor(
        name="build_failed",
        minimum_interval_seconds=settings.sensor_seconds,
        default_status=dg.DefaultSensorStatus.RUNNING,
        description="Tell the webhook of each build that fails.",
    )
    def sensor(context: dg.RunFailureSensorContext) -> None:
        run_id = context.dagster_run.run_id
        reason, faults = failure_of(context.instance, run_id)
        # A later edit has its own build.
        if reason != SUPERSEDED:
            text = f"packedbed: the build of {settings.source} failed with {FaultsError(faults)}"
            place = {"source": settings.source, "out": settings.out, "run_id": run_id}
            _post(settings.webhook, {"text": text, "reason": reason, "faults": faults, **place})

    return sensor


def logging_from(level: str) -> dict[str, Any]:
    """A run's config. By default it prints a thousand lines, which its history has too."""
    return {"loggers": {"console": {"config": {"log_level": level}}}}


def recent_builds(instance: dg.DagsterInstance, out: str) -> list[dg.RunRecord]:
    """The last runs of the whole job for an output folder, the newest first."""
    ours = dg.RunsFilter(job_name=JOB_NAME, tags={OUT_TAG: out})
    return [*instance.get_run_records(ours, limit=_RECENT_BUILDS)]


def _is_ours(cursor: str | None) -> bool:
    """Version 1.0.0 left a bare hash."""
    return bool(cursor and cursor.startswith("["))


def _reason_to_wait(
    instance: dg.DagsterInstance, builds: list[dg.RunRecord], since: float, now: float, step: int
) -> str:
    """Why a source that has been unpublished and unchanged `since` then is not built yet."""
    if not all(build.dagster_run.is_finished for build in builds):
        return "A build is under way."
    tries = [build for build in builds if build.create_timestamp.timestamp() >= since]
    if not tries:
        return ""
    if failure_of(instance, tries[0].dagster_run.run_id).reason == BAD_DATA:
        return "The last build found faults in the source. The next edit starts another."
    wait = min(step * (2 ** (len(tries) - 1) - 1), _LONGEST_WAIT_SECONDS)
    left = (tries[0].end_time or since) + wait - now
    return f"The last build did not finish. The next starts in {left:.0f} s." if left > 0 else ""


def _post(url: str, message: dict[str, object]) -> None:
    import requests

    retry = requests.adapters.Retry(
        _WEBHOOK_RETRIES,
        backoff_factor=0.5,
        allowed_methods=None,
        status_forcelist=(429, 500, 502, 503, 504),
        respect_retry_after_header=False,
        raise_on_status=False,
    )
    with requests.Session() as session:
        session.mount(url, requests.adapters.HTTPAdapter(max_retries=retry))
        try:
            answer = session.post(url, json=plain(message), timeout=_WEBHOOK_TIMEOUT_SECONDS)
        except requests.RequestException as error:
            # Its message would put the address in the log.
            raise PackedbedError(f"the webhook was not reached: {type(error).__name__}") from None
    if not answer.ok:
        raise PackedbedError(f"the webhook answered {answer.status_code}")
