"""Printing results for people and for programs."""

import dataclasses
import json
import math
import os
import re
import shutil
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_WIDEST_TEXT = 110


def print_json(result: Any) -> None:
    """Print dataclasses, tables, arrays and paths as strict JSON, with null for a gap."""
    print(json.dumps(_plain(result), indent=2, allow_nan=False))


def print_table(header: Sequence[str], rows: Iterable[Sequence[Any]], indent: str = "") -> None:
    """Print aligned columns: numbers to four digits and to the right, gaps empty."""
    values = [[_plain(value) for value in row] for row in rows]
    numeric = [
        any(isinstance(row[index], int | float) for row in values) for index in range(len(header))
    ]
    lines = [[shown(value) for value in row] for row in [header, *values]]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines if any(header) else lines[1:]:
        cells = (
            text.rjust(width) if right else text.ljust(width)
            for text, width, right in zip(line, widths, numeric, strict=True)
        )
        print((indent + "  ".join(cells)).rstrip())


def print_wrapped(text: str, indent: str = "", first: str | None = None) -> None:
    """Print a paragraph within the terminal's width; `first` leads its first line."""
    width = max(min(shutil.get_terminal_size((100, 24)).columns, _WIDEST_TEXT), len(indent) + 30)
    lead = indent if first is None else first
    print(
        textwrap.fill(
            shown(text),
            width,
            initial_indent=lead,
            subsequent_indent=indent,
            break_on_hyphens=False,
        )
    )


def shown(value: Any) -> str:
    """A value as text that cannot steer a terminal.

    >>> shown(0.000123456), shown(28714.0), shown(float("nan"))
    ('0.0001235', '28714', '')
    """
    value = _plain(value)
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:.0f}" if 1e4 <= abs(value) < 1e7 else f"{value:.4g}"
    return _CONTROL_CHARACTERS.sub(" ", str(value))


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if dataclasses.is_dataclass(value):
        return {f.name: _plain(getattr(value, f.name)) for f in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    # pandas and NumPy objects are known by their methods, so that this module imports neither.
    if hasattr(value, "columns"):
        return _plain(value.to_dict("records"))
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    return None if type(value).__name__ == "NAType" else value
