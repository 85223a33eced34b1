"""Plots across reports: every Péclet number on one basis, and the later correlations among them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from packedbed.plotting import COLOURS, DASHES, GREY, MARKERS
from packedbed.plotting.chart import Axis, Chart, Line, Points, Source
from packedbed.presentation.values import number
from packedbed.regression.model import Model
from packedbed.regression.region import range_of
from packedbed.regression.results import published_value
from packedbed.release.store import Release
from packedbed.reports.literature.scorecard import flows_alone, is_gas, measured_points
from packedbed.workflows.audit import LITERATURE

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A row is plotted against the first of these that it has. Release 1.0.0 has no Reynolds numbers,
# and a study may give no flow at all.
_FLOWS = {
    "reynolds": Axis("Reynolds number Re, of the traced phase", True),
    "velocity_m_s": Axis("superficial velocity of the traced phase (m/s)", True),
    "mass_flux_kg_m2_s": Axis("mass flux of the traced phase (kg/m²/s)", True),
    "order": Axis("row, in order: no flow is given", counts=True),
}
_PECLET = Axis("Péclet number Pe, on the nominal packing size", True)
_INPUTS = {"Sc": "schmidt", "void_fraction": "void_fraction"}
_CONDITION = {
    "peclet_nominal": "Pe = {}",
    "reynolds": "Re = {}",
    "velocity_m_s": "velocity {} m/s",
    "other_velocity_m_s": "the other phase {} m/s",
}
_CURVE_POINTS = 60


def peclet_figure(release: Release) -> Figure:
    """The front page's plots, side by side."""
    from packedbed.plotting.figures import figure_of

    return figure_of(peclet_charts(release.table("peclet"), later_correlations(release)))


def later_correlations(release: Release) -> list[tuple[dict[str, Any], Model]]:
    """Each row of `literature`, with its model."""
    if LITERATURE not in release.table_names:
        return []
    sources = release.arrow_table(LITERATURE).to_pylist()
    return [(row, Model.from_document(release.model_document(row["model"]))) for row in sources]


def peclet_charts(peclet: pd.DataFrame, later: Sequence[tuple[Mapping, Model]]) -> list[Chart]:
    """Gases and liquids apart, each with the later correlations that are for that fluid."""
    wanted = [*_FLOWS, *_INPUTS.values(), "phase_fraction", "density_kg_m3"]
    rows = peclet.assign(**{name: np.nan for name in wanted if name not in peclet})
    rows = rows[rows["peclet_nominal"] > 0]
    rows = rows.assign(fluid=np.where(is_gas(rows), "gas", "liquid"), alone=flows_alone(rows))
    charts = []
    for flow in _FLOWS:
        rows = rows.assign(order=rows.groupby("fluid").cumcount() + 1)
        has_flow = rows[flow] > 0
        for fluid, own in rows[has_flow].groupby("fluid"):
            fitting = [pair for pair in later if pair[0]["fluid"] in (fluid, "any")]
            charts.append(_peclet_chart(own, flow, fitting if flow == "reynolds" else []))
        rows = rows[~has_flow]
    return charts


def _peclet_chart(rows: pd.DataFrame, flow: str, later: list[tuple[Mapping, Model]]) -> Chart:
    alone = rows[rows["alone"]] if rows["alone"].any() else rows
    typical = {name: alone[held].quantile(interpolation="lower") for name, held in _INPUTS.items()}
    held = {name: float(value) for name, value in typical.items() if pd.notna(value)}
    lines = list(_lines(later, held, rows[flow].min(), rows[flow].max()))
    settings = " and ".join(f"{name.replace('_', ' ')} {x:.2g}" for name, x in held.items())
    # The points that the lines are for come last, and so lie on top.
    groups = rows.sort_values("alone", kind="stable").groupby(
        ["report", "phase", "alone"], sort=False
    )
    fluids = "Gases" if rows["fluid"].iloc[0] == "gas" else "Liquids"
    return Chart(
        _FLOWS[flow],
        _PECLET,
        title=f"{fluids}: {len(rows):,} condition{'s' * (len(rows) > 1)}",
        caption=f"lines: one fluid alone, at {settings}" if lines else "",
        lines=lines,
        points=[
            _points(index, _series_name(own), own, own[flow], own["peclet_nominal"], _condition)
            for index, (_, own) in enumerate(groups)
        ],
    )


