"""`packedbed show`: one table's rows, with units."""

import argparse

from packedbed.cli.options import Commands, add_command, add_release_options
from packedbed.cli.output import print_json
from packedbed.presentation.blocks import Paragraph, WideTable, as_text
from packedbed.presentation.values import counted

# A table that is only a little longer than a screen is shown whole.
_SCREEN_ROWS, _MOST_ROWS = 20, 50


def register(commands: Commands) -> None:
    example = 'packedbed show cells --where "report == absorption and table == V and row == 3"'
    parser = add_command(commands, "show", "print a table, with its units", run, example=example)
    add = parser.add_argument
    add("table", metavar="TABLE", help="a name from `packedbed list`")
    add("--columns", action="append", default=[], metavar="A,B", help="print only these columns")
    add(
        "--where",
        action="append",
        default=[],
        metavar="FILTER",
        help='keep only the rows that pass, such as "phase == gas" or "nominal_size_m >= 1 in"; '
        "repeatable",
    )
    add(
        "--limit",
        type=int,
        metavar="N",
        help=f"print at most N rows (default: {_SCREEN_ROWS} of a long table; all with --json)",
    )
    add_release_options(parser)


def run(args: argparse.Namespace) -> int:
    from packedbed.release.selection import show

    frame = show(
        args.table,
        columns=args.columns,
        where=args.where,
        limit=args.limit,
        version=args.version,
        source=args.source,
    )
    about = frame.attrs
    if args.json:
        print_json({"table": args.table, **about, "rows": frame})
        return 0
    if args.limit is None and len(frame) > _MOST_ROWS:
        frame = frame.head(_SCREEN_ROWS)
    heading = Paragraph(f"{args.table} (release {about['version']}). {about['title']}")
    print(as_text([heading, WideTable(frame.to_dict("list"), about["units"], about["key"])]))
    print(f"\n{_count(len(frame), about['matching'])}")
    return 0


def _count(printed: int, matching: int) -> str:
    if printed == matching:
        return f"{counted(matching, 'row')}."
    return f"{printed:,} of {counted(matching, 'row')}; --limit {matching} prints all."
