"""The one-parameter models by name, and the Péclet number at which one has a given property."""

import math
from collections.abc import Callable
from importlib import import_module
from typing import Protocol, cast

from scipy.optimize import brentq

from packedbed.errors import PackedbedError, unknown_name
from packedbed.physics.mixing import ONE_PARAMETER_MODELS
from packedbed.physics.mixing.response import Response

# A decade wider, each way, than any packed column needs.
PECLET_RANGE = (0.01, 1e6)


class MixingModel(Protocol):
    """What each model's module provides."""

    step: Response
    pulse: Response

    def mean(self, peclet: float) -> float: ...

    def variance(self, peclet: float) -> float: ...


MODELS = {
    name: cast(MixingModel, import_module(f"{__package__}.{name.replace('-', '_')}"))
    for name in ONE_PARAMETER_MODELS
}


def mixing_model(name: str) -> MixingModel:
    """The model of that name."""
    if name not in MODELS:
        raise unknown_name("mixing model", name, MODELS)
    return MODELS[name]


def relative_variance(model: str, peclet: float) -> float:
    """The variance of the residence time over the square of its mean.

    Parameters
    ----------
    model : str
        A name from `ONE_PARAMETER_MODELS`
    peclet : float
        Column Péclet number uL/D, [-]

    Returns
    -------
    float
        variance/mean², [-]

    Notes
    -----
    For any Pe above 0. Each model's module gives its mean and variance, with their source.

    Examples
    --------
    >>> relative_variance("tanks", 20)
    0.1
    """
    mixing = mixing_model(model)
    return mixing.variance(peclet) / mixing.mean(peclet) ** 2


def peclet_from_variance(model: str, variance: float) -> float:
    """The inverse of `relative_variance`: the method of moments.

    Parameters
    ----------
    model : str
        A name from `ONE_PARAMETER_MODELS`
    variance : float
        The variance over the square of the mean, [-]

    Returns
    -------
    float
        Column Péclet number uL/D, [-]

    Notes
    -----
    For Pe from 0.01 to 1e6. A variance that the model cannot have raises an error. Source: the
    method of the `irrigated` report.

    Examples
    --------
    >>> round(peclet_from_variance("tanks", 0.1), 6)
    20.0
    """
    return solve_for_peclet(relative_variance, model, variance, "relative variance")


def solve_for_peclet(
    measure: Callable[[str, float], float], model: str, target: float, name: str
) -> float:
    """Invert a positive, monotonic measure of a model's curve, or say that no Pe gives it."""
    least, most = sorted(measure(model, peclet) for peclet in PECLET_RANGE)
    if not least < target < most:
        raise PackedbedError(
            f"no Péclet number gives the {model} model a {name} of {target:.4g}: "
            f"it spans {least:.4g} to {most:.4g}"
        )

    def mismatch(log_peclet: float) -> float:
        return math.log(measure(model, math.exp(log_peclet)) / target)

    return math.exp(brentq(mismatch, *map(math.log, PECLET_RANGE), xtol=1e-11))
