"""Run the graph once, in this process."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import cast

import dagster as dg
from tqdm import tqdm

from packedbed.assets import publishing
from packedbed.assets.folders import Folders
from packedbed.assets.graph import ASSETS, JOB_NAME
from packedbed.assets.metadata import FAULTS
from packedbed.errors import Fault, FaultsError
from packedbed.paths import BUNDLED_REPORTS, DEFAULT_OUT
from packedbed.release.publish import Publication
from packedbed.reports.registry import reports_folder

_QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


def build(
    source: str | os.PathLike[str] | None = None,
    out: str | os.PathLike[str] = DEFAULT_OUT,
    *,
    site: bool = True,
    progress: bool = False,
) -> Publication:
    """Validate, recompute, audit and fit the transcriptions in `source`, and publish into `out`.

    Raises `PackedbedError` with every fault found; nothing is published then.
    """
    source = Path(source or BUNDLED_REPORTS).expanduser()
    reports_folder(source)
    assets = [asset for asset in ASSETS if site or asset is not publishing.site]
    folders = Folders(source=str(source), out=str(Path(out).expanduser()))
    layout = "{percentage:3.0f}% |{bar:30}| {elapsed} {desc}"
    with tqdm(total=len(assets), disable=not progress, bar_format=layout, mininterval=0.2) as bar:
        result = _job(assets, folders, bar).execute_in_process(_QUIET, raise_on_error=False)
    if not result.success:
        faults = list(_faults(result))
        raise FaultsError(faults) if faults else _unexpected(result)
    return result.asset_value(publishing.release.key)


def _job(assets: list[dg.AssetsDefinition], folders: Folders, bar: tqdm) -> dg.JobDefinition:
    @dg.success_hook
    def advance(context: dg.HookContext) -> None:
        bar.set_description_str(context.op.name.replace("_", " "), refresh=False)
        bar.update()

    definitions = dg.Definitions(
        assets,
        jobs=[dg.define_asset_job(JOB_NAME, hooks={advance})],
        resources={"folders": folders, "io_manager": dg.mem_io_manager},
    )
    return definitions.resolve_job_def(JOB_NAME)


def _faults(result: dg.ExecuteInProcessResult) -> Iterator[Fault]:
    failures = (event.step_failure_data for event in result.get_step_failure_events())
    reporters = [*result.get_asset_check_evaluations(), *(f.user_failure_data for f in failures)]
    for reporter in reporters:
        if reporter and FAULTS in reporter.metadata:
            listed = cast(list[dict[str, str]], reporter.metadata[FAULTS].value)
            yield from (Fault(**fields) for fields in listed)


def _unexpected(result: dg.ExecuteInProcessResult) -> BaseException:
    """A step that failed without faults was interrupted, or has met a bug of ours."""
    errors = [event.step_failure_data.error for event in result.get_step_failure_events()]
    details = "\n".join(error.to_string() for error in errors if error)
    if not details or "DagsterExecutionInterruptedError" in details:
        return KeyboardInterrupt()
    return RuntimeError(f"the build failed unexpectedly:\n{details}")
