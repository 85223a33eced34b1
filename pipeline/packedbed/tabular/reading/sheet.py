"""Rows of text cells: what a text file and a workbook's sheet both come down to."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from packedbed.errors import PackedbedError
from packedbed.tabular.reading.limits import HEAD_CELLS, HEAD_ROWS

# A line number, counted from 1, and the trimmed cells on that line.
Row = tuple[int, list[str]]
# A workbook cell's value and number format.
Stored = tuple[object, str]


class Grid(NamedTuple):
    """A workbook's sheet as stored. `merged` has the place and the lines of each merged cell."""

    name: str
    rows: Callable[[], Iterator[tuple[int, list[Stored]]]]
    hidden: list[range]
    merged: list[tuple[int, range]]


@dataclass(frozen=True)
class SkippedRow:
    """Text that is not data: a title, comment, units, note, summary, other table or incomplete row.

    A header with numbers in it is listed too, since it might have been a damaged data row.
    `position` counts the data rows above it, and so is the index of the next data row.
    """

    line: int
    text: str
    position: int
    reason: str

    def __str__(self) -> str:
        return f"line {self.line} ({self.reason}): {shorten(self.text)!r}"


@dataclass(frozen=True, eq=False)
class Sheet:
    """The rows that are not empty. A workbook's sheet has no delimiter and no content."""

    source: str
    rows: Callable[[], Iterator[Row]]
    delimiter: str | None = None
    content: str = ""
    name: str | None = None
    hidden: Sequence[range] = ()
    # The lines that take a value from a merged cell above.
    merged: Sequence[range] = ()
    # Says that the sheet was transposed, if it was.
    remark: str = ""

    def head(self) -> list[Row]:
        """The first rows, from which the layout is worked out."""
        rows, cells = [], 0
        for row in islice(self.rows(), HEAD_ROWS):
            rows.append(row)
            cells += len(row[1])
            if cells > HEAD_CELLS:
                break
        return rows

    def notes(self, lines: ArrayLike) -> list[str]:
        """How these lines of data were taken."""
        if self.remark:
            return [self.remark]
        merged = _among(lines, self.merged)
        return [f"merged cells were filled down into {listed_lines(merged)}"] if merged else []

    def warnings(self, lines: ArrayLike) -> list[str]:
        """What someone who looks at the sheet does not see."""
        hidden = _among(lines, self.hidden)
        advice = "Delete a row to leave it out."
        return [f"hidden rows were read too: {listed_lines(hidden)}. {advice}"] if hidden else []

    def line(self, number: int) -> str:
        """A line of a text file, before it was split. A workbook's lines are empty."""
        return cell_at(self.content.split("\n", number), number - 1)

    def text(self, cells: list[str]) -> str:
        """A row as one line."""
        return (self.delimiter or " ").join(without_padding(cells)).strip()

    def skip(self, row: Row, position: int, reason: str) -> SkippedRow:
        """The report of a row that is not data."""
        return SkippedRow(row[0], self.text(row[1]), position, reason)

    def wrong_width(self, row: Row, width: int) -> PackedbedError:
        """The error for a data row whose cells cannot be matched with the columns."""
        line, cells = row
        count = "1 cell" if len(cells) == 1 else f"{len(cells)} cells"
        advice = "Check the row for a lost or extra separator."
        if self.delimiter == "," and len(cells) > width:
            advice = "A cell with a comma in it, such as a decimal comma, needs double quotes."
        return PackedbedError(
            f"{self.source}, line {line}: {count} where the table has {width} "
            f"columns: {shorten(self.text(cells))!r}. {advice}"
        )


def _among(lines: ArrayLike, ranges: Sequence[range]) -> list[int]:
    numbers = np.asarray(lines, dtype=int)
    ends = np.searchsorted(numbers, [(part.start, part.stop) for part in ranges])
    return sorted({line for start, stop in ends for line in numbers[start:stop].tolist()})


def listed_lines(lines: Iterable[int], most: int = 6) -> str:
    """Line numbers for a message.

    >>> listed_lines([4]), listed_lines([2, 3, 4, 9])
    ('line 4', 'lines 2-4, 9')
    """
    numbers = np.fromiter(lines, int)
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) != 1) + 1)
    named = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:most]]
    more = f" and others, {len(numbers):,} in all" if runs[most:] else ""
    return f"line{'s' if len(numbers) > 1 else ''} {', '.join(named)}{more}"


def cell_at(cells: list[str], place: int) -> str:
    """A cell, which is empty beyond the row's end."""
    return cells[place] if place < len(cells) else ""


def without_padding(cells: list[str]) -> list[str]:
    """A row up to its last filled cell."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def shorten(text: str, length: int = 80) -> str:
    """Text cut to a length that suits a message."""
    return text if len(text) <= length else f"{text[: length - 3]}..."
