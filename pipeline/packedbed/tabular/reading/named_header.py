"""Find a header by the names that it should hold."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from packedbed.errors import PackedbedError
from packedbed.tabular.reading.headings import folded, split_heading
from packedbed.tabular.reading.limits import HEAD_ROWS
from packedbed.tabular.reading.sheet import Row, Sheet, without_padding
from packedbed.tabular.reading.spelling import is_comment


@dataclass(frozen=True)
class NamedHeader:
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


def find_named_header(sheet: Sheet, columns: Sequence[str]) -> NamedHeader | None:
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


def _header(
    sheet: Sheet, row: Row, matches: list[str | None], columns: Sequence[str]
) -> NamedHeader:
    line, cells = row
    places = {name: matches.index(name) for name in columns if name in matches}
    for name in places:
        if matches.count(name) > 1:
            raise PackedbedError(f"{sheet.source}, line {line}: two columns are named {name}")
    units = {name: unit for name, at in places.items() if (unit := split_heading(cells[at])[1])}
    return NamedHeader(
        line, without_padding(cells), len(cells), places, units, spaced=sheet.delimiter == " "
    )
