"""Dispersion as a molecular and a convective part. The report publishes no equation."""

from collections.abc import Iterator

import pandas as pd

from packedbed.regression.spec import Correlation, Parameter, PecletBasis, Variable, Variant
from packedbed.reports.beads.points import TRANSIT_SCATTER, runs_frame
from packedbed.reports.shape import Tables
from packedbed.transcription.tables import Transcription

_RESPONSE = "D is V·dp over the printed Pe, with V from the printed flow at a constant 24.7 psia."
_ONE_BED = "There is one bead size, in a tube about 13 beads wide."
# A third term for the inlet's spread; one for Taylor dispersion; and Edwards and Richardson's form.
_FORMS = (
    "gamma + beta * (V*dp/Dm) + k * V**3/Dm",
    "gamma + beta * (V*dp/Dm) + k * (V*dp/Dm)**2",
    "gamma + beta * (V*dp/Dm) / (1 + k * Dm/(V*dp))",
)


def correlations(report: Transcription, tables: Tables) -> Iterator[Correlation]:
    runs = runs_frame(report, tables)
    rows = _with_response(runs, "peclet_printed")
    two_parts = Correlation(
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
            _RESPONSE,
            "The data curve upward, so both coefficients depend on the weighting: compare the "
            "variants. Do not read gamma as a tortuosity factor.",
            "The author attributes part of the dispersion at high flows to an imperfect inlet "
            "step, which would make beta too large for a bed by itself.",
            _ONE_BED,
        ),
        variants=_variants(rows, _with_response(runs, "peclet_recomputed")),
    )
    with_inlet = two_parts.better_form(
        "beads_dispersion_inlet",
        _FORMS,
        (
            *two_parts.parameters,
            Parameter("k", start=1e-3, unit="s^2/cm", description="size of the inlet's part"),
        ),
        "An inlet step of fixed duration, which the author suspects, would add a term in V³ to D. "
        "If that is its cause, the k term belongs to this apparatus, and another bed disperses "
        "less than the equation says. The data do not prove the cause.",
        _RESPONSE,
        _ONE_BED,
    )
    yield two_parts.pointing_to(with_inlet)
    yield with_inlet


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
