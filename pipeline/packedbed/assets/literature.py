"""The later correlations, their table of sources, and how each does on our data."""

from packedbed.assets.steps.step import (
    SCHEMA_CHECK,
    Step,
    check_spec,
    model_spec,
    shared_spec,
    step,
)
from packedbed.reports.literature.correlations import REPORT, correlations, literature_table
from packedbed.reports.literature.scorecard import scorecard
from packedbed.reports.stages import fit_model

_CORRELATIONS = {item.id: item for item in correlations()}
LATER_MODELS = [*_CORRELATIONS]
LATER_TABLES = _SOURCES, _SCORECARD = REPORT, "scorecard"
JOINED_GROUP = "collection"
_MEASURED = ("peclet", "mass_transfer")


@step(
    "read_literature",
    [
        shared_spec(_SOURCES, REPORT, []),
        *(model_spec(item, REPORT, []) for item in _CORRELATIONS.values()),
    ],
    [check_spec(_SOURCES, SCHEMA_CHECK)],
)
def read_literature(run: Step) -> None:
    """Make a model of each declared correlation, as published."""
    run.give_shared({_SOURCES: literature_table()})
    for model, item in _CORRELATIONS.items():
        if run.wants(model):
            run.give_model(fit_model(item))


@step(
    "score_literature",
    [shared_spec(_SCORECARD, JOINED_GROUP, [*LATER_MODELS, *_MEASURED])],
    [check_spec(_SCORECARD, SCHEMA_CHECK)],
)
def score_literature(run: Step) -> None:
    """Hold each later correlation against the measurements that it applies to."""
    models = {model: run.load(model) for model in LATER_MODELS}
    run.give_shared({_SCORECARD: scorecard(models, *map(run.load, _MEASURED))})
