"""The code location that Dagster loads: `dagster dev -m packedbed.definitions`."""

import dagster as dg

from packedbed.assets.automation import build_failed, daily_build, transcriptions_changed
from packedbed.assets.graph import ASSETS
from packedbed.assets.steps.storage import Folders, stored_assets
from packedbed.settings import JOB_NAME, OUT_TAG, ServiceSettings

_settings = ServiceSettings.from_environment()
_job = dg.define_asset_job(
    JOB_NAME, description="From the transcriptions to the site.", run_tags={OUT_TAG: _settings.out}
)
_folders = Folders(source=_settings.source, out=_settings.out, base_url=_settings.base_url)

defs = dg.Definitions(
    assets=ASSETS,
    jobs=[_job],
    schedules=[daily_build(_settings)],
    sensors=[
        transcriptions_changed(_settings),
        *([build_failed(_settings)] if _settings.webhook else []),
    ],
    resources={"folders": _folders, "io_manager": stored_assets},
    # A run's config can choose `multiprocess`; starting a process a step makes it far slower.
    executor=dg.multi_or_in_process_executor.configured(
        lambda chosen: chosen or {"in_process": {}},
        name="in_process_by_default",
        config_schema=dg.Permissive(),
    ),
)
