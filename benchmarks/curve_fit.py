"""Fit closed-closed curves beside two peers, fit a stagnant zone, and reduce ever longer files.

Run with `python -m benchmarks curve_fit`. One of the peers needs rtdpy.
"""

import tempfile
import time
import warnings
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import curve_fit

import packedbed
from benchmarks import processes
from packedbed.physics.mixing import closed
from packedbed.physics.mixing.response import Floats

PECLETS = (2, 20, 200, 2000)
# Pe, the moving share and the exchange number.
ZONES = ((5, 0.7, 0.5), (20, 0.8, 1), (80, 0.8, 1), (400, 0.9, 3))
STAGNANT_LIMIT = 30
ROWS = (10_000, 100_000, 1_000_000)
POINTS = 500
TAU = 60.0

Curve = tuple[Floats, Floats]


def reference_pulse(theta: Floats, peclet: float, share: float = 1, exchange: float = 1) -> Floats:
    """E·tau with none of packedbed's code: the frequency response, inverted by a plain FFT.

    At each frequency the balance c'' = Pe·(c' + s·c) is solved with Danckwerts' two conditions.
    """
    size, period = 2**16, 64.0
    s = 2j * np.pi * np.fft.rfftfreq(size, period / size)
    s = share * s + (1 - share) * s * exchange / (exchange + (1 - share) * s)
    root = np.sqrt(peclet**2 / 4 + peclet * s)
    rising, falling = peclet / 2 + root, peclet / 2 - root
    # c = a·exp(rising·(z - 1)) + b·exp(falling·z), with c - c'/Pe = 1 at z = 0, and c' = 0 at 1.
    a_over_b = -falling * np.exp(falling) / rising
    b = 1 / (a_over_b * np.exp(-rising) * (1 - rising / peclet) + 1 - falling / peclet)
    outlet = np.fft.irfft(b * (a_over_b + np.exp(falling))) * size / period
    return CubicSpline(np.arange(size) * period / size, outlet)(theta)


def noisy_pulses(parameters: tuple[float, ...], points: int, repeats: int) -> list[Curve]:
    """A residence-time distribution out to six standard deviations, with 0.5% noise."""
    fine, step = np.linspace(0, 30, 30_001, retstep=True)
    deviation = (step * (fine - 1) ** 2 @ reference_pulse(fine, *parameters)) ** 0.5
    times = np.linspace(0, TAU * (1 + 6 * deviation), points)
    pulse = reference_pulse(times / TAU, *parameters) / TAU
    noise = np.random.default_rng(0).normal(0, 0.005 * pulse.max(), (repeats, points))
    return [(times, pulse + draw) for draw in noise]


def by_packedbed(times: Floats, signal: Floats, _: float) -> float:
    """The whole reduction: three methods with their intervals, from no starting values."""
    return packedbed.reduce_curve(times, signal).peclet


def by_stagnant(times: Floats, signal: Floats, _: float) -> float:
    return packedbed.reduce_curve(times, signal, model="stagnant").peclet


def by_scipy(times: Floats, signal: Floats, peclet: float) -> float:
    """The exact closed model in SciPy's least squares, started as rtdpy is. It is the fit alone."""

    def pulse(at: Floats, tau: float, trial: float) -> Floats:
        return closed.pulse(at / tau, trial) / tau

    return curve_fit(pulse, times, signal, p0=(TAU, peclet / 2), bounds=(1e-3, np.inf))[0][1]


def by_rtdpy(times: Floats, signal: Floats, peclet: float) -> float:
    """rtdpy's model in SciPy's least squares, started at the true tau and half the true Pe.

    rtdpy solves the PDE numerically for each trial, here on its default grid. That explains both
    its time and its error at high Pe, where a finer grid would be right and slower still.
    """
    import rtdpy

    def pulse(at: Floats, tau: float, trial: float) -> Floats:
        model = rtdpy.AD_cc(tau=tau, peclet=trial, dt=at[1], time_end=at[-1] + at[1])
        return np.interp(at, model.time, model.exitage)

    return curve_fit(pulse, times, signal, p0=(TAU, peclet / 2), bounds=(1e-3, np.inf))[0][1]


def timed(fit: Callable[..., float], truth: tuple[float, ...], repeats: int) -> tuple[float, float]:
    """The median processor time over different noise, and the Pe found on the first curve."""
    seconds, found = [], []
    for curve in noisy_pulses(truth, POINTS, repeats):
        started = time.process_time()
        found.append(fit(*curve, truth[0]))
        seconds.append(time.process_time() - started)
    return float(np.median(seconds)), found[0]


def compare_with_peers() -> None:
    peers = {"exact model in curve_fit": (by_scipy, 9)}
    if find_spec("rtdpy"):
        peers["rtdpy, a PDE on its default grid"] = (by_rtdpy, 1)
    else:
        print("One peer is left out: pip install rtdpy")
    for name, (peer, repeats) in peers.items():
        print(f"{name}\ntrue Pe  packedbed: Pe, seconds  peer: Pe, seconds  peer's time over ours")
        for peclet in PECLETS:
            ours, our_pe = timed(by_packedbed, (peclet,), 9)
            theirs, their_pe = timed(peer, (peclet,), repeats)
            print(
                f"{peclet:7}  {our_pe:13.4g} {ours:8.4f}  {their_pe:8.4g} {theirs:8.4f}"
                f"  {theirs / ours:21.3g}"
            )


def time_the_stagnant_fit() -> None:
    """Against the closed model on its own curve: on a tailing one it would try other models too."""
    print(f"true Pe  share  exchange  Pe found  seconds  over closed (limit {STAGNANT_LIMIT})")
    for zone in ZONES:
        (seconds, found), (plain, _) = timed(by_stagnant, zone, 9), timed(by_packedbed, zone[:1], 9)
        ratio = seconds / plain
        print(
            f"{zone[0]:7} {zone[1]:6} {zone[2]:9} {found:9.4g} {seconds:8.3f} {ratio:12.1f}"
            + "  OVER THE LIMIT" * (ratio > STAGNANT_LIMIT)
        )


def reduce_long_files(folder: Path) -> None:
    """The whole command, start-up included, on ever longer records of one curve."""
    paths = {rows: folder / f"{rows}.csv" for rows in ROWS}
    costs = {}
    for rows, path in paths.items():
        curve = np.column_stack(noisy_pulses((20,), rows, 1)[0])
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
    compare_with_peers()
    time_the_stagnant_fit()
