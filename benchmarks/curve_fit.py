"""Fit closed-closed curves beside rtdpy, and reduce ever longer files.

Run with `python -m benchmarks curve_fit`. The comparison needs rtdpy.
"""

import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy.optimize import curve_fit

import packedbed
from benchmarks import processes
from packedbed.physics.mixing import closed
from packedbed.physics.mixing.response import Floats

PECLETS = (2, 20, 200, 2000)
ROWS = (10_000, 100_000, 1_000_000)
TAU = 60.0


def noisy_pulse(peclet: float, points: int, seed: int = 0) -> tuple[Floats, Floats]:
    """A residence-time distribution out to six standard deviations, with 0.5% noise."""
    times = np.linspace(0, TAU * (1 + 6 * closed.variance(peclet) ** 0.5), points)
    pulse = closed.pulse(times / TAU, peclet) / TAU
    return times, pulse + np.random.default_rng(seed).normal(0, 0.005 * pulse.max(), points)


def by_packedbed(times: Floats, signal: Floats, _: float) -> float:
    """The whole reduction: three methods with their intervals, from no starting values."""
    return packedbed.reduce_curve(times, signal).peclet


def by_rtdpy(times: Floats, signal: Floats, peclet: float) -> float:
    """rtdpy's model in SciPy's least squares, started at the true tau and half the true Pe."""
    import rtdpy

    def pulse(at: Floats, tau: float, trial: float) -> Floats:
        model = rtdpy.AD_cc(tau=tau, peclet=trial, dt=at[1], time_end=at[-1] + at[1])
        return np.interp(at, model.time, model.exitage)

    return curve_fit(pulse, times, signal, p0=(TAU, peclet / 2), bounds=(1e-3, np.inf))[0][1]


def timed(fit: Callable[..., float], peclet: float, repeats: int) -> tuple[float, float]:
    """The median processor time over different noise, and the Pe found on the first curve."""
    seconds, found = [], []
    for seed in range(repeats):
        curve = noisy_pulse(peclet, 500, seed)
        started = time.process_time()
        found.append(fit(*curve, peclet))
        seconds.append(time.process_time() - started)
    return float(np.median(seconds)), found[0]


def compare_with_rtdpy() -> None:
    print("true Pe  packedbed: Pe, seconds  rtdpy: Pe, seconds  times faster")
    for peclet in PECLETS:
        (ours, our_pe), (theirs, their_pe) = (
            timed(by_packedbed, peclet, 9),
            timed(by_rtdpy, peclet, 1),
        )
        print(
            f"{peclet:7}  {our_pe:13.4g} {ours:8.4f}  {their_pe:9.4g} {theirs:8.2f}"
            f"  {theirs / ours:12.0f}"
        )


def reduce_long_files(folder: Path) -> None:
    """The whole command, start-up included, on ever longer records of one curve."""
    paths = {rows: folder / f"{rows}.csv" for rows in ROWS}
    costs = {}
    for rows, path in paths.items():
        curve = np.column_stack(noisy_pulse(20, rows))
        np.savetxt(path, curve, "%.9g", ",", header="time (s),signal", comments="")
        costs[rows] = processes.packedbed("reduce", path)
    print("     rows  Pe (20)  seconds  µs per row  peak MB")
    for rows, (seconds, megabytes) in costs.items():
        # Only now, since a child's peak memory is never counted as less than its parent's.
        peclet, each = packedbed.reduce_file(paths[rows]).peclet, 1e6 * seconds / rows
        print(f"{rows:9,}  {peclet:7.4g}  {seconds:7.2f}  {each:10.1f}  {megabytes:7.0f}")


def main() -> None:
    warnings.simplefilter("ignore", packedbed.PackedbedWarning)
    with tempfile.TemporaryDirectory() as folder:
        reduce_long_files(Path(folder))
    try:
        compare_with_rtdpy()
    except ModuleNotFoundError as error:
        print(f"The comparison needs {error.name}: pip install rtdpy")
