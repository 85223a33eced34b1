"""Studies added as data files. One asset holds them all, so a new one needs no reload."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from packedbed.assets.inputs import STUDIES, SourceFolder
from packedbed.assets.steps.lineage import outline
from packedbed.assets.steps.step import AUDIT_CHECK, SCHEMA_CHECK, Step, check_spec, spec, step
from packedbed.errors import Fault, FaultsError, unknown_name
from packedbed.reports import stages
from packedbed.reports.literature.correlations import correlations
from packedbed.reports.registry import REPORTS
from packedbed.reports.study import open_study

ADDED_STUDIES = "added_studies"
_DESCRIPTION = "Each further study in the source folder: validated, audited, recomputed and fitted."


@step(
    ADDED_STUDIES,
    [spec(ADDED_STUDIES, _DESCRIPTION, STUDIES, [], "csv", "pandas", "parquet")],
    [check_spec(ADDED_STUDIES, SCHEMA_CHECK), check_spec(ADDED_STUDIES, AUDIT_CHECK)],
)
def added_studies(run: Step) -> None:
    """Take each study through the stages of a report."""
    opened, analyses, unreadable, unsound = {}, {}, list[Fault](), list[Fault]()
    with run.reading(STUDIES) as digest:
        for folder in run.source.studies():
            with _noting(unreadable, folder.name):
                report, transcription = open_study(folder, _bundled_model)
                if transcription.faults:
                    raise FaultsError(transcription.faults)
                opened[folder.name] = report, transcription
        for name, study in opened.items():
            with _noting(unsound, name):
                analyses[name] = stages.analyse(*study)
    if not unreadable and not unsound:
        run.give(ADDED_STUDIES, analyses, digest, studies=[*analyses])
    run.check(ADDED_STUDIES, SCHEMA_CHECK, unreadable)
    # A study that could not be read has not passed its audit.
    if unsound or not unreadable:
        run.check(ADDED_STUDIES, AUDIT_CHECK, unsound)


def refuse_bad_settings(source: SourceFolder) -> None:
    """A mistake in a study's report.toml is worth knowing before five reports are analysed."""
    faults: list[Fault] = []
    # The step itself gives the warnings.
    with warnings.catch_warnings(action="ignore"):
        for folder in source.studies():
            with _noting(faults, folder.name):
                open_study(folder, _bundled_model)
    if faults:
        raise FaultsError(faults)


def _bundled_model(model: str) -> dict[str, Any]:
    """The model whose form a study borrows, from the bundled transcriptions and no release."""
    declared = [item for report in REPORTS for item in outline(report).correlations.values()]
    known = {item.id: item for item in (*declared, *correlations())}
    if model not in known:
        raise unknown_name("model", model, known)
    return stages.fit_model(known[model]).to_document()


@contextmanager
def _noting(faults: list[Fault], study: str) -> Iterator[None]:
    try:
        with stages.blaming(study):
            yield
    except FaultsError as error:
        faults += error.faults
