"""A build with 10 and 100 times the rows, against the usual build."""

import re
import shutil
import tempfile
from pathlib import Path

from benchmarks import csv_files
from benchmarks.processes import packedbed
from packedbed.auditing.comparison import disagreements
from packedbed.auditing.report_audit import audit_report
from packedbed.auditing.review import ENTRY_COLUMNS, entry_line
from packedbed.paths import BUNDLED_REPORTS
from packedbed.presentation.blocks import Table
from packedbed.reports.registry import REPORTS
from packedbed.transcription.folder import read_transcription

FACTORS = (1, 10, 100)
# The tables of measurements. Constants, packings and summaries describe them, and stay single.
_MEASUREMENTS = {
    "absorption": "IV V VI VII VIII IX",
    "extraction": "I-1 I-2 I-3 I-4 I-5 I-7 I-8 II-1 II-2 II-3 II-4 II-5 II-6",
    "irrigated": "3",
    "naphthalene": "I II III",
    "beads": "I II",
}


def main() -> None:
    costs = {}
    for factor in FACTORS:
        with tempfile.TemporaryDirectory() as scratch:
            costs[factor] = packedbed("build", "--source", enlarged(Path(scratch), factor))
    usual = costs[1]
    table = Table(
        ["rows", "seconds", "ratio", "peak MB", "ratio"],
        (
            [
                f"{factor}x",
                round(cost.seconds, 1),
                round(cost.seconds / usual.seconds, 1),
                round(cost.megabytes),
                round(cost.megabytes / usual.megabytes, 1),
            ]
            for factor, cost in costs.items()
        ),
    )
    print(*table.lines(), sep="\n")


def enlarged(scratch: Path, factor: int) -> Path:
    """A source folder in which every measurement stands `factor` times, under new row labels."""
    source = Path(shutil.copytree(BUNDLED_REPORTS, scratch / "reports"))
    for report, tables in _MEASUREMENTS.items() if factor > 1 else ():
        folder, labels = source / report, tables.split()
        for label in labels:
            rows = csv_files.read(folder / f"{label}.csv")
            csv_files.write(folder / f"{label}.csv", rows + _copies(rows, factor))
        repairs = csv_files.read(folder / "repairs.csv")
        repeated = [repair for repair in repairs if repair["table"] in labels]
        csv_files.write(folder / "repairs.csv", repairs + _copies(repeated, factor))
        _accept_findings(folder)
    return source


def _copies(rows: csv_files.Rows, factor: int) -> csv_files.Rows:
    return [row | {"row": _shifted(row["row"], 1000 * n)} for n in range(1, factor) for row in rows]


def _shifted(label: str, offset: int) -> str:
    return re.sub(r"\d+", lambda number: str(int(number[0]) + offset), label, count=1)


def _accept_findings(folder: Path) -> None:
    transcription = read_transcription(folder)
    audit = audit_report(transcription, REPORTS[folder.name].checks(transcription))
    found = disagreements(audit.comparisons)
    lines = [f"{entry_line(finding)},undecided,Copied row." for finding in found]
    (folder / "findings.csv").write_text("\n".join([",".join(ENTRY_COLUMNS), *lines]), "utf-8")
