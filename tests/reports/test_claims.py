"""The five reports' claims, against what the reports say and print."""

import math
from importlib import import_module

import numpy as np
import pandas as pd
import pytest

from packedbed.paths import BUNDLED_REPORTS
from packedbed.reports import stages
from packedbed.transcription.folder import read_transcription

REPORTS = ["absorption", "extraction", "irrigated", "naphthalene", "beads"]
UP, DOWN = 1, -1

# From the reports' text: words that carry the direction, and the sign that they give the statistic.
BORNE_OUT = {
    "gas_mixing_grows_with_liquid_rate": ("grows, so that Pe falls", DOWN),
    "gas_mixing_grows_with_gas_rate": ("grows, so that Pe falls", DOWN),
    "gas_less_sensitive_in_large_rings": ("falls less with the flows in 2-in.", UP),
    "liquid_mixing_falls_with_liquid_rate": ("Pe rises", UP),
    "liquid_slope_flattens": ("tends to get smaller as L rises", DOWN),
    "liquid_mixes_more": ("liquid mixes much more than the gas", UP),
    "mixing_matters_in_design": ("can add", UP),
    "mixing_matters_more_under_liquid_control": ("larger where the liquid controls", UP),
    "continuous_rises_with_continuous_flow": ("rises as the continuous flow rises", UP),
    "continuous_falls_with_dispersed_flow": ("falls as the dispersed flow rises", DOWN),
    "nonwetting_falls_with_continuous_flow": ("falls as the continuous flow rises", DOWN),
    "nonwetting_rises_with_dispersed_flow": ("rises as the dispersed flow rises", UP),
    "continuous_depends_on_packing": ("probably falls as dp/ψ rises", DOWN),
    "wetting_below_continuous": ("usually has a lower", DOWN),
    "wetting_below_nonwetting": ("usually has a lower", DOWN),
    "holdup_rises_with_continuous_flow": ("rises with the continuous", UP),
    "holdup_rises_with_dispersed_flow": ("rises with the dispersed", UP),
    "mixing_grows_with_liquid": ("mixing grows", DOWN),
    "mixing_grows_with_gas": ("mixing grows", DOWN),
    "liquid_flow_matters_most": ("liquid flow appears to matter more", UP),
    "wet_mixes_more": ("markedly more than dry", DOWN),
    "reynolds_beats_inertia": ("Re correlates j_D across pressures better", UP),
    "concentration_beats_fugacity": ("better than a fugacity", UP),
    "helium_below_line": ("lie below", DOWN),
    "peclet_maximum": ("maximum and then falls", DOWN),
}
# These verdicts would survive a reversal, so each has a plain contrast of printed numbers as well.
# Its sign is the one that the statistic must have.
LEFT_OPEN = {
    # Table VII at L = 11000, with G at 500 and 0.
    "liquid_rises_with_gas_rate_in_saddles": ("seems to rise", UP, 0.100 - 0.083),
    # Table I-5, with the flow high and then low.
    "wetting_falls_with_continuous_flow": ("falls as", DOWN, 0.236 + 0.092 - 0.297 - 0.200),
    "wetting_falls_with_dispersed_flow": ("falls as", DOWN, 0.200 + 0.092 - 0.297 - 0.236),
    "wetting_falls_with_flow_product": ("falls as", DOWN, 0.092 - 0.297),
    # Table I-7, rows 4 and 1.
    "permanent_holdup_rises_with_continuous_flow": ("seems to rise", UP, 6.85 - 4.35),
    # Table 4's intercepts: 1/4 over 1/2 in., and the lowest gas flow over the highest.
    "size_matters_more_than_gas_flow": (
        "size appears to matter more",
        UP,
        1.53 / 1.25 - 1.53 / 0.9,
    ),
    # Table 2's spreads, on the nominal and the hydraulic diameter.
    "hydraulic_diameter_best": ("hydraulic one accounts best", UP, 2.18 / 1.87 - 0.357 / 0.331),
    # Runs near 105 ml/min: 202 and 257 in the long column, 163 in the short one.
    "inlet_step_causes_fall": ("probably falls", UP, (0.376 + 0.402) / 2 - 0.378),
}


def claims_of(folder):
    report = import_module(f"packedbed.reports.{folder.name}").REPORT
    transcription = read_transcription(folder)
    tables = stages.result_tables(report, transcription, stages.run_audit(report, transcription))
    return stages.claims_table(report, transcription, tables, {}).set_index("id")


@pytest.fixture(scope="module")
def claims():
    return pd.concat([claims_of(BUNDLED_REPORTS / name) for name in REPORTS])


def claimed_sign(claim):
    return UP if pd.isna(claim["supported_to"]) else DOWN


def test_every_direction_is_listed_here(claims):
    assert set(claims.query("rule == 'direction'").index) == {*BORNE_OUT, *LEFT_OPEN}


