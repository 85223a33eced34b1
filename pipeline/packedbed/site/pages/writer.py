"""Collect the site's pages as bytes, by their paths in the output folder."""

from collections.abc import Collection
from functools import partial
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from packedbed.plotting.chart import HOLLOW_MEANS
from packedbed.presentation import values
from packedbed.regression.display.latex import abbreviated
from packedbed.regression.display.views import Shown
from packedbed.regression.region import range_of
from packedbed.release.contents import notices
from packedbed.release.storage import layout
from packedbed.release.store import Release
from packedbed.site import addresses, versions
from packedbed.site.folder import SIGNATURE
from packedbed.site.pages import formats, snippets
from packedbed.site.plots import svg
from packedbed.workflows.audit import VERDICT_WORDS

_FILTERS = (
    values.counted,
    values.difference,
    formats.file_size,
    values.given,
    values.number,
    values.percent,
    formats.range_text,
    formats.table_label,
    formats.unit,
    formats.words,
)
_HOME = "packedbed.site"


class Writer:
    """Every template escapes all that it is given, and knows the release and its own address."""

    def __init__(self, release: Release, printed_rows: Collection[tuple[str, ...]]) -> None:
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
            "abbreviated": abbreviated,
            "mathml": formats.mathml,
            "printed_rows": printed_rows,
            "hollow_means": HOLLOW_MEANS,
            "svg": svg,
            "shown_as": Shown.of,
            "range_of": range_of,
            "layout": layout,
            "notices": notices,
            "snippets": snippets,
            "versions": versions,
        }

    def page(self, path: str, template: str, **context: Any) -> None:
        link = partial(addresses.link, path)
        text = self._templates.get_template(template).render(context, link=link, path=path)
        self.files[path] = text.encode()
