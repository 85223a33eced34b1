"""`packedbed predict`: a correlation's value at given inputs."""

import argparse
from dataclasses import replace
from typing import TYPE_CHECKING

from packedbed.cli.options import Commands, add_command, add_confidence_option, add_release_options
from packedbed.cli.output import print_json, print_table, print_wrapped
from packedbed.errors import UsageError
from packedbed.presentation.values import shown

if TYPE_CHECKING:
    from packedbed.regression.model import Model
    from packedbed.regression.prediction import Prediction
    from packedbed.regression.spec import Variable


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "predict",
        "evaluate a correlation as published and as refitted, with intervals",
        run,
        example='packedbed predict absorption_eq11 L="5 kg/m^2/s" G="500 lb/hr/ft^2"',
    )
    add_model_options(parser)
    parser.add_argument(
        "inputs",
        nargs="*",
        default=[],
        metavar="NAME=VALUE",
        help="an input with its unit; a bare number is in the model's own unit",
    )
    add_release_options(parser)


def add_model_options(parser: argparse.ArgumentParser) -> None:
    """Add what `predict` and `refit` share."""
    parser.add_argument(
        "model", metavar="MODEL", help="an id from `packedbed list`, or a saved .json file"
    )
    add_confidence_option(parser)


def assignments(words: list[str], example: str) -> dict[str, str]:
    """The values in words like NAME=VALUE, by name."""
    values: dict[str, str] = {}
    for word in words:
        name, equals, value = (part.strip() for part in word.partition("="))
        if not (name and equals):
            raise UsageError(f"expected a name and a value, such as {example}, not {word!r}")
        if name in values:
            raise UsageError(f"{name} is given twice")
        values[name] = value
    return values


def print_heading(model: "Model") -> None:
    print_wrapped(f"{model.id}: {model.title}")
    constants = "".join(f", {name} = {value:g}" for name, value in model.constants.items())
    print_wrapped(f"{model.response.name} = {model.equation}{constants}", "  ")


def run(args: argparse.Namespace) -> int:
    from packedbed.regression.prediction import predict
    from packedbed.workflows.predict import find_model

    inputs = assignments(args.inputs, 'L="5 kg/m^2/s"')
    model = find_model(args.model, args.version, args.source)
    result = predict(model, inputs, args.confidence)
    if args.json:
        print_json(result)
    else:
        _print(model, inputs, result)
    result.warn()
    return 0


def _input_line(model: "Model", variable: "Variable", text: str, value: float) -> str:
    """An input as typed and as the equation takes it, with its range in the unit that was typed."""
    from packedbed.tabular.quantities import split_quantity
    from packedbed.tabular.units import convert

    number, unit = split_quantity(text)
    typed = replace(variable, unit=unit or variable.unit)
    line = " = ".join(dict.fromkeys([variable.name, typed.show(number), variable.show(value)]))
    if variable.name not in model.data_range:
        return line
    zero, one = (convert(x, typed.unit, variable.unit) for x in (0.0, 1.0))
    ends = [(end - zero) / (one - zero) for end in model.data_range[variable.name]]
    return f"{line} (range {typed.show(*ends)})"


def _print(model: "Model", given: dict[str, str], result: "Prediction") -> None:
    print_heading(model)
    for variable in model.inputs:
        if (name := variable.name) in given:
            line = _input_line(model, variable, given[name], float(result.inputs[name]))
            print_wrapped(line, "  ")
    print()
    print_wrapped(model.response.describe())
    level = f"{100 * result.confidence:g}%"
    lines = {
        "published": [result.published],
        "refitted": [result.refitted],
        f"{level} confidence interval, for the mean": [result.low, result.high],
        f"{level} prediction interval, for one measurement": [
            result.prediction_low,
            result.prediction_high,
        ],
    }
    rows = [(name, " to ".join(map(shown, x))) for name, x in lines.items() if x[0] is not None]
    print_table(["", ""], rows, "  ")
    print()
    for note in filter(None, (*result.notes, model.published_note, *model.assumptions)):
        print_wrapped(note, "  ", first="- ")
