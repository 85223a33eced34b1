"""Run the named benchmarks, or all of them."""

import os
import platform
import sys
from importlib import import_module

from packedbed.errors import suggestion

BENCHMARKS = ("commands", "scaling", "curve_fit", "bootstrap", "typos")

if __name__ == "__main__":
    chosen = sys.argv[1:] or BENCHMARKS
    for name in set(chosen) - set(BENCHMARKS):
        sys.exit(f"unknown benchmark {name!r}. {suggestion(name, BENCHMARKS)}")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    for name in chosen:
        print(f"\n== {name}", flush=True)
        import_module(f"benchmarks.{name}").main()
