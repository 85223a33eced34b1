"""Eqs. 11 to 16: the packing Péclet number of each phase against the flows."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from packedbed.regression.spec import Correlation, Parameter, PecletBasis, Variable, Variant
from packedbed.reports.absorption.formulas import PECLET_FORMS
from packedbed.reports.absorption.points import PLACE_AND_FLOWS, condition_frame, replicate_frame
from packedbed.reports.absorption.runs import (
    FLUX_UNIT,
    GAS,
    LIQUID,
    SCRAMBLED,
    SYSTEM,
    Series,
    coefficients,
    packing_row,
)
from packedbed.reports.shape import Tables
from packedbed.transcription.tables import Transcription

_METHODS = {
    "gas": "P comes from midpoint slopes by the random-walk model, over 60 in. of packing.",
    "liquid": "P comes from midpoint slopes by the closed-closed diffusion model. Each mean pools "
    "samplers at two depths, and single traces scatter widely about it.",
}
# The report gives these pairs one exponent c. Eq. 16 has it too, but no data to pool.
_SHARES_EXPONENT = {GAS[0]: GAS[1], GAS[1]: GAS[0], LIQUID[0]: LIQUID[1], LIQUID[1]: LIQUID[0]}
# A floor set by stagnant liquid plus a part that grows with flow; a power of flow, as a film's
# holdup is; and two mixing lengths in series, of which one shrinks with flow.
_LIQUID_FORMS = ("a + b*L", "a * L**n", "a*L / (b + L)")
_NO_DATA = "Table IX is scrambled in the scan, and none of its flow rates survives."
_SAME_BED = "The flows that were run together are taken from the gas-phase runs on the same bed."


def correlations(transcription: Transcription, _: Tables) -> Iterator[Correlation]:
    means = {series: condition_frame(transcription, series) for series in (*GAS, *LIQUID)}
    better = []
    for series, rows in means.items():
        variants = tuple(_variants(transcription, series, means))
        law = replace(_as_published(transcription, series), rows=_on(rows, "P"), variants=variants)
        if series in LIQUID:
            better.append(_linear_in_flow(law))
        yield law.pointing_to(better[-1]) if series in LIQUID else law
    yield _scrambled(transcription, means)
    yield from better


def _linear_in_flow(law: Correlation) -> Correlation:
    return law.better_form(
        f"{law.id}_linear",
        _LIQUID_FORMS,
        (
            Parameter("a", start=0.03, description="P extrapolated to no flow"),
            Parameter("b", start=1e-5, unit=_unit("b"), description="rise of P with liquid flux"),
        ),
        "P rises with liquid flow more evenly than an exponential does. Four liquid flows do not "
        "settle the shape: a power of L does nearly as well.",
        *law.assumptions,
    )


def _scrambled(transcription: Transcription, means: dict[Series, pd.DataFrame]) -> Correlation:
    published = _as_published(transcription, SCRAMBLED)
    gas_runs = next(rows for series, rows in means.items() if series.bed == SCRAMBLED.bed)
    return replace(
        published,
        not_refittable=_NO_DATA,
        conditions=gas_runs[["L", "G"]].assign(G_low=0.0),
        assumptions=(*published.assumptions, _SAME_BED),
    )


def _as_published(transcription: Transcription, series: Series) -> Correlation:
    diameter = packing_row(transcription, series.bed)["equivalent_diameter"]
    return Correlation(
        id=f"absorption_eq{series.equation}",
        report="absorption",
        label=series.equation,
        title=f"{series.phase.capitalize()}-phase Péclet number, {series.bed.packing}",
        equation=PECLET_FORMS[series.phase],
        response=Variable("P", "", f"{series.phase}-phase packing Péclet number"),
        inputs=(
            _flux(transcription, series.phase, "L", "liquid"),
            _flux(transcription, series.phase, "G", "gas"),
        ),
        parameters=tuple(
            Parameter(name, cell.value if cell.has_value else None, unit=_unit(name))
            for name, cell in coefficients(transcription, series.equation).items()
        ),
        basis=PecletBasis(
            "peclet",
            series.phase,
            (series.bed.packing,),
            (SYSTEM,),
            "equivalent_sphere",
            diameter_m=diameter.to("m"),
        ),
        assumptions=(
            f"P = u·dp/D, with the interstitial velocity u and the equivalent-sphere diameter "
            f"dp = {diameter.reading} in., not the nominal size.",
            _METHODS[series.phase],
            "Air and water in one 2-ft column, below flooding. Readings that the authors put in "
            "parentheses are left out of the means.",
        ),
    )


def _unit(coefficient: str) -> str:
    return "" if coefficient == "a" else "hr*ft^2/lb"


def _flux(transcription: Transcription, phase: str, symbol: str, fluid: str) -> Variable:
    low, high = (
        transcription.quantity("equations", f"{phase}_{end}_{fluid}_flux") for end in ("min", "max")
    )
    stated = (low.value, high.value) if low.has_value and high.has_value else None
    return Variable(symbol, FLUX_UNIT, f"{fluid} mass flux", stated_range=stated)


def _variants(
    transcription: Transcription, series: Series, means: dict[Series, pd.DataFrame]
) -> Iterator[Variant]:
    yield Variant(
        "recomputed",
        "The means worked out again from the replicates.",
        rows=_on(means[series], "recomputed"),
    )
    yield Variant(
        "replicates",
        "Every legible trace outside parentheses, with errors clustered by condition. On the log "
        "scale this follows the traces' geometric mean, which is below the printed mean.",
        rows=replicate_frame(transcription, series),
        cluster="row",
    )
    yield Variant(
        "with_excluded",
        "The means with the parenthesised readings put back.",
        rows=_on(means[series], "with_excluded"),
    )
    if sibling := _SHARES_EXPONENT.get(series):
        yield Variant(
            "shared_exponent",
            f"Fitted together with Eq. {sibling.equation}, with one exponent c as published.",
            siblings={f"eq{sibling.equation}": _on(means[sibling], "P")},
            shared=("c",),
        )


def _on(rows: pd.DataFrame, response: str) -> pd.DataFrame:
    """The rows to fit, with one of their means as the response."""
    return rows[PLACE_AND_FLOWS].assign(P=rows[response])
