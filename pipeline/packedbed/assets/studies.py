"""Studies added as data files. One asset holds them all, so a new one needs no reload."""

from pathlib import Path

import dagster as dg

from packedbed.assets.folders import Folders
from packedbed.assets.metadata import failing_clearly
from packedbed.release.store import open_release
from packedbed.reports.registry import study_folders
from packedbed.reports.study import analyse_studies


@dg.asset(group_name="studies")
def added_studies(folders: Folders) -> dg.Output[list]:
    """Each further study in the source folder: validated, recomputed, audited and fitted."""
    with failing_clearly():
        found = study_folders(Path(folders.source))
        analyses = analyse_studies(found, lambda name: open_release().model_document(name))
    return dg.Output(analyses, metadata={"studies": [folder.name for folder in found]})
