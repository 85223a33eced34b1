"""`packedbed list`: the tables and models of a release."""

import argparse
from typing import TYPE_CHECKING

from packedbed.cli.options import Commands, add_command, add_release_options
from packedbed.cli.output import print_json, print_table, print_wrapped
from packedbed.presentation.values import shown

if TYPE_CHECKING:
    from packedbed.release.listing import TableEntry


def register(commands: Commands) -> None:
    add_release_options(add_command(commands, "list", "list the tables and the models", run))


def run(args: argparse.Namespace) -> int:
    from packedbed.release import listing

    found = listing.list(version=args.version, source=args.source)
    if args.json:
        print_json(found)
        return 0
    print(f"Release {found.version}. Tables of all reports, with their rows and [units]:")
    shared = [table for table in found.tables if not table.report]
    _print_tables(shared, [f"{table.title} {_units(table)}" for table in shared])
    print("\nEach report's tables as printed, in its own units:")
    printed = [table for table in found.tables if table.report]
    _print_tables(printed, [table.title.partition(": ")[2] for table in printed])
    print("\nModels:")
    print_table(["", ""], [[model.id, model.title] for model in found.models], indent="  ")
    print("\n`packedbed show TABLE` prints a table with the unit of each column.")
    return 0


def _print_tables(tables: list["TableEntry"], titles: list[str]) -> None:
    width = max((len(table.name) for table in tables), default=0)
    for table, title in zip(tables, titles, strict=True):
        lead = f"  {shown(table.name):{width}} {table.rows:4}  "
        print_wrapped(title, " " * len(lead), first=lead)


def _units(table: "TableEntry") -> str:
    units = [unit for unit in dict.fromkeys(table.units.values()) if unit != "dimensionless"]
    return f"[{', '.join(units)}]" if units else ""
