"""The lines of one of a transcription's CSV files, with their columns checked."""

import re
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from packedbed.errors import Fault, FaultsError, PackedbedError, PackedbedWarning
from packedbed.tabular.reading import Records, read_records

_DECIMAL_COMMA = re.compile(r"[(<+-]*\d*,\d+(?:[eE][-+]?\d+)?\)?")
_SUFFIXES = (".csv", ".xlsx", ".xls")


def table_file(folder: Path, name: str) -> Path:
    """`<name>.csv`, or the workbook that a curator saved in its place."""
    paths = [folder / f"{name}{suffix}" for suffix in _SUFFIXES]
    found = [path for path in paths if path.exists()]
    if len(found) > 1:
        cause = f"{' and '.join(path.name for path in found)} are both there; keep one"
        raise FaultsError([Fault(cause, folder.name, name, file=str(folder))])
    return (found or paths)[0]


def read_complete(path: Path, columns: Sequence[str], place: Fault) -> Records:
    """Read a file that must have exactly these columns; `place` says whose file it is."""
    try:
        records = read_records(path, columns)
    except PackedbedError as error:
        raise FaultsError([replace(place, cause=str(error))]) from error
    wrong = [(name, "the column is missing") for name in columns if name not in records.columns]
    wrong += [(name, "the column is not in the schema") for name in records.extra_columns]
    if wrong:
        raise FaultsError(
            [replace(place, cause=cause, column=name, file=str(path)) for name, cause in wrong]
        )
    for row in records.skipped:
        warnings.warn(f"{path}: skipped line {row.line}: {row.text!r}", PackedbedWarning, 1)
    return records


def with_decimal_point(text: str) -> str:
    """A number from a file saved with decimal commas, as the report prints it.

    >>> with_decimal_point("(0,017)"), with_decimal_point("rings, 1 in.")
    ('(0.017)', 'rings, 1 in.')
    """
    return text.replace(",", ".") if _DECIMAL_COMMA.fullmatch(text) else text
