"""A result as paragraphs and tables, declared once for the terminal and the notebook."""

import shutil
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import Any

from packedbed.presentation.values import plain, shown

_GAP = "  "
_NO_UNIT = "[-]"
_WIDEST_TEXT = 110
_NARROWEST_TEXT = 30
_PRINTED_DIGITS = 6
_FEW_ROWS = 2


@dataclass(frozen=True)
class Paragraph:
    """Text within the terminal's width; `first` leads its first line. Empty, it is a gap."""

    text: str = ""
    indent: str = ""
    first: str | None = None

    def lines(self) -> list[str]:
        width = max(min(_terminal_width(), _WIDEST_TEXT), len(self.indent) + _NARROWEST_TEXT)
        return textwrap.wrap(
            shown(self.text),
            width,
            initial_indent=self.indent if self.first is None else shown(self.first),
            subsequent_indent=self.indent,
            break_on_hyphens=False,
            break_long_words=False,
        ) or [""]

    def html(self) -> str:
        return f"<p>{_escaped((self.first or '').lstrip() + self.text)}</p>" if self.text else ""


@dataclass(frozen=True)
class Table:
    """Aligned columns: numbers to four digits and to the right, gaps empty.

    If it `wraps`, its last column is prose, which is kept within the terminal's width.
    """

    header: Sequence[str]
    rows: Iterable[Sequence[Any]]
    indent: str = ""
    wraps: bool = False

    def lines(self) -> list[str]:
        columns = self._columns()
        shown_lines = range(0 if any(self.header) else 1, len(columns[0].lines) if columns else 0)
        if not self.wraps:
            return [(self.indent + _line(columns, line)).rstrip() for line in shown_lines]
        lines = []
        for line in shown_lines:
            lead = self.indent + _line(columns[:-1], line) + _GAP
            prose = Paragraph(columns[-1].lines[line], " " * len(lead), lead)
            lines += prose.lines() if prose.text else [lead.rstrip()]
        return lines

    def html(self) -> str:
        return _html_table(self._columns(), header_lines=1)

    def _columns(self) -> list["_Column"]:
        values = [[plain(value) for value in row] for row in self.rows]
        return [
            _Column([*map(shown, cells)], any(isinstance(x, int | float) for x in cells))
            for cells in zip(self.header, *values, strict=True)
        ]


@dataclass(frozen=True)
class WideTable:
    """A table of any width, with units, and with no value cut short.

    Columns that do not fit the terminal go on in another block, which repeats the key.
    """

    cells: Mapping[str, Sequence[Any]]
    units: Mapping[str, str]
    key: Sequence[str]

    def lines(self) -> list[str]:
        columns, room = self._columns(), _terminal_width()
        rows = len(next(iter(self.cells.values())))
        if _width([*columns.values()]) <= room:
            return [*_block_lines([*columns.values()], room)]
        if rows <= _FEW_ROWS:
            return [*_record_lines([*columns.values()])]
        if set(self.key) <= set(columns) and _width([columns[x] for x in self.key]) <= room / 2:
            keys = [columns.pop(name) for name in self.key]
        else:
            keys = [_Column(["#", "", *map(str, range(1, rows + 1))], is_numeric=True)]
        blocks = _side_by_side([*columns.values()], room - _width(keys) - len(_GAP))
        return [line for block in blocks for line in _block_lines(keys + block, room)]

    def html(self) -> str:
        return _html_table([*self._columns().values()], header_lines=2)

    def _columns(self) -> dict[str, "_Column"]:
        return {
            name: _Column(
                [shown(name), _unit(self.units.get(name)), *map(_text, values)], name in self.units
            )
            for name, values in self.cells.items()
        }


@dataclass(frozen=True)
class Verbatim:
    """Lines to be copied, which are never wrapped."""

    text: str

    def lines(self) -> list[str]:
        return [shown(line) for line in self.text.splitlines()]

    def html(self) -> str:
        return "<pre>" + "\n".join(map(escape, self.lines())) + "</pre>"


