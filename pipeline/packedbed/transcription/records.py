"""The lines of one of a transcription's CSV files, with their columns checked."""

import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from packedbed.errors import Fault, FaultsError, PackedbedError, PackedbedWarning, UsageError
from packedbed.tabular.reading import Records, read_records
from packedbed.tabular.schema import TableSchema
from packedbed.tabular.units import convert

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
    """Read a file that must have these columns; `place` says whose file it is."""
    try:
        records = read_records(path, columns)
    except PackedbedError as error:
        raise FaultsError([replace(place, cause=str(error))]) from error
    missing = [name for name in columns if name not in records.columns]
    if missing:
        spare = ", ".join(map(repr, records.extra_columns))
        cause = "the column is missing" + (f"; the header has {spare} instead" if spare else "")
        raise FaultsError(
            [replace(place, cause=cause, column=name, file=str(path)) for name in missing]
        )
    skipped = [f"column {name!r}, which is not in the schema" for name in records.extra_columns]
    for part in [*skipped, *map(str, records.skipped)]:
        warnings.warn(f"{path}: skipped {part}", PackedbedWarning, stacklevel=1)
    return records


def unit_faults(records: Records, schema: TableSchema, place: Fault) -> Iterator[Fault]:
    """A heading may repeat its column's unit. Another unit of the same kind would go unheeded."""
    for name, stated in records.units.items():
        declared = schema.by_name[name].unit
        # What is no unit of this kind, such as "-" or "mean", is a remark.
        with suppress(UsageError):
            if declared and not math.isclose(convert(1.0, stated, declared), 1.0):
                cause = f"the file gives the unit {stated}, but the column is read in {declared}"
                yield replace(place, cause=cause, column=name)
