"""A study added with data files alone. It runs through the same stages as the five reports."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from packedbed.errors import Fault, FaultsError, PackedbedError
from packedbed.reports.shape import Report
from packedbed.reports.stages import Analysis, analyse
from packedbed.reports.study.models import ModelDocuments, correlations
from packedbed.reports.study.recompute import checks, recompute
from packedbed.reports.study.settings import StudySettings
from packedbed.transcription.folder import read_tables
from packedbed.transcription.metadata import METADATA_FILE, check_report_id, read_settings


def analyse_studies(folders: Iterable[Path], documents: ModelDocuments) -> list[Analysis]:
    """Analyse each study, or raise the faults of all. `documents` finds a released model."""
    analyses, faults = [], []
    for folder in folders:
        try:
            analyses.append(_analyse_study(folder, documents))
        except FaultsError as error:
            faults += error.faults
        except PackedbedError as error:
            faults.append(Fault(str(error), folder.name))
    if faults:
        raise FaultsError(faults)
    return analyses


def _analyse_study(folder: Path, documents: ModelDocuments) -> Analysis:
    check_report_id(folder.name)
    settings = read_settings(folder, StudySettings)
    file = str(folder / METADATA_FILE)
    faults = [Fault(problem, folder.name, file=file) for problem in settings.problems()]
    if faults:
        raise FaultsError(faults)
    report = Report(
        recompute=partial(recompute, settings),
        checks=partial(checks, settings),
        correlations=partial(correlations, settings, documents),
        claims=lambda *_: (),
    )
    return analyse(report, read_tables(folder, settings.info, lambda _: settings.table_schema()))
