"""A refit as tables and sentences."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from packedbed.presentation.blocks import Block, Paragraph, Table
from packedbed.presentation.values import counted, given, interval, number, plain
from packedbed.regression import intervals
from packedbed.regression.display.coefficients import heading as model_heading
from packedbed.regression.display.coefficients import verdict
from packedbed.regression.equation import parse
from packedbed.regression.least_squares.bootstrap import Bootstrap
from packedbed.regression.model import Model
from packedbed.regression.refitting.forms.ranking import Ranking
from packedbed.regression.refitting.measurements.table import Measurements

_INFLUENTIAL_SHOWN = 5
# Two fits to the same rows differ by less than this share, and are one number.
_SAME_FIT = 1e-8


def side_by_side(
    new: Model, released: Model, confidence: float, drawn: Bootstrap | None
) -> pd.DataFrame:
    """Each parameter as published, as released and as refitted. Another equation has the last."""
    assert new.fit
    is_same = parse(new.equation).is_same(parse(released.equation))
    was = released.fit if is_same else None
    before = intervals.estimates(released, was, confidence) if was else {}
    after = intervals.estimates(new, new.fit, confidence)
    rows = []
    for parameter in new.parameters:
        name, old, estimate = parameter.name, before.get(parameter.name), after[parameter.name]
        row = {
            "parameter": name,
            "unit": parameter.unit,
            "published": parameter.published,
            "released": old and old.value,
            "released_low": old and old.low,
            "released_high": old and old.high,
            "estimate": estimate.value,
            "standard_error": estimate.standard_error,
            "low": estimate.low,
            "high": estimate.high,
            "verdict": verdict(parameter.published, estimate),
            "weakly_determined": estimate.weakly_determined,
        }
        if drawn:
            row |= {"bootstrap_low": drawn.low[name], "bootstrap_high": drawn.high[name]}
        rows.append(row)
    return pd.DataFrame(rows)


def heading(model: Model, data: Measurements | None) -> Iterator[Block]:
    """The equation with its units, and where its rows came from."""
    units = [f"{v.name} in {v.unit}" for v in (model.response, *model.required_inputs) if v.unit]
    yield from model_heading(model)
    if units:
        yield Paragraph(f"with {', '.join(units)}", "  ")
    yield Paragraph(model.assumptions[-1])
    if data:
        sheet = f", sheet {data.sheet!r}" if data.sheet else ""
        yield Paragraph(f"Read {counted(len(data.rows), 'row')} of {data.source}{sheet}:")
        yield from (Paragraph(str(use), "  ") for use in data.columns)


def ranking(ranked: Ranking) -> Iterator[Block]:
    yield Paragraph()
    yield from ranked._blocks()
    yield Paragraph()
    yield Paragraph(f"The fit of {ranked.forms[0].equation}:")


def coefficients(
    table: pd.DataFrame, confidence: float, drawn: Bootstrap | None
) -> Iterator[Block]:
    level = f"{100 * confidence:g}%"
    rows = [_cells(row, level) for row in plain(table)]
    filled = [name for name in rows[0] if any(row[name] for row in rows)]
    yield Paragraph()
    yield Table(filled, [[row[name] for name in filled] for row in rows], "  ")
    yield Paragraph()
    if "published" in filled:
        yield Paragraph(
            f"The verdict says whether the published value is inside the new {level} interval."
        )
    if drawn:
        yield Paragraph(
            f"Bootstrap: {drawn.resamples} resamples, seed {drawn.seed}, {drawn.failed} failed."
        )


def _cells(row: Mapping[str, Any], level: str) -> dict[str, str]:
    """A parameter's numbers, with the digits that tell them apart."""
    new, old = row["estimate"], row["released"]
    near = [row["published"], row["low"], row["high"]]
    if old is not None and abs(new - old) > _SAME_FIT * abs(old):
        near += [new, old]
    return {
        "": row["parameter"],
        "published": given(row["published"]),
        "released": number(old, *near),
        "new": number(new, *near),
        f"{level} interval": " to ".join(
            number(row[end], new, row["published"]) for end in ("low", "high")
        ),
        f"{level} bootstrap": interval(row.get("bootstrap_low"), row.get("bootstrap_high")),
        "verdict": row["verdict"],
        "unit": row["unit"],
    }


def diagnostics(model: Model) -> Iterator[Block]:
    assert model.fit
    fit, found, response = model.fit, model.diagnostics, model.response.name
    freedom = counted(fit.degrees_of_freedom, "degree", "of freedom")
    yield Paragraph(f"{counted(fit.points, 'row')}, {freedom}. {fit.description}")
    errors = {
        "fitted": found.fitted_error,
        "leave-one-out": found.leave_one_out_error,
        "published equation": found.published_error,
    }
    known = [f"{name} {error:.3g}" for name, error in errors.items() if error is not None]
    if known:
        of = f"ln {response}" if fit.scale == "log" else response
        on = f", on {len(model.rows)} measurements" if model.parts else ""
        yield Paragraph(f"RMS error in {of}{on}: {', '.join(known)}; {model.lack_of_fit.phrase}.")
    rows = sorted(found.influential_rows, key=lambda row: -row.cooks_distance)[:_INFLUENTIAL_SHOWN]
    if rows:
        listed = ", ".join(f"{r.table} row {r.row} ({r.cooks_distance:.2f})" for r in rows)
        yield Paragraph(f"Most influential, by Cook's distance: {listed}.")


def remarks(notes: Sequence[str], compared: Model | None) -> Iterator[Block]:
    """The notes, and the terms on which a user's rows compare with a model's."""
    if notes:
        yield Paragraph()
        yield from (Paragraph(note, "  ", first="- ") for note in notes)
    if compared:
        yield Paragraph()
        yield Paragraph(f"Your rows compare with {compared.id} only if they are on its basis:")
        for note in (compared.response.describe(), *compared.assumptions):
            yield Paragraph(note, "  ", first="- ")
