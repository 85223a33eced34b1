"""An added study's `report.toml`."""

import re
from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import AliasChoices, BeforeValidator, Field, StringConstraints

from packedbed.tabular.quantities import read_quantity
from packedbed.tabular.schema import load_schema
from packedbed.tabular.units import described
from packedbed.transcription.metadata import Citation, ReportInfo, Strict, TableInfo

TABLE = "measurements"
MEASURES = ("slope", "variance", "column_peclet")
# The column of `peclet` that a setting or a study's column fills.
SI_COLUMNS = {
    "peclet": "peclet_printed",
    "standard_error": "standard_error",
    "velocity": "velocity_m_s",
    "other_velocity": "other_velocity_m_s",
    "mass_flux": "mass_flux_kg_m2_s",
    "other_mass_flux": "other_mass_flux_kg_m2_s",
    "interstitial_velocity": "interstitial_velocity_m_s",
    "nominal_size": "nominal_size_m",
    "basis_diameter": "basis_diameter_m",
    "bed_length": "bed_length_m",
    "column_diameter": "column_diameter_m",
    "void_fraction": "void_fraction",
    "phase_fraction": "phase_fraction",
    "temperature": "temperature_k",
    "pressure": "pressure_pa",
    "density": "density_kg_m3",
    "viscosity": "viscosity_pa_s",
    "diffusivity": "diffusivity_m2_s",
}


def _as_in_peclet(name: str) -> BeforeValidator:
    """Reads a setting into the unit of its column of `peclet`, and within its limits."""

    def read(given: Any) -> float:
        column = load_schema("peclet").by_name[SI_COLUMNS[name]]
        unit = column.unit.removeprefix("dimensionless")
        quantity = read_quantity(str(given), repr(given), unit)
        if unit and quantity.bare:
            raise ValueError(f"give a number and its unit: {described(unit)}")
        most = column.constraints.get("maximum", float("inf"))
        if not 0 < quantity.value <= most:
            limit = f" and at most {most:g} {unit}".rstrip() if most < float("inf") else ""
            share = f'; for a percentage write "{given}%"' if not unit and quantity.bare else ""
            raise ValueError(f"{given} must be above 0{limit}{share}")
        return float(quantity.value)

    return BeforeValidator(read)


def _bare_doi(given: Any) -> Any:
    doi = re.sub(r"(?i)^(doi: ?|(https?://)?(dx\.)?doi\.org/)", "", str(given).strip())
    if doi and not re.fullmatch(r"10\.[\d.]+/\S+", doi):
        raise ValueError(f"{given!r} is not a DOI, which looks like 10.1234/abc")
    return doi


Choice = Annotated[str, StringConstraints(strip_whitespace=True, to_lower=True)]


class Conditions(Strict):
    """What all rows share, in SI units. The names and choices are those of `peclet`."""

    phase: Choice
    system: str
    packing: str
    shape: Choice
    mixing_model: Choice | None = None
    wetting: bool | None = None
    nominal_size: Annotated[float, _as_in_peclet("nominal_size")]
    basis_diameter: Annotated[float | None, _as_in_peclet("basis_diameter")] = None
    bed_length: Annotated[float | None, _as_in_peclet("bed_length")] = None
    column_diameter: Annotated[float | None, _as_in_peclet("column_diameter")] = None
    void_fraction: Annotated[float | None, _as_in_peclet("void_fraction")] = None
    phase_fraction: Annotated[float | None, _as_in_peclet("phase_fraction")] = None
    temperature: Annotated[float | None, _as_in_peclet("temperature")] = None
    pressure: Annotated[float | None, _as_in_peclet("pressure")] = None
    density: Annotated[float | None, _as_in_peclet("density")] = None
    viscosity: Annotated[float | None, _as_in_peclet("viscosity")] = None
    diffusivity: Annotated[float | None, _as_in_peclet("diffusivity")] = None

    @property
    def numbers(self) -> dict[str, float]:
        """The quantities that are stated."""
        return self.model_dump(include=set(SI_COLUMNS), exclude_none=True)


class ColumnSettings(Strict):
    """Where a column is, and its unit. Text in place of this is the unit."""

    heading: str | None = None
    unit: str | None = None


ColumnName = Annotated[str, StringConstraints(pattern=r"^[a-z][a-z0-9_]*$")]
Column = Annotated[ColumnSettings, BeforeValidator(lambda x: x if type(x) is dict else {"unit": x})]


class FileSettings(Strict):
    """What settles a file that can be read in two ways, as the flags of these names do."""

    decimal: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None


class CorrelationSettings(Strict):
    """The form of the released model `like`, or an `equation`, with inputs from the columns."""

    like: str = ""
    equation: str = ""
    inputs: dict[str, str] = Field(default_factory=dict)
    published: dict[str, float] = Field(default_factory=dict)
    start: dict[str, float] = Field(default_factory=dict)


class Credits(Citation):
    """Whose the study is, how its numbers were got, and what others may do with them."""

    confirmed: bool = False
    provenance: str = ""
    licence: str = Field("", validation_alias=AliasChoices("licence", "license"))
    doi: Annotated[str, BeforeValidator(_bare_doi)] = ""


class StudyInfo(Credits, ReportInfo):
    """A study's entry among a release's reports."""

    added_study: bool = True


class StudySettings(Credits):
    study: Conditions
    file: FileSettings = FileSettings()
    columns: dict[ColumnName, Column] = Field(default_factory=dict)
    correlation: CorrelationSettings | None = None

    def info(self, note: str) -> StudyInfo:
        table = TableInfo(label=TABLE, title="Measurements", schema="study", note=note)
        return StudyInfo(**self.model_dump(include=set(Credits.model_fields)), tables=[table])

    def problems(self) -> Iterator[str]:
        """What is wrong with the settings, beyond their types."""
        for name in ("phase", "shape", "mixing_model"):
            if cause := why_no_choice(name, getattr(self.study, name)):
                yield f"study.{name}: {cause}"
        for name in self.columns:
            if name in ("row", "table", "unit"):
                yield f"columns.{name}: this name is reserved; list only the columns of numbers"
        if self.correlation and not (self.correlation.like or self.correlation.equation):
            yield "correlation: give `like`, a released model's id, or `equation`, or both"


def why_no_choice(name: str, chosen: str | None) -> str:
    """Why this cannot stand in a column of `peclet` that has a list of choices; else empty."""
    choices = load_schema("peclet").by_name[name].constraints["enum"]
    return "" if chosen in (None, *choices) else f"{chosen!r} is not one of {', '.join(choices)}"
