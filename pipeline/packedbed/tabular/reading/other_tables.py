"""Notice a second table in a file, whose rows must not pass for more rows of the first."""

from collections.abc import Sequence

import pyarrow as pa

from packedbed.errors import PackedbedError
from packedbed.tabular.reading.layout import Layout
from packedbed.tabular.reading.sheet import Row, Sheet, without_padding
from packedbed.tabular.reading.spelling import is_word


class OtherTables:
    """Watches the rows of words among the data."""

    def __init__(self, sheet: Sheet, layout: Layout) -> None:
        self._sheet = sheet
        self._layout = layout
        self._headers: list[tuple[int, int]] = []
        self._width = 0

    def see_note(self, row: Row, data_lines: Sequence[int]) -> None:
        """A row of names may head a table, if something sets it apart from the data above."""
        line, cells = row
        names = self._layout.header[1] if self._layout.header else []
        if not data_lines or cells == names:
            return
        if sorted(cells) == sorted(names):
            raise self._refusal(line, ", with its columns in another order")
        headings = without_padding(cells)
        if line > data_lines[-1] + 1 and len(headings) > 1 and all(map(is_word, headings)):
            self._headers.append((line, len(data_lines)))
            self._width = len(cells) if len(cells) > self._layout.width else 0

    def hold(self, cells: list[str]) -> bool:
        """Whether a row belongs to a wider table below the data, such as a list of peaks."""
        return len(cells) == self._width

    def check(self, first_column: pa.ChunkedArray) -> None:
        """Under new names, a first column that starts again is another table's."""
        for line, position in self._headers:
            texts = first_column[position - 1 : position + 1].to_pylist()
            try:
                before, after = (float(text.replace(",", ".")) for text in texts)
            except ValueError:
                continue
            if after < before:
                raise self._refusal(line, "")

    def _refusal(self, line: int, detail: str) -> PackedbedError:
        return PackedbedError(
            f"{self._sheet.source}, line {line}: a second table begins here{detail}. "
            "Keep one table in a file."
        )
