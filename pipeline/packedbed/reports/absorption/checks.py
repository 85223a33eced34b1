"""Every printed derived value against its printed inputs: here, the tables of measurements."""

from collections.abc import Iterator

from packedbed.auditing.comparison import Check, Comparison, Role
from packedbed.reports.absorption import formulas
from packedbed.reports.absorption.checks_design import design_checks
from packedbed.reports.absorption.checks_example import example_checks
from packedbed.reports.absorption.conditions import GAS, LIQUID, conditions, packing_row
from packedbed.reports.common import mean
from packedbed.transcription.tables import Transcription

DIAMETER = Check("equivalent_diameter", "6(1 - void fraction)/surface", Role.RESULT)
MEAN = Check("mean", "the mean of the replicates outside parentheses", Role.RESULT)
DEVIATION = Check("deviation", "the replicates' mean deviation over their mean", Role.SCATTER)
PACKING_PECLET = Check("packing_peclet", "the mean column Pe times dp/h", Role.RESULT)


def checks(transcription: Transcription) -> Iterator[Comparison | None]:
    yield from _packings(transcription)
    yield from _replicates(transcription)
    yield from _gas_peclets(transcription)
    yield from design_checks(transcription)
    yield from example_checks(transcription)


def _packings(transcription: Transcription) -> Iterator[Comparison | None]:
    for row in transcription["I"]:
        inputs = row["void_fraction"], row["specific_surface"]
        yield DIAMETER.compare(row["equivalent_diameter"], formulas.equivalent_diameter, *inputs)


def _replicates(transcription: Transcription) -> Iterator[Comparison | None]:
    for condition in conditions(transcription, *GAS, *LIQUID):
        kept = condition.kept
        yield MEAN.compare(condition.printed_mean, mean, *kept)
        yield DEVIATION.compare(condition.row["deviation"], formulas.percent_deviation, *kept)


def _gas_peclets(transcription: Transcription) -> Iterator[Comparison | None]:
    distance = transcription.quantity("constants", "sampler_distance").exact()
    for series in GAS:
        diameter = packing_row(transcription, series.bed)["equivalent_diameter"]
        for row in transcription[series.table]:
            inputs = row["column_peclet"], diameter, distance
            yield PACKING_PECLET.compare(row["peclet"], formulas.packing_peclet, *inputs)
