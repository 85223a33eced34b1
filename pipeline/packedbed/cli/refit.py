"""`packedbed refit`: fit a correlation again, to chosen rows or to a user's own."""

import argparse
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from packedbed.cli.options import (
    Commands,
    add_command,
    add_reading_options,
    add_release_options,
    reading_options,
)
from packedbed.cli.output import print_json, print_table, print_wrapped
from packedbed.cli.predict import add_model_options, assignments, print_heading
from packedbed.presentation.values import shown

if TYPE_CHECKING:
    from packedbed.regression.model import Model
    from packedbed.workflows.refit import Refit

_INFLUENTIAL_SHOWN = 5


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "refit",
        "fit a correlation again, to chosen rows or to your own measurements",
        run,
        example='packedbed refit extraction_wetting --where "shape != sphere" --bootstrap 2000',
    )
    add_model_options(parser)
    add = parser.add_argument
    add(
        "--where",
        action="append",
        default=[],
        metavar="FILTER",
        help='keep only the rows that pass, such as "G <= 800" or "row not in 3, 7"; repeatable',
    )
    add("--data", metavar="FILE", help='your measurements, with headings like "L (kg/m^2/s)"')
    add(
        "--column",
        action="append",
        default=[],
        metavar="NAME=HEADING",
        help="the heading or position of a variable's column, if not its name; repeatable",
    )
    add("--pool", action="store_true", help="fit your measurements together with the model's rows")
    add("--bootstrap", type=int, default=0, metavar="N", help="add intervals from N resamples")
    add("--seed", type=int, default=0, help="seed of the bootstrap (default: %(default)s)")
    add("--save", metavar="FILE", help="write the new model to a .json file, for `predict`")
    add("--plot", metavar="FILE", help="draw data, curves and residuals to a .png, .svg or .pdf")
    add_release_options(parser)
    add_reading_options(parser)


def run(args: argparse.Namespace) -> int:
    from packedbed.workflows.refit import refit

    result = refit(
        args.model,
        where=args.where,
        data=args.data,
        columns=assignments(args.column, "P=peclet"),
        pool=args.pool,
        confidence=args.confidence,
        bootstrap=args.bootstrap,
        seed=args.seed,
        save=args.save,
        plot=args.plot,
        version=args.version,
        source=args.source,
        **asdict(reading_options(args)),
    )
    if args.json:
        print_json(_summary(result))
        return 0
    print_heading(result.model)
    print_wrapped(result.model.assumptions[-1])
    _print_coefficients(result)
    _print_diagnostics(result.model)
    if args.data:
        _print_basis(result.released)
    for path in filter(None, [args.save, args.plot]):
        print(f"Wrote {shown(path)}")
    return 0


def _summary(result: "Refit") -> dict[str, Any]:
    model = result.model
    assert model.fit
    return {
        "model": model.id,
        "released": result.released.id,
        "equation": model.equation,
        "points": model.fit.points,
        "degrees_of_freedom": model.fit.degrees_of_freedom,
        "residual_sd": model.fit.residual_sd,
        "data_range": model.data_range,
        "confidence": result.confidence,
        "coefficients": result.coefficients,
        "diagnostics": model.diagnostics,
        "bootstrap": result.bootstrap,
        "warnings": result.warnings,
    }


def _print_coefficients(result: "Refit") -> None:
    level, drawn = f"{100 * result.confidence:g}%", result.bootstrap
    columns = {"": ["parameter"], "published": ["published"], "released": ["released"]}
    columns |= {"new": ["estimate"], f"{level} interval": ["low", "high"]}
    if drawn:
        columns[f"{level} bootstrap"] = ["bootstrap_low", "bootstrap_high"]
    columns |= {"verdict": ["verdict"], "unit": ["unit"]}
    records = result.coefficients.to_dict("records")
    cells = {
        heading: [" to ".join(shown(row[name]) for name in names) for row in records]
        for heading, names in columns.items()
    }
    filled = {heading: texts for heading, texts in cells.items() if any(texts)}
    print()
    print_table(list(filled), zip(*filled.values(), strict=True), "  ")
    print()
    if "published" in filled:
        print(f"The verdict says whether the published value is inside the new {level} interval.")
    if drawn:
        print(f"Bootstrap: {drawn.resamples} resamples, seed {drawn.seed}, {drawn.failed} failed.")


def _print_basis(released: "Model") -> None:
    """A Péclet number on another diameter would fit without complaint, and mean something else."""
    print()
    print_wrapped(f"Your rows compare with {released.id} only if they are on its basis:")
    for note in (released.response.describe(), *released.assumptions):
        print_wrapped(note, "  ", first="- ")


def _print_diagnostics(model: "Model") -> None:
    assert model.fit
    found = model.diagnostics
    before = f"{model.fit.points} rows, {model.fit.degrees_of_freedom} degrees of freedom."
    print_wrapped(f"{before} {model.fit.description}")
    errors = {
        "fitted": found.fitted_error,
        "leave-one-out": found.leave_one_out_error,
        "published equation": found.published_error,
    }
    known = [f"{name} {error:.3g}" for name, error in errors.items() if error is not None]
    response = model.response.name
    if known:
        of = f"ln {response}" if model.fit.scale == "log" else response
        on = f", on {len(model.rows)} measurements" if model.parts else ""
        print_wrapped(f"RMS error in {of}{on}: {', '.join(known)}.")
    rows = sorted(found.influential_rows, key=lambda row: -row.cooks_distance)[:_INFLUENTIAL_SHOWN]
    if rows:
        listed = ", ".join(f"{r.table} row {r.row} ({r.cooks_distance:.2f})" for r in rows)
        print_wrapped(f"Most influential, by Cook's distance: {listed}.")
