"""Dispersion as a molecular and a convective part. The report publishes no equation."""

from collections.abc import Iterator

import pandas as pd

from packedbed.regression.spec import Correlation, Parameter, PecletBasis, Variable, Variant
from packedbed.reports.beads.points import TRANSIT_SCATTER, runs_frame
from packedbed.reports.shape import Tables
from packedbed.transcription.tables import Transcription


def correlations(report: Transcription, tables: Tables) -> Iterator[Correlation]:
    runs = runs_frame(report, tables)
    rows = _with_response(runs, "peclet_printed")
    yield Correlation(
        id="beads_dispersion",
        report=report.report,
        label="dispersion",
        title="Axial dispersion of gases in fine glass beads",
        equation="gamma + beta * (V*dp/Dm)",
        response=Variable("D_ratio", "", "D/Dm, total axial dispersion over molecular diffusivity"),
        inputs=(
            Variable("V", "cm/s", "interstitial velocity"),
            Variable("dp", "cm", "bead diameter"),
            Variable("Dm", "cm^2/s", "molecular diffusivity"),
        ),
        parameters=(
            Parameter("gamma", start=1.0, description="D/Dm with no flow"),
            Parameter("beta", start=1.0, description="1/Pe at high flow"),
        ),
        rows=rows,
        basis=PecletBasis.of_rows("dispersion_ratio", "gas", rows, "dp"),
        assumptions=(
            "The form is ours: the report publishes no equation.",
            "D is V·dp over the printed Pe, with V from the printed flow at a constant 24.7 psia.",
            "The data curve upward, so both coefficients depend on the weighting: compare the "
            "variants. Do not read gamma as a tortuosity factor.",
            "The author attributes part of the dispersion at high flows to an imperfect inlet "
            "step, which would make beta too large for a bed by itself.",
            "There is one bead size, in a tube about 13 beads wide.",
        ),
        variants=_variants(rows, _with_response(runs, "peclet_recomputed")),
    )


def _with_response(runs: pd.DataFrame, peclet: str) -> pd.DataFrame:
    rows = runs.assign(D_ratio=runs["V"] * runs["dp"] / runs[peclet] / runs["Dm"])
    return rows.drop(columns=["peclet_printed", "peclet_recomputed"])


def _variants(rows: pd.DataFrame, recomputed: pd.DataFrame) -> tuple[Variant, ...]:
    return (
        Variant("recomputed", "Only the runs whose Pe can be recomputed.", rows=recomputed),
        Variant("unlogged", "Least squares on D/Dm, which favours fast runs.", scale="linear"),
        Variant(
            "unlogged_dispersion",
            "Least squares on D itself, which favours helium.",
            rows=rows.assign(weight=rows["Dm"] ** 2),
            scale="linear",
            weights="weight",
        ),
        Variant(
            "slower_half",
            "Only the runs up to the median velocity, where the inlet step matters least.",
            rows=rows[rows["V"] <= rows["V"].median()],
        ),
        Variant(
            "consistent_transit",
            "Without runs whose transit time does not fit their flow.",
            rows=rows[(rows["transit_ratio"] - 1).abs() <= TRANSIT_SCATTER],
        ),
    )
