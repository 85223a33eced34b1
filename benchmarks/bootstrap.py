"""Time 2,000 bootstrap resamples against a plain loop over SciPy's `curve_fit`."""

import time
import warnings
from collections.abc import Callable

import numpy as np
from scipy.optimize import curve_fit

import packedbed
from packedbed.regression.least_squares.bootstrap import bootstrap
from packedbed.regression.model import Model
from packedbed.regression.results import column

RESAMPLES = 2000
REPEATS = 3


def _gas_law(flows: np.ndarray, a: float, b: float, c: float) -> np.ndarray:
    liquid, gas = flows
    return np.log((a - b * gas) * 10 ** (-c * liquid))


def _plain_loop(model: Model) -> None:
    assert model.fit
    flows = np.array([column(model.rows, "L"), column(model.rows, "G")])
    response, start = np.log(column(model.rows, "P")), list(model.fit.estimates.values())
    samples = np.random.default_rng(0).integers(len(response), size=(RESAMPLES, len(response)))
    with warnings.catch_warnings(action="ignore"):
        for rows in samples:
            curve_fit(_gas_law, flows[:, rows], response[rows], start)


def _best_seconds(job: Callable[[], object]) -> float:
    times = []
    for _ in range(REPEATS):
        began = time.process_time()
        job()
        times.append(time.process_time() - began)
    return min(times)


def main() -> None:
    model = packedbed.model("absorption_eq11")
    ours = _best_seconds(lambda: bootstrap(model, RESAMPLES))
    plain = _best_seconds(lambda: _plain_loop(model))
    print(
        f"bootstrap of {model.id}, {RESAMPLES} resamples: {ours:.2f} s, "
        f"{ours / plain:.2f}x a curve_fit loop ({plain:.2f} s; aim: 1x or less)"
    )


if __name__ == "__main__":
    main()
