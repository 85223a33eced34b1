"""Numbers, units and equations as a page shows them."""

import math
from functools import cache

from latex2mathml.converter import convert
from markupsafe import Markup

from packedbed.presentation.values import interval, number
from packedbed.regression.display.latex import latex
from packedbed.regression.display.views import Shown, typeset_unit

_UNIT_WORDS = {"": "", "dimensionless": "", "percent": "%", "delta_degF": "°F"}


def unit(text: str | None) -> str:
    """A unit in pint's spelling, as it is written for people.

    >>> unit("hr*ft**2/lb"), unit("lb^0.5/ft^0.5/hr"), unit("dimensionless")
    ('hr·ft²/lb', 'lb^0.5/ft^0.5/hr', '')
    """
    text = text or ""
    return _UNIT_WORDS.get(text, typeset_unit(text.replace("**", "^")))


def range_text(ends: tuple[float, float], shown: Shown) -> str:
    """A range in the unit that is shown; either end may be unknown."""
    low, high = map(shown, ends)
    if math.isinf(low):
        return "not known" if math.isinf(high) else f"{number(high)} or less"
    return f"{number(low)} or more" if math.isinf(high) else interval(low, high)


def words(name: str) -> str:
    return name.replace("_", " ")


def table_label(label: str) -> str:
    """A label in lower case is ours, for numbers that were printed outside a table.

    >>> table_label("II-6"), table_label("3"), table_label("run-106")
    ('Table II-6', 'Table 3', 'run-106')
    """
    return label if label[0].islower() else f"Table {label}"


def file_size(size: int) -> str:
    return f"{size / 1e6:.1f} MB" if size >= 1e6 else f"{math.ceil(size / 1e3)} kB"


@cache
def mathml(*sides: str, display: str = "inline") -> Markup:
    """A symbol, or the two sides of an equation. Only names and numbers pass the parser."""
    return Markup(convert(" = ".join(map(latex, sides)), display=display))
