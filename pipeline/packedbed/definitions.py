"""The code location that Dagster loads: `dagster dev -m packedbed.definitions`."""

import dagster as dg

from packedbed.assets.automation import daily_build, transcriptions_changed
from packedbed.assets.folders import Folders
from packedbed.assets.graph import ASSETS, JOB_NAME
from packedbed.settings import ServiceSettings

_settings = ServiceSettings.from_environment()

defs = dg.Definitions(
    assets=ASSETS,
    jobs=[dg.define_asset_job(JOB_NAME, description="From the transcriptions to the site.")],
    schedules=[daily_build(_settings)],
    sensors=[transcriptions_changed(_settings)],
    resources={"folders": Folders(source=_settings.source, out=_settings.out)},
    # A run's config can choose `multiprocess`; starting a process a step makes it far slower.
    executor=dg.multi_or_in_process_executor.configured(
        lambda chosen: chosen or {"in_process": {}},
        name="in_process_by_default",
        config_schema=dg.Permissive(),
    ),
)