@pytest.mark.parametrize("name", BORNE_OUT)
def test_a_direction_is_the_authors_and_the_data_bear_it_out(claims, name):
    (words, sign), claim = BORNE_OUT[name], claims.loc[name]
    assert words in claim["claim"]
    assert claimed_sign(claim) == np.sign(claim["statistic"]) == sign
    assert claim["verdict"] == "supported"


@pytest.mark.parametrize("name", LEFT_OPEN)
def test_a_direction_left_open_is_still_the_right_way_round(claims, name):
    (words, sign, contrast), claim = LEFT_OPEN[name], claims.loc[name]
    assert words in claim["claim"]
    assert claimed_sign(claim) == sign
    assert np.sign(claim["statistic"]) == np.sign(contrast)
    assert claim["verdict"] == "not established"


@pytest.mark.parametrize(
    ("name", "stated", "verdict"),
    [
        ("liquid_mixes_ten_times_more", 1, "supported"),
        ("gas_reproducibility", 10, "supported"),
        ("liquid_reproducibility", 30, "supported"),
        ("reynolds_exponent", -0.34, "supported"),
        ("pressure_exponent", -0.17, "not established"),
        ("air_enhancement_theory", 0.0147 + 0.0046, "supported"),
    ],
)
def test_a_stated_value_is_the_printed_one(claims, name, stated, verdict):
    claim = claims.loc[name]
    assert (claim["supported_from"] + claim["supported_to"]) / 2 == pytest.approx(stated)
    assert np.sign(claim["statistic"]) == np.sign(stated)
    assert (claim["rule"], claim["verdict"]) == ("stated value", verdict)


@pytest.mark.parametrize(
    ("name", "share"),
    [
        ("lowest_ratio", 1),
        # Only Table II-6's 1.124 is more than 10% beyond the stated end.
        ("highest_ratio", 61 / 62),
        ("continuous_below_single_phase", 1),
        ("continuous_htu_ratio", 1),
        ("dispersed_htu_ratio", 1),
        ("peclet_range", 1),
        # Run 167's 0.0246, among 24 runs with Re up to 1.1, of which run 107 has no E.
        ("eddy_dispersion_range", 22 / 23),
    ],
)
def test_a_stray_condition_does_not_sink_a_range(claims, name, share):
    assert claims.loc[name, "statistic"] == pytest.approx(share)
    assert claims.loc[name, "verdict"] == "supported"


def test_a_verdict_follows_the_stated_range(claims, source, edit):
    assert claims.loc["gas_dispersion_coefficient", "verdict"] == "contradicted"
    constants = source / "absorption" / "constants.csv"
    edit(constants, "max_dispersion_coefficient", value="900")
    edit(constants, "min_dispersion_coefficient", value="40")
    assert claims_of(constants.parent).loc["gas_dispersion_coefficient", "verdict"] == "supported"


@pytest.mark.parametrize(
    ("name", "span"),
    [
        ("no_pressure_effect", math.log(28754 / 993.7)),
        ("no_pressure_effect_helium", math.log(28746 / 986.9)),
        ("helium_solubility_constant", (28667 - 980.3) / 760),
        ("no_depth_effect", 1),
        ("ratio_ignores_porosity", 1),
        ("gas_rate_has_no_effect_on_liquid", 1),
        ("no_length_effect", 1),
    ],
)
def test_no_effect_is_ten_percent_over_the_range_in_every_report(claims, name, span):
    edges = claims.loc[name, ["supported_from", "supported_to"]] * span
    assert list(edges) == pytest.approx([-math.log(1.1), math.log(1.1)], rel=1e-4)


def test_the_square_root_is_only_said_to_be_reasonable_and_fits_no_worse(claims):
    report = read_transcription(BUNDLED_REPORTS / "absorption")
    tables = [report[label].frame for label in ("VII", "VIII")]

    def centred(function, column):
        return np.concatenate([function(t[column]) - function(t[column]).mean() for t in tables])

    y, flux = centred(np.log, "peclet"), centred(np.asarray, "liquid_flux")
    root = np.abs(y - centred(np.log, "liquid_flux") / 2).mean()
    exponential = np.abs(y - flux * (flux @ y) / (flux @ flux)).mean()
    claim = claims.loc["liquid_peclet_follows_square_root"]
    assert claim["statistic"] == pytest.approx(root - exponential)
    assert claim["verdict"] == "supported"


def test_our_own_questions_are_not_put_in_the_authors_mouths(claims):
    assert set(claims.query("kind == 'comparison'").index) == {
        "gas_exponent_is_shared",
        "sampler_depths_agree",
        "wetting_falls_with_flow_product",
        "helium_below_line",
    }
    assert not {"reynolds_range", "lynch_wilke_helium"} & set(claims.index)
