"""Eqs. 13a, 14 and 15 against Eqs. 11 and 13, from which they are derived."""

import operator
from collections.abc import Iterator

from packedbed.auditing.comparison import Check, Comparison, Formula, Role, same
from packedbed.reports.irrigated.formulas import stage_peclet
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Transcription

DERIVED = Check("derived", "the coefficient from the equations that it rests on", Role.RESULT)
IN_FEET = Check("height_in_feet", "2D over Eq. 13's factor, in feet", Role.RESULT)

# A coefficient, how it follows, and from which others.
_DERIVATIONS: tuple[tuple[str, Formula, tuple[str, ...]], ...] = (
    ("eq13a_factor", lambda factor: stage_peclet(1, factor), ("eq13_factor",)),
    ("eq13a_gas_exponent", operator.neg, ("eq13_gas_exponent",)),
    ("eq13a_liquid_coefficient", same, ("eq13_liquid_coefficient",)),
    ("eq13a_size_coefficient", same, ("eq13_size_coefficient",)),
    ("eq14_factor", lambda wet, dry: wet / stage_peclet(1, dry), ("eq13a_factor", "dry_peclet")),
    ("eq14_gas_exponent", same, ("eq13a_gas_exponent",)),
    ("eq14_liquid_coefficient", same, ("eq13a_liquid_coefficient",)),
    ("eq14_size_coefficient", same, ("eq13a_size_coefficient",)),
    # Eq. 15 is Eq. 11 over Eq. 14.
    ("eq15_factor", operator.truediv, ("eq11_factor", "eq14_factor")),
    ("eq15_gas_exponent", operator.neg, ("eq14_gas_exponent",)),
    ("eq15_liquid_coefficient", same, ("eq14_liquid_coefficient",)),
    ("eq15_size_coefficient", same, ("eq14_size_coefficient",)),
    ("eq15_holdup_coefficient", same, ("eq11_holdup_coefficient",)),
    ("eq15_holdup_exponent", same, ("eq11_holdup_exponent",)),
)


def equation_checks(report: Transcription) -> Iterator[Comparison | None]:
    printed = {row.label: row["value"] for row in (*report["equations"], *report["constants"])}
    for name, formula, sources in _DERIVATIONS:
        yield DERIVED.compare(printed[name], formula, *(printed[source] for source in sources))
    # The derivation above reads Eq. 13a as HMU/D. It is printed as HMU, a length.
    yield IN_FEET.compare(
        printed["eq13a_factor"],
        lambda size, factor: stage_peclet(convert(size, "in", "ft"), factor),
        report["2"].rows[0]["nominal_size"].exact(),
        printed["eq13_factor"],
    )