Block = Paragraph | Table | WideTable | Verbatim


def as_text(blocks: Iterable[Block]) -> str:
    """Blocks as a command prints them."""
    return "\n".join(line for block in blocks for line in block.lines()).rstrip()


def as_html(blocks: Iterable[Block]) -> str:
    """Blocks as a notebook shows them. All text is escaped, and none is typeset as mathematics."""
    body = "".join(block.html() for block in blocks)
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


class Presentable:
    """A result that prints as its command does, and shows as tables in a notebook.

    A dataclass that derives from this is declared with `repr=False`.
    """

    def _blocks(self) -> Iterable[Block]:
        raise NotImplementedError

    def __repr__(self) -> str:
        return as_text(self._blocks())

    def _repr_html_(self) -> str:
        return as_html(self._blocks())


@dataclass(frozen=True)
class _Column:
    """Its heading and its cells, as text."""

    lines: list[str]
    is_numeric: bool

    @cached_property
    def width(self) -> int:
        return max(map(len, self.lines))

    def aligned(self, line: int) -> str:
        text = self.lines[line]
        return text.rjust(self.width) if self.is_numeric else text.ljust(self.width)


def _text(value: Any) -> str:
    """A number as short as a printed one keeps every digit; a computed one is rounded."""
    if isinstance(value, float) and float(text := f"{value:.{_PRINTED_DIGITS}g}") == value:
        return text
    return shown(value)


def _unit(unit: str | None) -> str:
    return "" if unit is None else _NO_UNIT if unit == "dimensionless" else f"[{shown(unit)}]"


def _width(columns: Sequence[_Column]) -> int:
    return sum(column.width + len(_GAP) for column in columns) - len(_GAP)


def _side_by_side(columns: Sequence[_Column], room: int) -> list[list[_Column]]:
    blocks: list[list[_Column]] = [[]]
    for column in columns:
        if blocks[-1] and _width([*blocks[-1], column]) > room:
            blocks.append([])
        blocks[-1].append(column)
    return blocks


def _block_lines(columns: Sequence[_Column], room: int) -> Iterator[str]:
    *leading, last = columns
    wraps = _width(columns) > room and not last.is_numeric
    has_units = any(column.lines[1] for column in columns)
    yield ""
    for line, text in enumerate(last.lines):
        if line == 1 and not has_units:
            continue
        lead = "".join(column.aligned(line) + _GAP for column in leading)
        if not wraps:
            yield _line(columns, line).rstrip()
        elif text:
            yield from Paragraph(text, " " * len(lead), lead).lines()


def _record_lines(columns: Sequence[_Column]) -> Iterator[str]:
    width = max(len(column.lines[0]) for column in columns)
    for line in range(2, len(columns[0].lines)):
        yield ""
        for column in columns:
            name, unit, text = (column.lines[index] for index in (0, 1, line))
            lead = name.ljust(width) + _GAP
            if text:
                value = text if unit == _NO_UNIT else f"{text} {unit}"
                yield from Paragraph(value, " " * len(lead), lead).lines()
            else:
                yield name


def _line(columns: Sequence[_Column], line: int) -> str:
    return _GAP.join(column.aligned(line) for column in columns)


def _terminal_width() -> int:
    return shutil.get_terminal_size((100, 24)).columns


def _html_table(columns: Sequence[_Column], header_lines: int) -> str:
    sides = ["right" if column.is_numeric else "left" for column in columns]
    rows = []
    for line, texts in enumerate(zip(*(column.lines for column in columns), strict=True)):
        tag = "th" if line < header_lines else "td"
        cells = (
            f'<{tag} style="text-align: {side}">{_escaped(text)}</{tag}>'
            for text, side in zip(texts, sides, strict=True)
        )
        if any(texts):
            rows.append(f"<tr>{''.join(cells)}</tr>")
    return f"<table>{''.join(rows)}</table>"


def _escaped(text: str) -> str:
    return escape(shown(text))
