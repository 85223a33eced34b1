"""Several curves together: their table, their replicates, and the files that they are saved to."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from packedbed.errors import PackedbedError, UsageError, unknown_name
from packedbed.presentation.blocks import Block, Presentable
from packedbed.tracer.display.tables import (
    Row,
    curve_rows,
    headings_of,
    mean_time_of,
    result_rows,
    write_table,
)
from packedbed.tracer.display.text import reduction_blocks, reductions_blocks
from packedbed.tracer.result import Reduction, Refusal

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

# Headings that tell one run from its replicate, and are no condition of it.
_IDENTIFIER = re.compile(
    r"(run|rep|repeat|replicate|trial|test|exp|experiment|sample|curve|trace|file|id|no|nr|date|day"
    r"|operator|note|comment|remark|lauf|versuch|messung)s?[\W_]*(no|nr|number|id|name)?\W*",
    re.IGNORECASE,
)
# Mean times further apart than this suggest different flows.
_SAME_FLOW = 1.15
_MOST_PANELS = 36


@dataclass(frozen=True, repr=False)
class Reductions(Presentable):
    """The curves of one or more files. As a sequence, it holds those that have a result."""

    outcomes: list[Reduction | Refusal]
    """One for each curve, in order."""
    replicates: list[list[Reduction]] = field(default_factory=list)
    """The results at each condition, if they were pooled."""
    pooled_by: list[str] = field(default_factory=list)

    def __iter__(self) -> Iterator[Reduction]:
        return (outcome for outcome in self.outcomes if isinstance(outcome, Reduction))

    def __len__(self) -> int:
        return len([*iter(self)])

    def __getitem__(self, index: int) -> Reduction:
        return [*iter(self)][index]

    @property
    def errors(self) -> list[str]:
        """Why each of the other curves has no result."""
        return [str(x.error) for x in self.outcomes if isinstance(x, Refusal)]

    @property
    def warnings(self) -> list[str]:
        """Those of every curve, under its name if there are several, and those of the pooling."""
        is_single = len(self.outcomes) == 1
        own = [text if is_single else f"{x.origin}: {text}" for x in self for text in x.warnings]
        return [*own, *self._pooling_warnings()]

    def rows(self) -> list[Row]:
        """The rows of `--out`: one for each curve, or for each condition if they were pooled."""
        return result_rows(self.replicates or [[result] for result in self])

    def to_frame(self) -> "pd.DataFrame":
        """The table of `--out`."""
        import pandas as pd

        rows = self.rows()
        return pd.DataFrame(rows, columns=headings_of(rows))

    def to_list(self) -> list[dict[str, Any]]:
        """As `packedbed reduce --json` prints several curves."""
        pools = zip(self.replicates, self.rows(), strict=False)
        pooled = {id(x): {"pooled": row} for results, row in pools for x in results}
        return [
            {"file": x.origin.file, **x.to_dict(), **pooled.get(id(x), {})}
            if isinstance(x, Reduction)
            else {"file": x.origin.file, "origin": vars(x.origin), "error": str(x.error)}
            for x in self.outcomes
        ]

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw all the readings and fitted curves, on new axes if none are given."""
        from packedbed.tracer.display.plot import plot_on

        return plot_on(ax, [*self])

    def _blocks(self) -> Iterator[Block]:
        is_single = len(self.outcomes) == len(self) == 1
        return reduction_blocks(self[0]) if is_single else reductions_blocks(self)

    def _pooling_warnings(self) -> Iterator[str]:
        if len(self.replicates) == len(self) > 1:
            differ = " or ".join(self.pooled_by)
            yield f"no runs were pooled: they differ in {differ}. Choose with --pool-by."
        for results in self.replicates:
            means = [mean for result in results for mean in mean_time_of(result).values()]
            if max(means) > _SAME_FLOW * min(means):
                yield (
                    f"{'; '.join(x.origin.short for x in results)} were pooled, but their mean "
                    f"times differ by a factor of {max(means) / min(means):.2f}. If their flows "
                    "differ, give each run its flow in a column."
                )


def pooled(outcomes: list[Reduction | Refusal], by: Sequence[str]) -> Reductions:
    """Runs are replicates if they agree in the named constant columns, or else in all of them."""
    results = [outcome for outcome in outcomes if isinstance(outcome, Reduction)]
    known = [*dict.fromkeys(heading for x in results for heading in x.origin.constants)]
    keys = [_heading(name, known) for name in by if results]
    keys = keys or [heading for heading in known if not _IDENTIFIER.fullmatch(heading)]
    sets: dict[tuple, list[Reduction]] = {}
    for result in results:
        sets.setdefault(tuple(map(result.origin.constants.get, keys)), []).append(result)
    return Reductions(outcomes, [*sets.values()], keys)


def _heading(name: str, known: Sequence[str]) -> str:
    for heading in known:
        if name.casefold() in (heading.casefold(), re.split(r"\s*[(\[]", heading)[0].casefold()):
            return heading
    if not known:
        raise UsageError(f"--pool-by {name}: no column is constant within a run")
    raise unknown_name("constant column", name, known)


@dataclass(frozen=True)
class Outputs:
    """The files to write."""

    plot: str | Path | None = None
    out: str | Path | None = None
    save_curve: str | Path | None = None

    def check(self, *inputs: str | Path | None) -> None:
        """Refuse what cannot be written, before any work is done."""
        taken = {Path(path).resolve(): "an input" for path in inputs if path}
        for name, given in vars(self).items():
            if given is None:
                continue
            flag, path, suffixes = f"--{name.replace('_', '-')}", Path(given), (".csv",)
            if name == "plot":
                from packedbed.plotting import PLOT_SUFFIXES as suffixes  # type: ignore[assignment]
            if path.suffix.lower() not in suffixes:
                raise UsageError(f"{flag} {path}: the name must end in {', '.join(suffixes)}")
            if path.resolve() in taken:
                raise UsageError(f"{flag} {path} would overwrite {taken[path.resolve()]}")
            taken[path.resolve()] = f"the file of {flag}"

    def write(self, runs: Reductions) -> None:
        """The tables hold the curves that have a result. The plot shows the others too."""
        if self.out and len(runs):
            write_table(Path(self.out), runs.rows())
        if self.save_curve and len(runs):
            write_table(Path(self.save_curve), [*curve_rows([*runs])])
        drawn = [x for x in runs.outcomes if isinstance(x, Reduction) or x.record]
        if self.plot and drawn:
            from packedbed.tracer.display.plot import save_plot

            if len(drawn) > _MOST_PANELS:
                raise UsageError(f"one plot holds {_MOST_PANELS} curves at most, not {len(drawn)}")
            save_plot(drawn, Path(self.plot))

    def raise_lone_refusal(self, runs: Reductions) -> None:
        """With one curve and no result, there is nothing to return. Its record is still drawn."""
        [first, *others] = runs.outcomes
        if others or isinstance(first, Reduction):
            return
        self.write(runs)
        if self.plot and first.record and not isinstance(first.error, UsageError):
            raise PackedbedError(f"{first.error}\nThe record is drawn in {self.plot}.")
        raise first.error
