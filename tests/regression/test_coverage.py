"""Simulate each released form on its own rows, and count how often 95% intervals hold the truth.

These are the intervals of least squares. Those that follow a test of the form are simulated in
test_lack_of_fit.py.
"""

from dataclasses import replace

import numpy as np
import pytest

from packedbed.regression import intervals
from packedbed.regression.equation import parse
from packedbed.regression.lack_of_fit import untested
from packedbed.regression.least_squares.fitting import join_fits
from packedbed.regression.least_squares.rows import problem_for
from packedbed.regression.least_squares.solver import LOOSE, Linearisation, refine
from packedbed.regression.model import Model
from packedbed.regression.results import column
from packedbed.release.store import open_release

# Chance alone then moves a coverage by 0.6 points, a third of what is allowed.
TRIALS = 1200


def released_forms():
    """Of the fitted models with one equation and parameters, that with the fewest rows."""
    release = open_release()
    models = [Model.from_document(release.model_document(name)) for name in release.model_ids]
    # Eqs. 13a and 14 are Eq. 13 rewritten, and a test holds their intervals against its own.
    models = [m for m in models if m.fit and m.id not in ("irrigated_eq13a", "irrigated_eq14")]
    fitted = sorted(models, key=lambda model: -model.fit.points)
    return list({(model.equation, model.parameter_names): model for model in fitted}.values())


def true_response(model, inputs):
    return parse(model.equation)({**model.constants, **model.fit.estimates, **inputs})


def scattered(model, values, generator):
    errors = generator.normal(0, model.fit.residual_sd, values.shape)
    return values * np.exp(errors) if model.fit.scale == "log" else values + errors


def simulated(model, generator):
    """The models fitted to new measurements, taking the released estimates as the truth."""
    if model.parts:
        trials = zip(*(simulated(part, generator) for part in model.parts), strict=True)
        return [
            replace(model, parts=parts, fit=untested(join_fits(model, parts), ""))
            for parts in trials
        ]
    one = problem_for(model, model.rows, model.fit.scale)
    every = problem_for(model, model.rows * TRIALS, model.fit.scale)
    every = replace(every, response=scattered(model, true_response(model, every.inputs), generator))
    samples = np.arange(len(every.response)).reshape(TRIALS, -1)
    solutions = refine(every, np.array(list(model.fit.estimates.values())), samples, LOOSE)
    models = []
    for rows, solution in zip(samples, solutions, strict=True):
        linear = Linearisation(replace(one, response=every.response[rows]), solution)
        fit = replace(
            model.fit,
            estimates=dict(zip(model.parameter_names, solution, strict=True)),
            covariance=linear.covariance(),
            residual_sd=linear.residual_sd,
        )
        models.append(replace(model, fit=untested(fit, "")))
    return models


@pytest.mark.parametrize("model", released_forms(), ids=lambda model: model.id)
def test_95_percent_intervals_cover_93_to_97_percent(model):
    generator = np.random.default_rng(0)
    inputs = {v.name: column(model.rows, v.name)[-1:] for v in model.required_inputs}
    mean, hits = true_response(model, inputs), []
    for trial in simulated(model, generator):
        found, curve = intervals.estimates(trial, trial.fit), intervals.curve(trial, inputs)
        hit = [found[name].low <= x <= found[name].high for name, x in model.fit.estimates.items()]
        hit.append(bool(curve.low <= mean <= curve.high))
        if not model.parts:
            measured = scattered(model, mean, generator)
            hit.append(bool(curve.prediction_low <= measured <= curve.prediction_high))
        hits.append(hit)
    coverage = np.mean(hits, axis=0)
    assert coverage == pytest.approx(0.95, abs=0.02)
