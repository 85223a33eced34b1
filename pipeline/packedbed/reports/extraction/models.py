"""The report draws its correlations as curves and gives no equation, so these forms are ours."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from packedbed.regression.spec import Correlation, Parameter, PecletBasis, Variable, Variant
from packedbed.reports.extraction.points import condition_points, run_points
from packedbed.reports.shape import Tables
from packedbed.transcription.tables import Transcription

_RATIO = Variable("ratio", "", "packing Péclet number over that of single-phase laminar flow")
_INPUTS = (
    Variable("dp", "ft", "particle size"),
    Variable("psi", "", "sphericity of the particles", maximum=1.0),
    Variable("Uc", "ft/hr", "superficial velocity of the continuous phase"),
    Variable("Ud", "ft/hr", "superficial velocity of the dispersed phase"),
)
_COLUMNS = ["table", "row", "system", "packing", "shape", *(v.name for v in _INPUTS), "ratio"]
_ASSUMPTIONS = (
    "The report gives the correlating group and a curve, but no equation: the form is ours.",
    "Multiply the ratio by the bed's single-phase Péclet number, which rests on the particle size, "
    "the interstitial velocity and the random-walk model.",
    "Velocities are the printed flows over Table II's cross-sections.",
)


class _Form(NamedTuple):
    title: str
    equation: str
    starts: tuple[float, float]
    assumptions: tuple[str, ...]


_FORMS = {
    "continuous": _Form(
        "Continuous-phase Péclet ratio in liquid-liquid flow",
        "1 / (1 + a * (dp*Ud / (psi*Uc**2))**b)",
        (100.0, 0.8),
        (
            "Kerosene dispersed in water only.",
            "The highest ratios all lie above the curve, which nears 1 too slowly.",
            "The sphericity is Table II's; the groups printed in Tables I-1 and I-2 are not used.",
            "There is one bed of rings, at one dispersed flow: a fit without the spheres says "
            "nothing of dp, psi or Ud.",
        ),
    ),
    "nonwetting": _Form(
        "Péclet ratio of a dispersed phase that does not wet the packing",
        "a * (Ud / Uc**2)**b",
        (1.0, 0.3),
        ("Kerosene dispersed in water on large spheres only: without them no rows are left.",),
    ),
    "wetting": _Form(
        "Péclet ratio of a dispersed phase that wets the packing",
        "a * (Uc*Ud)**b",
        (0.5, -0.1),
        (
            "Water dispersed in kerosene or mineral oil.",
            "The highest continuous flows were run on spheres only, so the exponent mixes the "
            "effects of flow and packing.",
        ),
    ),
}


def correlations(report: Transcription, tables: Tables) -> Iterator[Correlation]:
    means, runs = condition_points(report), run_points(report)
    for group, form in _FORMS.items():
        yield _correlation(
            group, form, means[means["group"] == group], runs[runs["group"] == group]
        )


def _correlation(group: str, form: _Form, means: pd.DataFrame, runs: pd.DataFrame) -> Correlation:
    still = means["Uc"] == 0
    left_out = (
        f"The {still.sum()} conditions with Uc = 0 are left out: the form has no value there."
    )
    means, runs = means[~still], runs[runs["Uc"] != 0]
    phase = "continuous" if group == "continuous" else "dispersed"
    return Correlation(
        id=f"extraction_{group}",
        report="extraction",
        label=group,
        title=form.title,
        equation=form.equation,
        # Drops only add to the continuous phase's mixing. The dispersed phase has no such bound.
        response=replace(_RATIO, maximum=1.0) if phase == "continuous" else _RATIO,
        inputs=_INPUTS,
        parameters=(
            Parameter("a", start=form.starts[0], description="factor, for feet and hours"),
            Parameter("b", start=form.starts[1], description="exponent of the flow group"),
        ),
        rows=means[_COLUMNS],
        basis=PecletBasis.of_rows("peclet_ratio", phase, means, "dp"),
        assumptions=(*_ASSUMPTIONS, *form.assumptions, *([left_out] if still.any() else [])),
        variants=(
            Variant(
                "recomputed",
                "Ratios recomputed from the slopes, where they or their mean survive.",
                rows=means.assign(ratio=means["ratio_recomputed"])[_COLUMNS],
            ),
            Variant(
                "replicates",
                "Every run of the conditions that have lost none, with errors clustered by "
                "condition.",
                rows=runs[[*_COLUMNS, "condition"]],
                cluster="condition",
            ),
        ),
    )
