"""The report's conclusions, tested against its tables."""

import math
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from packedbed.auditing.comparison import or_gap
from packedbed.physics.backmixing import exact
from packedbed.reports.absorption.points import condition_frame
from packedbed.reports.absorption.runs import (
    GAS,
    LARGE_RINGS,
    LIQUID,
    SADDLES,
    Condition,
    conditions,
    packing_row,
)
from packedbed.reports.shape import Models, Tables
from packedbed.reports.verdicts import (
    Claim,
    Kind,
    Statistic,
    direction,
    distances,
    in_range,
    linear_effects,
    mean_estimate,
    no_effect,
    range_claim,
    stated_value,
    untestable,
)
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Transcription

_FLUIDS = {"L": "liquid", "G": "gas"}
# Three samplers at each depth, each read twice.
_TRACES_AT_A_DEPTH = 6

_UNTESTABLE = (
    untestable(
        "large_rings_share_liquid_exponent",
        "Liquid Pe in 2-in. rings depends on L about as it does in the 1-in. packings.",
        "Table IX has lost its flow rates",
    ),
    untestable(
        "mixing_models_fit",
        "The random walk seems to fit the gas curves fairly well. No model fits the liquid curves "
        "exactly, and diffusion comes closest.",
        "no curve is tabulated",
    ),
    untestable(
        "liquid_dispersion_coefficient",
        "Liquid dispersion coefficients lie in the same stated range as the gas's.",
        "the liquid holdup is printed for one condition only",
    ),
)


def claims(transcription: Transcription, tables: Tables, _: Models) -> Iterator[Claim]:
    gas, liquid = (condition_frame(transcription, *series) for series in (GAS, LIQUID))
    yield from _gas_trends(_scaled(gas))
    yield from _liquid_trends(_scaled(liquid).assign(ln_L=np.log(liquid["L"])))
    pairs = gas.merge(liquid, on=["packing", "L", "G"], suffixes=("_gas", "_liquid"))
    yield from _liquid_mixes_more(pairs)
    yield from _gas_dispersion(transcription, tables["peclet"])
    yield _samplers_agree(transcription)
    yield from _typical_deviations(transcription)
    yield from _design(transcription, tables["recomputed"], pairs)
    yield from _UNTESTABLE


def _gas_trends(rows: pd.DataFrame) -> Iterator[Claim]:
    for flow in _FLUIDS:
        yield _gas_mixing_grows(rows, flow)
    large = rows["packing"] == LARGE_RINGS.packing
    own_slopes = {f"extra_{flow}": large * rows[flow] for flow in _FLUIDS}
    weaker, weaker_in_g = (_effect(rows, term, *_FLUIDS, **own_slopes) for term in own_slopes)
    yield Claim(
        "gas_less_sensitive_in_large_rings",
        "Gas Pe falls less with the flows in 2-in. rings than in the 1-in. packings.",
        "Change in ln P over the range of L in 2-in. rings, less that in the others",
        weaker,
        direction("above"),
        also={"The same for G": weaker_in_g},
    )
    yield Claim(
        "gas_exponent_is_shared",
        "One exponent of L serves the gas in 1-in. saddles and rings, as Eqs. 11 and 12 assume.",
        "Change in ln P over the range of L in saddles, less that in rings",
        _saddles_less_rings(rows[~large], "G"),
        no_effect(),
        kind=Kind.COMPARISON,
    )


def _gas_mixing_grows(rows: pd.DataFrame, flow: str) -> Claim:
    return Claim(
        f"gas_mixing_grows_with_{_FLUIDS[flow]}_rate",
        f"Gas mixing grows, so that Pe falls, with the {_FLUIDS[flow]} rate.",
        f"Change in ln P over the range of {flow}, allowing for the other flow and the packing",
        _effect(rows, flow, *_FLUIDS),
        direction("below"),
        _by_packing(rows, lambda part: _effect(part, flow, *_FLUIDS)),
    )


def _liquid_trends(rows: pd.DataFrame) -> Iterator[Claim]:
    yield Claim(
        "liquid_mixing_falls_with_liquid_rate",
        "Liquid Pe rises with the liquid rate.",
        "Change in ln P over the range of L, with a level for each packing",
        _effect(rows, "L"),
        direction("above"),
    )
    yield from _gas_rate_on_liquid(rows)
    yield _square_root(rows)
    yield Claim(
        "liquid_slope_flattens",
        "The slope of log P against L tends to get smaller as L rises.",
        "Coefficient of the square of L, scaled to its range, in ln P",
        _bend(rows),
        direction("below"),
        f"{_by_packing(rows, _bend)} The report says it of the 2-in. rings too, whose flows are "
        "lost. Eqs. 14 to 16 have no such bend, so they should not be carried to higher L.",
    )
    yield Claim(
        "liquid_exponent_is_shared",
        "Liquid Pe depends on L in about the same way in 1-in. saddles and rings.",
        "Change in ln P over the range of L in saddles, less that in rings",
        _saddles_less_rings(rows),
        no_effect(),
    )


