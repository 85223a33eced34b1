"""The plot of every measured Péclet number on one basis, with gases and liquids apart."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from packedbed.plotting import COLOURS, GREY, MARKERS, STYLE
from packedbed.regression.display.plot import Entry, Scale, make_panels, scale_for, set_scales

# The five reports give both flows for every row. An added study may give one, or none.
_FLOWS = {
    "velocity_m_s": "superficial velocity of the traced phase (m/s)",
    "mass_flux_kg_m2_s": "mass flux of the traced phase (kg/m²/s)",
}
_PECLET = "Péclet number on the nominal\npacking size (dimensionless)"
_HOLLOW: dict[str, Any] = {"mfc": "none", "mew": 1}
_DISPUTED = ("hollow: disputed", {"color": GREY, "marker": "o", "ms": 6, "ls": "none", **_HOLLOW})
# Rows without a flow stand in a strip of this width, as a share of the axis beside it.
_STRIP = 0.2


class _Series(NamedTuple):
    """One phase of one report."""

    panel: str
    entry: Entry
    flow: np.ndarray
    peclet: np.ndarray
    disputed: np.ndarray


def peclet_figure(peclet: pd.DataFrame) -> Figure:
    """The `peclet` table's `peclet_nominal` against the flow that most of its rows give."""
    flow, series = _arrange(peclet)
    return _figure(series, _titles(series), flow)


def peclet_panels(peclet: pd.DataFrame) -> list[Figure]:
    """The same panels as a figure each, to stack on a narrow screen."""
    flow, series = _arrange(peclet)
    return [_figure(series, [title], flow) for title in _titles(series)]


def _arrange(peclet: pd.DataFrame) -> tuple[str, list[_Series]]:
    rows = peclet[peclet["peclet_nominal"] > 0]
    flow = max(_FLOWS, key=lambda name: (rows[name] > 0).sum())
    gases_first = rows.sort_values("phase", key=lambda phase: phase != "gas", kind="stable")
    return flow, list(_series(gases_first, flow))


def _series(rows: pd.DataFrame, flow: str) -> Iterator[_Series]:
    for index, ((report, phase), part) in enumerate(rows.groupby(["report", "phase"], sort=False)):
        sizes = 1000 * part["nominal_size_m"]
        span = "–".join(dict.fromkeys(f"{size:.3g}" for size in (sizes.min(), sizes.max())))
        # Once the colours are used up, they return with other markers.
        turn, colour = divmod(index, len(COLOURS))
        marker = MARKERS[(index + turn) % len(MARKERS)]
        look = {"color": COLOURS[colour], "marker": marker, "ms": 6, "ls": "none"}
        yield _Series(
            "Gases" if phase == "gas" else "Liquids",
            (f"{report}, {phase} ({span} mm)", look),
            part[flow].to_numpy(float),
            part["peclet_nominal"].to_numpy(float),
            part["disputed"].fillna(False).to_numpy(bool),
        )


def _titles(series: list[_Series]) -> list[str]:
    return sorted({each.panel for each in series})


def _figure(series: list[_Series], titles: list[str], flow: str) -> Figure:
    shown = {title: [each for each in series if each.panel == title] for title in titles}
    legend = [[each.entry for each in members] for members in shown.values()]
    legend[-1].append(_DISPUTED)
    y = _log_scale(_PECLET, np.concatenate([each.peclet for each in series]))
    with mpl.rc_context(STYLE):
        panels = make_panels(len(titles), 1, legend, caption_lines=2)
        xs = [
            _draw(axes, shown[title], flow) for axes, title in zip(panels[0], titles, strict=True)
        ]
        set_scales(panels, xs, [y])
    return panels[0, 0].figure


def _draw(axes: Axes, members: list[_Series], flow: str) -> Scale:
    flows = np.concatenate([each.flow for each in members])
    axes.set_title(
        f"{members[0].panel}: {len(flows):,} conditions", fontsize=11, weight="bold", y=1
    )
    known = flows[flows > 0]
    scale, elsewhere = _log_scale(_FLOWS[flow], known), np.nan
    if known.size < flows.size:
        scale, elsewhere = _add_strip(axes, scale)
    for each in members:
        x, look = np.where(each.flow > 0, each.flow, elsewhere), each.entry[1]
        for rows, fill in ((~each.disputed, {"alpha": 0.8, "mew": 0}), (each.disputed, _HOLLOW)):
            axes.plot(x[rows], each.peclet[rows], **look, **fill)
    return scale


def _log_scale(label: str, values: np.ndarray) -> Scale:
    # The margins keep the axis open where all values are the same.
    ends = [values.min() / 1.2, values.max() * 1.2] if values.size else [0.1, 10]
    return scale_for(label, np.array(ends), logarithmic=True, most_ticks=5)


def _add_strip(axes: Axes, scale: Scale) -> tuple[Scale, float]:
    """Widen the axis by a shaded strip, and return the place in its middle too."""
    low, high = scale.limits
    half = (high / low) ** (_STRIP / 2)
    axes.axvspan(high, high * half**2, color="#F0F0F0", lw=0, zorder=0)
    place: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "ha": "center"}
    axes.text(high * half, 0.02, "flow\nnot\ngiven", fontsize=9, color=GREY, **place)
    return replace(scale, limits=(low, high * half**2)), high * half
