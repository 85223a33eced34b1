"""How each later correlation does on each of our data sets that it applies to."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from packedbed.regression import region
from packedbed.regression.equation import parse
from packedbed.regression.model import Model
from packedbed.reports.literature.correlations import Entry, entries
from packedbed.tabular.schema import load_schema

# Runs whose Reynolds numbers agree to this many digits repeat one condition.
_SAME_FLOW_DIGITS = 2


def scorecard(
    models: Mapping[str, Model], peclet: pd.DataFrame, mass_transfer: pd.DataFrame
) -> pd.DataFrame:
    """The `scorecard` table. `models` holds the later correlations by id."""
    measured = measured_points(peclet, mass_transfer)
    rows = [
        row
        for model_id, entry in entries().items()
        for row in _scores(models[model_id], entry, measured[entry.gives])
    ]
    return load_schema("scorecard").frame(rows)


def measured_points(peclet: pd.DataFrame, mass_transfer: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """For Pe and for Sh: rows with their `data_set`, `measured` value and the models' inputs."""
    found = {"Pe": _dispersion_points(peclet), "Sh": _transfer_points(mass_transfer)}
    return {
        name: rows.assign(Sc=rows["schmidt"], tube_ratio=rows["column_diameter_m"] / rows["d"])
        for name, rows in found.items()
    }


def flows_alone(peclet: pd.DataFrame) -> pd.Series:
    return (peclet["phase_fraction"] == 1) | (peclet["phase"] == "single")


def _dispersion_points(peclet: pd.DataFrame) -> pd.DataFrame:
    """The rows in which one fluid fills the bed, on the nominal packing size."""
    rows = peclet[flows_alone(peclet)]
    return rows.assign(
        data_set=rows["packing"],
        fluid=np.where(is_gas(rows), "gas", "liquid"),
        measured=rows["peclet_nominal"],
        Re=rows["reynolds"],
        d=rows["nominal_size_m"],
    )


def is_gas(rows: pd.DataFrame) -> pd.Series:
    # A study may call its one fluid `single`. No liquid is as light as this, in kg/m^3.
    return (rows["phase"] == "gas") | (rows["density_kg_m3"] < 400)


def _transfer_points(mass_transfer: pd.DataFrame) -> pd.DataFrame:
    return mass_transfer.assign(
        data_set=mass_transfer["gas"],
        fluid="gas",
        shape="cylinder",
        measured=mass_transfer["sherwood"],
        Re=mass_transfer["reynolds_sphere"],
        d=mass_transfer["sphere_diameter_m"],
    )


def _scores(model: Model, entry: Entry, points: pd.DataFrame) -> Iterator[dict[str, Any]]:
    needed = ["measured", "Re", *(variable.name for variable in model.required_inputs)]
    usable = (points[needed] > 0).all(axis="columns")
    if entry.fluid != "any":
        usable &= points["fluid"] == entry.fluid
    for (report, data_set), rows in points[usable].groupby(["report", "data_set"], sort=False):
        inputs = {variable.name: rows[variable.name].to_numpy(float) for variable in model.inputs}
        predicted = parse(model.equation)({**inputs, **(model.published or {})})
        other_shape = entry.spheres_only and (rows["shape"] != "sphere").any()
        inside = region.check(model, inputs).inside & (not other_shape)
        yield {
            "model": model.id,
            "report": report,
            "data_set": data_set,
            "quantity": entry.gives,
            "points": len(rows),
            **_ratio(np.log(rows["measured"].to_numpy(float) / predicted), inputs["Re"]),
            "share_inside": inside.mean() if entry.minimum or entry.maximum else None,
            "disputed_points": int(rows["disputed"].sum()),
            "outside": "; ".join(_outside(model, inputs, other_shape)) or None,
        }


def _outside(model: Model, inputs: Mapping[str, np.ndarray], other_shape: bool) -> Iterator[str]:
    for name, values in inputs.items():
        if count := (~region.check(model, {name: values}).inside).sum():
            yield f"{name} ({count})"
    if other_shape:
        yield "not spheres"


def _ratio(logs: np.ndarray, reynolds: np.ndarray) -> dict[str, float]:
    """The geometric mean, and its interval with each flow as one unit of evidence."""
    centre = logs.mean()
    flows = [f"{value:.{_SAME_FLOW_DIGITS}g}" for value in reynolds]
    sums = pd.Series(logs - centre).groupby(flows).sum()
    if len(sums) < 2:
        return {"ratio": np.exp(centre)}
    error = np.sqrt(len(sums) / (len(sums) - 1) * (sums**2).sum()) / logs.size
    half = stdtrit(len(sums) - 1, 0.975) * error
    low, ratio, high = np.exp([centre - half, centre, centre + half])
    return {"ratio": ratio, "low": low, "high": high, "scatter": logs.std(ddof=1)}