def _gas_rate_on_liquid(rows: pd.DataFrame) -> Iterator[Claim]:
    def change(part: pd.DataFrame) -> Statistic:
        return _effect(part, "G", level=part["L"].astype(str))

    def from_traces(part: pd.DataFrame) -> dict[str, Statistic]:
        means = part["recomputed"].fillna(part["P"])
        return {"With the means recomputed from the traces": change(part.assign(P=means))}

    saddles = rows[rows["packing"] == SADDLES.packing]
    yield Claim(
        "gas_rate_has_no_effect_on_liquid",
        "Beside the scatter of these data, the gas rate's effect on liquid Pe is negligible.",
        "Change in ln P over the range of G, with a level for each L and each packing",
        change(rows),
        no_effect(),
        f"{_by_packing(rows, change)} The report weighs the effect against the scatter of single "
        "traces, which is wider than this margin. The highest gas rates were run only at low L.",
        also=from_traces(rows),
    )
    yield Claim(
        "liquid_rises_with_gas_rate_in_saddles",
        "In the saddles, liquid Pe seems to rise with the gas rate.",
        "Change in ln P over the range of G in the saddles, with a level for each L",
        change(saddles),
        direction("above"),
        also=from_traces(saddles),
    )


def _square_root(rows: pd.DataFrame) -> Claim:
    own = distances(np.log(rows["P"]), rows[["L", "packing"]])
    root = distances(np.log(rows["P"]) - rows["ln_L"] / 2, rows[["packing"]])
    return Claim(
        "liquid_peclet_follows_square_root",
        "The square root of L would be a reasonable alternative to the form of Eqs. 14 to 16.",
        "Mean absolute residual of ln P about the square root, less that about the fitted "
        "exponential, paired by condition, with a level for each packing",
        mean_estimate(root - own),
        no_effect(or_less=True),
        f"The mean residuals are {root.mean():.3f} and {own.mean():.3f}. The report does not say "
        f"that the exponent is 0.5; fitted, it is {_effect(rows, 'ln_L')}.",
    )


def _bend(rows: pd.DataFrame) -> Statistic:
    return _effect(rows, "square", "L", square=rows["L"] ** 2)


def _saddles_less_rings(rows: pd.DataFrame, *others: str) -> Statistic:
    saddles = rows["packing"] == SADDLES.packing
    own_slopes = {f"extra_{name}": saddles * rows[name] for name in ("L", *others)}
    return _effect(rows, "extra_L", "L", *others, **own_slopes)


def _scaled(rows: pd.DataFrame) -> pd.DataFrame:
    """Each flow from 0 to 1, so that its coefficient is the change over its range."""
    flows = rows[list(_FLUIDS)]
    return rows.assign(**((flows - flows.min()) / (flows.max() - flows.min())))


def _effect(rows: pd.DataFrame, of: str, *allowing_for: str, **terms: pd.Series) -> Statistic:
    """The coefficient `of` one column or new term in ln P, with a level for each packing."""
    columns = list(dict.fromkeys([of, *allowing_for, *terms, "packing"]))
    return linear_effects(np.log(rows["P"]), rows.assign(**terms)[columns])[of]


def _by_packing(rows: pd.DataFrame, estimate: Callable[[pd.DataFrame], Statistic]) -> str:
    parts = (f"{name} {estimate(part)}" for name, part in rows.groupby("packing"))
    return f"By packing: {'; '.join(parts)}."


def _liquid_mixes_more(pairs: pd.DataFrame) -> Iterator[Claim]:
    ratio, flux = pairs["P_gas"] / pairs["P_liquid"], pairs["L"]
    yield Claim(
        "liquid_mixes_more",
        "The liquid mixes much more than the gas.",
        "Mean ln of gas P over liquid P, paired by packing and flows",
        mean_estimate(np.log(ratio)),
        direction("above", marked=True),
    )
    yield Claim(
        "liquid_mixes_ten_times_more",
        "At low flows, gas Pe is about one order of magnitude above liquid Pe.",
        "Mean log10 of gas P over liquid P, paired by packing and flows, at the lowest L",
        mean_estimate(np.log10(ratio[flux == flux.min()])),
        stated_value(1),
        f"At the highest L it is {np.log10(ratio[flux == flux.max()]).mean():.2f}.",
    )


