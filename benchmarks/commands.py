"""A build against importing its libraries, and the quick commands against reading one table."""

import tempfile
from collections.abc import Callable
from functools import partial

from benchmarks.processes import Cost, packedbed, python
from packedbed.presentation.blocks import Table
from packedbed.release.store import open_release

_LIBRARIES = "import dagster, numpy, pandas, pandera.pandas, pint, pyarrow, scipy, statsmodels.api"

Case = tuple[str, float, Callable[[], Cost]]


def main() -> None:
    parquet = open_release().folder / "tables" / "peclet.parquet"
    bare_read = f"import pandas; pandas.read_parquet({str(parquet)!r})"
    predict = ("predict", "absorption_eq12", "L=5 kg/m^2/s", "G=500 lb/hr/ft^2")
    estimate = ("estimate", "--packing=25 mm Raschig rings", "--gas=0.5 m/s", "--liquid=10 m3/m2/h")
    scratch = tempfile.TemporaryDirectory()
    rebuild = partial(packedbed, "build", "--out", scratch.name)
    rebuild()
    build: list[Case] = [
        ("build, with its site", 4, partial(packedbed, "build")),
        ("rebuild, with nothing changed", 1.5, rebuild),
    ]
    quick: list[Case] = [
        (
            "load('peclet')",
            1.2,
            partial(python, "-c", "import packedbed; packedbed.load('peclet')"),
        ),
        ("--help", 0.5, partial(packedbed, "--help")),
        ("list", 1.5, partial(packedbed, "list")),
        ("predict", 3, partial(packedbed, *predict)),
        ("estimate", 4, partial(packedbed, *estimate)),
    ]
    rows = [
        *_against(("importing the libraries", 1, partial(python, "-c", _LIBRARIES)), build, 3),
        *_against(("pandas.read_parquet", 1, partial(python, "-c", bare_read)), quick, 7),
    ]
    print(*Table(["what", "seconds", "ratio", "limit", "peak MB"], rows).lines(), sep="\n")


def _against(baseline: Case, cases: list[Case], rounds: int) -> list[list]:
    """The quickest of several rounds. Cases take turns, so that a busy moment hits all alike."""
    cases = [baseline, *cases]
    runs = [[run() for *_, run in cases] for _ in range(rounds)]
    best = [min(costs) for costs in zip(*runs, strict=True)]
    return [
        [
            name if name == baseline[0] else f"  {name}",
            round(cost.seconds, 2),
            round(cost.seconds / best[0].seconds, 2),
            None if name == baseline[0] else limit,
            round(cost.megabytes),
        ]
        for (name, limit, _), cost in zip(cases, best, strict=True)
    ]
