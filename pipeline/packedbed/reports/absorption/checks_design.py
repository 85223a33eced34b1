"""Tables II and III against the correlations they cite, the shortcuts and the exact solution."""

from collections.abc import Iterator
from functools import partial

from packedbed.auditing.comparison import Check, Comparison, Formula, Role, same
from packedbed.physics.backmixing import approximate, exact
from packedbed.reports.absorption import formulas
from packedbed.reports.absorption.conditions import (
    LARGE_RINGS,
    SMALL_RINGS,
    coefficients,
    packing_row,
)
from packedbed.tabular.cell import Cell
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Row, Transcription

COLUMN_PECLET = Check("column_peclet", "the cited correlation times depth/dp", Role.RESULT)
EXTRACTION_FACTOR = Check("extraction_factor", "the first row's factor scaled by G", Role.WORKING)
SHORTCUT = Check("approximate_ntu", "the true NTU by the report's approximation", Role.RESULT)
EXACT = Check("exact_ntu", "the true NTU by the exact diffusion model", Role.RESULT)
HTU = Check("htu", "the depth over the NTU", Role.RESULT)
WEIGHTING = Check("weighting", "the same constant in Eq. 20", Role.WORKING)


def design_checks(transcription: Transcription) -> Iterator[Comparison | None]:
    yield from _ammonia(transcription)
    yield from _oxygen(transcription)


def _ammonia(transcription: Transcription) -> Iterator[Comparison | None]:
    equation = partial(transcription.quantity, "equations")
    depth = transcription.quantity("constants", "table_ii_depth")
    liquid_flux = transcription.quantity("constants", "table_ii_liquid_flux")
    bed = depth, packing_row(transcription, SMALL_RINGS)["equivalent_diameter"]
    gas = *bed, *coefficients(transcription, "12").values(), liquid_flux
    liquid = *bed, *coefficients(transcription, "15").values(), liquid_flux
    constants = equation("eq20_weighting").exact(), equation("eq22_phi").exact()
    yield WEIGHTING.compare(equation("eq21_weighting").exact(), same, constants[0])
    first, *others = transcription["II"]
    for row in others:
        scaling = first["extraction_factor"], first["gas_flux"], row["gas_flux"]
        yield EXTRACTION_FACTOR.compare(row["extraction_factor"], _scaled, *scaling)
    for row in transcription["II"]:
        peclets = row["column_peclet_gas"], row["column_peclet_liquid"]
        inputs = row["apparent_ntu"], row["extraction_factor"], *peclets
        yield COLUMN_PECLET.compare(peclets[0], _GAS_COLUMN, *gas, row["gas_flux"])
        yield COLUMN_PECLET.compare(peclets[1], _LIQUID_COLUMN, *liquid)
        yield SHORTCUT.compare(row["true_ntu"], _two_phase_shortcut, *constants, *inputs)
        yield EXACT.compare(row["true_ntu"], exact.true_ntu, *inputs)
        yield from _heights(row, depth)


def _oxygen(transcription: Transcription) -> Iterator[Comparison | None]:
    equation = partial(transcription.quantity, "equations")
    depth = transcription.quantity("constants", "table_iii_depth")
    bed = depth, packing_row(transcription, LARGE_RINGS)["equivalent_diameter"]
    liquid = *bed, *coefficients(transcription, "16").values()
    constants = equation("eq28_factor").exact(), equation("eq28_offset").exact()
    for row in transcription["III"]:
        peclet = row["column_peclet_liquid"]
        inputs = row["apparent_ntu"], peclet
        yield COLUMN_PECLET.compare(peclet, _LIQUID_COLUMN, *liquid, row["liquid_flux"])
        yield SHORTCUT.compare(row["true_ntu"], _one_phase_shortcut, *constants, *inputs)
        yield EXACT.compare(row["true_ntu"], exact.one_phase_true_ntu, *inputs)
        yield from _heights(row, depth)


def _heights(row: Row, depth: Cell) -> Iterator[Comparison | None]:
    for kind in ("apparent", "true"):
        yield HTU.compare(row[f"{kind}_htu"], _htu, depth, row[f"{kind}_ntu"])


def _htu(inches: float, ntu: float) -> float:
    return convert(inches, "in", "ft") / ntu


def _scaled(factor: float, its_gas_flux: float, gas_flux: float) -> float:
    return factor * gas_flux / its_gas_flux


def _over_column(correlation: Formula) -> Formula:
    return lambda depth, diameter, *inputs: correlation(*inputs) * depth / diameter


_GAS_COLUMN = _over_column(formulas.gas_peclet)
_LIQUID_COLUMN = _over_column(formulas.liquid_peclet)


def _two_phase_shortcut(
    weighting: float, phi: float, apparent: float, factor: float, peclet_x: float, peclet_y: float
) -> float:
    constants = approximate.Constants(weighting=weighting, phi=phi)
    return approximate.true_ntu(apparent, factor, peclet_x, peclet_y, constants)


def _one_phase_shortcut(factor: float, offset: float, apparent: float, peclet: float) -> float:
    constants = approximate.Constants(one_phase_factor=factor, one_phase_offset=offset)
    return approximate.one_phase_true_ntu(apparent, peclet, constants)
