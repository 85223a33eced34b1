"""Numbers, units and equations as a page shows them."""

import math
import re
from functools import cache

from latex2mathml.converter import convert
from markupsafe import Markup

from packedbed.regression.latex import latex
from packedbed.regression.views import typeset_unit

_DIGITS, _MOST_DIGITS = 4, 10
_UNIT_WORDS = {"": "", "dimensionless": "", "percent": "%", "delta_degF": "°F"}


def number(value: float | None, *neighbours: float | None) -> str:
    """Four digits, or as many more as show its distance from the nearest neighbour to two.

    >>> number(4.93e-5), number(28714.2), number(11.43217, 11.4301), number(None)
    ('4.93e-5', '28714', '11.4322', '')
    """
    if value is None or not math.isfinite(value):
        return ""
    size = _magnitude(value)
    gaps = [abs(value - other) for other in neighbours if other is not None and other != value]
    digits = max([_DIGITS, size + 1 if size < 7 else 0, *(size - _magnitude(g) + 2 for g in gaps)])
    return _plain_exponent(f"{value:.{min(digits, _MOST_DIGITS)}g}")


def given(value: float | None) -> str:
    """A published coefficient or a constant, whose own digits must all be shown."""
    return "" if value is None else _plain_exponent(f"{value:.7g}")


def interval(low: float | None, high: float | None) -> str:
    """The two ends, with the digits that tell them apart."""
    return " to ".join(dict.fromkeys([number(low, high), number(high, low)]))


def percent(share: float) -> str:
    return f"{share:.1%}" if math.isfinite(share) else ""


def difference(share: float) -> str:
    """A signed percentage, to two digits at least.

    >>> difference(-0.00042), difference(0.041), difference(46.808)
    ('-0.042%', '+4.1%', '+4,681%')
    """
    return f"{share:+,.{max(0, -1 - _magnitude(share))}%}"


def unit(text: str | None) -> str:
    """A unit in pint's spelling, as it is written for people.

    >>> unit("hr*ft**2/lb"), unit("lb^0.5/ft^0.5/hr"), unit("dimensionless")
    ('hr·ft²/lb', 'lb^0.5/ft^0.5/hr', '')
    """
    text = text or ""
    return _UNIT_WORDS.get(text, typeset_unit(text.replace("**", "^")))


def words(name: str) -> str:
    return name.replace("_", " ")


def table_label(label: str) -> str:
    """A label in lower case is ours, for numbers that were printed outside a table.

    >>> table_label("II-6"), table_label("3"), table_label("run-106")
    ('Table II-6', 'Table 3', 'run-106')
    """
    return label if label[0].islower() else f"Table {label}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def file_size(size: int) -> str:
    return f"{size / 1e6:.1f} MB" if size >= 1e6 else f"{math.ceil(size / 1e3)} kB"


@cache
def mathml(*sides: str, display: str = "inline") -> Markup:
    """A symbol, or the two sides of an equation. Only names and numbers pass the parser."""
    return Markup(convert(" = ".join(map(latex, sides)), display=display))


def _magnitude(value: float) -> int:
    return math.floor(math.log10(abs(value))) if value else 0


def _plain_exponent(text: str) -> str:
    return re.sub(r"e\+?(-?)0*", r"e\1", text)
