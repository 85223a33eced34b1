"""Péclet numbers from the replicates, and the design tables by the exact solution."""

import math
from collections.abc import Iterator

from packedbed.auditing.comparison import or_gap
from packedbed.physics.backmixing import exact
from packedbed.reports import common
from packedbed.reports.absorption import formulas
from packedbed.reports.absorption.runs import (
    GAS,
    LIQUID,
    SYSTEM,
    Bed,
    Condition,
    conditions,
    packing_row,
    traces,
)
from packedbed.reports.shape import Result
from packedbed.tabular.cell import Cell
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Row, Transcription

_EXACT = "apparent NTU and column Pe, by the exact solution"


def recompute(transcription: Transcription) -> Iterator[Result]:
    water_density = transcription.quantity("run-84", "water_density").to("kg/m^3")
    densities = {"gas": formulas.AIR_DENSITY_KG_M3, "liquid": water_density or math.nan}
    distance = transcription.quantity("constants", "sampler_distance").to("m")
    for series in (*GAS, *LIQUID):
        packing = _packing(transcription, series.bed)
        for condition in conditions(transcription, series):
            yield _peclet(condition, packing, densities, distance)
            yield from _row_statistics(condition)
    yield from traces(transcription)
    yield from _design_tables(transcription)


def _packing(transcription: Transcription, bed: Bed) -> common.Packing:
    row = packing_row(transcription, bed)
    return common.Packing(
        bed.packing,
        bed.shape,
        nominal_size_m=convert(bed.nominal_inches, "in", "m"),
        basis_diameter_m=row["equivalent_diameter"].to("m"),
        void_fraction=row["void_fraction"].value,
    )


def _peclet(
    condition: Condition, packing: common.Packing, densities: dict[str, float], distance: float
) -> Result:
    phase, row = condition.series.phase, condition.row
    other = "liquid" if phase == "gas" else "gas"
    flux = {name: row[f"{name}_flux"].to("kg/m^2/s") for name in densities}
    complete = _is_complete(condition)
    return common.peclet(
        row,
        packing,
        phase=phase,
        system=SYSTEM,
        # A liquid mean pools samplers at two depths.
        bed_length_m=distance if phase == "gas" else math.nan,
        velocity_m_s=flux[phase] / densities[phase],
        other_velocity_m_s=flux[other] / densities[other],
        mass_flux_kg_m2_s=flux[phase],
        other_mass_flux_kg_m2_s=flux[other],
        mixing_model="random-walk" if phase == "gas" else "closed",
        peclet_printed=row["peclet"].value,
        peclet_recomputed=condition.mean_peclet(condition.kept),
        recomputed_from=_source(condition),
        replicates=len(condition.kept) if complete else None,
        standard_error=common.standard_error(*condition.peclets(condition.kept)),
    )


def _row_statistics(condition: Condition) -> Iterator[Result]:
    row, source = condition.row, _source(condition)
    values = [cell.value for cell in condition.kept]
    if condition.series.phase == "gas":
        yield common.recomputed(row["column_peclet"], common.mean(*values), source)
    yield common.recomputed(row["peclet"], condition.mean_peclet(condition.kept), source)
    yield common.recomputed(row["deviation"], formulas.percent_deviation(*values), source)


def _is_complete(condition: Condition) -> bool:
    return bool(condition.kept) and all(cell.has_value for cell in condition.kept)


def _source(condition: Condition) -> str:
    if not _is_complete(condition):
        return "none: replicates are lost"
    return "replicate column Pe" if condition.series.phase == "gas" else "replicate packing Pe"


def _design_tables(transcription: Transcription) -> Iterator[Result]:
    for row in transcription["II"]:
        inputs = ("apparent_ntu", "extraction_factor", "column_peclet_gas", "column_peclet_liquid")
        true = or_gap(exact.true_ntu, *(row[name].value for name in inputs))
        yield from _true_units(row, true, transcription.quantity("constants", "table_ii_depth"))
    for row in transcription["III"]:
        values = row["apparent_ntu"].value, row["column_peclet_liquid"].value
        true = or_gap(exact.one_phase_true_ntu, *values)
        yield from _true_units(row, true, transcription.quantity("constants", "table_iii_depth"))


def _true_units(row: Row, true: float, depth: Cell) -> Iterator[Result]:
    yield common.recomputed(row["true_ntu"], true, _EXACT)
    yield common.recomputed(row["true_htu"], depth.to("ft") / true, _EXACT)
