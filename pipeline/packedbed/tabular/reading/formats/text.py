"""From a text file to rows of cells: its encoding, its separator, and Excel's accidents."""

import codecs
import csv
import re
import unicodedata
import warnings
from collections import Counter
from collections.abc import Iterator
from functools import cache, partial
from itertools import pairwise
from pathlib import Path
from typing import BinaryIO

import numpy as np

from packedbed.errors import PackedbedError, PackedbedWarning
from packedbed.tabular.reading import limits
from packedbed.tabular.reading.limits import (
    MAX_FILE_MB,
    MAX_LINE_LENGTH,
    MEGABYTE,
    TABLE_ROWS,
    check_limit,
)
from packedbed.tabular.reading.options import ReadOptions
from packedbed.tabular.reading.sheet import Row, Sheet, without_padding
from packedbed.tabular.reading.spelling import is_comment, is_value

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_CODE_PAGES = ["cp1251", "cp1253", "gbk", "cp932", "cp949", "cp950"]
_SAMPLE_LENGTH = 65_536
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_WESTERN = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)
}


def read_text(path: str | Path) -> str:
    """The text of a file in UTF-8, UTF-16 or a Windows code page, with newlines for line ends."""
    return decode(read_bytes(path), str(path))


def read_bytes(path: str | Path) -> bytes:
    """The content of a file that is within the limits. It is counted before it is held."""
    file = Path(path)
    try:
        if file.is_dir():
            raise PackedbedError(f"{path}: this is a folder, not a file")
        check_limit(path, file.stat().st_size / MEGABYTE, MAX_FILE_MB, "MB")
        with file.open("rb") as stream:
            # A pipe can be read only once.
            if not stream.seekable():
                return b"".join(_counted_blocks(stream, path))
            size = sum(map(len, _counted_blocks(stream, path)))
            stream.seek(0)
            return stream.read(size)
    except FileNotFoundError:
        raise PackedbedError(f"{path}: no such file") from None
    except OSError as error:
        raise PackedbedError(f"{path}: cannot be read: {error.strerror}") from None


def _counted_blocks(stream: BinaryIO, path: str | Path) -> Iterator[bytes]:
    """The separator is not known yet, so cells are counted by whichever gives the most."""
    counts: Counter[str] = Counter()
    while block := stream.read(MEGABYTE):
        # Without its zero bytes, UTF-16 counts as other text does.
        codes = np.frombuffer(block.replace(b"\0", b""), np.uint8)
        counts.update({mark: np.count_nonzero(codes == ord(mark)) for mark in ",;\t|\r\n"})
        counts[" "] += int(np.count_nonzero((codes[1:] == ord(" ")) & (codes[:-1] > ord(" "))))
        counts["bytes"] += len(block)
        rows = max(counts["\r"], counts["\n"])
        check_limit(path, counts["bytes"] / MEGABYTE, MAX_FILE_MB, "MB")
        check_limit(path, rows, limits.MAX_ROWS, "rows")
        check_limit(path, rows + max(counts[mark] for mark in ",;\t| "), limits.MAX_CELLS, "cells")
        yield block


