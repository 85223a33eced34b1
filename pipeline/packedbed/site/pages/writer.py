"""Collect the site's pages and plots as bytes, by their paths in the output folder."""

import io
from functools import partial
from importlib.resources import files
from typing import Any, NamedTuple

import matplotlib as mpl
from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from packedbed.plotting import STYLE
from packedbed.presentation import values
from packedbed.release.contents import notices
from packedbed.release.storage import layout
from packedbed.release.store import Release
from packedbed.site import addresses, versions
from packedbed.site.folder import SIGNATURE
from packedbed.site.pages import formats, snippets
from packedbed.workflows.audit import VERDICT_WORDS

_FILTERS = (
    values.counted,
    values.difference,
    formats.file_size,
    values.given,
    values.number,
    values.percent,
    formats.table_label,
    formats.unit,
    formats.words,
)
_HOME = "packedbed.site"
_PIXELS_PER_INCH = 96


class Image(NamedTuple):
    path: str
    width: int
    height: int


class Writer:
    """Every template escapes all that it is given, and knows the release and its own address."""

    def __init__(self, release: Release) -> None:
        static = files(_HOME).joinpath("static").iterdir()
        self.files = {addresses.in_site(file.name): file.read_bytes() for file in static}
        self._templates = Environment(
            loader=PackageLoader(_HOME),
            autoescape=True,
            undefined=StrictUndefined,
            lstrip_blocks=True,
            auto_reload=False,
        )
        self._templates.filters |= {function.__name__: function for function in _FILTERS}
        self._templates.globals |= {
            "release": release,
            "is_local": versions.is_local(release.version),
            "signature": SIGNATURE,
            "verdict_words": VERDICT_WORDS,
            "at": addresses,
            "anchor": addresses.anchor,
            "interval": values.interval,
            "mathml": formats.mathml,
            "layout": layout,
            "notices": notices,
            "snippets": snippets,
            "versions": versions,
        }

    def page(self, path: str, template: str, **context: Any) -> None:
        link = partial(addresses.link, path)
        text = self._templates.get_template(template).render(context, link=link, path=path)
        self.files[path] = text.encode()

    def plots(self, name: str, figures: list[Figure]) -> list[Image]:
        return [self._plot(f"{name}-{i}", figure) for i, figure in enumerate(figures, 1)]

    def _plot(self, name: str, figure: Figure) -> Image:
        buffer = io.BytesIO()
        with mpl.rc_context(STYLE):
            figure.savefig(buffer, format="svg", metadata={"Date": None, "Creator": None})
        path = addresses.plot(name)
        self.files[path] = buffer.getvalue()
        return Image(path, *(round(_PIXELS_PER_INCH * side) for side in figure.get_size_inches()))
