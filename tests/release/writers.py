"""Publish in real processes that are killed, starved of disk, or started together.

`python writers.py TRIAL FOLDER` reads the bundle's path and the datasets from FOLDER/input.pickle,
and prints each writer's exit status. Writers are forked, so that the imports are paid once.
"""

import itertools
import json
import os
import pickle
import resource
import shutil
import signal
import sys
from pathlib import Path

from packedbed import paths
from packedbed.errors import PackedbedError
from packedbed.release.publish import publish


def start(dataset, out, prepare):
    if process := os.fork():
        return process
    status = 70
    try:
        prepare()
        publish(dataset, out)
        status = 0
    except PackedbedError as error:
        print(error, file=sys.stderr, flush=True)
        status = 1
    finally:
        os._exit(status)


def finish(process):
    return os.waitstatus_to_exitcode(os.waitpid(process, 0)[1])


def die_at(moment, out):
    """SIGKILL this process just before its nth change to `out`."""
    changes = itertools.count()

    def watch(event, arguments):
        writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
        changes_out = writes or event in ("os.rename", "os.remove", "shutil.rmtree")
        if changes_out and str(arguments[0]).startswith(str(out)) and next(changes) == moment:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(watch)


def killed(folder, datasets):
    """One writer for each moment, in a copy of `out` of its own, until one is left to finish."""
    statuses = []
    while not statuses or statuses[-1] == -signal.SIGKILL:
        moment = len(statuses)
        out = shutil.copytree(folder / "out", folder / f"killed-{moment}")
        statuses.append(finish(start(datasets[0], out, lambda m=moment, o=out: die_at(m, o))))
    return statuses


def starved(folder, datasets):
    """The system refuses to let a file grow past 1,000 bytes, as a full disk would."""

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    return [finish(start(datasets[0], folder / "out", limit))]


def together(folder, datasets):
    gate, opener = os.pipe()
    processes = [start(dataset, folder / "out", lambda: os.read(gate, 1)) for dataset in datasets]
    os.write(opener, b"x" * len(processes))
    return [finish(process) for process in processes]


if __name__ == "__main__":
    trial, folder = sys.argv[1], Path(sys.argv[2])
    paths.BUNDLED_RELEASES, datasets = pickle.loads((folder / "input.pickle").read_bytes())
    # What publishing imports on first use is then in place for every writer.
    publish(datasets[0], folder / "rehearsal")
    trials = {"killed": killed, "starved": starved, "together": together}
    print(json.dumps(trials[trial](folder, datasets)))
