"""The correlations that `datasets/literature.toml` declares, as models and as a table."""

import re
import tomllib
from typing import Any, Literal, Self

import pandas as pd
from pydantic import Field, TypeAdapter, ValidationError, model_validator

from packedbed import paths
from packedbed.errors import Fault, FaultsError
from packedbed.regression.spec import Correlation, Parameter, Variable
from packedbed.tabular.schema import load_schema
from packedbed.transcription.metadata import Strict

REPORT = "literature"

_RESPONSES = {
    "Pe": Variable("Pe", "", "Péclet number u·d/D, on the interstitial velocity"),
    "Sh": Variable("Sh", "", "Sherwood number k·d/Dm, on the sphere of equal surface"),
}
_TOPICS = {"Pe": "Axial dispersion", "Sh": "Particle-to-fluid mass transfer"}
# Every correlation takes these, so that one call serves them all.
_INPUTS: dict[str, dict[str, Any]] = {
    "Re": {"unit": "", "description": "Reynolds number u0·d/ν, on the superficial velocity"},
    "Sc": {"unit": "", "description": "Schmidt number"},
    "void_fraction": {"unit": "", "description": "void fraction of the bed", "maximum": 1.0},
}
_RANGE_ONLY: dict[str, dict[str, Any]] = {
    "d": {"unit": "m", "description": "particle diameter"},
    "tube_ratio": {"unit": "", "description": "column diameter over particle diameter"},
}


class Entry(Strict):
    """One correlation. docs/literature.md describes the keys."""

    authors: str
    year: int | None = None
    published_in: str
    doi: str | None = None
    gives: Literal["Pe", "Sh"]
    fluid: Literal["gas", "liquid", "any"] = "any"
    spheres_only: bool = False
    equation: str
    where: dict[str, str] = Field(default_factory=dict)
    coefficients: dict[str, float]
    minimum: dict[str, float] = Field(default_factory=dict)
    maximum: dict[str, float] = Field(default_factory=dict)
    one_source: str | None = None
    note: str | None = None

    @model_validator(mode="after")
    def _ranges_name_inputs(self) -> Self:
        if unknown := {*self.minimum, *self.maximum} - {*_INPUTS, *_RANGE_ONLY}:
            raise ValueError(
                f"a range is given for {', '.join(sorted(unknown))}, which is no input"
            )
        return self


def entries() -> dict[str, Entry]:
    """Each declared correlation, by its model's id."""
    try:
        declared = tomllib.loads(paths.LITERATURE.read_text("utf-8"))
        found = TypeAdapter(dict[str, Entry]).validate_python(declared)
    except tomllib.TOMLDecodeError as error:
        causes = [f"not valid TOML: {error}"]
    except ValidationError as error:
        causes = [f"{'.'.join(map(str, item['loc']))}: {item['msg']}" for item in error.errors()]
    else:
        return {f"{REPORT}_{name}": entry for name, entry in found.items()}
    raise FaultsError([Fault(cause, file=str(paths.LITERATURE)) for cause in causes])


def correlations() -> list[Correlation]:
    """The models, which ship as published."""
    return [_correlation(model_id, entry) for model_id, entry in entries().items()]


def literature_table() -> pd.DataFrame:
    """The `literature` table: each model's source, and what it applies to."""
    schema = load_schema(REPORT)
    return schema.frame(
        [
            {"model": model_id, **entry.model_dump(include=set(schema.names))}
            for model_id, entry in entries().items()
        ]
    )


def _correlation(model_id: str, entry: Entry) -> Correlation:
    bounded = {*entry.minimum, *entry.maximum}
    inputs = _INPUTS | {name: about for name, about in _RANGE_ONLY.items() if name in bounded}
    cited = entry.authors + (f" ({entry.year})" if entry.year else "")
    fluids = {"gas": "gases", "liquid": "liquids", "any": "gases and liquids"}[entry.fluid]
    beds = "beds of spheres" if entry.spheres_only else "packed beds"
    assumptions = [
        f"It is for {fluids} flowing alone through {beds}.",
        "" if bounded else "No range was found for it, so none is checked.",
        entry.note,
    ]
    return Correlation(
        id=model_id,
        report=REPORT,
        label=model_id.removeprefix(f"{REPORT}_"),
        title=f"{_TOPICS[entry.gives]}, {fluids}: {cited}, confirmed second-hand",
        equation=_written_out(entry),
        response=_RESPONSES[entry.gives],
        inputs=tuple(_variable(name, about, entry) for name, about in inputs.items()),
        parameters=tuple(Parameter(name, value) for name, value in entry.coefficients.items()),
        assumptions=tuple(filter(None, assumptions)),
        published_note=_source_note(cited, entry),
        not_refittable="Its authors' data are not in this release; `scorecard` holds it to ours.",
    )


def _written_out(entry: Entry) -> str:
    """The equation with each symbol of `where` replaced in turn, so one may use later ones."""
    equation = entry.equation
    for symbol, meaning in entry.where.items():
        equation = re.sub(rf"\b{re.escape(symbol)}\b", f"({meaning})", equation)
    return equation


def _variable(name: str, about: dict[str, Any], entry: Entry) -> Variable:
    low, high = entry.minimum.get(name), entry.maximum.get(name)
    if low is not None and high is not None:
        return Variable(name, **about, stated_range=(low, high))
    return Variable(name, **about, open_range=None if low is high is None else (low, high))


def _source_note(cited: str, entry: Entry) -> str:
    doi = f", doi:{entry.doi}" if entry.doi else ""
    single = f" Only one source gives {entry.one_source}." if entry.one_source else ""
    return (
        f"{cited}. {entry.published_in.removesuffix('.')}{doi}. Confirmed second-hand: the formula "
        f"stands alike in two secondary sources, and the original was not opened.{single}"
    )
