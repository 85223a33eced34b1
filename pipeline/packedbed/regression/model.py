"""A fitted correlation, and the file that holds one."""

import json
import os
from dataclasses import asdict, dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from packedbed.errors import PackedbedError
from packedbed.files import write_text
from packedbed.regression import document
from packedbed.regression.equation import parse
from packedbed.regression.intervals import DEFAULT_CONFIDENCE
from packedbed.regression.prediction import Prediction, predict
from packedbed.regression.results import Diagnostics, Fit, Row
from packedbed.regression.spec import Parameter, Scale, Variable


@dataclass(frozen=True, kw_only=True, repr=False)
class Model:
    """A correlation as published and as refitted, with the rows behind it.

    The fields are those of the model file; docs/models.md describes them.
    """

    format_version: int = document.FORMAT_VERSION
    id: str
    report: str
    label: str
    title: str
    equation: str
    response: Variable
    inputs: tuple[Variable, ...]
    parameters: tuple[Parameter, ...]
    constants: dict[str, float]
    assumptions: tuple[str, ...]
    published_note: str
    not_refittable: str
    data_range: dict[str, tuple[float, float]]
    fit: Fit | None
    variants: tuple[Fit, ...] = ()
    diagnostics: Diagnostics = field(default_factory=Diagnostics)
    parts: tuple["Model", ...] = ()
    rows: tuple[Row, ...]

    def __repr__(self) -> str:
        return f"<Model {self.id}: {self.response.name} = {self.equation}>"

    @property
    def parameter_names(self) -> tuple[str, ...]:
        return tuple(parameter.name for parameter in self.parameters)

    @property
    def required_inputs(self) -> tuple[Variable, ...]:
        """The inputs that the equation uses. The others only bound its valid range."""
        return tuple(input for input in self.inputs if input.name in parse(self.equation).names)

    @property
    def scale(self) -> Scale:
        """The scale on which errors are measured. Without a fit it is the usual one."""
        return self.fit.scale if self.fit else "log"

    @property
    def published(self) -> dict[str, float] | None:
        """The published coefficients, unless some have no published value."""
        values = {p.name: p.published for p in self.parameters if p.published is not None}
        return values if len(values) == len(self.parameters) else None

    def predict(self, /, *, confidence: float = DEFAULT_CONFIDENCE, **inputs: Any) -> Prediction:
        """The published and refitted values, with intervals.

        An input is text with a unit, a pint quantity, or a number in the model's own unit; or
        an array or list of these. Outside the data's range it gives a `PackedbedWarning`.
        """
        return predict(self, inputs, confidence).warn()

    def to_document(self) -> dict[str, Any]:
        """The content of the model file, as plain lists, dicts, text and finite numbers."""
        return json.loads(json.dumps(asdict(self), allow_nan=False))

    @classmethod
    def from_document(cls, content: Any) -> "Model":
        """The model in a document, or an error that says what is wrong with it."""
        model = document.validate(_reader(), content)
        document.check_consistency(model)
        return model

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model as JSON."""
        write_text(Path(path), json.dumps(self.to_document(), indent=1, ensure_ascii=False) + "\n")

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Model":
        """Read a model that `save` wrote, or one from a release's folder."""
        try:
            return cls.from_document(document.read(Path(path)))
        except PackedbedError as error:
            raise PackedbedError(f"{path}: {error}") from None


@cache
def _reader() -> Any:
    return document.reader_for(Model)
