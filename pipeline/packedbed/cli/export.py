"""`packedbed export`: the tables as CSV files or one workbook."""

import argparse

from packedbed.cli.options import Commands, add_command, add_release_options
from packedbed.cli.output import print_json


def register(commands: Commands) -> None:
    summary = "save the tables as CSV files or as one Excel workbook"
    parser = add_command(commands, "export", summary, run, example="packedbed export --format xlsx")
    add = parser.add_argument
    add("tables", nargs="*", metavar="TABLE", help="the tables to save (default: all)")
    add("--format", choices=["csv", "xlsx"], help="default: csv, unless --out ends in .xlsx")
    add(
        "--out",
        metavar="PATH",
        help="a folder, a .xlsx file, or a .csv file for one table "
        "(default: packedbed-VERSION-csv or packedbed-VERSION.xlsx)",
    )
    add(
        "--plain",
        action="store_true",
        help="CSV for programs: no byte-order mark, and no tab before text such as 702-2",
    )
    add("--overwrite", action="store_true", help="replace files that have other content")
    add_release_options(parser)


def run(args: argparse.Namespace) -> int:
    from packedbed.presentation.values import counted
    from packedbed.release.export import export

    saved = export(
        args.tables,
        out=args.out,
        format=args.format,
        plain=args.plain,
        overwrite=args.overwrite,
        version=args.version,
        source=args.source,
    )
    if args.json:
        print_json(saved)
        return 0
    print(f"Saved {counted(len(saved.files), 'file')} from release {saved.version}: {saved.path}")
    if saved.format == "csv" and not args.plain:
        print("A tab stands before text such as 702-2, so that a spreadsheet keeps it as text.")
        print("For pandas or R add --plain; for one workbook, --format xlsx.")
    return 0
