"""A design's concentration profiles, against those of piston flow."""

from pathlib import Path
from typing import TYPE_CHECKING

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from packedbed.plotting import COLOURS, STYLE, new_axes, save_figure

if TYPE_CHECKING:
    from packedbed.workflows.design_result import Design


def draw_profiles(design: "Design", axes: Axes | None) -> Axes:
    """A dot marks each feed, from which mixing makes its phase jump."""
    profiles = design.profiles()
    height, piston_height = design.exact.height_m or 1.0, design.piston_flow.height_m or 1.0
    feeds = {"x": (0.0, 1.0), "y": (height, 0.0)}
    axes = axes or new_axes()
    with mpl.rc_context(STYLE):
        for (role, phase), colour in zip((("x", design.x), ("y", design.y)), COLOURS, strict=False):
            name = f"{phase.phase} ({role})" if phase and phase.phase else f"phase {role}"
            mixed, unmixed = profiles[role], profiles[f"piston_{role}"]
            axes.plot(profiles.z * height, mixed, color=colour, label=f"{name}, with mixing")
            axes.plot(
                profiles.z * piston_height,
                unmixed,
                "--",
                color=colour,
                label=f"{name}, piston flow",
            )
            place, feed = feeds[role]
            inside = mixed.iloc[0 if role == "x" else -1]
            axes.plot([place, place], [feed, inside], ":o", color=colour, markevery=[0])
        axes.set_xlabel(
            f"distance from phase x's inlet{', m' if design.exact.height_m else ' / height'}"
        )
        axes.set_ylabel("concentration on phase x's scale (feeds: 1 and 0)")
        axes.legend()
    return axes


def save_profiles(design: "Design", path: Path) -> None:
    with mpl.rc_context(STYLE):
        figure = Figure(layout="constrained")
        draw_profiles(design, figure.subplots())
    save_figure(figure, path)
