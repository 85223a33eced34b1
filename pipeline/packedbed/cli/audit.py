"""`packedbed audit`: verdicts on the published equations and claims, then the findings."""

import argparse

from packedbed.cli.options import Commands, add_command, add_release_options
from packedbed.cli.output import print_result


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "audit",
        "say which published equations, conclusions and numbers can be trusted",
        run,
        example="packedbed audit --report absorption",
    )
    parser.add_argument("--report", metavar="ID", help="one report, with ranges and all its claims")
    parser.add_argument("--all", action="store_true", help="list every conclusion and finding")
    add_release_options(parser)


def run(args: argparse.Namespace) -> int:
    from packedbed.workflows.audit import audit

    result = audit(args.report, all=args.all, version=args.version, source=args.source)
    print_result(result, args.json)
    return 0
