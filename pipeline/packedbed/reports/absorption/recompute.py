"""Péclet numbers from the replicates, and the design tables by the exact solution."""

from collections.abc import Iterator

from packedbed.auditing.comparison import or_gap
from packedbed.physics.backmixing import exact
from packedbed.reports import common
from packedbed.reports.absorption import formulas
from packedbed.reports.absorption.runs import (
    GAS,
    LIQUID,
    SMALL_RINGS,
    SYSTEM,
    Bed,
    Condition,
    conditions,
    packing_row,
    traces,
)
from packedbed.reports.common import Working, fluids
from packedbed.reports.shape import Result
from packedbed.tabular.cell import Cell
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Row, Transcription

_EXACT = "apparent NTU and column Pe, by the exact solution"
# The appendix's estimate of the eddy diffusivities, which prints the report's only holdup.
_EXAMPLE = "eddy-diffusivity"
_HOLDUP_ROW = "liquid_holdup"
_FLUXES = ("liquid_flux", "gas_flux")


def recompute(transcription: Transcription) -> Iterator[Result]:
    for condition in conditions(transcription, *GAS, *LIQUID):
        yield _peclet(transcription, condition)
        yield from _row_statistics(condition)
    yield _holdup(transcription)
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


def _peclet(transcription: Transcription, condition: Condition) -> Result:
    phase, bed, row = condition.series.phase, condition.series.bed, condition.row
    working = Working("peclet")
    _bed(working, transcription, bed)
    working.read("basis_diameter_m", packing_row(transcription, bed)["equivalent_diameter"])
    working.read("peclet_printed", row["peclet"])
    _replicates(working, transcription, condition)
    _fluids(working, transcription, phase)
    _flows(working, row["gas_flux"], row["liquid_flux"], phase)
    if phase == "gas" and row["liquid_flux"].value:
        _dry_peclet(working, transcription, condition)
    link = _link_holdup(working, transcription, condition)
    return common.peclet(
        row,
        _packing(transcription, bed),
        working,
        phase=phase,
        system=SYSTEM,
        mixing_model="random-walk" if phase == "gas" else "closed",
        recomputed_from=_source(condition),
        replicates=len(condition.kept) if _is_complete(condition) else None,
        **link,
    )


def _bed(working: Working, transcription: Transcription, bed: Bed) -> None:
    working.state("nominal_size_m", convert(bed.nominal_inches, "in", "m"), note=bed.packing)
    working.read("void_fraction", packing_row(transcription, bed)["void_fraction"])
    working.read("column_diameter_m", transcription.quantity("constants", "column_diameter"), "m")


def _replicates(working: Working, transcription: Transcription, condition: Condition) -> None:
    """Gas replicates are column numbers. Liquid ones are P already, and pool two depths."""
    scale = ""
    if condition.series.phase == "gas":
        working.read("bed_length_m", transcription.quantity("constants", "sampler_distance"))
        scale = " * basis_diameter_m / bed_length_m"
    names = ", ".join(working.read_all("kept", condition.kept))
    peclets = condition.peclets(condition.kept)
    left_out = len(condition.kept) < len(condition.replicates)
    note = "without the replicates that the authors put in parentheses" if left_out else ""
    working.work("peclet_recomputed", f"mean({names}){scale}", "", note, common.mean(*peclets))
    error = common.standard_error(*peclets)
    working.work("standard_error", f"standard_error({names}){scale}", value=error)


def _fluids(working: Working, transcription: Transcription, phase: str) -> None:
    """The liquid's diffusivity is printed only as an order of magnitude, which gives no Sc."""
    working.assume("temperature_k", fluids.ROOM_20_C)
    working.assume("pressure_pa", fluids.ATMOSPHERE)
    _densities(working, transcription, phase)
    if phase == "gas":
        working.assume("viscosity_pa_s", fluids.AIR_VISCOSITY_20_C)
        working.read("diffusivity_m2_s", transcription.quantity(_EXAMPLE, "helium_diffusivity"))
    else:
        working.assume("viscosity_pa_s", fluids.WATER_VISCOSITY_20_C)


def _densities(working: Working, transcription: Transcription, phase: str) -> None:
    air, water = _prefixes(phase)
    working.assume(f"{air}density_kg_m3", fluids.AIR_DENSITY_20_C)
    density = transcription.quantity("run-84", "water_density")
    working.read(f"{water}density_kg_m3", density, "kg/m^3")


def _flows(working: Working, gas_flux: Cell, liquid_flux: Cell, phase: str) -> None:
    for whose, flux in zip(_prefixes(phase), (gas_flux, liquid_flux), strict=True):
        working.read(f"{whose}mass_flux_kg_m2_s", flux, "kg/m^2/s")
        working.work(f"{whose}velocity_m_s", f"{whose}mass_flux_kg_m2_s / {whose}density_kg_m3")


def _prefixes(phase: str) -> tuple[str, str]:
    """How the air's and the water's columns begin."""
    return ("", "other_") if phase == "gas" else ("other_", "")


def _dry_peclet(working: Working, transcription: Transcription, condition: Condition) -> None:
    for dry in transcription[condition.series.table]:
        if [dry[name].value for name in _FLUXES] == [0, condition.row["gas_flux"].value]:
            working.read("peclet_single_phase", dry["peclet"], note="the same gas flux, no liquid")
            return


def _link_holdup(
    working: Working, transcription: Transcription, condition: Condition
) -> dict[str, str]:
    """The two conditions of the example get its holdup, which it applies to both phases."""
    flows = [transcription.quantity(_EXAMPLE, name).value for name in _FLUXES]
    if condition.series.bed != SMALL_RINGS or flows != [condition.row[n].value for n in _FLUXES]:
        return {}
    _liquid_share(working, transcription, "liquid_fraction")
    is_gas = condition.series.phase == "gas"
    working.work("phase_fraction", "1 - liquid_fraction" if is_gas else "liquid_fraction")
    return {"holdup_table": _EXAMPLE, "holdup_row": _HOLDUP_ROW}


def _liquid_share(working: Working, transcription: Transcription, name: str) -> None:
    working.read("liquid_volume", transcription.quantity(_EXAMPLE, _HOLDUP_ROW), "m^3")
    working.read("example_length", transcription.quantity(_EXAMPLE, "distance"), "m")
    voids = "void_fraction * pi * column_diameter_m**2 / 4 * example_length"
    working.work("void_volume", voids, "m^3", "the bed that the example's gas volume implies")
    working.work(name, "liquid_volume / void_volume")


def _holdup(transcription: Transcription) -> Result:
    """The procedure measures holdup by the water that drains when the feed is shut."""
    working = Working("holdup")
    _bed(working, transcription, SMALL_RINGS)
    _densities(working, transcription, "liquid")
    liquid_flux, gas_flux = (transcription.quantity(_EXAMPLE, name) for name in _FLUXES)
    _flows(working, gas_flux, liquid_flux, "liquid")
    _liquid_share(working, transcription, "holdup_printed")
    return working.result(
        transcription[_EXAMPLE][_HOLDUP_ROW],
        kind="operating",
        method="draining",
        system=SYSTEM,
        packing=SMALL_RINGS.packing,
        shape=SMALL_RINGS.shape,
        recomputed_from="none: only the liquid's volume is printed",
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
