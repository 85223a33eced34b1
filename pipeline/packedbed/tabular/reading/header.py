"""Find a table's header, and the name and the unit in each heading."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from packedbed.errors import PackedbedError
from packedbed.tabular.reading.limits import HEAD_ROWS
from packedbed.tabular.reading.sheet import Row, Sheet, cell_at, without_padding
from packedbed.tabular.reading.spelling import is_comment, is_missing, is_value, is_word

_BRACKETED = re.compile(r"(.*?)\s*(?:\((.*)\)|\[(.*)\])", re.DOTALL)
# After a slash, a comma or "in", only a known unit counts: "C/C0" and "L/d" are names.
_UNIT = (
    r"(?:[mµμ]?s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|days?|[cmµμ]?m|ft|[mµμk]?g|mol|mmol"
    r"|m?[lL]|mV|mA|[mµμ]S|k?Pa|bar|ppm|ppb|%|°C)"
)
_SEPARATED = re.compile(rf"(.+?)(?: ?/ ?|, ?| in )({_UNIT}(?:[/ ^·-].*)?)")


def split_heading(heading: str) -> tuple[str, str]:
    """The name and the unit, which is empty where there is none.

    >>> [split_heading(heading) for heading in ("time (s)", "t [min]", "t/s", "C/C0", "E(t)")]
    [('time', 's'), ('t', 'min'), ('t', 's'), ('C/C0', ''), ('E', 't')]
    """
    heading = " ".join(heading.replace("（", "(").replace("）", ")").split())
    if (match := _BRACKETED.fullmatch(heading)) and match[1]:
        return match[1].rstrip(" /,"), (match[2] or match[3] or "").strip()
    if match := _SEPARATED.fullmatch(heading):
        return match[1], match[2]
    return heading, ""


def bare_unit(cell: str) -> str:
    """A unit from a row of units, without its brackets."""
    match = _BRACKETED.fullmatch(cell)
    return (match[2] or match[3] or "") if match and not match[1] else cell


def looks_like_unit(cell: str) -> bool:
    """Whether a cell is bracketed, a dash, or begins with a common unit."""
    known = re.fullmatch(
        rf"(?:{_UNIT}|V|[Vv]olts?|TS|RN|AU|a\.u\.|K|-|hh?:mm.*|mm?:ss)(?:[/ ^·].*)?", cell
    )
    return bool(known) or bare_unit(cell) != cell


def folded(name: str) -> str:
    """A name in the form in which it is compared: case, spaces and underscores do not count.

    >>> folded("Gas  Flow") == folded("gas_flow")
    True
    """
    return re.sub(r"[\s_]+", "", unicodedata.normalize("NFKC", name).casefold())


_ROWS_SEARCHED = 6


def find_header(
    sheet: Sheet, above: list[Row], places: tuple[int, ...], data: list[str]
) -> tuple[Row | None, Row | None]:
    """The header and the row of units, for rows like `data` with values at `places`."""
    length = len(data)
    unruled = [row for row in above if re.search(r"[^-=_*+|: ]", "".join(row[1]))]
    near = [
        (line, _headings(line, cells, sheet, data)) for line, cells in unruled[-_ROWS_SEARCHED:]
    ]
    candidates = [row for row in near if _could_be_header(row[1], places, sheet, length)]
    if not candidates:
        return None, None
    comments = {line for line, cells in above if is_comment(cells)}
    header = max(
        [row for row in candidates if row[0] not in comments] or candidates,
        key=lambda row: _rank(row, places),
    )
    below = near[near.index(header) + 1 :]
    return header, next((row for row in below if _is_units_row(row[1])), None)


def _rank(row: Row, places: tuple[int, ...]) -> tuple[bool, int, int]:
    """Names before units, then the row that has words for most columns, then the nearest."""
    line, cells = row
    words = sum(is_word(cell_at(cells, place)) for place in places)
    return (False, 0, -line) if _is_units_row(cells) else (True, words, line)


def _headings(line: int, cells: list[str], sheet: Sheet, data: list[str]) -> list[str]:
    """A row's cells above their columns, without a label as in `# t c` or `Data: y x`."""
    length = len(data)
    # R quotes its row names and gives them no heading.
    if len(cells) == length - 1 and re.match(r'"1"\s[^"]', sheet.line(line + 1)):
        return ["", *cells]
    if sheet.delimiter == " " and len(cells) != length:
        if len(cells) == length + 1 and " " in data[0] and not is_comment(cells):
            return [" ".join(cells[:2]), *cells[2:]]
        # Names of several words are set apart by wider gaps.
        for choice in (cells, re.split(r"\s{2,}|\t", sheet.line(line).strip(" \t#%"))):
            if len(choice) == length + 1 and re.search(r"[#%/:]$", choice[0]):
                return choice[1:]
            if len(choice) == length:
                return choice
    if is_comment(cells) and cells[0] != "#":
        return [re.sub(r"^(#+|//|%+)\s*", "", cells[0]), *cells[1:]]
    return cells


def _could_be_header(cells: list[str], places: tuple[int, ...], sheet: Sheet, length: int) -> bool:
    if sheet.delimiter and len(cells) <= places[-1]:
        return False
    if sheet.delimiter == " " and (len(cells) != length or is_comment(cells)):
        return False
    above_values = [cell_at(cells, place) for place in places]
    # Columns may be named by numbers, such as wavelengths, but not the first.
    named = sum(map(bool, above_values)) >= min(2, len(places))
    return named and any(map(is_word, above_values)) and not is_value(above_values[0])


def _is_units_row(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    units = sum(map(looks_like_unit, filled))
    return units >= len(filled) / 2 and not all(map(is_missing, filled))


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
