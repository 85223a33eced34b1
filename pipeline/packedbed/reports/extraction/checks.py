"""Every printed step of the report, redone from its printed inputs."""

from collections.abc import Iterator

from packedbed.auditing.comparison import Comparison
from packedbed.reports.extraction.checks_holdup import holdup_checks
from packedbed.reports.extraction.checks_repeats import repeat_checks
from packedbed.reports.extraction.checks_slopes import slope_checks
from packedbed.reports.extraction.checks_theory import design_checks, random_walk_checks
from packedbed.transcription.tables import Transcription


def checks(report: Transcription) -> Iterator[Comparison | None]:
    for part in (slope_checks, holdup_checks, repeat_checks, random_walk_checks, design_checks):
        yield from part(report)
