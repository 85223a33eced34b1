"""Run one of Dagster's commands so that it cannot outlive the service, or live on half dead.

Usage: python -m packedbed.service.child COMMAND ARGUMENT...
"""

import os
import signal
import sys
import threading
from importlib.metadata import entry_points


def _end_group() -> None:
    os.killpg(os.getpgrp(), signal.SIGKILL)


def _end_with_the_service() -> None:
    """The service holds the other end of standard input, which closes however that ends."""
    os.read(sys.stdin.fileno(), 1)
    _end_group()


def _end_with_a_thread(failure: threading.ExceptHookArgs) -> None:
    """On a full disk the code server loses the thread that clears dead runs, and carries on."""
    try:
        threading.__excepthook__(failure)
    finally:
        _end_group()


if __name__ == "__main__":
    if os.getpgrp() != os.getpid():
        sys.exit("this module is started by `packedbed serve`, in a process group of its own")
    threading.Thread(target=_end_with_the_service, daemon=True).start()
    threading.excepthook = _end_with_a_thread
    sys.argv.pop(0)
    entry_points(group="console_scripts")[sys.argv[0]].load()()
