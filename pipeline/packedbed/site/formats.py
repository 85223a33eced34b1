"""Numbers, units and equations as a page shows them."""

import math
import re

from latex2mathml.converter import convert
from markupsafe import Markup

from packedbed.regression.latex import latex

_DIGITS, _MOST_DIGITS = 4, 10
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_WHOLE_POWER = re.compile(r"(?:\*\*|\^)(-?\d+)(?![\d.])")
_UNIT_WORDS = {"dimensionless": "", "percent": "%", "degC": "°C", "degF": "°F", "delta_degF": "°F"}


def number(value: float | None, *neighbours: float | None) -> str:
    """Four digits, or as many more as show its distance from the nearest neighbour to two.

    >>> number(4.93e-5), number(28714.2), number(11.43217, 11.4301), number(None)
    ('4.93e-5', '28714', '11.4322', '')
    """
    if value is None or not math.isfinite(value):
        return ""
    size = _magnitude(value)
    gaps = [abs(value - other) for other in neighbours if other not in (None, value)]  # type: ignore[operator]
    digits = max([_DIGITS, size + 1 if size < 7 else 0, *(size - _magnitude(g) + 2 for g in gaps)])
    return _plain_exponent(f"{value:.{min(digits, _MOST_DIGITS)}g}")


def given(value: float | None) -> str:
    """A published coefficient or a constant, whose own digits must all be shown."""
    return "" if value is None else _plain_exponent(f"{value:.7g}")


def interval(low: float | None, high: float | None) -> str:
    """The two ends, with the digits that tell them apart."""
    return " to ".join(dict.fromkeys([number(low, high), number(high, low)]))


def percent(share: float | None, sign: str = "") -> str:
    return "" if share is None or not math.isfinite(share) else f"{share:{sign},.1%}"


def unit(text: str | None) -> str:
    """A unit in pint's spelling, as it is written for people.

    >>> unit("hr*ft**2/lb"), unit("lb^0.5/ft^0.5/hr"), unit("dimensionless")
    ('hr·ft²/lb', 'lb^0.5/ft^0.5/hr', '')
    """
    text = _UNIT_WORDS.get(text or "", text or "")
    text = _WHOLE_POWER.sub(lambda match: match[1].translate(_SUPERSCRIPTS), text)
    return text.replace("**", "^").replace("*", "·")


def words(name: str) -> str:
    return name.replace("_", " ")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def file_size(size: int) -> str:
    return f"{size / 1e6:.1f} MB" if size >= 1e6 else f"{math.ceil(size / 1e3)} kB"


def mathml(*sides: str, display: str = "inline") -> Markup:
    """A symbol, or the two sides of an equation. Only names and numbers pass the parser."""
    return Markup(convert(" = ".join(map(latex, sides)), display=display))


def _magnitude(value: float) -> int:
    return math.floor(math.log10(abs(value))) if value else 0


def _plain_exponent(text: str) -> str:
    return re.sub(r"e\+?(-?)0*", r"e\1", text)
