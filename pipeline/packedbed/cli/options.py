"""Flags that several commands share."""

import argparse
from collections.abc import Callable
from typing import TypeAlias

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
