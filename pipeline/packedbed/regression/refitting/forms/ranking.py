"""Which of several equations the same rows support, and whether they can tell."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from packedbed.presentation.blocks import Block, Paragraph, Presentable, Table
from packedbed.regression.least_squares.diagnostics import leave_one_out_residuals
from packedbed.regression.model import Model
from packedbed.regression.results import column

# Differences of AICc at which a form has a seventh of the other's weight, and a 150th.
_LESS_SUPPORT, _NO_SUPPORT = 4.0, 10.0
_ONE_SIDED_LEVEL = 0.95
# Errors below this share of the response are rounding, and favour no form.
_ROUNDING = 1e-10


@dataclass(frozen=True)
class RankedForm:
    """One equation. Errors are root mean squares on the fitting scale; None cannot be had."""

    equation: str
    parameters: int
    fitted_error: float | None
    leave_one_out_error: float | None
    aicc: float | None
    # Its AICc less that of the first form.
    delta_aicc: float | None
    lack_of_fit: str
    lack_of_fit_p: float | None
    # Whether the rows fail to show that it is worse than the first form; true of the first too.
    tied: bool
    model: Model = field(repr=False)


@dataclass(frozen=True, repr=False)
class Ranking(Presentable):
    """The `forms`, best first, and why any others `failed` to fit."""

    forms: tuple[RankedForm, ...]
    failed: dict[str, str]

    @property
    def conclusion(self) -> str:
        """What the rows show, and no more."""
        best, *others = self.forms
        if not others:
            return "Only one equation could be fitted, so there is nothing to compare."
        if tied := [form.equation for form in others if form.tied]:
            apart = f"{best.equation} apart from {' or from '.join(tied)}"
            return " ".join([f"These data cannot tell {apart}.", *self._reasons()])
        but = ", but it too shows lack of fit" if best.lack_of_fit == "found" else ""
        return f"These data favour {best.equation} over the other{'s' * (len(others) > 1)}{but}."

    def _reasons(self) -> Iterator[str]:
        if any(form.aicc is None for form in self.forms):
            yield "They are too few for AICc."
        rival = min(self.forms, key=lambda form: form.delta_aicc or 0.0)
        if (rival.delta_aicc or 0.0) < -_LESS_SUPPORT:
            yield f"The two measures disagree: AICc prefers {rival.equation}."

    def records(self) -> list[dict[str, Any]]:
        """Each form's numbers and estimates, best first."""
        names = [item.name for item in fields(RankedForm) if item.name != "model"]
        return [
            {"rank": place, **{name: getattr(form, name) for name in names}}
            | {"estimates": form.model.fit and form.model.fit.estimates}
            for place, form in enumerate(self.forms, 1)
        ]

    def to_frame(self) -> pd.DataFrame:
        """One row for each form, best first."""
        return pd.DataFrame(self.records())

    def _blocks(self) -> Iterator[Block]:
        header = ["equation", "parameters", "leave-one-out", "AICc", "ΔAICc", "lack of fit", ""]
        rows = [
            [
                form.equation,
                form.parameters,
                form.leave_one_out_error,
                *(None if x is None else round(x, 1) for x in (form.aicc, form.delta_aicc)),
                _lack_of_fit(form),
                "first" if form is self.forms[0] else "tied" if form.tied else "worse",
            ]
            for form in self.forms
        ]
        yield Table(header, rows, "  ")
        yield Paragraph()
        yield Paragraph(self.conclusion)
        for form in self.forms:
            if form.leave_one_out_error is None:
                yield Paragraph(f"{form.equation} has no fit once some one row is left out.")
        for equation, cause in self.failed.items():
            yield Paragraph(f"{equation} is not ranked: {cause}")


def rank(models: Sequence[Model], failed: Mapping[str, str] | None = None) -> Ranking:
    """Rank models that were fitted to the same rows, on the same scale."""
    measured = {
        (model.scale, column(model.rows, model.response.name).tobytes()) for model in models
    }
    if len(measured) != 1:
        raise ValueError("only fits to the same rows, on the same scale, can be ranked")
    ordered = sorted(models, key=_order)
    # A form that cannot be fitted without some one row would come last, however well it fits.
    lacks_error = any(model.diagnostics.leave_one_out_error is None for model in models)
    if lacks_error and None not in map(aicc, models):
        ordered.sort(key=lambda model: round(aicc(model) or 0.0, 4))
    return Ranking(tuple(_ranked(model, ordered[0]) for model in ordered), dict(failed or {}))


def aicc(model: Model) -> float | None:
    """n·ln(RSS/n) + 2Kn/(n − K − 1), where K counts the parameters and the error's variance."""
    points, count = len(model.rows), len(model.parameters) + 1
    if points <= count + 1 or model.diagnostics.fitted_error is None:
        return None
    error = max(model.diagnostics.fitted_error, _floor(model))
    return 2 * points * math.log(error) + 2 * count * points / (points - count - 1)


def _floor(model: Model) -> float:
    size = 1.0 if model.scale == "log" else np.abs(column(model.rows, model.response.name)).max()
    return _ROUNDING * (float(size) or 1.0)


def _order(model: Model) -> tuple[float, int, str]:
    error = model.diagnostics.leave_one_out_error
    # Rounded, so that two spellings of one form come in the same order on every machine.
    level = math.inf if error is None else float(f"{max(error, _floor(model)):.6g}")
    return level, len(model.parameters), model.equation


def _ranked(model: Model, best: Model) -> RankedForm:
    own, lowest = aicc(model), aicc(best)
    delta = None if own is None or lowest is None else own - lowest
    is_worse = delta is not None and (
        delta > _NO_SUPPORT or (delta > _LESS_SUPPORT and _predicts_worse(model, best))
    )
    return RankedForm(
        equation=model.equation,
        parameters=len(model.parameters),
        fitted_error=model.diagnostics.fitted_error,
        leave_one_out_error=model.diagnostics.leave_one_out_error,
        aicc=own,
        delta_aicc=delta,
        lack_of_fit=model.lack_of_fit.verdict,
        lack_of_fit_p=model.lack_of_fit.p_value,
        tied=not is_worse,
        model=model,
    )


def _predicts_worse(model: Model, best: Model) -> bool:
    """A paired t test on the squared errors of the rows left out."""
    excess = leave_one_out_residuals(model) ** 2 - leave_one_out_residuals(best) ** 2
    margin = stdtrit(len(excess) - 1, _ONE_SIDED_LEVEL) * excess.std(ddof=1) / len(excess) ** 0.5
    return bool(excess.mean() > margin)


def _lack_of_fit(form: RankedForm) -> str:
    verdict = form.lack_of_fit.replace("_", " ")
    return verdict if form.lack_of_fit_p is None else f"{verdict} (p = {form.lack_of_fit_p:.2g})"
