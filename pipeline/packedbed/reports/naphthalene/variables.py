"""What the correlations for mass transfer and for solubility have in common."""

import pandas as pd

from packedbed.regression.spec import Variable, Variant
from packedbed.transcription.tables import Transcription

PRESSURE = Variable("P", "atm", "absolute pressure")


def coefficient(transcription: Transcription, name: str) -> float:
    return transcription.quantity("equations", name).value


def recomputed_variant(rows: pd.DataFrame, response: Variable) -> Variant:
    return Variant(
        "recomputed",
        f"{response.name} recomputed from weight loss, flow, time, pressure and temperature.",
        rows=rows.assign(**{response.name: rows[f"{response.name}_recomputed"]}),
    )
