"""Flags that several commands share."""

import argparse
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import fields
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from packedbed.tabular.reading import ReadOptions


Commands: TypeAlias = "argparse._SubParsersAction"


def add_command(
    commands: Commands,
    name: str,
    summary: str,
    run: Callable[[argparse.Namespace], int],
    *,
    example: str = "",
    json: bool = True,
) -> argparse.ArgumentParser:
    """Add a command, with `--json` unless it prints no results. `name` is its module's name."""
    parser = commands.add_parser(
        name,
        help=summary,
        description=f"{summary[0].upper()}{summary[1:]}.",
        epilog=f"example:\n  {example}" if example else None,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.set_defaults(run=run)
    if json:
        parser.add_argument("--json", action="store_true", help="print the result as JSON")
    return parser


def add_confidence_option(parser: argparse.ArgumentParser) -> None:
    """Add the flag that sets the level of a command's intervals."""
    parser.add_argument(
        "--confidence",
        type=float,
        default=0.95,
        metavar="LEVEL",
        help="confidence level of the intervals (default: %(default)s)",
    )


def add_release_options(parser: argparse.ArgumentParser) -> None:
    """Add the flags that choose a release."""
    parser.add_argument("--version", help="release to read (default: the newest)")
    parser.add_argument(
        "--source",
        metavar="DIR_OR_URL",
        help="a build's output folder, or its URL (default: the bundled releases)",
    )


_FLAGS = {
    "--decimal": ("MARK", "point or comma: settles whether 1,234 is 1234 or 1.234"),
    "--delimiter": ("NAME", "what separates the cells: comma, semicolon, tab, space or pipe"),
    "--encoding": ("NAME", "the text's encoding, such as utf-8 or cp1251"),
    "--sheet": ("SHEET", "a workbook's sheet: a name, a position from 1, or all; may be repeated"),
    "--date-order": ("ORDER", "day-first or month-first: settles 01/02/2026"),
    "--clock": ("FORM", "h:mm or m:ss: settles 12:30"),
}


def add_reading_options(parser: ArgumentParser) -> None:
    """Add the flags to a command."""
    group = parser.add_argument_group("reading the file", "Needed only where a message asks.")
    for flag, (metavar, description) in _FLAGS.items():
        action = "append" if flag == "--sheet" else "store"
        group.add_argument(flag, action=action, metavar=metavar, help=description)


def reading_options(args: Namespace) -> "ReadOptions":
    """What the flags say."""
    from packedbed.tabular.reading import ReadOptions

    return ReadOptions(
        **{option.name: getattr(args, option.name) for option in fields(ReadOptions)}
    )