def decode(content: bytes, source: str, encoding: str | None = None) -> str:
    """Text without byte-order marks, in which every line end is a newline."""
    encoding = encoding or _wide_encoding(content)
    try:
        text = content.decode(encoding) if encoding else _decode_narrow(content, source)
    except UnicodeError:
        raise PackedbedError(
            f"{source}: not valid {encoding} text. The file is cut short, or in another "
            "encoding: save it as UTF-8, or name the encoding with --encoding."
        ) from None
    # DOS programs end their files with Ctrl-Z.
    text = _without_nuls(unicodedata.normalize("NFC", text).replace("\ufeff", "")).rstrip("\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _without_nuls(text: str) -> str:
    """Loggers pad with NUL. Inside a cell it marks a lost piece, whose ends must not be joined."""
    if "\0" not in text:
        return text
    return re.sub(r"(?<=[\w.-])\0++(?=[\w.-])", "\ufffd", text).replace("\0", "")


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    sample = content[:_SAMPLE_LENGTH]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_narrow(content: bytes, source: str) -> str:
    sample = content[:_SAMPLE_LENGTH].replace(b"\0", b"")
    if len(_CONTROL.findall(sample)) > 1 + len(sample) / 50 or sample.startswith(b"%PDF"):
        raise PackedbedError(
            f"{source}: a binary file, not text or a workbook. Export it as CSV or .xlsx."
        )
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return _decode_code_page(content, source)


def _decode_code_page(content: bytes, source: str) -> str:
    """Digits are the same in every code page, so a wrong choice can only garble words."""
    text = content.decode("utf-8", errors="surrogateescape")
    # Western text has its accents one or two at a time; other scripts have whole words of them.
    if not re.search("[\udc80-\udcff][^\0-\x7f]{2}|[^\0-\x7f]{2}[\udc80-\udcff]", text):
        return text.translate(_WESTERN)
    encoding = _likeliest_code_page(content)
    warnings.warn(
        f"{source}: not UTF-8, so it was read as {encoding}. Numbers are not affected; "
        "if names look wrong, save it as UTF-8 or give --encoding.",
        PackedbedWarning,
        stacklevel=2,
    )
    return content.decode(encoding, errors="replace")


def _likeliest_code_page(content: bytes) -> str:
    from charset_normalizer import from_bytes

    lines = [line for line in content[:_SAMPLE_LENGTH].splitlines() if not line.isascii()]
    match = from_bytes(b"\n".join(lines), cp_isolation=_OTHER_CODE_PAGES).best()
    return match.encoding if match and lines else "cp1252"


# The `csv` module would take a bare ditto mark for an opening quote and swallow the rows below it.
# Here a quote that does not enclose a cell is an ordinary character.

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


# A spreadsheet that held each line in one cell saves it in quotes.
_QUOTED_LINES = re.compile(rf'"[^"\n]*"\n(?:"[^"\n]*[,;\t][^"\n]*\d"\n){{{TABLE_ROWS}}}')


def split_numbers(text: str, source: str, options: ReadOptions) -> Sheet:
    """The text as split at the delimiter that is given, declared or likeliest."""
    if _QUOTED_LINES.match(text):
        text = text.replace('"', "")
    if delimiter := options.delimiter or declared_delimiter(text):
        return text_sheet(text, source, delimiter)
    sheets = {mark: text_sheet(text, source, mark) for mark in ";\t|, "}
    if _is_one_column(sheets[","], options.decimal):
        return sheets[";"]
    rows = {mark: _rows_with_values(sheet) for mark, sheet in sheets.items()}
    # Settings above the data, one value to a row, often have a separator of their own.
    tables = {mark: [row for row in rows[mark] if sum(map(is_value, row)) > 1] for mark in rows}
    if max(map(len, tables.values())) >= TABLE_ROWS:
        rows = tables
    most = max(map(len, rows.values()))
    # These never stand inside a number or a date, as commas and spaces do.
    for mark in ";\t|":
        if len(rows[mark]) > most / 2 and not _begins_comma_row(rows[mark][-1][0]):
            return sheets[mark]
    return sheets[max(", ", key=lambda mark: sum(map(_share_of_values, rows[mark])))]


def _is_one_column(at_commas: Sheet, decimal: str | None) -> bool:
    """Whether lines such as 40,04 are readings alone: 40 is no time, and 04 is no number."""
    rows = [cells for _, cells in at_commas.head()]
    pairs = [cells for cells in rows if len(cells) > 1]
    if not pairs or not all(
        re.fullmatch(r"-?\d+,\d+(E[+-]\d+)?", ",".join(row), re.I) for row in pairs
    ):
        return False
    if decimal == ",":
        return True
    is_time = all(int(above[0]) < int(below[0]) for above, below in pairwise(pairs))
    return not is_time and any(re.match(r"0\d", cells[1]) for cells in pairs)


def _rows_with_values(sheet: Sheet) -> list[list[str]]:
    return [
        cells
        for _, cells in sheet.head()
        if len(cells) > 1 and not is_comment(cells) and any(map(is_value, cells))
    ]


def _begins_comma_row(cell: str) -> bool:
    """Whether commas are the real separator, and the other mark is padding or part of a remark."""
    is_one_value = is_value(cell) and not re.search(r",\s*[^\W\d]", cell)
    return cell.endswith(",") or (not is_one_value and is_value(cell.partition(",")[0]))


def _share_of_values(cells: list[str]) -> float:
    whole = [cell for cell in cells if not re.search(r"\d +\d+$|,$", cell)]
    return sum(map(is_value, whole)) / len(cells)


_QUOTED_LINE = re.compile(r'"[^"]*""(?:[^"]|"")*"(?:;.*)?')
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "mac_roman")
# How those code pages show the first byte of a Latin, Greek or Cyrillic letter, or of a symbol.
_LEAD = re.compile("[ÂÃÎÏÐÑâĂĎĐВГОПРСв¬√Œ–‚][^\0-\x7f]")
# A byte that a code page lacks becomes a control character, or in LibreOffice a private one.
_UNASSIGNED = {0xF100 + byte: byte for byte in range(0x80, 0xA0)}


def unfolded(text: str) -> str:
    r"""Comma-separated lines, after a spreadsheet that expects semicolons has held each as a cell.

    It quotes a line that has quotes in it, and pads every line if one has a semicolon.

    >>> unfolded('row,note;\n"1,""a, b"",x";\n2,c; d')
    'row,note\n1,"a, b",x\n2,c; d'
    """
    lines = text.split("\n")
    is_padded = lines[0].endswith(";")
    return "\n".join(
        ";".join(without_padding(next(csv.reader([line], delimiter=";"))))
        if len(line) <= MAX_LINE_LENGTH and (is_padded or _QUOTED_LINE.fullmatch(line))
        else line
        for line in lines
    )


def ungarbled(cell: str) -> str:
    """A cell whose UTF-8 bytes were taken for a code page, as it was before.

    >>> ungarbled("PÃ©clet"), ungarbled("Péclet")
    ('Péclet', 'Péclet')
    """
    if _LEAD.search(cell):
        for code_page in _CODE_PAGES:
            try:
                pieces = (
                    one.encode(code_page, "ignore") or one.translate(_UNASSIGNED).encode("latin-1")
                    for one in cell
                )
                return b"".join(pieces).decode("utf-8")
            except UnicodeError:
                continue
    return cell
