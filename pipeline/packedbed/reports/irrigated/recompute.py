"""Table 3 from variance to stage height to Péclet number, and its end corrections."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from packedbed.reports import common
from packedbed.reports.irrigated import formulas
from packedbed.reports.shape import Result
from packedbed.tabular.units import convert
from packedbed.transcription.tables import Row, Transcription

SHAPE, SYSTEM = "ring", "air-water"


def recompute(report: Transcription) -> Iterator[Result]:
    for run in report["3"]:
        for gas in formulas.DISPLACING_GASES:
            yield from _intermediates(report, run, gas)
            yield _condition(report, run, gas)


def packing_name(row: Row) -> str:
    """Such as "3/8-in. Raschig rings"."""
    return f"{Fraction(row['nominal_size'].to('in')).limit_denominator(64)}-in. Raschig rings"


def _height(run: Row, variance: str) -> float:
    return formulas.stage_height(run["bed_depth"].to("ft"), run[variance].value)


def _source(run: Row, variance: str, name: str) -> str:
    return name if run[variance].has_value else f"none: {name} lost"


def _intermediates(report: Transcription, run: Row, gas: str) -> Iterator[Result]:
    for prefix, name in ((gas, "variance"), (f"{gas}_corrected", "end-corrected variance")):
        variance = f"{prefix}_variance"
        source = _source(run, variance, name)
        yield common.recomputed(run[f"{prefix}_hmu"], _height(run, variance), source)
    whole = f"{gas}_variance"
    yield common.recomputed(
        run[f"{gas}_corrected_variance"],
        _without_ends(report, run, run[whole].value),
        _source(run, whole, f"variance, with an assumed porosity of {formulas.DRY_POROSITY}"),
    )


def _without_ends(report: Transcription, run: Row, variance: float) -> float:
    """Take out the empty entrance, as one mixed stage, and the dry packing above the sprays."""
    diameter = report.quantity("constants", "column_diameter").to("ft")
    entrance = report.quantity("constants", "entrance_volume").to("ft^3")
    dry = report.quantity("constants", "exit_volume").to("ft^3")
    dry_peclet = report.quantity("constants", "dry_peclet").value
    dry_height = formulas.stage_peclet(run["nominal_size"].to("ft"), dry_peclet)
    dry_variance = formulas.column_volume(diameter, dry_height) / dry
    bed = formulas.column_volume(diameter, run["bed_depth"].to("ft"))
    wet = bed * formulas.DRY_POROSITY * _wet_porosity_ratio(report, run, diameter)
    ends = [(entrance, 1.0), (dry * formulas.DRY_POROSITY, dry_variance)]
    return formulas.section_variance(variance, wet, ends)


def _wet_porosity_ratio(report: Transcription, run: Row, diameter: float) -> float:
    """Eq. 11."""
    factor, coefficient, exponent = (
        report.quantity("equations", f"eq11_{name}").value
        for name in ("factor", "holdup_coefficient", "holdup_exponent")
    )
    size = run["nominal_size"].to("ft")
    reynolds = formulas.liquid_reynolds(size, run["liquid_flux"].value)
    return factor * 10 ** (-coefficient * (size / diameter) ** exponent * reynolds)


def _condition(report: Transcription, run: Row, gas: str) -> Result:
    size, variance = run["nominal_size"], f"{gas}_corrected_variance"
    gas_flux, liquid_flux = (run[f"{fluid}_flux"].to("kg/m^2/s") for fluid in (gas, "liquid"))
    helium = report.quantity("constants", "tracer_helium").value
    molar_mass = formulas.AIR_MOLAR_MASS if gas == "air" else formulas.tracer_molar_mass(helium)
    height = convert(_height(run, variance), "ft", "m")
    return common.peclet(
        replace(run, label=f"{run.label}/{gas}"),
        common.Packing(packing_name(run), SHAPE, size.to("m"), size.to("m")),
        phase="gas",
        system=SYSTEM,
        bed_length_m=run["bed_depth"].to("m"),
        velocity_m_s=gas_flux / formulas.gas_density(molar_mass),
        other_velocity_m_s=liquid_flux / formulas.WATER_DENSITY_KG_M3,
        mass_flux_kg_m2_s=gas_flux,
        other_mass_flux_kg_m2_s=liquid_flux,
        mixing_model="tanks",
        peclet_printed=formulas.stage_peclet(size.to("m"), run[f"{gas}_corrected_hmu"].to("m")),
        peclet_recomputed=formulas.stage_peclet(size.to("m"), height),
        recomputed_from=_source(run, variance, "end-corrected variance"),
        replicates=1,
    )
