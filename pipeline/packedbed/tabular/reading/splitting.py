"""From text to rows of cells.

The `csv` module would take a bare ditto mark for an opening quote and swallow the rows below it.
Here a quote that does not enclose a cell is an ordinary character.
"""

import re
from collections.abc import Iterator
from functools import cache, partial

from packedbed.errors import PackedbedError
from packedbed.tabular.reading import limits
from packedbed.tabular.reading.limits import check_limit
from packedbed.tabular.reading.sheet import Row, Sheet

_BLOCK_LENGTH = 1 << 18
_MAX_LINES_IN_CELL = 20
_DECLARATION = re.compile(r'"?sep=(.)"?[ \t;,]*\n', re.IGNORECASE)
# Between spaces, a date stays with its time, and a name with its bracketed unit.
_SPACED_CELL = re.compile(
    r'"((?:[^"]|"")+|)"(?![^ \t])'
    r"|((?:\d+[-/.]\d+[-/.]\d+ )?\d+:[\d:.,]+(?: [AaPp][Mm]\b)?(?![^ \t])"
    r"|[^\W\d][^ \t]* (?:\([^()]*\)|\[[^][]*\])(?![^ \t])"
    r"|[^ \t]+)"
)


def check_text(text: str, source: str) -> None:
    """Refuse text that cannot be a table, before any time is spent on it."""
    if not text or text.isspace():
        raise PackedbedError(f"{source}: the file is empty")
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise PackedbedError(
            f"{source}: a web page or XML, not a table. Open it in a spreadsheet, "
            "and save it as CSV or .xlsx."
        )
    check_limit(source, text.count("\n"), limits.MAX_ROWS, "rows")


def declared_delimiter(text: str) -> str | None:
    """The separator that a first line such as `sep=;` names for Excel."""
    declaration = _DECLARATION.match(text)
    return declaration[1] if declaration else None


def text_sheet(text: str, source: str, delimiter: str) -> Sheet:
    """The text as split at one delimiter. A space stands for any run of spaces and tabs."""
    return Sheet(source, partial(_rows, text, source, delimiter), delimiter, text)


def _rows(text: str, source: str, delimiter: str) -> Iterator[Row]:
    number = 0
    end = -1
    last_joined = 1 if declared_delimiter(text) else 0
    for line in _lines(text, source):
        number += 1
        end += len(line) + 1
        if number <= last_joined:
            continue
        if delimiter == " ":
            cells = _split_at_spaces(line)
        elif '"' in line:
            cells, extra_lines = _split_quoted(line, delimiter, text, end)
            last_joined = number + extra_lines
        else:
            cells = [cell.strip() for cell in line.split(delimiter)]
        if any(cells):
            yield number, cells


def _lines(text: str, source: str) -> Iterator[str]:
    """A block at a time, since a list of all lines takes several times the file's size."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK_LENGTH)
        end = len(text) if end < 0 else end
        lines = text[start:end].split("\n")
        check_limit(source, max(map(len, lines)), limits.MAX_LINE_LENGTH, "characters in a line")
        yield from lines
        start = end + 1


def _split_at_spaces(line: str) -> list[str]:
    return [bare or quoted.replace('""', '"') for quoted, bare in _SPACED_CELL.findall(line)]


@cache
def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    mark = re.escape(delimiter)
    # In `1,",5,",2` the quotes are two ditto marks, not the ends of one cell.
    dittos = rf'" *(?:{mark}|\n)(?:[^"]|"")*?(?<=[{mark}\n]) *"(?!")|" *{mark} *"(?!")'
    return re.compile(rf'(?: *+(?!{dittos})"((?:[^"]|"")*+)" *|([^{mark}\n]*))({mark}|\n|\Z)')


def _split_row(text: str, delimiter: str) -> tuple[list[str], int]:
    """The cells of the row with which `text` begins, and how many more lines it takes up."""
    cells = []
    for match in _cell_pattern(delimiter).finditer(text):
        quoted, bare, ending = match.groups()
        cells.append((bare if quoted is None else quoted.replace('""', '"')).strip())
        if ending != delimiter:
            break
    return cells, text.count("\n", 0, match.start(3))


def _split_quoted(line: str, delimiter: str, text: str, end: int) -> tuple[list[str], int]:
    """Split a line with quotes in it, whose end is at `end` in `text`."""
    cells, _ = _split_row(line, delimiter)
    if line.count('"') % 2 == 0 or not any(cell[:1] == '"' and cell[1:] for cell in cells):
        return cells, 0
    below = text[end : end + limits.MAX_LINE_LENGTH].split("\n", _MAX_LINES_IN_CELL)
    joined, extra_lines = _split_row(line + "\n".join(below[:_MAX_LINES_IN_CELL]), delimiter)
    # A cell that spans lines and has a whole row's separators in it is a stray quote's doing.
    if any("\n" in cell and cell.count(delimiter) >= max(len(joined) - 1, 1) for cell in joined):
        return cells, 0
    return joined, extra_lines
