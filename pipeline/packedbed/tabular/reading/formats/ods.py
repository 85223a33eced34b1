"""The sheets of an OpenDocument spreadsheet. Repeated rows and cells are counted, not copied."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial
from typing import IO
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse  # type: ignore[import-untyped]

from packedbed.tabular.reading.limits import check_extent
from packedbed.tabular.reading.sheet import Grid, Stored

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_DURATION = re.compile(r"(-?)PT(\d+)H(\d+)M([\d.]+)S")
_SHOWN_DIGITS = re.compile(r"\d(?:[.,](\d+))?(E[+-]\d+|%)?$")

# The first line, how many lines are alike, and the filled cells by place, each with its repeats.
_Run = tuple[int, int, list[tuple[int, int, Stored]]]


def ods_grids(content: IO[bytes], source: str) -> Iterator[Grid]:
    """The sheets in a file's content.xml."""
    runs: list[_Run] = []
    hidden: list[range] = []
    merged: list[tuple[int, range]] = []
    line, width = 1, 0
    for _, element in iterparse(content):
        if element.tag == f"{_TABLE}table-row":
            count = int(element.get(f"{_TABLE}number-rows-repeated", 1))
            if cells := list(_filled_cells(element, line, merged)):
                width = max(width, cells[-1][0] + cells[-1][1])
                check_extent(source, line + count - 1, width)
                runs.append((line, count, cells))
                if element.get(f"{_TABLE}visibility", "visible") != "visible":
                    hidden.append(range(line, line + count))
            line += count
            element.clear()
        elif element.tag == f"{_TABLE}table":
            yield Grid(element.get(f"{_TABLE}name", ""), partial(_rows, runs), hidden, merged)
            runs, hidden, merged, line, width = [], [], [], 1, 0
            element.clear()


def _filled_cells(
    row: Element, line: int, merged: list[tuple[int, range]]
) -> Iterator[tuple[int, int, Stored]]:
    place = 0
    for cell in row:
        count = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if cell.tag == f"{_TABLE}table-cell" and (stored := _stored(cell))[0] != "":
            yield place, count, stored
            if (span := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                merged.append((place, range(line, line + span)))
        place += count


def _rows(runs: list[_Run]) -> Iterator[tuple[int, list[Stored]]]:
    for first, lines, cells in runs:
        row: list[Stored] = []
        for place, count, stored in cells:
            row += [(None, "")] * (place - len(row)) + [stored] * count
        yield from ((line, row) for line in range(first, first + lines))


def _stored(cell: Element) -> Stored:
    """A cell's value, and the number format that would show it as the file does."""
    for space in cell.iter(f"{_TEXT}s"):
        space.text = " "
    shown = "\n".join("".join(part.itertext()) for part in cell.findall(f"{_TEXT}p"))
    if number := cell.get(f"{_OFFICE}value"):
        return (shown, "") if shown.startswith(("#", "Err:")) else _number(float(number), shown)
    if day := cell.get(f"{_OFFICE}date-value"):
        return datetime.fromisoformat(day), ""
    if time := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", "")):
        hours, minutes, seconds = map(float, time.groups()[1:])
        fields = [float(field) for field in re.findall(r"(?<![.,\d])\d+", shown)]
        duration = timedelta(hours=hours, minutes=minutes, seconds=seconds)
        in_minutes = fields == [60 * hours + minutes, int(seconds)]
        return -duration if time[1] else duration, "mm:ss" if in_minutes else ""
    return shown, ""


def _number(value: float, shown: str) -> Stored:
    digits = _SHOWN_DIGITS.search(shown.replace(" ", "").replace("\xa0", ""))
    decimals = len(digits[1] or "") if digits else 0
    # The last three digits of 1,200 are no decimals.
    if not digits or (decimals == 3 and abs(value) >= 999.5 and not digits[2]):
        return value, ""
    return value, f"0.{'0' * decimals}".rstrip(".") + re.sub(r"\d", "0", digits[2] or "")
