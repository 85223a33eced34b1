"""How much the reader takes on. A million rows of a dozen columns fit every limit on text."""

from collections.abc import Iterator
from contextlib import contextmanager

from packedbed.errors import PackedbedError

MEGABYTE = 1_000_000
MAX_FILE_MB = 250
MAX_UNPACKED_MB = 500
MAX_UNPACKING_RATIO = 200
MAX_ROWS = 5_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 50_000_000
MAX_LINE_LENGTH = 100_000
MAX_SKIPPED_ROWS = 100_000

# The separator, the header and the first data row are looked for in this many rows, or cells.
HEAD_ROWS = 1_000
HEAD_CELLS = 250_000
# This many rows of two values or more outweigh any list of settings.
TABLE_ROWS = 5

_ADVICE = "Save the rows and columns that you need as a CSV file of their own."


def check_limit(source: object, count: float, limit: int, what: str) -> None:
    """Refuse a file that has more than `limit` of something."""
    if count > limit:
        raise PackedbedError(f"{source}: too large: the limit is {limit:,} {what}. {_ADVICE}")


def check_extent(source: object, rows: int, columns: int) -> None:
    """Refuse a workbook's sheet by its last row and column."""
    check_limit(source, rows, MAX_ROWS, "rows")
    check_limit(source, rows * columns, MAX_CELLS, "cells in a sheet, empty ones included")


@contextmanager
def within_memory(source: object) -> Iterator[None]:
    """A file within the limits can still be too much for a small machine."""
    try:
        yield
    except MemoryError:
        raise PackedbedError(f"{source}: too large for the memory at hand. {_ADVICE}") from None
