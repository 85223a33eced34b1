"""The report's conclusions, tested against its tables."""

from collections.abc import Iterator

from packedbed.reports.absorption.claims_flow import gas_claims, liquid_claims
from packedbed.reports.absorption.claims_level import level_claims
from packedbed.reports.shape import Models, Tables
from packedbed.reports.verdicts import Claim, Verdict
from packedbed.transcription.tables import Transcription

_UNTESTABLE = (
    Claim(
        "large_rings_share_liquid_exponent",
        "Liquid Pe in 2-in. rings depends on L as it does in the 1-in. packings.",
        "None: Table IX has lost its flow rates.",
        Verdict.UNTESTABLE,
    ),
    Claim(
        "mixing_models_fit",
        "The random walk fits the gas curves, and diffusion comes closest to the liquid curves.",
        "None: no curve is tabulated.",
        Verdict.UNTESTABLE,
    ),
    Claim(
        "liquid_dispersion_coefficient",
        "Liquid dispersion coefficients lie in the same stated range as the gas's.",
        "None: the liquid holdup is printed for one condition only.",
        Verdict.UNTESTABLE,
    ),
)


def claims(transcription: Transcription, tables: Tables, _: Models) -> Iterator[Claim]:
    yield from gas_claims(transcription)
    yield from liquid_claims(transcription)
    yield from level_claims(transcription, tables)
    yield from _UNTESTABLE
