"""A release's tables as CSV that a spreadsheet opens unharmed.

CSV has no types, and quotes do not stop Excel from guessing them. A tab in front does, cannot be
seen, and comes off with any language's `strip`. Only text that is in danger gets one.
"""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from packedbed.release import notices
from packedbed.release.dictionary import Entry, dictionary_rows
from packedbed.release.layout import README
from packedbed.release.store import Release

_MONTH = (
    "jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?"
    "|oct(ober)?|nov(ember)?|dec(ember)?"
)
_AT_RISK = re.compile(
    rf"""
    \s*[-=+@\#].* | \t.* | \s*(true|false)\s*          # a formula, an error value or a flag
    | (?=.*\d) (\s[ap]m?\b | [\W\d] | {_MONTH} | (?<=[\d.])[et](?=[-+\d]))++  # a number or a date
    """,
    re.IGNORECASE | re.DOTALL | re.VERBOSE,
)
# A spreadsheet shows these just as they are written, in every locale.
_WHOLE_NUMBER = re.compile("0|[1-9][0-9]{0,10}")


def table_csv(release: Release, name: str, *, plain: bool = False) -> bytes:
    """One table. `plain` is for programs: text exactly as released, and no byte-order mark."""
    table = release.arrow_table(name)
    return _csv(table.column_names, zip(*table.to_pydict().values(), strict=True), plain)


def csv_files(
    release: Release, names: Sequence[str] = (), *, plain: bool = False
) -> dict[str, bytes]:
    """The named tables, or all, with their dictionary, licence and citation, by file name."""
    schemas = {name: release.schema(name) for name in names or release.table_names}
    files = {f"{name}.csv": table_csv(release, name, plain=plain) for name in schemas}
    return files | {
        "DICTIONARY.csv": _csv(Entry._fields, dictionary_rows(schemas), plain),
        README: notices.readme(release.version, release.reports).encode(),
    }


def guarded(text: str) -> str:
    r"""Text that a spreadsheet will take as text.

    >>> [guarded(text) for text in ("702-2", "0.040", "=1+1", "12", "I-1", "1-in. rings")]
    ['\t702-2', '\t0.040', '\t=1+1', '12', 'I-1', '1-in. rings']
    """
    return f"\t{text}" if _AT_RISK.fullmatch(text) and not _WHOLE_NUMBER.fullmatch(text) else text


def _csv(header: Sequence[str], rows: Iterable[Sequence[Any]], plain: bool) -> bytes:
    # A reader that does not know the byte-order mark would miss a quote just after it.
    names = (name if name.isidentifier() else _field(name, plain) for name in header)
    lines = [",".join(names), *(",".join(_field(cell, plain) for cell in row) for row in rows)]
    # Excel reads a file without the mark in the system's code page.
    return "\r\n".join([*lines, ""]).encode("utf-8" if plain else "utf-8-sig")


def _field(cell: Any, plain: bool) -> str:
    """All text is quoted and no gap is, which the csv module cannot do before Python 3.12."""
    if isinstance(cell, str):
        return '"' + (cell if plain else guarded(cell)).replace('"', '""') + '"'
    if isinstance(cell, bool):
        return str(cell).upper()
    return "" if cell is None else repr(cell)
