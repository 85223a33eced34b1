"""A fitted correlation, and the file that holds one."""

import json
import os
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from packedbed.errors import PackedbedError
from packedbed.files import write_text
from packedbed.presentation.blocks import Block, Presentable
from packedbed.regression import document
from packedbed.regression.display.coefficients import summary
from packedbed.regression.intervals import DEFAULT_CONFIDENCE, curve
from packedbed.regression.prediction import Prediction, predict
from packedbed.regression.results import PRIMARY, ModelRecord, column, published_value, residuals


@dataclass(frozen=True, kw_only=True, repr=False)
class Model(ModelRecord, Presentable):
    """A correlation as published and as refitted, with the rows behind it.

    The fields are those of the model file; docs/reference/formats.md describes them.
    """

    parts: tuple["Model", ...] = ()

    def predict(
        self, /, *, confidence: float = DEFAULT_CONFIDENCE, variant: str = PRIMARY, **inputs: Any
    ) -> Prediction:
        """The published and refitted values, with intervals: see `packedbed.predict`."""
        return predict(self, inputs, confidence, variant).warn()

    def to_frame(self) -> Any:
        """The rows as a DataFrame, with the `published` and `refitted` value at each.

        `residual` is measured less refitted, on the fitting scale.
        """
        import pandas as pd

        if not self.rows:
            names = [variable.name for variable in (*self.inputs, self.response)]
            return pd.DataFrame(columns=["table", "row", *names])
        inputs = {v.name: column(self.rows, v.name) for v in self.required_inputs}
        added = {"published": published_value(self, inputs)} if self.published else {}
        if self.fit:
            added["refitted"] = curve(self, inputs).value
            added["residual"] = residuals(self, self.fit.estimates)
        return pd.DataFrame(list(self.rows)).assign(**added)

    def plot(
        self, ax: Any = None, *, confidence: float = DEFAULT_CONFIDENCE, si: bool = False
    ) -> Any:
        """Draw the rows, both curves and the bands on matplotlib axes, and return the axes.

        They are in the model's own units, or with `si` in SI.
        """
        from packedbed.regression.display.plot import draw_model

        return draw_model(self, ax, confidence, si)

    def to_document(self) -> dict[str, Any]:
        """The content of the model file, as plain lists, dicts, text and finite numbers."""
        return json.loads(json.dumps(asdict(self), allow_nan=False))

    @classmethod
    def from_document(cls, content: Any) -> "Model":
        """The model in a document, or an error that says what is wrong with it."""
        return document.model_in(content, cls)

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

    def _blocks(self) -> Iterator[Block]:
        return summary(self)
