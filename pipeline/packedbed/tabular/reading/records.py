"""Read a table with known columns as text, exactly as it is stored."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from packedbed.errors import PackedbedError
from packedbed.tabular.numbers import EXPONENT, PLAIN_WIDTHS, is_ambiguous
from packedbed.tabular.reading.formats.text import (
    check_text,
    declared_delimiter,
    decode,
    read_bytes,
    text_sheet,
    unfolded,
    ungarbled,
)
from packedbed.tabular.reading.formats.workbooks import displayed_text, is_workbook, workbook_sheets
from packedbed.tabular.reading.layout.header import (
    bare_unit,
    folded,
    looks_like_unit,
    split_heading,
)
from packedbed.tabular.reading.limits import HEAD_ROWS, within_memory
from packedbed.tabular.reading.options import DELIMITERS
from packedbed.tabular.reading.sheet import Row, Sheet, SkippedRow, cell_at, without_padding
from packedbed.tabular.reading.spelling import (
    is_comment,
    is_value,
)

_DECIMAL = re.compile(rf"[+-]?\d*([.,])\d+{EXPONENT}")
_PROSE = re.compile(r"[^\W\d_]{3}.*\s\S|\S\s.*[^\W\d_]{3}|[^\W\d_]:$")


@dataclass(frozen=True)
class Record:
    """One row: the trimmed text of each expected column that the file has."""

    line: int
    cells: dict[str, str]


@dataclass(frozen=True)
class Records:
    """A table as text. `units` holds those that the header or a row of units states."""

    columns: tuple[str, ...]
    extra_columns: tuple[str, ...]
    units: dict[str, str]
    rows: tuple[Record, ...]
    skipped: tuple[SkippedRow, ...]
    decimal_comma: bool
    notes: tuple[str, ...]


@dataclass(frozen=True)
class _Header:
    """Where the expected columns stand. `width` counts empty cells at the end; `headings` not."""

    line: int
    headings: list[str]
    width: int
    places: dict[str, int]
    units: dict[str, str]
    spaced: bool

    @property
    def key(self) -> int:
        """The place of the column that identifies a row."""
        return next(iter(self.places.values()))

    @property
    def extra(self) -> tuple[str, ...]:
        """The headings that were not expected."""
        used = set(self.places.values())
        return tuple(text for at, text in enumerate(self.headings) if text and at not in used)


def read_records(path: str | Path, columns: Sequence[str]) -> Records:
    """Read the table whose header has these names, the first of which identifies a row.

    A name that the header lacks is left out of the result, for the caller to report. A printed
    table is read as it stands, with any summary rows, codes and limits.
    """
    with within_memory(path):
        return _read(*_locate(path, columns))


def _read(sheet: Sheet, header: _Header) -> Records:
    rows: list[Record] = []
    skipped: list[SkippedRow] = []
    units = dict(header.units)
    for row in sheet.rows():
        line, cells = row
        if line == header.line:
            continue
        reason = _reason_to_skip(row, header, at_top=not rows)
        if reason:
            skipped.append(sheet.skip(row, len(rows), reason))
            if reason == "units":
                stated = {name: cell_at(cells, at) for name, at in header.places.items()}
                units |= {name: bare_unit(unit) for name, unit in stated.items() if unit}
        else:
            cells = _full_row(row, header, sheet)
            texts = {
                name: ungarbled(cells[at]).translate(PLAIN_WIDTHS)
                for name, at in header.places.items()
            }
            rows.append(Record(line, texts))
    lines = [record.line for record in rows]
    return Records(
        columns=tuple(header.places),
        extra_columns=header.extra,
        units=units,
        rows=tuple(rows),
        skipped=tuple(skipped),
        decimal_comma=_has_decimal_commas(rows, sheet),
        notes=(*sheet.notes(lines), *sheet.warnings(lines)),
    )


def _locate(path: str | Path, columns: Sequence[str]) -> tuple[Sheet, _Header]:
    source = str(path)
    content = read_bytes(path)
    if is_workbook(content):
        sheets = list(workbook_sheets(content, source, displayed_text).values())
    else:
        text = decode(content, source)
        check_text(text, source)
        delimiters = declared_delimiter(text) or sorted(DELIMITERS.values(), key=",".__ne__)
        sheets = [
            text_sheet(unfolded(text) if delimiter == "," else text, source, delimiter)
            for delimiter in delimiters
        ]
    found = []
    for sheet in sheets:
        if header := _find_header(sheet, columns):
            if sheet.delimiter and len(header.places) == len(columns):
                return sheet, header
            found.append((sheet, header))
    if not found:
        raise PackedbedError(f"{source}: no header row with the columns {', '.join(columns)}")
    most = max(len(header.places) for _, header in found)
    best = [(sheet, header) for sheet, header in found if len(header.places) == most]
    if len(best) > 1 and not best[0][0].delimiter:
        raise PackedbedError(
            f"{source}: {len(best)} sheets have the columns {', '.join(columns)}. Keep only one."
        )
    return best[0]


def _find_header(sheet: Sheet, columns: Sequence[str]) -> _Header | None:
    """The first row with the most of the expected names."""
    names = {folded(name): name for name in columns} | {name: name for name in columns}
    best: tuple[Row, list[str | None]] | None = None
    most = 0
    for row in islice(sheet.rows(), HEAD_ROWS):
        if is_comment(row[1]):
            continue
        matches = [_expected_name(cell, names) for cell in row[1]]
        count = len(set(matches) - {None})
        # One name among the words of a title does not make it a header.
        if count > most and (count > 1 or sheet.delimiter != " "):
            best, most = (row, matches), count
        if most == len(columns):
            break
    return _header(sheet, *best, columns) if best else None


def _expected_name(heading: str, names: dict[str, str]) -> str | None:
    name = split_heading(heading)[0]
    spellings = (heading, folded(heading), name, folded(name))
    return next((names[spelling] for spelling in spellings if spelling in names), None)


def _header(sheet: Sheet, row: Row, matches: list[str | None], columns: Sequence[str]) -> _Header:
    line, cells = row
    # Beside "velocity", a column "velocity_m_s" is another one.
    bare = {name for name, cell in zip(matches, cells, strict=True) if name == cell}
    matches = [
        None if name in bare and cell != name and "_" in cell[len(name) :] else name
        for name, cell in zip(matches, cells, strict=True)
    ]
    places = {name: matches.index(name) for name in columns if name in matches}
    for name in places:
        if matches.count(name) > 1:
            raise PackedbedError(f"{sheet.source}, line {line}: two columns are named {name}")
    stated = {name: cells[at] for name, at in places.items() if folded(cells[at]) != folded(name)}
    units = {name: unit for name, cell in stated.items() if (unit := split_heading(cell)[1])}
    return _Header(
        line, without_padding(cells), len(cells), places, units, spaced=sheet.delimiter == " "
    )


def _reason_to_skip(row: Row, header: _Header, at_top: bool) -> str | None:
    line, cells = row
    if line < header.line:
        return "comment" if is_comment(cells) else "title"
    # Where a column of free text stands first, its cell may well begin with a comment sign.
    if is_comment(cells) and (header.key == 0 or not cell_at(cells, header.key)):
        return "comment"
    if any(is_value(cell) or cell in ('"', "?") for cell in cells):
        return None
    if at_top and _is_units_row(cells, header):
        return "units"
    return "note" if _is_note(cells, header) else None


def _is_units_row(cells: list[str], header: _Header) -> bool:
    key = cell_at(cells, header.key)
    if key.lower().rstrip(":") in ("unit", "units", "-"):
        return True
    has_letters = any(character.isalpha() for character in "".join(cells))
    if not key:
        return has_letters or {bare_unit(cell) for cell in cells} <= {"", "-"}
    return has_letters and looks_like_unit(key) and not key.isalpha()


def _is_note(cells: list[str], header: _Header) -> bool:
    if len(cells) == 1 and cells[0].isalpha():
        return header.width > 1
    if header.spaced:
        return len(cells) != header.width and not re.search(r"\d", cells[0])
    filled = [cell for cell in cells if cell]
    if len(cells) != header.width and header.key == 0:
        filled = filled[:1]
    return all(_PROSE.search(cell) for cell in filled)


def _full_row(row: Row, header: _Header, sheet: Sheet) -> list[str]:
    line, cells = row
    width = len(header.headings)
    filled = without_padding(cells)
    # In text, an empty extra cell may be the last column, pushed along by a stray separator.
    if len(filled) > width or (sheet.delimiter and len(cells) not in (width, header.width)):
        raise sheet.wrong_width(row, width)
    for position, (heading, cell) in enumerate(zip(header.headings, filled, strict=False), 1):
        if cell and not heading:
            raise PackedbedError(
                f"{sheet.source}, line {line}: {cell!r} stands in column {position}, "
                "which has no name in the header"
            )
    return filled + [""] * (width - len(filled))


def _has_decimal_commas(rows: list[Record], sheet: Sheet) -> bool:
    """By majority, since a scan turns the odd point into a comma. 1,234 has no vote."""
    numbers = [
        match for row in rows for match in map(_DECIMAL.fullmatch, row.cells.values()) if match
    ]
    telling = [number for number in numbers if not is_ambiguous(number[0])]
    if not telling and sheet.delimiter != ";":
        return False
    marks = [number[1] for number in telling or numbers]
    return marks.count(",") > max(marks.count("."), 1 if sheet.delimiter == "," else 0)
