"""An added study's `report.toml`, and the schema of its one table."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, StringConstraints

from packedbed.errors import UsageError
from packedbed.regression.quantities import magnitude
from packedbed.regression.spec import Variable
from packedbed.tabular.schema import TableSchema, load_schema, parse_schema
from packedbed.tabular.units import convert
from packedbed.transcription.metadata import Citation, ReportInfo, Strict, TableInfo

TABLE = "measurements"
MEASURES = ("slope", "variance", "column_peclet")


def _metres(text: Any) -> float:
    length, lacks_unit = magnitude(Variable("length", "m", "length"), str(text))
    if lacks_unit:
        raise ValueError('give a number and its unit, such as "10 mm"')
    return float(length)


Length = Annotated[float, BeforeValidator(_metres), Field(gt=0)]
ColumnName = Annotated[str, StringConstraints(pattern=r"^[a-z][a-z0-9_]*$")]


class Conditions(Strict):
    """What all rows share. The names and choices are those of `peclet`."""

    phase: str
    system: str
    packing: str
    shape: str
    nominal_size: Length
    basis_diameter: Length | None = None
    bed_length: Length | None = None
    void_fraction: float | None = None
    mixing_model: str | None = None


class CorrelationSettings(Strict):
    """The form of the released model `like`, with its inputs taken from the study's columns."""

    like: str
    inputs: dict[str, str]
    published: dict[str, float] = Field(default_factory=dict)


class StudySettings(Citation):
    study: Conditions
    columns: dict[ColumnName, str]
    correlation: CorrelationSettings | None = None

    @property
    def info(self) -> ReportInfo:
        table = TableInfo(label=TABLE, title="Measurements", schema="study")
        return ReportInfo(**self.model_dump(include=set(Citation.model_fields)), tables=[table])

    @property
    def measure(self) -> str | None:
        """The column of raw readings, if the study has one."""
        return next((name for name in MEASURES if name in self.columns), None)

    def table_schema(self) -> TableSchema:
        """The columns of schemas/study.json that the study has, in its units, and its own."""
        general = load_schema("study").descriptor
        known = {column["name"]: column for column in general["fields"]}
        own = {"type": "number", "description": "A further column of the study."}
        fields = [
            known.get(name, own) | {"name": name, "unit": unit or "dimensionless"}
            for name, unit in self.columns.items()
        ]
        return parse_schema({**general, "fields": [known["row"], *fields]}, "study.json")

    def problems(self) -> Iterator[str]:
        """What is wrong with the settings, beyond their types."""
        yield from self._column_problems()
        for name, column in load_schema("peclet").by_name.items():
            choices, chosen = column.constraints.get("enum"), getattr(self.study, name, None)
            if choices and chosen is not None and chosen not in choices:
                yield f"study.{name}: {chosen!r} is not one of {', '.join(choices)}"
        if sum(name in self.columns for name in MEASURES) > 1:
            yield f"columns: give only one of {', '.join(MEASURES)}"
        if not self.measure and "peclet" not in self.columns:
            yield f"columns: one of {', '.join(MEASURES)} or peclet is needed"
        if self.measure in ("slope", "variance") and not self.study.mixing_model:
            yield f"study.mixing_model is needed to turn a {self.measure} into Pe"
        if self.measure and not self.study.bed_length and "bed_length" not in self.columns:
            yield "a bed_length is needed, under [study] or as a column"

    def _column_problems(self) -> Iterator[str]:
        known = load_schema("study").by_name
        for name, unit in self.columns.items():
            try:
                convert(1.0, unit, known[name].unit if name in known else f"({unit or 1})")
            except UsageError as error:
                yield f"columns.{name}: {error}"
            if name in ("row", "table", "unit"):
                yield f"columns.{name}: this name is reserved; list only the columns of numbers"