def _gas_dispersion(transcription: Transcription, peclet: pd.DataFrame) -> Iterator[Claim]:
    low, high = (
        transcription.quantity("constants", f"{end}_dispersion_coefficient").to("cm^2/s")
        for end in ("min", "max")
    )
    gas = peclet[peclet["phase"] == "gas"]
    in_si = gas["mixing_length_m"] * gas["velocity_m_s"] / gas["void_fraction"]
    coefficients = convert(in_si, "m^2/s", "cm^2/s")
    slowest = coefficients[gas["velocity_m_s"] == gas["velocity_m_s"].min()]
    yield range_claim(
        "gas_dispersion_coefficient",
        f"Gas dispersion coefficients lie in the range of {low:g} to {high:g} cm²/s.",
        "the gas conditions' values of u·dp/P",
        coefficients,
        (low, high),
        f"At the lowest gas rate, which the report's example uses, "
        f"{in_range(slowest, low, high).sum()} of {len(slowest)} are inside. The velocity ignores "
        "the liquid's holdup, which would raise every irrigated value.",
    )
    molecular = transcription.quantity("eddy-diffusivity", "helium_diffusivity").to("cm^2/s")
    yield Claim(
        "molecular_diffusion_is_negligible",
        "Molecular diffusion adds nothing that matters to the mixing.",
        "Mean share of helium's diffusivity in the gas dispersion coefficient",
        mean_estimate(molecular / coefficients),
        no_effect(),
    )


def _samplers_agree(transcription: Transcription) -> Claim:
    regular = [
        condition
        for condition in conditions(transcription, *LIQUID)
        if len(condition.replicates) == 2 * _TRACES_AT_A_DEPTH
    ]
    kept = pd.DataFrame(
        [(c.series.bed.packing, _far_over_near(c, False)) for c in regular],
        columns=["packing", "change"],
    )
    every = mean_estimate([_far_over_near(condition, True) for condition in regular])
    return Claim(
        "sampler_depths_agree",
        "Liquid Pe is the same at the 30-in. and 60-in. samplers, as pooling them assumes.",
        "Mean ln of P at 60 in. over P at 30 in., in rows with the regular twelve traces",
        mean_estimate(kept["change"]),
        no_effect(),
        f"{_by_packing(kept, lambda part: mean_estimate(part['change']))} Depth is confounded "
        "with each sampler's place in the cross-section, and a trace's depth is inferred from its "
        "place in the row.",
        Kind.COMPARISON,
        also={"With the parenthesised readings put back": every},
    )


def _far_over_near(condition: Condition, with_excluded: bool) -> float:
    traces = condition.replicates
    near, far = (
        condition.mean_peclet([cell for cell in half if with_excluded or not cell.parenthesised])
        for half in (traces[:_TRACES_AT_A_DEPTH], traces[_TRACES_AT_A_DEPTH:])
    )
    return math.log(far / near)


def _typical_deviations(transcription: Transcription) -> Iterator[Claim]:
    for phase, series in (("gas", GAS), ("liquid", LIQUID)):
        stated = transcription.quantity("constants", f"typical_{phase}_deviation").value
        yield Claim(
            f"{phase}_reproducibility",
            f"The {phase} traces typically deviate by {stated:g}% from their mean.",
            "Mean of the printed deviations, in percent",
            mean_estimate([c.row["deviation"].value for c in conditions(transcription, *series)]),
            stated_value(stated),
            "The deviations leave out the readings that the authors put in parentheses.",
        )


def _design(
    transcription: Transcription, recomputed: pd.DataFrame, pairs: pd.DataFrame
) -> Iterator[Claim]:
    true = recomputed[recomputed["quantity"] == "true_ntu"]
    apparent = [
        transcription[table][row]["apparent_ntu"].value
        for table, row in zip(true["table"], true["row"], strict=True)
    ]
    gain = np.log(true["recomputed"] / apparent)
    yield Claim(
        "mixing_matters_in_design",
        "Mixing can add appreciably to the transfer units that an absorber needs.",
        "Mean ln of the exact true NTU over the apparent NTU in Tables II and III",
        mean_estimate(gain),
        direction("above", marked=True),
        "The authors chose these examples, and both are short beds, where mixing counts most.",
    )
    oxygen, ammonia = (gain[true["table"] == table].mean() for table in ("III", "II"))
    yield Claim(
        "mixing_matters_more_under_liquid_control",
        "In general, the correction for mixing should be larger where the liquid controls the "
        "transfer than where the gas does.",
        "Mean ln of the exact true NTU with all resistance in the liquid over that with all in "
        "the gas, at each measured pair of Pe, for Table II's depth and mean apparent NTU",
        mean_estimate(_liquid_over_gas_control(transcription, pairs)),
        direction("above"),
        "The authors' two examples do not show it, since they differ in depth and duty: ln(true "
        f"over apparent NTU) is {oxygen:.2f} for oxygen and {ammonia:.2f} for ammonia.",
    )


def _liquid_over_gas_control(transcription: Transcription, pairs: pd.DataFrame) -> pd.Series:
    depth = transcription.quantity("constants", "table_ii_depth").to("in")
    apparent = transcription["II"].frame["apparent_ntu"].mean()
    diameters = {
        series.bed.packing: packing_row(transcription, series.bed)["equivalent_diameter"].to("in")
        for series in LIQUID
    }
    column_peclet = pairs[["P_liquid", "P_gas"]].mul(
        depth / pairs["packing"].map(diameters), axis=0
    )
    true = column_peclet.map(lambda peclet: or_gap(exact.one_phase_true_ntu, apparent, peclet))
    return np.log(true["P_liquid"] / true["P_gas"])
