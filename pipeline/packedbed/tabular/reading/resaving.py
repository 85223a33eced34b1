"""Undo two accidents of opening a comma-separated UTF-8 file in Excel with a double click."""

import csv
import re

from packedbed.tabular.reading.limits import MAX_LINE_LENGTH
from packedbed.tabular.reading.sheet import without_padding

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
