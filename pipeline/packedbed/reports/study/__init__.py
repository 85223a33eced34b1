"""A study added with data files alone. It runs through the same stages as the five reports."""

import warnings
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from packedbed.errors import Fault, FaultsError, PackedbedError, PackedbedWarning
from packedbed.reports.shape import Report
from packedbed.reports.study.models import ModelDocuments, correlations, form_of
from packedbed.reports.study.recompute import checks, doubts, recompute
from packedbed.reports.study.settings import TABLE, StudySettings
from packedbed.reports.study.table import column_problems, read_study_table
from packedbed.transcription.metadata import METADATA_FILE, check_report_id, read_settings
from packedbed.transcription.records import table_file
from packedbed.transcription.tables import Transcription


def open_study(folder: Path, documents: ModelDocuments) -> tuple[Report, Transcription]:
    """A study ready for the stages, or the faults in its settings."""
    check_report_id(folder.name)
    settings: StudySettings = read_settings(folder, StudySettings)
    _refuse(folder, settings.problems())
    transcription = read_study_table(folder, settings)
    table = transcription[TABLE]
    _refuse(folder, column_problems(settings, table))
    try:
        form = form_of(settings.correlation, table, documents) if settings.correlation else None
    except PackedbedError as error:
        _refuse(folder, [str(error)])
    for doubt in doubts(settings.study, table):
        warnings.warn(f"{table_file(folder, TABLE)}: {doubt}", PackedbedWarning, stacklevel=1)
    report = Report(
        recompute=partial(recompute, settings.study),
        checks=partial(checks, settings.study),
        correlations=partial(correlations, settings, form),
        claims=lambda *_: (),
    )
    return report, transcription


def _refuse(folder: Path, problems: Iterable[str]) -> None:
    file = str(folder / METADATA_FILE)
    if faults := [Fault(problem, folder.name, file=file) for problem in problems]:
        raise FaultsError(faults)
