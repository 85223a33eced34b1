import json
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from packedbed.cli import main
from packedbed.paths import BUNDLED_REPORTS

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
