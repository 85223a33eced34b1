"""`packedbed predict`: a correlation's value at given inputs."""

import argparse

from packedbed.cli.options import Commands, add_command, add_confidence_option, add_release_options
from packedbed.cli.output import print_result
from packedbed.errors import UsageError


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
    parser.add_argument(
        "--variant",
        default="primary",
        metavar="NAME",
        help="another fit of the same equation, as the coefficients table names it",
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


def run(args: argparse.Namespace) -> int:
    from packedbed.regression.prediction import predict
    from packedbed.workflows.predict import find_model

    inputs = assignments(args.inputs, 'L="5 kg/m^2/s"')
    model = find_model(args.model, args.version, args.source)
    result = predict(model, inputs, args.confidence, args.variant)
    print_result(result, args.json)
    result.warn()
    return 0
