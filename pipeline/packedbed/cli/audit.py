"""`packedbed audit`: verdicts on the published equations and claims, then the findings."""

import argparse

from packedbed.cli.options import Commands, add_command, add_release_options
from packedbed.cli.output import print_result
from packedbed.errors import UsageError


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "audit",
        "say which published equations, conclusions and numbers can be trusted",
        run,
        example="packedbed audit --report absorption",
    )
    parser.add_argument("report_id", nargs="?", metavar="REPORT", help="the same as --report")
    parser.add_argument("--report", metavar="ID", help="one report, with ranges and all its claims")
    parser.add_argument("--all", action="store_true", help="list every conclusion and finding")
    add_release_options(parser)


def run(args: argparse.Namespace) -> int:
    from packedbed.workflows.audit import audit

    if args.report and args.report_id:
        raise UsageError("name the report once, with --report or without")
    report = args.report_id or args.report
    result = audit(report, all=args.all, version=args.version, source=args.source)
    print_result(result, args.json)
    return 0
