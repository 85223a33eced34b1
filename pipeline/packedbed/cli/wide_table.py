"""Print a table of any width within the terminal's, without cutting a value short."""

import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from packedbed.cli.output import print_wrapped, shown

_GAP = "  "
_NO_UNIT = "[-]"
_PRINTED_DIGITS = 6
_FEW_ROWS = 2


@dataclass(frozen=True)
class _Column:
    """Its name, its unit and its cells, as text."""

    lines: list[str]
    is_numeric: bool

    @cached_property
    def width(self) -> int:
        return max(map(len, self.lines))

    def aligned(self, line: int) -> str:
        text = self.lines[line]
        return text.rjust(self.width) if self.is_numeric else text.ljust(self.width)


def print_wide_table(
    cells: Mapping[str, Sequence[Any]], units: Mapping[str, str], key: Sequence[str]
) -> None:
    """Columns that do not fit go on in another block, which repeats the key or a row number."""
    columns = {
        name: _Column([shown(name), _unit(units.get(name)), *map(_text, values)], name in units)
        for name, values in cells.items()
    }
    room = shutil.get_terminal_size((100, 24)).columns
    rows = len(next(iter(cells.values())))
    if _width([*columns.values()]) <= room:
        _print_block([*columns.values()], room)
    elif rows <= _FEW_ROWS:
        _print_records([*columns.values()])
    else:
        if set(key) <= set(columns) and _width([columns[name] for name in key]) <= room / 2:
            keys = [columns.pop(name) for name in key]
        else:
            keys = [_Column(["#", "", *map(str, range(1, rows + 1))], is_numeric=True)]
        for block in _blocks([*columns.values()], room - _width(keys) - len(_GAP)):
            _print_block(keys + block, room)


def _text(value: Any) -> str:
    """A number as short as a printed one keeps every digit; a computed one is rounded."""
    if isinstance(value, float) and float(text := f"{value:.{_PRINTED_DIGITS}g}") == value:
        return text
    return shown(value)


def _unit(unit: str | None) -> str:
    return "" if unit is None else _NO_UNIT if unit == "dimensionless" else f"[{shown(unit)}]"


def _width(columns: Sequence[_Column]) -> int:
    return sum(column.width + len(_GAP) for column in columns) - len(_GAP)


def _blocks(columns: Sequence[_Column], room: int) -> list[list[_Column]]:
    blocks: list[list[_Column]] = [[]]
    for column in columns:
        if blocks[-1] and _width([*blocks[-1], column]) > room:
            blocks.append([])
        blocks[-1].append(column)
    return blocks


def _print_block(columns: Sequence[_Column], room: int) -> None:
    *leading, last = columns
    wraps = _width(columns) > room and not last.is_numeric
    has_units = any(column.lines[1] for column in columns)
    print()
    for line, text in enumerate(last.lines):
        if line == 1 and not has_units:
            continue
        lead = "".join(column.aligned(line) + _GAP for column in leading)
        if not wraps:
            print((lead + last.aligned(line)).rstrip())
        elif text:
            print_wrapped(text, " " * len(lead), first=lead)


def _print_records(columns: Sequence[_Column]) -> None:
    width = max(len(column.lines[0]) for column in columns)
    for line in range(2, len(columns[0].lines)):
        print()
        for column in columns:
            name, unit, text = (column.lines[index] for index in (0, 1, line))
            lead = name.ljust(width) + _GAP
            if text:
                print_wrapped(
                    text if unit == _NO_UNIT else f"{text} {unit}", " " * len(lead), first=lead
                )
            else:
                print(name)
