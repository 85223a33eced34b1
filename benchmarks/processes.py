"""Time and peak memory of a fresh Python process."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

_BYTES_PER_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def python(*arguments: str | Path) -> Cost:
    """Run Python in an empty folder, so that a build has everything to publish."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        process = subprocess.Popen([sys.executable, *arguments], cwd=folder, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            log.seek(0)
            raise RuntimeError(f"{arguments} failed:\n{log.read()[-3000:]}")
    return Cost(seconds, usage.ru_maxrss * _BYTES_PER_RSS_UNIT / 1e6)


def packedbed(*arguments: str | Path) -> Cost:
    return python("-m", "packedbed", *arguments)
