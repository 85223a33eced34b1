"""The runs as the fits and the claims take them: the report's symbols, in its units."""

import pandas as pd

from packedbed.regression.spec import Variable, Variant
from packedbed.reports.naphthalene.runs import SOLUBILITY_TABLES, TRANSFER_TABLE, runs
from packedbed.reports.shape import Tables
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Transcription

PRESSURE = Variable("P", "atm", "absolute pressure")


def coefficient(transcription: Transcription, name: str) -> float:
    return transcription.quantity("equations", name).value


def recomputed_variant(rows: pd.DataFrame, response: Variable) -> Variant:
    return Variant(
        "recomputed",
        f"{response.name} recomputed from weight loss, flow, time, pressure and temperature.",
        rows=rows.assign(**{response.name: rows[f"{response.name}_recomputed"]}),
    )


def solubility_points(transcription: Transcription, tables: Tables) -> pd.DataFrame:
    """`p` is the solubility, `E` its ratio to Eq. 16, and `equation` the run's line."""
    measured = tables["solubility"]
    equations = {
        (run.row.table, run.row.label): run.line.equation
        for run in runs(transcription, *SOLUBILITY_TABLES)
    }
    printed, again = measured["solubility_printed_pa"], measured["solubility_recomputed_pa"]
    return _conditions(measured).assign(
        equation=[equations[key] for key in zip(measured["table"], measured["row"], strict=True)],
        t=convert(measured["temperature_k"], "K", "degC"),
        p=convert(printed, "Pa", "mmHg"),
        p_recomputed=convert(again, "Pa", "mmHg"),
        E=measured["enhancement"],
        E_recomputed=measured["enhancement"] * again / printed,
    )


def transfer_points(transcription: Transcription, tables: Tables) -> pd.DataFrame:
    """`inertia` is u·√ρ, and `Re_sphere` is Re on Table IV's diameter."""
    measured, printed = tables["mass_transfer"], transcription[TRANSFER_TABLE]
    return _conditions(measured).assign(
        packing=measured["packing"],
        shape="other",
        Re=measured["reynolds_printed"],
        Re_sphere=measured["reynolds_sphere"],
        inertia=[printed[label]["inertia_group"].value for label in measured["row"]],
        j_D=measured["j_d_printed"],
        j_D_recomputed=measured["j_d_recomputed"],
        aHTU=[printed[label]["area_htu"].value for label in measured["row"]],
        j_F=measured["j_f_printed"],
    )


def in_gas(points: pd.DataFrame, gas: str) -> pd.DataFrame:
    return points[points["gas"] == gas]


def _conditions(measured: pd.DataFrame) -> pd.DataFrame:
    return measured[["table", "row", "gas"]].assign(
        system=measured["gas"] + "-naphthalene", P=convert(measured["pressure_pa"], "Pa", "atm")
    )
