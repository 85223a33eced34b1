"""`packedbed audit`: verdicts on the published equations and claims, then the findings."""

import argparse
import math
from typing import TYPE_CHECKING, Any

from packedbed.cli.options import Commands, add_command, add_release_options
from packedbed.cli.output import print_json, print_table, print_wrapped
from packedbed.presentation.values import shown

if TYPE_CHECKING:
    from packedbed.workflows.audit import Audit

_MOST_FINDINGS = 10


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

    result = audit(args.report, version=args.version, source=args.source)
    if args.json:
        print_json(result)
        return 0
    print(f"Audit of release {result.version} (model-transcribed from OCR text)\n")
    print_table(list(result.reports), result.reports.itertuples(index=False), "  ")
    _print_models(result, detailed=bool(args.report))
    _print_claims(result, everything=args.all or bool(args.report))
    _print_findings(result, everything=args.all)
    return 0


def _print_models(result: "Audit", detailed: bool) -> None:
    if result.models.empty:
        return
    print(
        "\nDoes each equation agree with its data? (published coefficients against 95% intervals)"
    )
    header = ["model", "verdict", "points", "published error", "refit error"]
    rows = [
        [
            model.model,
            _verdict(model),
            model.points or None,
            _percent(model.published_error),
            _percent(model.leave_one_out_error),
            *([model.valid_range] if detailed else []),
        ]
        for model in result.models.itertuples()
    ]
    print_table([*header, *(["valid for"] if detailed else [])], rows, "  ")
    print("  Errors are root mean squares; the refit's leaves each row out in turn.")
    noted = result.models[result.models["published_note"] != ""]
    if detailed:
        for model in noted.itertuples():
            print_wrapped(f"{model.model}: {model.published_note}", "    ", first="  * ")
    elif len(noted):
        print("  * Mind where the published values come from, often other data: see --report ID.")


def _verdict(model: Any) -> str:
    from packedbed.workflows.audit import VERDICT_WORDS

    outside = f" in {model.outside}" if model.outside else ""
    return VERDICT_WORDS[model.verdict] + outside + ("*" if model.published_note else "")


def _print_claims(result: "Audit", everything: bool) -> None:
    claims = result.claims
    if claims.empty:
        return
    tally = ", ".join(f"{count} {name}" for name, count in claims["verdict"].value_counts().items())
    print(f"\nConclusions: {tally}")
    listed = claims if everything else claims[claims["verdict"] == "contradicted"]
    for claim in listed.itertuples():
        print_wrapped(f"{claim.report}: {claim.claim}", " " * 19, first=f"  {claim.verdict:<17}")
    if not everything:
        print("  --report ID lists all of a report's conclusions, and its equations' valid ranges.")


def _print_findings(result: "Audit", everything: bool) -> None:
    findings = result.findings
    listed = findings if everything else findings[findings["effect"] != "minor"][:_MOST_FINDINGS]
    more = "" if len(listed) == len(findings) else "; --all lists the rest"
    print(f"\nFindings that matter most ({len(listed)} of {len(findings)}{more})")
    for finding in listed.itertuples():
        print_wrapped(_headline(finding), "      ", first="  ")
        print_wrapped(finding.note, "      ")


def _headline(finding: Any) -> str:
    size = finding.relative_difference
    return (
        f"{finding.report} {finding.table}, row {finding.row}, {finding.column}: printed "
        f"{shown(finding.printed)}, recomputed {shown(finding.recomputed) or 'nothing'} ("
        + ("" if math.isnan(size) else f"{size:+.0%}, ")
        + f"{finding.cause.replace('_', ' ')})"
    )


def _percent(error: float) -> str:
    return "" if math.isnan(error) else f"{error:.1%}"