def _lines(
    later: list[tuple[Mapping, Model]], held: Mapping[str, float], first: float, last: float
) -> Iterator[Line]:
    """Each correlation for Pe whose inputs are known, over its stated range of Re."""
    usable = [
        (source, model)
        for source, model in later
        if source["gives"] == "Pe" and {v.name for v in model.required_inputs} <= {"Re", *held}
    ]
    for index, (source, model) in enumerate(usable):
        low, high = range_of(model, next(v for v in model.inputs if v.name == "Re"))
        if max(first, low) < min(last, high):
            x = np.geomspace(max(first, low), min(last, high), _CURVE_POINTS)
            inputs: dict[str, Any] = {**held, "Re": x}
            y = np.broadcast_to(np.asarray(published_value(model, inputs)), x.shape)
            yield Line(source["authors"], x, y, GREY, DASHES[index % len(DASHES)], model.id)


def _series_name(rows: pd.DataFrame) -> str:
    first, sizes = rows.iloc[0], 1000 * rows["nominal_size_m"]
    span = "–".join(dict.fromkeys(f"{size:.2g}" for size in (sizes.min(), sizes.max())))
    phase = first["phase"]
    if first["alone"]:
        phase = f"{first['fluid']} alone"
    elif phase in ("gas", "liquid") and (rows["other_mass_flux_kg_m2_s"] > 0).all():
        phase = f"{phase} against {'liquid' if phase == 'gas' else 'gas'}"
    return f"{first['report']}: {phase}, {span} mm"


def _condition(row: Mapping) -> str:
    known = [
        text.format(f"{row[name]:.3g}") for name, text in _CONDITION.items() if _has(row, name)
    ]
    return f"{row['packing']}; {row['system']}, {row['phase']} phase; {', '.join(known)}"


def _has(row: Mapping, name: str) -> bool:
    return pd.notna(row[name]) and row[name] > 0


def _points(
    index: int, label: str, rows: pd.DataFrame, x: Any, y: Any, condition: Callable[[Mapping], str]
) -> Points:
    # Once the colours are used up, they return with other markers.
    turn, colour = divmod(index, len(COLOURS))
    named = [dict(zip(rows.columns, row, strict=True)) for row in rows.to_numpy(object)]
    return Points(
        label,
        np.asarray(x, float),
        np.asarray(y, float),
        COLOURS[colour],
        MARKERS[(index + turn) % len(MARKERS)],
        rows["disputed"].fillna(False).to_numpy(bool),
        [Source(r["report"], r["table"], r["row"], condition(r)) for r in named],
    )


def score_charts(release: Release, models: Mapping[str, Model]) -> dict[str, Chart]:
    """For each later correlation, the points of its rows in `scorecard`."""
    if "scorecard" not in release.table_names:
        return {}
    measured = measured_points(release.table("peclet"), release.table("mass_transfer"))
    sets = {
        (quantity, *name): rows
        for quantity, points in measured.items()
        for name, rows in points.groupby(["report", "data_set"])
    }
    scores = release.table("scorecard").groupby("model", sort=False)
    return {name: _score_chart(models[name], own, sets) for name, own in scores}


def _score_chart(model: Model, scores: pd.DataFrame, sets: Mapping[tuple, pd.DataFrame]) -> Chart:
    name, series = model.response.name, []

    def condition(row: Mapping) -> str:
        return f"{row['data_set']}; {name} = {number(row['measured'])}, Re = {number(row['Re'])}"

    for index, score in enumerate(scores.itertuples()):
        rows = sets[score.quantity, score.report, score.data_set]
        inputs = {v.name: rows[v.name].to_numpy(float) for v in model.required_inputs}
        ratio = rows["measured"].to_numpy(float) / np.asarray(published_value(model, inputs))
        label = f"{score.report}: {score.data_set}"
        series.append(_points(index, label, rows, rows["Re"], ratio, condition))
    ratios = Axis(f"measured {name} ÷ predicted {name}", True)
    return Chart(Axis("Reynolds number Re", True), ratios, points=series, level=1)
