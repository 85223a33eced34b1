"""Rows of text cells: what a text file and a workbook's sheet both come down to."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from packedbed.errors import PackedbedError
from packedbed.tabular.reading.limits import HEAD_ROWS

# A line number, counted from 1, and the trimmed cells on that line.
Row = tuple[int, list[str]]


@dataclass(frozen=True)
class SkippedRow:
    """Text that is not data: a title, comment, units, note, summary or incomplete row.

    A header with numbers in it is listed too, since it might have been a damaged data row.
    `position` counts the data rows above it, and so is the index of the next data row.
    """

    line: int
    text: str
    position: int
    reason: str

    def __str__(self) -> str:
        return f"line {self.line} ({self.reason}): {shorten(self.text)!r}"


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty. A workbook's sheet has no delimiter and no content."""

    source: str
    rows: Callable[[], Iterator[Row]]
    delimiter: str | None = None
    content: str = ""

    def head(self) -> list[Row]:
        """The first rows, from which the layout is worked out."""
        return list(islice(self.rows(), HEAD_ROWS))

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
