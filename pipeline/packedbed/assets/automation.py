"""What starts a build unattended: a schedule, and a sensor on the transcriptions."""

import hashlib
from pathlib import Path

import dagster as dg

from packedbed.assets.folders import Folders
from packedbed.assets.graph import JOB_NAME
from packedbed.settings import ServiceSettings

# The lock files that editors and spreadsheets keep beside an open file.
_PASSING_FILES = (".", "~")


def daily_build(settings: ServiceSettings) -> dg.ScheduleDefinition:
    return dg.ScheduleDefinition(
        name="daily_build",
        job_name=JOB_NAME,
        cron_schedule=settings.cron,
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
        description="Build when a file in the source folder is edited, added or removed.",
    )
    def sensor(context: dg.SensorEvaluationContext, folders: Folders) -> dg.SensorResult:
        current = fingerprint(Path(folders.source))
        if context.cursor in (None, current):
            return dg.SensorResult(skip_reason="No transcription has changed.", cursor=current)
        # No run key: an edit that is undone must build again.
        return dg.SensorResult(run_requests=[dg.RunRequest()], cursor=current)

    return sensor


def fingerprint(source: Path) -> str:
    """A hash of the names and contents of the reports' files."""
    digest = hashlib.sha256()
    for path in sorted(source.glob("*/*")):
        name = path.relative_to(source)
        if path.is_file() and not any(part.startswith(_PASSING_FILES) for part in name.parts):
            digest.update(name.as_posix().encode() + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()
