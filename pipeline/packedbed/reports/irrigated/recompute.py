"""Table 3 from variance to stage height to Péclet number, and its end corrections."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from packedbed.reports import common
from packedbed.reports.common import Working, fluids
from packedbed.reports.irrigated import formulas
from packedbed.reports.shape import Result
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
    a, b, c = (
        report.quantity("equations", f"eq11_{name}").value
        for name in ("factor", "holdup_coefficient", "holdup_exponent")
    )
    size, flux = run["nominal_size"].to("ft"), run["liquid_flux"].value
    return formulas.wet_porosity_ratio(a, b, c, size, diameter, flux)


def _condition(report: Transcription, run: Row, gas: str) -> Result:
    """No porosity or diffusivity is printed, so there is no interstitial velocity, D or Sc."""
    working, size = Working("peclet"), run["nominal_size"]
    working.read("nominal_size_m", size)
    working.work("basis_diameter_m", "nominal_size_m")
    working.read("bed_length_m", run["bed_depth"])
    working.read("column_diameter_m", report.quantity("constants", "column_diameter"))
    _peclets(working, run, gas)
    _gas(working, report, gas)
    working.read("mass_flux_kg_m2_s", run[f"{gas}_flux"])
    working.read("other_mass_flux_kg_m2_s", run["liquid_flux"])
    working.assume("water_density", fluids.WATER_DENSITY_25_C)
    working.work("other_velocity_m_s", "other_mass_flux_kg_m2_s / water_density")
    if dry := [row for row in report["2"] if row["nominal_size"].value == size.value]:
        working.read("peclet_single_phase", dry[0]["peclet_nominal"], note="the same rings, dry")
    return common.peclet(
        replace(run, label=f"{run.label}/{gas}"),
        common.Packing(packing_name(run), SHAPE, size.to("m"), size.to("m")),
        working,
        phase="gas",
        system=SYSTEM,
        mixing_model="tanks",
        recomputed_from=_source(run, f"{gas}_corrected_variance", "end-corrected variance"),
        replicates=1,
    )


def _peclets(working: Working, run: Row, gas: str) -> None:
    working.read("hmu_printed", run[f"{gas}_corrected_hmu"], "m")
    working.read("variance", run[f"{gas}_corrected_variance"])
    height = formulas.stage_height(working["bed_length_m"], working["variance"])
    working.work("hmu_recomputed", "bed_length_m * variance", "m", "Eqs. 4 and 7", height)
    for which in ("printed", "recomputed"):
        value = formulas.stage_peclet(working["basis_diameter_m"], working[f"hmu_{which}"])
        working.work(f"peclet_{which}", f"2 * basis_diameter_m / hmu_{which}", value=value)


def _gas(working: Working, report: Transcription, gas: str) -> None:
    """The properties of the gas that displaces the other."""
    working.assume("temperature_k", fluids.ROOM_25_C)
    working.assume("pressure_pa", fluids.ATMOSPHERE)
    working.assume("viscosity_pa_s", fluids.AIR_VISCOSITY_25_C)
    if gas == "air":
        working.assume("molar_mass", fluids.AIR_MOLAR_MASS)
    else:
        helium = report.quantity("constants", "tracer_helium")
        working.read("helium", helium, "dimensionless")
        working.assume("helium_molar_mass", fluids.HELIUM_MOLAR_MASS)
        working.assume("nitrogen_molar_mass", fluids.NITROGEN_MOLAR_MASS)
        mixture = "helium * helium_molar_mass + (1 - helium) * nitrogen_molar_mass"
        value = formulas.tracer_molar_mass(helium.value)
        working.work("molar_mass", mixture, "kg/mol", value=value)
    working.work("density_kg_m3", "molar_mass * pressure_pa / (R * temperature_k)")
