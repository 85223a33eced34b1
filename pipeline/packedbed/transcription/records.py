"""The lines of one of a transcription's CSV files, with their columns checked."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from packedbed.errors import Fault, FaultsError, PackedbedError, PackedbedWarning, UsageError
from packedbed.tabular.reading import Records, read_records
from packedbed.tabular.schema import TableSchema
from packedbed.tabular.units import is_everyday_unit, kind_of, matching_unit, same_unit

_SUFFIXES = (".csv", ".xlsx", ".xls", ".ods")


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
    skipped += map(str, records.skipped)
    for note in [*(f"skipped {part}" for part in skipped), *records.notes]:
        warnings.warn(f"{path}: {note}", PackedbedWarning, stacklevel=1)
    return records


def unit_faults(records: Records, schema: TableSchema, place: Fault) -> Iterator[Fault]:
    """A heading may repeat its column's unit. Any other unit would go unheeded."""
    for name, stated in records.units.items():
        if cause := unit_conflict(stated, schema.by_name[name].unit):
            yield replace(place, cause=cause, column=name)


def unit_conflict(stated: str, declared: str) -> str:
    """What to say if a file states another unit than its column is read in; else empty."""
    if declared and _is_unit(stated, declared) and not same_unit(stated, declared):
        return f"the file gives the unit {stated}, but the column is read in {declared}"
    return ""


def _is_unit(stated: str, declared: str) -> bool:
    """What stands in brackets may be a remark instead, such as "-", "mean" or a phase's letter."""
    if len(stated) > 1 and is_everyday_unit(stated):
        return True
    with suppress(UsageError):
        return stated.strip("-–—") != "" and bool(matching_unit(stated, declared))
    return "/" in stated and kind_of(declared) != "pure number"
