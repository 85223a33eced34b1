"""The whole graph, and running it once in this process."""

from pathlib import Path
from typing import Any

import dagster as dg
from tqdm import tqdm

from packedbed.assets.automation import logging_from
from packedbed.assets.collection import COLLECTION
from packedbed.assets.inputs import SourceFolder
from packedbed.assets.literature import read_literature, score_literature
from packedbed.assets.publishing import RELEASE, release, site
from packedbed.assets.reports import REPORT_ASSETS
from packedbed.assets.run import warn_of
from packedbed.assets.steps.failures import failure_in
from packedbed.assets.steps.storage import Folders, Store
from packedbed.assets.studies import added_studies, refuse_bad_settings
from packedbed.errors import FaultsError
from packedbed.release.publish import Publication
from packedbed.settings import JOB_NAME

_UP_TO_THE_RELEASE = [
    *(step for report in REPORT_ASSETS for step in report.steps()),
    added_studies,
    *COLLECTION,
    read_literature,
    score_literature,
    release,
]
ASSETS = [*_UP_TO_THE_RELEASE, site]
_BAR = "{percentage:3.0f}% |{bar:30}| {elapsed} {desc}"


def publish_in_process(source: Path, out: Path, progress: bool) -> Publication:
    """Run the graph up to the release, with no history and no stored assets."""
    refuse_bad_settings(SourceFolder(source))
    store = Store()
    resources = {"folders": Folders(source=str(source), out=str(out)), "io_manager": store}
    steps = len(_UP_TO_THE_RELEASE)
    with tqdm(total=steps, disable=not progress, bar_format=_BAR, mininterval=0.2) as bar:

        @dg.success_hook
        def advance(context: dg.HookContext) -> None:
            bar.set_description_str(context.op.name.replace("_", " "), refresh=False)
            bar.update()

        job = dg.define_asset_job(JOB_NAME, hooks={advance})
        definitions = dg.Definitions(_UP_TO_THE_RELEASE, jobs=[job], resources=resources)
        with _forgetful_instance() as instance:
            result = definitions.resolve_job_def(JOB_NAME).execute_in_process(
                logging_from("CRITICAL"), instance, raise_on_error=False
            )
    warn_of(store.warnings)
    if not result.success:
        faults = failure_in(result.all_events).faults
        raise FaultsError(faults) if faults else _unexpected(result)
    fields, _ = store.load(RELEASE)
    return Publication(**fields | {"folder": Path(fields["folder"])})


def _forgetful_instance() -> dg.DagsterInstance:
    """Filing each step's events in a database that nobody reads is a fifth of a build's time."""
    instance: Any = dg.DagsterInstance.ephemeral()
    instance.should_store_event = lambda log: log.dagster_event and log.dagster_event.is_job_event
    instance.get_asset_records = lambda *_: []
    instance.fetch_observations = lambda *_, **__: dg.EventRecordsResult([], "", False)
    return instance


def _unexpected(result: dg.ExecuteInProcessResult) -> BaseException:
    """A step that failed without faults was interrupted, or has met a bug of ours."""
    errors = [event.step_failure_data.error for event in result.get_step_failure_events()]
    details = "\n".join(error.to_string() for error in errors if error)
    if not details or "DagsterExecutionInterruptedError" in details:
        return KeyboardInterrupt()
    return RuntimeError(f"the build failed unexpectedly:\n{details}")
