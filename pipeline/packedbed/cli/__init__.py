"""The `packedbed` command: parse arguments, call down, print.

Each command's module imports its heavy libraries inside `run`, so that `--help` is instant.
"""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Mapping, Sequence
from importlib import import_module
from typing import Any, NoReturn

from packedbed.errors import PackedbedError, PackedbedWarning, UsageError, suggestion

COMMANDS: tuple[str, ...] = (
    "estimate",
    "list",
    "show",
    "export",
    "explain",
    "audit",
    "refit",
    "predict",
    "design",
    "reduce",
    "build",
    "init",
    "serve",
    "status",
    "dev",
    "download",
    "verify",
    "diff",
    "cite",
)
_INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a later flag shares its letters.
        super().__init__(**{"allow_abbrev": False, **settings})

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}\nSee `{self.prog} --help`.")


def parsers() -> tuple[argparse.ArgumentParser, Mapping[str, argparse.ArgumentParser]]:
    """The program's parser, and each command's by its name."""
    top = _Parser(
        prog="packedbed",
        description="Audited data and correlations for axial mixing and mass transfer in packed "
        "columns. Start with `packedbed list`.",
    )
    top.add_argument(
        "--version", action="store_true", dest="show_version", help="print the version"
    )
    commands = top.add_subparsers(title="commands", metavar="COMMAND")
    for name in COMMANDS:
        import_module(f"packedbed.cli.{name}").register(commands)
    return top, commands.choices


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0 when done, 1 for bad data and 2 for bad usage."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", PackedbedWarning)
            warnings.showwarning = _show_warning
            status = _run(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has what it wants; Python must not flush again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (PackedbedError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, UsageError) else 1
    except KeyboardInterrupt:
        return _INTERRUPTED
    return status


def _run(argv: Sequence[str]) -> int:
    top, commands = parsers()
    if argv and not argv[0].startswith("-"):
        if argv[0] not in commands:
            raise UsageError(f"unknown command {argv[0]!r}. {suggestion(argv[0], commands)}")
        # Only a command's own parser lets flags stand between its other arguments.
        args = commands[argv[0]].parse_intermixed_args(argv[1:])
        return args.run(args)
    if top.parse_args(argv).show_version:
        print(f"packedbed {import_module('packedbed').__version__}")
        return 0
    top.print_help(sys.stderr)
    return 2


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"warning: {message}", file=sys.stderr)
