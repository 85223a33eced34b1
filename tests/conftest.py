import csv
import json
import os
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from packedbed.cli import main
from packedbed.paths import BUNDLED_REPORTS

# Tests run in parallel already, and the threads of NumPy's BLAS would only wait for each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, max_examples=50, deadline=None, database=None)
settings.load_profile("seeded")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def command(capsys):
    """Run `packedbed ...` in this process."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def outside():
    """Reference data from other people, which is not part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "outside"
    if not folder.is_dir():
        pytest.skip("the outside reference data (../shared/outside) is absent")
    return folder


@pytest.fixture
def source(tmp_path):
    """A copy of the transcriptions, to edit."""
    return shutil.copytree(BUNDLED_REPORTS, tmp_path / "reports")


@pytest.fixture
def edit():
    """Change cells of one row of a CSV file: edit(path, "3", slope="0.65")."""

    def change(path, row, **cells):
        with path.open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
        (chosen,) = (line for line in rows if line["row"] == row)
        chosen.update(cells)
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)

    return change


def pytest_addoption(parser):
    parser.addoption("--fail-on-skip", action="store_true", help="count a skipped test as failed")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--fail-on-skip"):
        report.outcome = "failed"
        report.longrepr = f"skipped, which --fail-on-skip forbids: {report.longrepr}"
    return report


def pytest_collection_modifyitems(items):
    """The service's story takes minutes, so it starts first while other workers do the rest."""
    items.sort(key=lambda item: "outlasts_each_fault" not in item.name)
