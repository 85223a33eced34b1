"""The look that all plots share, and saving them. Matplotlib waits until it is needed."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from packedbed.errors import UsageError
from packedbed.files import replacing

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's palette, which colour-blind readers can tell apart. Markers differ as well.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
# For points beside the refitted and published curves, which have the first two.
POINT_COLOURS = (COLOURS[-1], *COLOURS[2:-1])
DASHES = ("-", "--", "-.", ":")
MARKERS = ("o", "s", "^", "D", "v", "P", "X")
GREY = "#666666"

# Draw and save inside `with matplotlib.rc_context(STYLE)`, which leaves a user's own style alone.
STYLE: dict = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.size": 11,
    "grid.color": "#E6E6E6",
    "legend.frameon": False,
    "savefig.dpi": 150,
    "svg.fonttype": "none",
    "svg.hashsalt": "packedbed",
    "text.parse_math": False,
}
PLOT_SUFFIXES = (".png", ".svg", ".pdf")


def new_axes() -> Axes:
    """Axes on a new pyplot figure, which a notebook shows. Call it outside any `rc_context`."""
    import matplotlib as mpl
    from matplotlib import pyplot

    # The first figure sets up a notebook's display, which leaving an `rc_context` would undo.
    figure = pyplot.figure(layout="constrained")
    with mpl.rc_context(STYLE):
        return figure.subplots()


def save_figure(figure: Figure, path: Path) -> None:
    """Save a figure in the format that the file name asks for."""
    import matplotlib as mpl

    suffix = path.suffix.lower()
    if suffix not in PLOT_SUFFIXES:
        raise UsageError(f"{path}: a plot's name must end in {', '.join(PLOT_SUFFIXES)}")
    with mpl.rc_context(STYLE), replacing(path) as draft:
        figure.savefig(draft, metadata={"Date": None} if suffix == ".svg" else None)
