"""The share of one-digit typos that stop the build, by table.

Each typo is written into a copy of the CSV file, which then goes through the build's own reading,
validation and audit. Repaired cells are left out, since any edit there breaks the repair's match.
"""

import random
import re
import shutil
import tempfile
from pathlib import Path

import pandas as pd

import packedbed
from benchmarks import csv_files
from packedbed.auditing.report_audit import audit_report
from packedbed.paths import BUNDLED_REPORTS
from packedbed.presentation.blocks import Table, as_text
from packedbed.reports.registry import REPORTS
from packedbed.transcription.folder import read_transcription

SEED, SAMPLE = 1960, 500


def main() -> None:
    cells = packedbed.load("cells")
    clean = cells[(cells["status"] == "clean") & (cells["value"] != 0)]
    sample = clean[clean["checked"]].sample(SAMPLE, random_state=SEED).sort_index()
    chance = random.Random(SEED)
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(shutil.copytree(BUNDLED_REPORTS, Path(scratch) / "reports"))
        for name, leading in (("leading", True), ("any", False)):
            sample[name] = [
                stops_the_build(source, cell, mistyped(cell["text"], chance, leading))
                for cell in sample.to_dict("records")
            ]
    groups = sample.groupby(["report", "table"], sort=False)
    rows = [[*place, *_shares(group)] for place, group in groups]
    header = ["report", "table", "sampled", "leading digit", "any digit"]
    print(as_text([Table(header, [*rows, ["all", "", *_shares(sample)]])]))
    unchecked = (~clean["checked"]).sum()
    print(
        f"{unchecked} of {len(clean)} such cells take part in no arithmetic, and are not sampled."
    )


def mistyped(text: str, chance: random.Random, leading: bool) -> str:
    """The text with its first significant digit, or any significant digit, changed."""
    digits = [match.start() for match in re.finditer(r"\d", re.split("[eE]", text)[0])]
    first = next(place for place in digits if text[place] != "0")
    place = first if leading else chance.choice([place for place in digits if place >= first])
    others = [digit for digit in "0123456789"[place == first :] if digit != text[place]]
    return text[:place] + chance.choice(others) + text[place + 1 :]


def stops_the_build(source: Path, cell: dict, text: str) -> bool:
    folder = source / cell["report"]
    path = folder / f"{cell['table']}.csv"
    rows = csv_files.read(path)
    edit = {cell["column"]: text}
    csv_files.write(path, [row | edit if row["row"] == cell["row"] else row for row in rows])
    try:
        transcription = read_transcription(folder)
        checks = REPORTS[cell["report"]].checks
        return bool(
            transcription.faults or audit_report(transcription, checks(transcription)).faults
        )
    except packedbed.PackedbedError:
        return True
    finally:
        csv_files.write(path, rows)


def _shares(trials: pd.DataFrame) -> list:
    return [len(trials), *(f"{trials[name].mean():4.0%}" for name in ("leading", "any"))]
