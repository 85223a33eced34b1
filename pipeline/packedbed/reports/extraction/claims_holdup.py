"""What the report says of the holdups that it measured by draining."""

from collections.abc import Iterator

import pandas as pd

from packedbed.reports.extraction.conditions import conditions
from packedbed.reports.extraction.experiments import DRAINED
from packedbed.reports.verdicts import Claim, Estimate, linear_effects, within
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Transcription

_VELOCITIES = {"continuous": "other_velocity_m_s", "dispersed": "velocity_m_s"}


def holdup_claims(report: Transcription, holdup: pd.DataFrame) -> Iterator[Claim]:
    points = holdup[["table", "row", "kind"]].assign(
        percent=convert(holdup["holdup_printed"], "dimensionless", "percent"),
        **{phase: convert(holdup[name], "m/s", "ft/hr") for phase, name in _VELOCITIES.items()},
    )
    # Operating holdup is the one kind that both tables give.
    operating = points[points["kind"] == "operating"]
    as_printed, mended = _slopes(operating), _slopes(_with_peclet_table_flows(report, operating))
    for phase in _VELOCITIES:
        yield Claim(
            f"holdup_rises_with_{phase}_flow",
            f"The dispersed phase's holdup rises with the {phase} flow.",
            "Slope of operating holdup in percent per ft/hr, fitted on both velocities with a "
            "level for each of Tables I-7 and I-8; supported if above 0.",
            within(as_printed[phase], low=0),
            as_printed[phase],
            f"With Table I-5's dispersed flows in Table I-8, where one is disputed, the slope is "
            f"{mended[phase].value:.2g} and the claim is {within(mended[phase], low=0)}.",
        )
    permanent = points[points["kind"] == "permanent"]
    slope = linear_effects(permanent["percent"], permanent[["continuous"]])["continuous"]
    yield Claim(
        "permanent_holdup_rises_with_continuous_flow",
        "The permanent holdup of water in mineral oil rises with the continuous flow.",
        "Slope of Table I-7's permanent holdup in percent per ft/hr; supported if above 0.",
        within(slope, low=0),
        slope,
        f"The oil flowed in {(permanent['continuous'] > 0).sum()} of {len(permanent)} conditions.",
    )


def _slopes(points: pd.DataFrame) -> dict[str, Estimate]:
    return linear_effects(points["percent"], points[[*_VELOCITIES, "table"]])


def _with_peclet_table_flows(report: Transcription, points: pd.DataFrame) -> pd.DataFrame:
    velocities = {
        row.label: condition.velocity("dispersed", "ft/hr")
        for row, condition in zip(report["I-8"], conditions(report, DRAINED["I-8"]), strict=False)
    }
    replacement = points.loc[points["table"] == "I-8", "row"].map(velocities)
    return points.assign(dispersed=replacement.combine_first(points["dispersed"]))
