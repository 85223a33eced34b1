"""Curves of known Pe. The models that draw them are checked in tests/physics/test_mixing.py."""

import warnings
from pathlib import Path

import numpy as np
import pytest
from scipy.signal import lfilter

import packedbed
from packedbed.physics.mixing.models import MODELS

TAU = 60


@pytest.fixture(scope="session")
def curve():
    """Times and a signal of height 1 with tau = 60, out to `reach` standard deviations."""

    def draw(kind, peclet, time=None, *, model="closed", reach=9, noise=0, rho=0, seed=0):
        mixing = MODELS[model]
        if time is None:
            end = mixing.mean(peclet) + reach * mixing.variance(peclet) ** 0.5
            time = np.linspace(0, TAU * end, 300)
        signal = (mixing.pulse if kind == "pulse" else mixing.step)(time / TAU, peclet)
        if kind != "step":
            signal = signal / signal.max() if kind == "pulse" else 1 - signal
        shocks = np.random.default_rng(seed).normal(size=time.size + 100)
        return time, signal + noise * lfilter([(1 - rho**2) ** 0.5], [1, -rho], shocks)[100:]

    return draw


@pytest.fixture(scope="session")
def reduce():
    """`reduce_curve`, with its own warnings left to `.warnings` and any other made an error."""

    def run(*arrays, **keywords):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", packedbed.PackedbedWarning)
            return packedbed.reduce_curve(*arrays, **keywords)

    return run


@pytest.fixture(scope="session")
def samples():
    """Small synthetic files, each with a trait of real ones. test_samples.py has their answers."""
    return Path(__file__).with_name("samples")


@pytest.fixture
def reduced(command):
    """The JSON of `packedbed reduce`, which must succeed."""

    def run(*arguments):
        outcome = command("reduce", *arguments, "--json")
        assert outcome.status == 0, outcome.err
        return outcome.json

    return run


@pytest.fixture
def write(tmp_path):
    """A text file of columns. `notes` maps a row's index to a line that goes before it."""

    def save(header, *columns, name="run.csv", notes=None):
        lines = [header] if header else []
        for index, row in enumerate(zip(*columns, strict=True)):
            lines += [notes[index]] if index in (notes or {}) else []
            lines.append(",".join(x if isinstance(x, str) else f"{x:.12g}" for x in row))
        (tmp_path / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return tmp_path / name

    return save
