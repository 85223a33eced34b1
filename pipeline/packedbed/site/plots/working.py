"""The reports' working charts, which the scans have lost, redrawn from our physics."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from packedbed.physics.backmixing.exact import one_phase_apparent_ntu
from packedbed.physics.mixing.midpoint import gaussian_shortcut, midpoint_slope
from packedbed.physics.mixing.models import mixing_model
from packedbed.plotting import COLOURS, DASHES, GREY, MARKERS, POINT_COLOURS
from packedbed.plotting.chart import Axis, Chart, Line
from packedbed.regression.display.plot import model_charts
from packedbed.regression.model import Model

_MIXING_MODELS = {"random-walk": "random walk", "closed": "diffusion, closed ends"}
_COLUMN_PECLETS = (2, 5, 10, 20, 50, 100)
_GASES = {"air": "naphthalene_jd_air", "helium": "naphthalene_jd_helium"}


def working_charts(models: Mapping[str, Model]) -> dict[str, list[Chart]]:
    """Each chart's panels. That of j_D needs the naphthalene report's models."""
    charts = {
        "breakthrough": [_breakthrough(name) for name in _MIXING_MODELS],
        "slope": [_slope()],
        "transfer-units": [_transfer_units()],
        "j-factor": [_j_factor(models)] if set(_GASES.values()) <= set(models) else [],
    }
    return {
        name: [replace(panel, title=f"Redrawn: {panel.title}") for panel in panels]
        for name, panels in charts.items()
    }


def _family(x: np.ndarray, curve: Callable[[Any, float], Any]) -> list[Line]:
    return [
        Line(f"column Pe {peclet}", x, curve(x, peclet), COLOURS[i], DASHES[i % len(DASHES)])
        for i, peclet in enumerate(_COLUMN_PECLETS)
    ]


def _breakthrough(name: str) -> Chart:
    return Chart(
        Axis("time ÷ mean residence time"),
        Axis("outlet concentration ÷ final concentration"),
        title=_MIXING_MODELS[name],
        lines=_family(np.linspace(0, 2.5, 101), mixing_model(name).step),
    )


def _slope() -> Chart:
    peclet = np.geomspace(1, 100, 15)
    lines = [
        Line(label, peclet, np.array([midpoint_slope(name, each) for each in peclet]), *look)
        for (name, label), *look in zip(_MIXING_MODELS.items(), COLOURS, DASHES, strict=False)
    ]
    limit = Line("long bed: Pe = 4πs²", peclet, np.sqrt(peclet / gaussian_shortcut(1)), GREY, ":")
    axes = Axis("column Péclet number", True), Axis("midpoint slope, s", True)
    return Chart(*axes, title="midpoint slope", lines=[*lines, limit])


def _transfer_units() -> Chart:
    true = np.linspace(0, 10, 41)
    lines = _family(true, np.vectorize(one_phase_apparent_ntu, otypes=[float]))
    axes = Axis("true transfer units"), Axis("apparent transfer units")
    plug_flow = Line("plug flow", true, true, GREY)
    return Chart(*axes, title="transfer units", lines=[*lines, plug_flow])


def _j_factor(models: Mapping[str, Model]) -> Chart:
    charts = {gas: model_charts(models[name])[0] for gas, name in _GASES.items()}
    points = [
        replace(own, label=gas, colour=colour, marker=marker)
        for (gas, chart), colour, marker in zip(
            charts.items(), POINT_COLOURS, MARKERS, strict=False
        )
        for own in chart.points
    ]
    labels = {"published": "Lynch and Wilke, at 1 atm", "refitted": "fitted to the runs in air"}
    air = charts["air"]
    return Chart(
        air.x._replace(logarithmic=True),
        air.y._replace(logarithmic=True),
        title="mass transfer from dry packing",
        lines=[replace(line, label=labels[line.label], model=_GASES["air"]) for line in air.lines],
        points=points,
    )
