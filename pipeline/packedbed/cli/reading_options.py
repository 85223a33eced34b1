"""The flags that settle an ambiguous input file, for every command that reads one."""

from argparse import ArgumentParser, Namespace
from dataclasses import fields
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from packedbed.tabular.reading import ReadOptions

_FLAGS = {
    "--decimal": ("MARK", "point or comma: settles whether 1,234 is 1234 or 1.234"),
    "--delimiter": ("NAME", "what separates the cells: comma, semicolon, tab, space or pipe"),
    "--encoding": ("NAME", "the text's encoding, such as utf-8 or cp1251"),
    "--sheet": ("SHEET", "a workbook's sheet, by name or by position from 1"),
    "--date-order": ("ORDER", "day-first or month-first: settles 01/02/2026"),
    "--clock": ("FORM", "h:mm or m:ss: settles 12:30"),
}


def add_reading_options(parser: ArgumentParser) -> None:
    """Add the flags to a command."""
    group = parser.add_argument_group("reading the file", "Needed only where a message asks.")
    for flag, (metavar, description) in _FLAGS.items():
        group.add_argument(flag, metavar=metavar, help=description)


def reading_options(args: Namespace) -> "ReadOptions":
    """What the flags say."""
    from packedbed.tabular.reading import ReadOptions

    return ReadOptions(
        **{option.name: getattr(args, option.name) for option in fields(ReadOptions)}
    )
