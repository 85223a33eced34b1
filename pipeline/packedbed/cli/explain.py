"""`packedbed explain`: one result's whole story."""

import argparse

from packedbed.cli.options import Commands, add_command, add_release_options
from packedbed.cli.output import print_result


def register(commands: Commands) -> None:
    summary = "trace one result from the scanned page to the models that use it"
    example = "packedbed explain absorption IV 18"
    parser = add_command(commands, "explain", summary, run, example=example)
    parser.add_argument("report", metavar="REPORT", help="a report's id, such as absorption")
    parser.add_argument("table", metavar="TABLE", help="a printed table's label, such as IV")
    parser.add_argument("row", metavar="ROW", help="the row's label in that table")
    add_release_options(parser)


def run(args: argparse.Namespace) -> int:
    from packedbed.workflows.explain import explain

    story = explain(args.report, args.table, args.row, version=args.version, source=args.source)
    print_result(story, args.json)
    return 0
