"""Single values as text: numbers, estimates with their intervals, and counts."""

import dataclasses
import math
import os
import re
from collections.abc import Mapping
from typing import Any

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_DIGITS, _MOST_DIGITS = 4, 10


def shown(value: Any) -> str:
    """A value as text that cannot steer a terminal.

    >>> shown(0.000123456), shown(28714.0), shown(float("nan"))
    ('0.0001235', '28714', '')
    """
    value = plain(value)
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:.0f}" if 1e4 <= abs(value) < 1e7 else f"{value:.4g}"
    return _CONTROL_CHARACTERS.sub(" ", str(value))


def plain(value: Any) -> Any:
    """Dataclasses, tables, arrays and paths as what JSON holds, with None for a gap."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if dataclasses.is_dataclass(value):
        return {f.name: plain(getattr(value, f.name)) for f in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    # pandas and NumPy objects are known by their methods, so that this module imports neither.
    if hasattr(value, "columns"):
        return plain(value.to_dict("records"))
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    return None if type(value).__name__ == "NAType" else value


def counted(count: int, noun: str, *rest: str) -> str:
    """A count with its noun.

    >>> counted(1, "row"), counted(1200, "row", "added")
    ('1 row', '1,200 rows added')
    """
    return " ".join([f"{count:,}", noun if count == 1 else f"{noun}s", *rest])


def estimate(value: float | None, low: float | None, high: float | None, level: str = "") -> str:
    """A value with its interval, to the digits that tell the three apart.

    >>> estimate(11.7132, 11.7101, 11.7163), estimate(2.5, 2.0, 3.1, "95%"), estimate(2, None, None)
    ('11.7132 (11.7101 to 11.7163)', '2.5 (95%: 2 to 3.1)', '2')
    """
    ends = interval(low, high)
    lead = f"{level}: " if level else ""
    return number(value, low, high) + (f" ({lead}{ends})" if ends else "")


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


def _magnitude(value: float) -> int:
    return math.floor(math.log10(abs(value))) if value else 0


def _plain_exponent(text: str) -> str:
    return re.sub(r"e\+?(-?)0*", r"e\1", text)
