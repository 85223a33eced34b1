"""Percentile intervals from refitting to rows drawn with replacement."""

from dataclasses import dataclass

import numpy as np
from tqdm import tqdm

from packedbed.errors import PackedbedError, UsageError
from packedbed.regression.intervals import DEFAULT_CONFIDENCE
from packedbed.regression.least_squares.rows import problem_for
from packedbed.regression.least_squares.solver import LOOSE, refine
from packedbed.regression.model import Model

MAX_RESAMPLES = 1_000_000
# Resamples are fitted together, in batches of about this many points, which fit in the cache.
_BATCH_POINTS = 10_000


@dataclass(frozen=True)
class Bootstrap:
    """Each parameter's interval. `failed` resamples had no fit, and are not in the intervals."""

    resamples: int
    seed: int
    failed: int
    low: dict[str, float]
    high: dict[str, float]


def bootstrap(
    model: Model,
    resamples: int,
    seed: int = 0,
    confidence: float = DEFAULT_CONFIDENCE,
    progress: bool = False,
) -> Bootstrap:
    """Bootstrap a fitted model. The parts of an assembled one are resampled independently."""
    if not (isinstance(resamples, int | np.integer) and 2 <= resamples <= MAX_RESAMPLES):
        raise UsageError(f"bootstrap must be a number of resamples from 2 to {MAX_RESAMPLES}")
    if not (isinstance(seed, int | np.integer) and seed >= 0):
        raise UsageError(f"seed must be a whole number, 0 or more, not {seed!r}")
    generator, pieces = np.random.default_rng(seed), model.parts or (model,)
    total = resamples * len(pieces)
    with tqdm(total=total, desc="bootstrap", unit="fit", leave=False, disable=not progress) as bar:
        draws = np.hstack([_draws(piece, resamples, generator, bar) for piece in pieces])
    fitted = draws[~np.isnan(draws).any(axis=1)]
    if 2 * len(fitted) <= resamples:
        raise PackedbedError(
            f"only {len(fitted)} of {resamples} resamples could be fitted: "
            "the rows are too few or too alike to bootstrap"
        )
    names = [name for piece in pieces for name in piece.parameter_names]
    ends = np.quantile(fitted, [(1 - confidence) / 2, (1 + confidence) / 2], axis=0).tolist()
    low, high = (dict(zip(names, end, strict=True)) for end in ends)
    return Bootstrap(int(resamples), int(seed), int(resamples) - len(fitted), low, high)


def _draws(model: Model, resamples: int, generator: np.random.Generator, bar: tqdm) -> np.ndarray:
    assert model.fit
    problem, points = problem_for(model, model.rows, model.fit.scale), len(model.rows)
    start = np.array([model.fit.estimates[name] for name in model.parameter_names])
    batch, found = max(_BATCH_POINTS // points, 1), []
    for done in range(0, resamples, batch):
        samples = generator.integers(points, size=(min(batch, resamples - done), points))
        found.append(refine(problem, start, samples, LOOSE))
        bar.update(len(samples))
    return np.vstack(found)
