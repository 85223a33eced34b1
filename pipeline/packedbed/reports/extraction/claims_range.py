"""What the report says of the range of its Péclet ratios."""

from collections.abc import Iterator

import pandas as pd

from packedbed.reports.extraction.experiments import constant
from packedbed.reports.verdicts import NEGLIGIBLE_CHANGE, Claim, Estimate, within
from packedbed.transcription.tables import Transcription


def range_claims(report: Transcription, points: pd.DataFrame) -> Iterator[Claim]:
    """These describe the printed values themselves, so they have no interval."""
    percent = 100 * points["ratio"]
    for end, word, seen in (("low", "lowest", percent.min()), ("high", "highest", percent.max())):
        stated = constant(report, f"ratio_range_{end}").value
        bounds = stated * (1 - NEGLIGIBLE_CHANGE), stated * (1 + NEGLIGIBLE_CHANGE)
        beyond = points[percent < stated if end == "low" else percent > stated]
        yield Claim(
            f"{word}_ratio",
            f"The {word} Péclet number observed is {stated:g}% of the single-phase value.",
            f"The {word} printed ratio in percent; supported from {bounds[0]:g} to {bounds[1]:g}.",
            within(Estimate(seen, seen, seen), *bounds),
            Estimate(seen),
            f"Conditions beyond the stated value: {len(beyond)}, in Table "
            f"{', '.join(beyond['table'].unique())}."
            if len(beyond)
            else "",
        )
    largest = points.loc[points["group"] == "continuous", "ratio"].max()
    yield Claim(
        "continuous_below_single_phase",
        "The continuous phase's Péclet number is always below the single-phase value.",
        "The highest printed continuous-phase ratio; supported if not above 1.",
        within(Estimate(largest, largest, largest), high=1),
        Estimate(largest),
    )
