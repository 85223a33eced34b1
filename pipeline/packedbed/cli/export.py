"""`packedbed export`: the tables as CSV files or one workbook."""

import argparse

from packedbed.cli.options import Commands, add_command, add_release_options
from packedbed.cli.output import print_result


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
    add("--decimal", default=".", metavar="MARK", help='"." (the default) or ","')
    add(
        "--delimiter",
        metavar="CHAR",
        help='",", ";" or "tab" (default: a comma, or a semicolon with decimal commas)',
    )
    add("--overwrite", action="store_true", help="replace files that have other content")
    add_release_options(parser)


def run(args: argparse.Namespace) -> int:
    from packedbed.release.export import export

    saved = export(
        args.tables,
        out=args.out,
        format=args.format,
        plain=args.plain,
        delimiter=args.delimiter,
        decimal=args.decimal,
        overwrite=args.overwrite,
        version=args.version,
        source=args.source,
    )
    print_result(saved, args.json)
    if saved.format == "csv" and not (args.plain or args.json):
        print("A tab stands before text such as 702-2, so that a spreadsheet keeps it as text.")
        print("For pandas or R add --plain; for one workbook, --format xlsx.")
        if args.decimal == ".":
            print('If your spreadsheet writes 0,5 for a half, add --decimal ",".')
    return 0
